// Finds the user's own ignore file as git does, but from the system's and the user's configuration alone.
// A repository's configuration is never read: people browse folders that they do not trust.
import { join } from 'node:path';
import { home, systemPath, xdgHome, type Environment } from '../../../config/locations.js';
import type { Dependency } from '../../../files/watching/dependency.js';
import type { Entry } from '../../../files/watching/path-tree.js';
import { ascii, bytesOf, childOf, parentOf, type RawPath } from '../../../files/raw-path.js';
import { PatternList } from '../../../matcher/rules/pattern-list.js';
import type { ListFiles } from '../list-files.js';
import { rawPathOf, textOf } from '../../path-text.js';
import { CONFIG } from './config-file.js';
import { parseGitPattern } from './pattern.js';

/** Files can include each other in a circle. */
const MOST_FILES = 64;

/** The weakest first. */
function configFiles(env: Environment): string[] {
  const skipsSystem = /^(true|yes|on|[1-9]\d*)$/i.test(env.GIT_CONFIG_NOSYSTEM ?? '');
  return [
    ...(skipsSystem ? [] : [env.GIT_CONFIG_SYSTEM ?? systemPath('etc/gitconfig', env)]),
    ...(env.GIT_CONFIG_GLOBAL === undefined
      ? [join(xdgHome(env, 'config'), 'git/config'), join(home(env), '.gitconfig')]
      : [env.GIT_CONFIG_GLOBAL]),
  ].filter((path) => path.startsWith('/'));
}

const expandTilde = (path: RawPath, env: Environment): RawPath =>
  path.search(/^~(\/|$)/) === 0 ? rawPathOf(home(env)).concat(path.slice(1)) : path;

/** Of the conditions of `includeIf`, those on the repository's place. */
function holds(condition: string, file: RawPath, gitFolder: RawPath, realHome: RawPath): boolean {
  const [, ignoresCase, written] = /^gitdir(\/i)?:(.*)$/s.exec(condition) ?? [];
  if (written === undefined) return false;
  const literally = (path: RawPath): string => textOf(path).replace(/[*?[\\]/g, '\\$&');
  const pattern = written
    .replace(/^~(?=\/|$)/, () => literally(realHome))
    .replace(/^\.(?=\/)/, () => literally(parentOf(file)))
    .replace(/^(?!\/)/, '**/')
    .replace(/\/$/, '/**');
  const folded = (text: string): Buffer => bytesOf(rawPathOf(ignoresCase ? text.toLowerCase() : text));
  const list = new PatternList({ cacheBytes: 64 << 10, byteWise: true });
  list.add(parseGitPattern(folded(pattern), true).tree);
  const subject = folded(textOf(gitFolder));
  return list.matches(subject, 0, subject.length);
}

/** The path of that file, which may be relative to `top`, the top of the work tree; or none. */
export async function findUserExcludes(
  { files, env }: { files: ListFiles; env: Environment },
  user: Dependency,
  top: Entry,
  gitFolder: RawPath,
): Promise<RawPath | undefined> {
  let excludes = rawPathOf(join(xdgHome(env, 'config'), 'git/ignore'));
  let filesLeft = MOST_FILES;
  const realHome = async (): Promise<RawPath> => (await top.follow(user, rawPathOf(home(env)))).entry.path;
  const read = async (path: RawPath): Promise<void> => {
    const file = filesLeft-- > 0 ? await files.open(user, top, path, CONFIG) : undefined;
    for (const entry of file ? (await files.listIn(file)).entries : []) {
      const named = expandTilde(entry.path, env);
      if (entry.kind === 'excludes') excludes = named;
      else if (
        entry.condition === undefined ||
        holds(entry.condition, file!.realPath, gitFolder, await realHome())
      )
        await read(named.startsWith('/') ? named : childOf(parentOf(path), named));
    }
  };
  for (const path of configFiles(env)) await read(rawPathOf(path));
  return excludes === ascii('') ? undefined : excludes;
}

// Reads the system's and the user's configuration of git, for the ignore file and the safe directories.
// A repository's configuration is never read: people browse folders that they do not trust.
import { join } from 'node:path';
import { homeOf } from '../../../config/accounts.js';
import { home, systemPath, xdgHome, type Environment } from '../../../config/locations.js';
import type { Dependency } from '../../../files/watching/dependency.js';
import type { Entry } from '../../../files/watching/path-tree.js';
import { ascii, bytesOf, childOf, lastNameOf, parentOf, type RawPath } from '../../../files/raw-path.js';
import { PatternList } from '../../../matcher/rules/pattern-list.js';
import type { ListFiles } from '../list-files.js';
import { rawPathOf, textOf } from '../../path-text.js';
import { CONFIG } from './config-file.js';
import { parseGitPattern } from './pattern.js';

/** Files can include each other in a circle. */
const MAX_FILES = 64;

export const isTrue = (value = ''): boolean => /^(true|yes|on|[1-9]\d*)$/i.test(value);

/** The weakest first. */
function configFiles(env: Environment): string[] {
  return [
    ...(isTrue(env.GIT_CONFIG_NOSYSTEM) ? [] : [env.GIT_CONFIG_SYSTEM ?? systemPath('etc/gitconfig', env)]),
    ...(env.GIT_CONFIG_GLOBAL === undefined
      ? [join(xdgHome(env, 'config'), 'git/config'), join(home(env), '.gitconfig')]
      : [env.GIT_CONFIG_GLOBAL]),
  ].filter((path) => path.startsWith('/'));
}

const [OPTIONAL, STAR] = [':(optional)', '*'].map(rawPathOf);
const homes = new Map<string, string | undefined>();

function expandTilde(path: RawPath, env: Environment): RawPath {
  const [tilde, name] = /^~([^/]*)/.exec(textOf(path)) ?? [];
  if (name && !homes.has(name)) homes.set(name, homeOf(name));
  const folder = name ? homes.get(name) : tilde && home(env);
  return folder ? rawPathOf(folder).concat(path.slice(rawPathOf(tilde!).length)) : path;
}

function matches(pattern: string, path: RawPath, ignoresCase: boolean): boolean {
  const folded = (text: string): Buffer => bytesOf(rawPathOf(ignoresCase ? text.toLowerCase() : text));
  const list = new PatternList({ cacheBytes: 64 << 10, byteWise: true });
  list.add(parseGitPattern(folded(pattern), true).tree);
  const subject = folded(textOf(path));
  return list.matches(subject, 0, subject.length);
}

export interface UserConfig {
  /** The user's ignore file, which may be relative to the top of the work tree. */
  readonly excludes: RawPath | undefined;
  /** `safe.directory` names the work tree. */
  readonly isSafe: boolean;
}

/** What holds for the work tree at `top`. */
export async function readUserConfig(
  { files, env }: { files: ListFiles; env: Environment },
  user: Dependency,
  top: Entry,
  gitFolder: RawPath,
): Promise<UserConfig> {
  let excludes = rawPathOf(join(xdgHome(env, 'config'), 'git/ignore'));
  let isSafe = false;
  let filesLeft = MAX_FILES;
  const real = async (path: RawPath): Promise<RawPath> => {
    const { entry, rest } = await top.follow(user, path);
    return rest.reduce(childOf, entry.path);
  };

  /** Tests an `includeIf` condition on the repository's place. The start of its pattern may lead through links. */
  const holds = async (condition: string, file: RawPath): Promise<boolean> => {
    const [, ignoresCase, written] = /^gitdir(\/i)?:(.*)$/s.exec(condition) ?? [];
    if (written === undefined) return false;
    const [, start = '', rest] = /^((?:~[^/]*|\.|)\/(?:[^*?[\\]*\/)?)?(.*)$/s.exec(
      written.replace(/\/$/, '/**'),
    )!;
    const folder = start.startsWith('.')
      ? parentOf(file).concat(rawPathOf(start.slice(1)))
      : expandTilde(rawPathOf(start), env);
    const literally = (path: RawPath): string =>
      textOf(path)
        .replace(/[*?[\\]/g, '\\$&')
        .replace(/\/?$/, '/');
    return matches(
      (folder.startsWith('/') ? literally(await real(folder)) : '**/') + rest,
      gitFolder,
      Boolean(ignoresCase),
    );
  };

  const namesTop = async (path: RawPath): Promise<boolean> => {
    if (!path.startsWith('/')) return path === STAR;
    if (lastNameOf(path) !== STAR) return (await real(path)) === top.path;
    return top.path.startsWith(childOf(await real(parentOf(path)), ascii('')));
  };

  const read = async (path: RawPath, isConditional: boolean): Promise<void> => {
    const file = filesLeft-- > 0 ? await files.open(user, top, path, CONFIG) : undefined;
    for (const entry of file ? (await files.listIn(file)).entries : []) {
      const isOptional = entry.path.startsWith(OPTIONAL);
      const named = expandTilde(entry.path.slice(isOptional ? OPTIONAL.length : 0), env);
      if (entry.kind === 'include') {
        if (entry.condition === undefined || (await holds(entry.condition, file!.realPath)))
          await read(
            named.startsWith('/') ? named : childOf(parentOf(path), named),
            isConditional || entry.condition !== undefined,
          );
      } else if (entry.kind === 'excludes') {
        if (!isOptional || (await top.follow(user, named)).rest.length === 0) excludes = named;
      } else if (!isConditional) {
        // An empty value takes back the values before it.
        isSafe = named.length > 0 && (isSafe || (await namesTop(named)));
      }
    }
  };
  for (const path of configFiles(env)) await read(rawPathOf(path), false);
  return { excludes: excludes.length > 0 ? excludes : undefined, isSafe };
}

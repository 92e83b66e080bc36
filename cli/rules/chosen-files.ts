// What `hide` and `unhide` share: the files that were named, their own path rules, and the outcome.
import { lstatSync } from 'node:fs';
import type { Explanation } from '../../bus/interface.js';
import { refuseOthersHome } from '../../config/accounts.js';
import { home } from '../../config/locations.js';
import { bytesOf, childOf, lastNameOf, parentOf, ROOT, type RawPath } from '../../files/raw-path.js';
import { reasonOf } from '../../files/read-file.js';
import { toPair, type MatchSpec } from '../../matcher/syntax/spec.js';
import { exactRule, pathsOf } from './exact-rule.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import { ERROR_STATUS } from '../options.js';
import { complain, shown } from '../output.js';
import { PathQueries } from '../paths/path-queries.js';
import { absolute, goesUp, linkedWorkingFolder, realFolderOf } from '../paths/paths.js';
import { readRules } from './rule-list.js';
import type { ServiceHandle } from '../service.js';

type PathKey = 'hiddenPathSpec' | 'shownPathSpec';

export interface ChosenFile {
  readonly given: RawPath;
  /** With the links in its folder resolved. A link itself is a file like any other. */
  readonly path: RawPath;
  /** `path`, and the way through links that the user took to it. */
  readonly spellings: readonly RawPath[];
}

export function fail(given: RawPath, message: string): void {
  complain(`${shown(given)}: ${message}`);
  process.exitCode = ERROR_STATUS;
}

function realEntryOf(path: RawPath): RawPath {
  const name = lastNameOf(path);
  if (name.search(/^\.{0,2}$/) >= 0) return realFolderOf(path);
  return childOf(realFolderOf(path.slice(0, -name.length).concat('.')), name);
}

/** Each file once. One that cannot be found is reported and left out. */
export function chooseFiles(args: readonly string[], mustExist: boolean): ChosenFile[] {
  const files = new Map<RawPath, ChosenFile>();
  for (const given of args.map(rawPathOf)) {
    try {
      const bare = given.replace(/(?<=[^/])\/+$/, '');
      if (mustExist || given.length === 0) lstatSync(bytesOf(bare));
      const path = realEntryOf(bare);
      if (path === ROOT) throw new Error('the root is in no folder');
      refuseOthersHome(textOf(path), home(process.env));
      const isAnotherWay = !goesUp(bare) && lastNameOf(bare) === lastNameOf(path);
      const spelled = isAnotherWay ? absolute(bare, linkedWorkingFolder()) : path;
      files.set(path, { given, path, spellings: [...new Set([spelled, path])] });
    } catch (error) {
      fail(given, reasonOf(error));
    }
  }
  return [...files.values()];
}

export function byFolder(files: readonly ChosenFile[]): Map<RawPath, ChosenFile[]> {
  const folders = new Map<RawPath, ChosenFile[]>();
  for (const file of files) {
    const folder = parentOf(file.path);
    if (!folders.has(folder)) folders.set(folder, []);
    folders.get(folder)!.push(file);
  }
  return folders;
}

/** For each file, the explanation of each of its spellings. */
export async function verdictsOn(
  service: ServiceHandle,
  files: readonly ChosenFile[],
): Promise<Map<ChosenFile, Explanation[]>> {
  const all = (await new PathQueries(service).explain(files.flatMap((file) => file.spellings))).reverse();
  return new Map(files.map((file) => [file, file.spellings.map(() => all.pop()!)]));
}

/** Gives the reason why that could not be done, if there is one. */
async function changeRules(
  service: ServiceHandle,
  key: PathKey,
  removed: readonly MatchSpec[],
  added: readonly MatchSpec[],
): Promise<string | undefined> {
  if (removed.length + added.length === 0) return undefined;
  return service.call('changeRules', key, removed.map(toPair), added.map(toPair)).then(
    () => undefined,
    (error: Error) => error.message,
  );
}

/** A rule for each file, and for no other. Gives the reason why that could not be done, if there is one. */
export function addOwnRules(
  service: ServiceHandle,
  key: PathKey,
  files: readonly ChosenFile[],
): Promise<string | undefined> {
  return changeRules(
    service,
    key,
    [],
    files.map((file) => exactRule(file.spellings.map(textOf))),
  );
}

/** Removes the rules that hold for one of these files alone. `owners` are the files that have such a rule. */
export async function removeOwnRules(
  service: ServiceHandle,
  key: PathKey,
  files: readonly ChosenFile[],
): Promise<{ owners: ReadonlySet<ChosenFile>; refusal: string | undefined }> {
  const byPath = new Map(files.map((file) => [file.path, file]));
  const names = new Set(files.map((file) => lastNameOf(file.path)));
  // Another rule's path may be on a mount that does not answer, so the name is looked at first.
  const fileAt = (path: RawPath): ChosenFile | undefined =>
    path[0] === '/' && names.has(lastNameOf(path)) ? byPath.get(realEntryOf(path)) : undefined;
  const owners = new Set<ChosenFile>();
  const own = (await readRules(service, key)).filter((rule) => {
    const [file, ...others] = pathsOf(rule)?.map((path) => fileAt(rawPathOf(path))) ?? [];
    return file && others.every((other) => other === file) && owners.add(file);
  });
  return { owners, refusal: await changeRules(service, key, own, []) };
}

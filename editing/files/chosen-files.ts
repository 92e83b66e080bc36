// files/ hides and shows single files. This file has what both need: the files that were named, their own path
// rules, and the report.
import { lstatSync } from 'node:fs';
import type { Explanation } from '../../bus/interface.js';
import { refuseOthersHome } from '../../config/accounts.js';
import type { Action } from '../../config/keys.js';
import { home } from '../../config/locations.js';
import { groupBy } from '../../files/group-by.js';
import { bytesOf, childOf, lastNameOf, parentOf, ROOT, type RawPath } from '../../files/raw-path.js';
import type { ListEditor } from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import { listOf, type FileRule } from '../../policy/model/file-rule.js';
import type { StoredRule } from '../../policy/model/storage.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import { isAddress, localPath } from '../paths/addresses.js';
import type { HostRule } from '../paths/folder-notes.js';
import { PathQueries } from '../paths/path-queries.js';
import { absolute, goesUp, linkedWorkingFolder, realFolderOf } from '../paths/paths.js';
import { Refusal } from '../refusal.js';
import { exactRule, pathsOf } from '../rules/exact-rule.js';
import { changeRules, readList, type RuleChange } from '../rules/lists.js';
import type { Service } from '../service.js';

/** What hides a file: one of our rules, or a file manager by itself. */
export type Cause = Explanation | HostRule;

export type Success =
  | { readonly kind: 'hidden'; readonly why: Explanation }
  | { readonly kind: 'shown as an exception'; readonly cause: Cause }
  | { readonly kind: 'shown again' | 'shown already' };

export type Failure =
  | { readonly kind: 'remote' | 'root' | 'missing' }
  | { readonly kind: 'unusable' | 'own exception stays'; readonly error: Error }
  /** With no error, the rules have changed meanwhile. */
  | { readonly kind: 'stays shown'; readonly error?: Error }
  | { readonly kind: 'stays hidden'; readonly cause: Cause; readonly error: Error }
  /** `list` has the exception at `index`. */
  | {
      readonly kind: 'exception';
      readonly why: Explanation;
      readonly list: readonly FileRule[];
      readonly index: number;
      readonly isLocked: boolean;
    };

export type Remark =
  | {
      readonly kind: 'cannot add to list' | 'cannot change list';
      readonly folder: RawPath;
      readonly problem: string;
    }
  | { readonly kind: 'switched lists on' }
  | { readonly kind: 'cannot switch lists on'; readonly error: Error };

/** One file that fails does not stop the others. */
export interface Report {
  readonly done: (Success & { readonly given: RawPath })[];
  readonly failed: (Failure & { readonly given: RawPath })[];
  readonly remarks: Remark[];
}

export const newReport = (): Report => ({ done: [], failed: [], remarks: [] });

export interface ChosenFile {
  readonly given: RawPath;
  /** With the links in its folder resolved. A link itself is a file like any other. */
  readonly path: RawPath;
  /** `path`, and the way through links that the user took to it. */
  readonly spellings: readonly RawPath[];
}

function realEntryOf(path: RawPath): RawPath {
  const name = lastNameOf(path);
  if (name.search(/^\.{0,2}$/) >= 0) return realFolderOf(path);
  return childOf(realFolderOf(path.slice(0, -name.length).concat('.')), name);
}

/** Each file once. One that cannot be found is reported and left out. */
export function chooseFiles(args: readonly string[], mustExist: boolean, { failed }: Report): ChosenFile[] {
  const files = new Map<RawPath, ChosenFile>();
  for (const argument of args) {
    let given = rawPathOf(argument);
    try {
      if (isAddress(argument)) given = rawPathOf(localPath(argument));
      const bare = given.replace(/(?<=[^/])\/+$/, '');
      if (mustExist || given.length === 0) lstatSync(bytesOf(bare));
      const path = realEntryOf(bare);
      if (path === ROOT) {
        failed.push({ given, kind: 'root' });
        continue;
      }
      refuseOthersHome(textOf(path), home(process.env));
      const isAnotherWay = !goesUp(bare) && lastNameOf(bare) === lastNameOf(path);
      const spelled = isAnotherWay ? absolute(bare, linkedWorkingFolder()) : path;
      files.set(path, { given, path, spellings: [...new Set([spelled, path])] });
    } catch (error) {
      if (error instanceof Refusal) failed.push({ given, kind: 'remote' });
      else failed.push({ given, kind: 'unusable', error: error as Error });
    }
  }
  return [...files.values()];
}

/** An editor for the `.hidden` of each of the files' folders. */
export function editorsFor(
  paths: readonly RawPath[],
  editorOf: (names: RawPath[]) => ListEditor,
): Map<RawPath, ListEditor> {
  return new Map(
    [...groupBy(paths, parentOf)].map(([folder, inFolder]) => [folder, editorOf(inFolder.map(lastNameOf))]),
  );
}

/** For each file, the explanation of each of its spellings. */
export async function verdictsOn(
  service: Service,
  files: readonly ChosenFile[],
): Promise<Map<ChosenFile, Explanation[]>> {
  const all = (await new PathQueries(service).explain(files.flatMap((file) => file.spellings))).reverse();
  return new Map(files.map((file) => [file, file.spellings.map(() => all.pop()!)]));
}

/** Gives the service's error, if the service has refused the change. */
const attempt = (service: Service, change: RuleChange): Promise<Error | undefined> =>
  changeRules(service, change).then(
    () => undefined,
    (error: Error) => error,
  );

/** A rule for each file, and for no other. Gives the service's error, if there is one. */
export const addOwnRules = (
  service: Service,
  action: Action,
  files: readonly ChosenFile[],
): Promise<Error | undefined> =>
  attempt(service, { add: files.map((file) => exactRule(file.spellings.map(textOf), action)) });

/** The rules that hold for one of these files alone. `owners` are the files that have such a rule. */
export async function ownRulesOf<File extends Pick<ChosenFile, 'path'>>(
  service: Service,
  action: Action,
  files: readonly File[],
): Promise<{ owners: ReadonlySet<File>; rules: StoredRule[] }> {
  const byPath = new Map(files.map((file) => [file.path, file]));
  const names = new Set(files.map((file) => lastNameOf(file.path)));
  // Another rule's path may be on a mount that does not answer, so the name is looked at first.
  const fileAt = (path: RawPath): File | undefined =>
    path[0] === '/' && names.has(lastNameOf(path)) ? byPath.get(realEntryOf(path)) : undefined;
  const owners = new Set<File>();
  const rules = (await readList(service, listOf({ action, files: 'any', place: 'path' }))).filter(
    ({ rule }) => {
      const [file, ...others] = pathsOf(rule)?.map((path) => fileAt(rawPathOf(path))) ?? [];
      return file && others.every((other) => other === file) && owners.add(file);
    },
  );
  return { owners, rules };
}

export async function removeOwnRules(
  service: Service,
  action: Action,
  files: readonly ChosenFile[],
): Promise<{ owners: ReadonlySet<ChosenFile>; refusal: Error | undefined }> {
  const { owners, rules } = await ownRulesOf(service, action, files);
  return { owners, refusal: await attempt(service, { remove: rules }) };
}

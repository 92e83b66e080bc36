// moving/ moves and copies files with their companions. This file makes a plan, as data, and checks all of it.
// companions.ts says what goes along, carry-out.ts does the work, and hidden-by-hand.ts moves what `hide` has stored.
import { accessSync, constants, lstatSync, statSync } from 'node:fs';
import { groupBy } from '../../files/group-by.js';
import { ascii, bytesOf, childOf, lastNameOf, parentOf, type RawPath } from '../../files/raw-path.js';
import { codeOf, isMissing, reasonOf } from '../../files/read-file.js';
import { listAtOnce, MAX_NAMES } from '../../files/read-names.js';
import { mounts } from '../../files/watching/mounts.js';
import { textOf } from '../../policy/path-text.js';
import { realFolderOf } from '../paths/paths.js';
import { Refusal, type MoveFault } from '../refusal.js';
import { readStates, valuesAfter } from '../rules/lists.js';
import type { Service } from '../service.js';
import { companionsOf } from './companions.js';

export type Action = 'move' | 'copy';

/** The paths have no links in their folders. */
export interface Transfer {
  readonly action: Action;
  readonly from: RawPath;
  readonly to: RawPath;
  /** For a companion: the file that it belongs to. */
  readonly owner?: RawPath;
}

const refusal = (kind: MoveFault, path: RawPath): Refusal => new Refusal({ kind, path: textOf(path) });
const isProperName = (name: RawPath): boolean => name.search(/^\.{0,2}$/) < 0;

function isFolder(path: RawPath): boolean {
  try {
    return statSync(bytesOf(path)).isDirectory();
  } catch {
    return false;
  }
}

/** The folder as it was given, and the last name. */
function split(given: RawPath): { folder: RawPath; name: RawPath } {
  const bare = given.replace(/(?<=[^/])\/+$/, '');
  const name = lastNameOf(bare);
  return { folder: bare.slice(0, bare.length - name.length).concat('.'), name };
}

/** Each source once, with the links in its folder resolved. A link itself is a file like any other. */
export function resolveSources(sources: readonly RawPath[]): RawPath[] {
  const parts = sources.map((given) => ({ given, ...split(given) }));
  const paths = [...groupBy(parts, ({ folder }) => folder)].flatMap(([folder, inFolder]) => {
    if (!isFolder(folder)) throw refusal('missing source', inFolder[0].given);
    const real = realFolderOf(folder);
    return inFolder.map(({ given, name }) => {
      if (!isProperName(name)) throw refusal(given.length === 0 ? 'missing source' : 'immovable', given);
      return childOf(real, name);
    });
  });
  return [...new Set(paths)];
}

/** The sources and their companions. `newName` is for a single source. Throws a `Refusal`. */
export async function withCompanions(
  service: Service,
  action: Action,
  sources: readonly RawPath[],
  target: { readonly folder: RawPath; readonly newName?: RawPath },
): Promise<Transfer[]> {
  const rules = await service.openTrial(valuesAfter(await readStates(service), {}));
  const transfers: Transfer[] = [];
  for (const [folder, paths] of groupBy(sources, parentOf)) {
    const listing = listAtOnce(folder, MAX_NAMES);
    const problem = listing.isCut ? 'it has over a million names' : listing.problem;
    if (problem) throw new Refusal({ kind: 'cannot list', path: textOf(folder), problem });
    const present = new Set(listing.names);
    const chosen = new Map(paths.map(lastNameOf).map((name) => [name, target.newName ?? name]));
    const add = (name: RawPath, newName: RawPath, how: Action, owner?: RawPath): number =>
      transfers.push({
        action: how,
        from: childOf(folder, name),
        to: childOf(target.folder, newName),
        owner,
      });
    for (const [name, newName] of chosen) {
      if (!present.has(name)) throw refusal('missing source', childOf(folder, name));
      add(name, newName, action);
    }
    for (const { name, newName, owner, isShared } of companionsOf(
      chosen,
      listing,
      await rules.ownershipsIn(listing),
    ))
      add(name, newName, isShared ? 'copy' : action, childOf(folder, owner));
  }
  return transfers;
}

export function checkWritable(folder: RawPath): void {
  try {
    accessSync(bytesOf(folder), constants.W_OK | constants.X_OK);
  } catch {
    throw refusal('not writable', folder);
  }
}

function checkFree(path: RawPath): void {
  try {
    if (!lstatSync(bytesOf(path), { throwIfNoEntry: false })) return;
  } catch (error) {
    if (isMissing(error)) return;
    if (codeOf(error) === 'ENAMETOOLONG') throw refusal('bad name', path);
    throw new Refusal({ kind: 'cannot read', path: textOf(path), problem: reasonOf(error) });
  }
  throw refusal('name taken', path);
}

function check(transfers: readonly Transfer[], targetFolder: RawPath): void {
  const sources = new Set(transfers.map(({ from }) => from));
  const sourceAround = (folder: RawPath): RawPath | undefined =>
    sources.has(folder) ? folder : folder.length > 1 ? sourceAround(parentOf(folder)) : undefined;
  const around = sourceAround(targetFolder);
  if (around) throw refusal('into itself', around);
  checkWritable(targetFolder);
  for (const [folder, inFolder] of groupBy(transfers, ({ from }) => parentOf(from))) {
    if (sourceAround(folder)) throw refusal('inside another source', inFolder[0].from);
    if (inFolder.some(({ action }) => action === 'move')) checkWritable(folder);
  }
  mounts.readIfOld();
  const targets = new Set<RawPath>();
  for (const { action, from, to } of transfers) {
    if (action === 'move' && mounts.isMountPoint(from)) throw refusal('immovable', from);
    if (targets.has(to)) throw refusal('name needed twice', to);
    targets.add(to);
    checkFree(to);
  }
}

/** For the paths of `resolveSources`, and a folder with no links in its path. Throws a `Refusal`. */
export async function planInto(
  service: Service,
  action: Action,
  sources: readonly RawPath[],
  folder: RawPath,
  newName?: RawPath,
): Promise<Transfer[]> {
  if (newName !== undefined && (!isProperName(newName) || newName.includes('/')))
    throw refusal('bad name', newName);
  const all = await withCompanions(service, action, sources, { folder, newName });
  // A companion that keeps its name in the same folder is where it belongs.
  const transfers = all.filter(({ from, to, owner }) => from !== to || !owner);
  check(transfers, folder);
  return transfers;
}

/** Takes its target as mv does: a folder to put the sources into, or the new path of a single source. Throws a `Refusal`. */
export async function planTransfers(
  service: Service,
  action: Action,
  given: readonly RawPath[],
  target: RawPath,
): Promise<Transfer[]> {
  const sources = resolveSources(given);
  const isInto = isFolder(target);
  const { folder, name } = isInto ? { folder: target, name: undefined } : split(target);
  const needsFolder = sources.length > 1 || (target.endsWith('/') && !isFolder(sources[0]));
  if ((!isInto && needsFolder) || target === ascii('')) throw refusal('no target folder', target);
  if (!isFolder(folder) || (name && !isProperName(name)))
    throw refusal('no target folder', folder.slice(0, -1));
  return planInto(service, action, sources, realFolderOf(folder), name);
}

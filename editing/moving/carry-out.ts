// Carries a plan out so that, whenever the command is killed, every file is whole in at least one place:
//
// 1. What is copied, or goes to another file system, is copied into the stage, a new folder at the target.
// 2. Those copies, and all other files, are renamed into place. `mv -n` has the kernel refuse a name that is taken.
// 3. Only then do the originals on the other file system go, unless they have changed since they were copied.
//
// If step 1 or 2 fails, what was done is taken back.
import { lstatSync, mkdirSync, rmdirSync, statSync, unlinkSync, type Stats } from 'node:fs';
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { groupBy } from '../../files/group-by.js';
import { bytesOf, childOf, lastNameOf, parentOf, type RawPath } from '../../files/raw-path.js';
import { listAtOnce } from '../../files/read-names.js';
import { mounts } from '../../files/watching/mounts.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import { isOnDisk } from '../paths/paths.js';
import { Refusal } from '../refusal.js';
import { runOnPaths } from './coreutils.js';
import { checkWritable, type Transfer } from './plan.js';

const PROGRESS_MS = 250;

export interface Watcher {
  readonly signal: AbortSignal;
  readonly onProgress: (copiedBytes: number, allBytes: number) => void;
}

/** The work has failed or was stopped. All is as it was, except for `stranded`, which could not be moved back. */
export class TransferError extends Error {
  constructor(
    override readonly cause: Error,
    readonly stranded: readonly RawPath[],
  ) {
    super(cause.message);
  }
}

type Rename = Pick<Transfer, 'from' | 'to'>;

const statsOf = (path: RawPath): Stats | undefined => lstatSync(bytesOf(path), { throwIfNoEntry: false });

/** The paths and all that is below them, each folder after its content. */
function inventoryOf(paths: readonly RawPath[], found = new Map<RawPath, Stats>()): Map<RawPath, Stats> {
  for (const path of paths) {
    const stats = statsOf(path);
    if (stats?.isDirectory())
      inventoryOf(
        listAtOnce(path, Infinity).names.map((name) => childOf(path, name)),
        found,
      );
    if (stats) found.set(path, stats);
  }
  return found;
}

const bytesIn = (inventory: Map<RawPath, Stats>): number =>
  [...inventory.values()].reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);

/** The renames that have not happened. Some versions of `mv -n` pass over a taken name in silence, so this looks at the disk. */
function leftOf(renames: readonly Rename[]): Rename[] {
  return [...groupBy(renames, ({ from }) => parentOf(from))].flatMap(([folder, inFolder]) => {
    const { names, problem } = listAtOnce(folder, Infinity);
    const present = new Set(names);
    return inFolder.filter(({ from }) => (problem ? isOnDisk(from) : present.has(lastNameOf(from))));
  });
}

/** Throws unless every rename has happened. */
async function renameAll(renames: readonly Rename[]): Promise<void> {
  const keepsName = ({ from, to }: Rename): boolean => lastNameOf(from) === lastNameOf(to);
  let failure: unknown;
  try {
    for (const [folder, into] of groupBy(renames.filter(keepsName), ({ to }) => parentOf(to)))
      await runOnPaths(
        ['mv', '-n', '-t'],
        into.map(({ from }) => from),
        folder,
      );
    for (const { from, to } of renames.filter((rename) => !keepsName(rename)))
      await runOnPaths(['mv', '-n', '-T'], [to], from);
  } catch (error) {
    failure = error;
  }
  const left = leftOf(renames);
  if (left.length === 0 && !failure) return;
  const taken = left.find(({ to }) => isOnDisk(to));
  if (taken) throw new Refusal({ kind: 'name taken', path: textOf(taken.to) });
  throw failure instanceof Error ? failure : new Error('mv has left a file behind');
}

/** Gives the files that could not be moved back. */
async function takeBack(renames: readonly Rename[]): Promise<RawPath[]> {
  const left = new Set(leftOf(renames));
  const back = renames
    .filter((rename) => !left.has(rename) && isOnDisk(rename.to))
    .map(({ from, to }) => ({ from: to, to: from }));
  await renameAll(back).catch(() => {});
  return leftOf(back).map(({ from }) => from);
}

async function copyInto(
  stage: RawPath,
  paths: readonly RawPath[],
  { signal, onProgress }: Watcher,
): Promise<void> {
  const wanted = inventoryOf(paths);
  const allBytes = bytesIn(wanted);
  const copying = runOnPaths(['cp', '-a', '-n', '-t'], paths, stage, signal).then(() => true);
  for (let pauseMs = PROGRESS_MS; !(await Promise.race([copying, sleep(pauseMs, false, { ref: false })]));) {
    const start = performance.now();
    onProgress(bytesIn(inventoryOf([stage])), allBytes);
    pauseMs = PROGRESS_MS + 10 * (performance.now() - start);
  }
  // On a disk that ignores case, cp makes one file of a.jpg and A.jpg, and says nothing.
  const made = inventoryOf([stage]);
  if (made.size !== wanted.size + 1 || bytesIn(made) !== allBytes)
    throw new Refusal({ kind: 'copy differs', path: textOf(parentOf(stage)) });
}

/** A copy of a read-only folder is read-only too, and could not be emptied. */
async function removeStage(stage: RawPath): Promise<void> {
  await runOnPaths(['chmod', '-R', 'u+rwX'], [stage]).catch(() => {});
  await runOnPaths(['rm', '-rf'], [stage]).catch(() => {});
}

/** Gives the originals that stay, because they have changed or cannot be removed. */
function removeOriginals(inventory: Map<RawPath, Stats>, originals: readonly RawPath[]): RawPath[] {
  for (const [path, before] of inventory) {
    try {
      const { ino, size, mtimeMs } = lstatSync(bytesOf(path));
      if (before.isDirectory()) rmdirSync(bytesOf(path));
      else if (ino === before.ino && size === before.size && mtimeMs === before.mtimeMs)
        unlinkSync(bytesOf(path));
    } catch {
      // The path stays, and so do the folders above it.
    }
  }
  return originals.filter(isOnDisk);
}

/** For a plan of `planTransfers`. Gives the originals that stay beside their copies. Throws a `Refusal` or a `TransferError`. */
export async function carryOut(transfers: readonly Transfer[], watcher: Watcher): Promise<RawPath[]> {
  const folder = parentOf(transfers[0].to);
  const deviceOf = (path: RawPath): number => statSync(bytesOf(path)).dev;
  const sourceFolders = new Set(transfers.map(({ from }) => parentOf(from)));
  const nearby = new Set([...sourceFolders].filter((other) => deviceOf(other) === deviceOf(folder)));
  const isRename = ({ action, from }: Transfer): boolean => action === 'move' && nearby.has(parentOf(from));
  const copies = transfers.filter((transfer) => !isRename(transfer));
  const sourcesOf = (wanted: Transfer['action']): RawPath[] =>
    copies.filter(({ action }) => action === wanted).map(({ from }) => from);
  const originals = inventoryOf(sourcesOf('move'));
  for (const [path, stats] of originals) {
    if (mounts.isMountPoint(path)) throw new Refusal({ kind: 'immovable', path: textOf(path) });
    if (stats.isDirectory()) checkWritable(path);
  }

  // The stage's name does not start with a dot, so that a user sees what a killed command has left.
  const stage = childOf(folder, rawPathOf(`unfinished-copy-${randomBytes(4).toString('hex')}`));
  const renames = [
    ...copies.map(({ from, to }) => ({ from: childOf(stage, lastNameOf(from)), to })),
    ...transfers.filter(isRename),
  ];
  let hasStage = false;
  let isRenaming = false;
  try {
    if (copies.length > 0) {
      mkdirSync(bytesOf(stage));
      hasStage = true;
      await copyInto(
        stage,
        copies.map(({ from }) => from),
        watcher,
      );
      if (originals.size > 0) await runOnPaths(['sync', '-f'], [stage]);
    }
    watcher.signal.throwIfAborted();
    isRenaming = true;
    await renameAll(renames);
  } catch (error) {
    throw new TransferError(error as Error, isRenaming ? await takeBack(renames) : []);
  } finally {
    if (hasStage) await removeStage(stage);
  }
  return removeOriginals(originals, sourcesOf('move'));
}

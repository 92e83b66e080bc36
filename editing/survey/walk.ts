// survey/ answers "what would this hide in my files?", and only reads. This is its one walk. It goes breadth first, so a
// walk that is cut short has still seen a little of everything. It follows no link, and stays on one file system.
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { childOf, type RawPath } from '../../files/raw-path.js';
import type { Listing } from '../../files/read-names.js';
import { Disk } from '../../files/watching/disk.js';
import { mounts } from '../../files/watching/mounts.js';
import { textOf } from '../../policy/path-text.js';
import { absolute } from '../paths/paths.js';
import { Refusal } from '../refusal.js';
import type { Service } from '../service.js';

const MAX_ENTRIES = 10_000_000;
const ENTRIES_AT_ONCE = 4096;
const READING_MS = 20;

export interface WalkOptions<Result> {
  readonly mostMs: number;
  /** Enter no folder below the first. */
  readonly isShallow?: boolean;
  readonly signal?: AbortSignal;
  /** Gets the result so far, after each part of the walk. */
  readonly onProgress?: (result: Result) => void;
}

export interface Walked {
  /** Where the walk started, with no links in it. */
  readonly folder: RawPath;
  readonly entries: number;
  readonly complete: boolean;
  /** How many folders were passed over, because they cannot be read. */
  readonly unreadable: number;
}

/** Gets some folders, whose entries are numbered in one row. Gives a 1 for each entry that is not to be entered. */
export type Visit = (listings: readonly Listing[]) => Promise<Uint8Array>;

/** Throws a `Refusal` if the folder itself cannot be listed. */
export async function walk(
  service: Service,
  start: RawPath,
  visit: Visit,
  options: WalkOptions<Walked>,
): Promise<Walked> {
  const disk = new Disk(service.remote);
  const refusal = (problem: string): Refusal =>
    new Refusal({ kind: 'cannot list', path: textOf(start), problem });
  const found = await disk.find(absolute(start));
  if (found.kind === 'unknown') throw refusal(found.problem);
  if (found.kind === 'missing' || start.length === 0) throw refusal('no such file or directory');
  const walked = { folder: found.realPath, entries: 0, complete: false, unreadable: 0 };
  const deadline = performance.now() + options.mostMs;
  let isCut = false;
  /** The folders of the depth that is being read, the last first, and those of the next depth. */
  let level = [walked.folder];
  let deeper: RawPath[] = [];
  while (
    level.length > 0 &&
    !options.signal?.aborted &&
    performance.now() < deadline &&
    walked.entries < MAX_ENTRIES
  ) {
    const listings: Listing[] = [];
    const until = performance.now() + READING_MS;
    for (let room = ENTRIES_AT_ONCE; level.length > 0 && room > 0 && performance.now() < until;) {
      const listing = await disk.list(level.pop()!);
      if (listing.problem && listing.path === walked.folder) throw refusal(listing.problem);
      if (listing.problem) walked.unreadable++;
      isCut ||= listing.isCut === true;
      listings.push(listing);
      room -= listing.names.length;
    }
    const isClosed = await visit(listings);
    let first = 0;
    for (const { path, names, folders } of listings) {
      for (const index of options.isShallow ? [] : folders) {
        const child = childOf(path, names[index]);
        if (isClosed[first + index] === 0 && !mounts.isMountPoint(child)) deeper.push(child);
      }
      first += names.length;
    }
    walked.entries += first;
    if (level.length === 0) {
      level = deeper.reverse();
      deeper = [];
    }
    options.onProgress?.(walked);
    await letOthersRun();
  }
  return { ...walked, complete: level.length === 0 && !isCut };
}

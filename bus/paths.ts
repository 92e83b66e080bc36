// Builds the lists of paths that the interface takes, within its limits.
import { HiddenFilesError } from './errors.js';
import type { PathList } from './interface.js';

export const MAX_PATH_BYTES = 64 << 10;
export const MAX_BATCH_PATHS = 1_000_000;
/** For `explainAll`, whose reply may hold a rule for each path. */
export const MAX_EXPLAINED_PATHS = 10_000;
export const MAX_BATCH_BYTES = 16 << 20;

export const limitExceeded = (what: string): HiddenFilesError =>
  new HiddenFilesError('LimitsExceeded', `over the limit of ${what}`);

export function checkPathLength(bytes: number): void {
  if (bytes > MAX_PATH_BYTES) throw limitExceeded('64 KiB for a path');
}

export function checkPathCount(count: number, most = MAX_BATCH_PATHS): void {
  if (count > most) throw limitExceeded(`${most.toLocaleString('en')} paths in one call`);
}

export function checkBatchSize(bytes: number, most = MAX_BATCH_BYTES): void {
  if (bytes > most)
    throw limitExceeded(`${most === MAX_BATCH_BYTES ? '16 MiB' : `${most} bytes`} in one call`);
}

/** Collects the bounds of paths, and stops at the limits. */
export class PathListBuilder {
  #bounds = new Int32Array(16);
  #used = 0;
  readonly #most: number;

  constructor(most = MAX_BATCH_PATHS) {
    this.#most = most;
  }

  add(start: number, end: number): void {
    if (this.#used === this.#bounds.length) {
      checkPathCount(this.#used / 2, this.#most);
      const larger = new Int32Array(this.#used * 4);
      larger.set(this.#bounds);
      this.#bounds = larger;
    }
    checkPathLength(end - start);
    this.#bounds[this.#used++] = start;
    this.#bounds[this.#used++] = end;
  }

  /** Adds the further paths that start before `limit`. Each ends in a NUL; the last one may do without. */
  splitUpTo(bytes: Buffer, limit: number): void {
    const first = this.#used === 0 ? 0 : this.#bounds[this.#used - 1] + 1;
    for (let start = first, end; start < Math.min(limit, bytes.length); start = end + 1) {
      end = bytes.indexOf(0, start);
      if (end < 0) end = bytes.length;
      this.add(start, end);
    }
  }

  finish(bytes: Buffer): PathList {
    return { bytes, count: this.#used / 2, bounds: this.#bounds };
  }
}

/** Any number of paths, for a caller that goes on to ask about them in parts. */
export function splitPaths(bytes: Buffer): PathList {
  const list = new PathListBuilder(Infinity);
  list.splitUpTo(bytes, bytes.length);
  return list.finish(bytes);
}

export function onePath(bytes: Buffer): PathList {
  const list = new PathListBuilder();
  list.add(0, bytes.length);
  return list.finish(bytes);
}

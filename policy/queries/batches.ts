// Cuts the bytes of a call into paths, within the daemon's limits and without holding up other callers.
import { HiddenFilesError } from '../../bus/errors.js';
import type { PathList } from '../../bus/interface.js';
import { checkBatchSize, checkPathCount, checkPathLength, PathListBuilder } from '../../bus/paths.js';
import type { Settings } from '../../config/settings.js';
import { rawOf, type RawPath } from '../../files/raw-path.js';
import { folderEnd, SLASH } from '../../matcher/path.js';
import { inSlices } from '../time-slicing/in-slices.js';

/** The unit of work in cutting a batch into paths. */
const SPLIT_BYTES = 1024;

export function checkLimits({ bytes, count, bounds }: PathList, settings: Settings): void {
  checkPathCount(count, settings.maxBatchPaths);
  if (bytes.length <= settings.maxBatchBytes) return;
  let pathBytes = 0;
  for (let i = 0; i < count; i++) pathBytes += bounds[2 * i + 1] - bounds[2 * i];
  checkBatchSize(pathBytes, settings.maxBatchBytes);
}

/** Each path ends in a NUL; the last may do without. */
export async function splitBatch(bytes: Buffer, settings: Settings): Promise<PathList> {
  checkBatchSize(bytes.length, settings.maxBatchBytes);
  const list = new PathListBuilder();
  await inSlices(Math.ceil(bytes.length / SPLIT_BYTES), (_, to) => list.splitUpTo(bytes, to * SPLIT_BYTES));
  const paths = list.finish(bytes);
  checkPathCount(paths.count, settings.maxBatchPaths);
  return paths;
}

export function upToNul(bytes: Buffer): Buffer {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

/** A call's `folder` argument, with no slash at its end. */
export function folderArgument(bytes: Buffer): RawPath {
  const folder = upToNul(bytes);
  checkPathLength(folder.length);
  if (folder[0] !== SLASH) throw new HiddenFilesError('InvalidArgs', 'the folder must be an absolute path');
  return rawOf(folder, 0, folderEnd(folder, 0, folder.length));
}

/** The whole path of each name, first as it is and then marked as a folder. The two share their bytes. */
export async function pathsBothWays(folder: Buffer, names: PathList, settings: Settings): Promise<PathList> {
  const prefix = folder.at(-1) === SLASH ? folder.length : folder.length + 1;
  const size = names.bytes.length + 1 + names.count * prefix;
  checkBatchSize(size - 1, settings.maxBatchBytes);
  const bytes = Buffer.allocUnsafe(size).fill(SLASH);
  const bounds = new Int32Array(4 * names.count);
  let at = 0;
  await inSlices(names.count, (from, to) => {
    for (let i = from; i < to; i++) {
      const start = at;
      bytes.set(folder, at);
      at += prefix;
      for (let next = names.bounds[2 * i]; next < names.bounds[2 * i + 1]; next++)
        bytes[at++] = names.bytes[next];
      checkPathLength(at - start);
      // An empty name is no path. With its folder before it, it would pass for that folder.
      const isEmpty = at === start + prefix;
      bounds[4 * i] = bounds[4 * i + 2] = start;
      bounds[4 * i + 1] = isEmpty ? start : at;
      at++;
      bounds[4 * i + 3] = isEmpty ? start : at;
    }
  });
  return { bytes, count: 2 * names.count, bounds };
}

// One batch of paths, with all that is needed to answer it.
import type { PathList } from '../../bus/interface.js';
import { rawOf, type RawPath } from '../../files/raw-path.js';
import { folderEnd, nameEnd, nameStart, SLASH } from '../../matcher/path.js';
import type { FolderListSet } from '../lists/folder-reader.js';
import type { RuleSnapshot } from '../rules/snapshot.js';
import { inSlices } from '../time-slicing/in-slices.js';

export interface Query {
  readonly paths: PathList;
  readonly snapshot: RuleSnapshot;
  readonly forEachFolder: (
    folders: readonly RawPath[],
    visit: (index: number, lists: FolderListSet) => Promise<void>,
  ) => Promise<void>;
  /** For a caller that has read the folders' names itself. */
  readonly forEachNeighbourhood?: Query['forEachFolder'];
}

/** The folders of the absolute paths, and the indices of each one's paths. With `isChosen`, only of the paths that have a 1 there. */
export async function byFolder(
  { bytes, count, bounds }: PathList,
  isChosen?: Uint8Array,
): Promise<Map<RawPath, number[]>> {
  const folders = new Map<RawPath, number[]>();
  // Paths in a row mostly share their folder, and comparing bytes costs less than making a key.
  let previous = 0;
  let previousLength = 0;
  let members: number[] = [];
  await inSlices(count, (from, to) => {
    for (let i = from; i < to; i++) {
      if (isChosen?.[i] === 0) continue;
      const start = bounds[2 * i];
      // `classify` has each path twice, in the same bytes.
      if (i > 0 && start === bounds[2 * i - 2] && members.at(-1) === i - 1) {
        members.push(i);
        continue;
      }
      const last = nameEnd(bytes, start, bounds[2 * i + 1]);
      if (last === start || bytes[start] !== SLASH) continue;
      const length = folderEnd(bytes, start, nameStart(bytes, start, last)) - start;
      let differing = length;
      if (length === previousLength)
        while (differing > 0 && bytes[start + differing - 1] === bytes[previous + differing - 1]) differing--;
      if (differing > 0) {
        const folder = rawOf(bytes, start, start + length);
        folders.set(folder, (members = folders.get(folder) ?? []));
        previous = start;
        previousLength = length;
      }
      members.push(i);
    }
  });
  return folders;
}

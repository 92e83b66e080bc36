// The last step of a query: the rules that need a neighbour, for the paths whose verdict they could change.
import type { PathList } from '../../bus/interface.js';
import { nameEnd, nameStart } from '../../matcher/path.js';
import { outcomeBit } from '../rules/neighbourhood.js';
import type { Pairing } from '../rules/rule-groups.js';
import { BESIDE_ROW } from '../rules/order.js';
import { inSlices, matchInSlices } from '../time-slicing/in-slices.js';
import { byFolder, type Query } from './query.js';

interface Names {
  readonly names: PathList;
  /** For each of the paths: the index of its name, and whether it is a folder's. */
  readonly nameOf: Int32Array;
  readonly isFolder: Uint8Array;
}

/** `classify` has each name twice in a row, as a file and as a folder. Such a name is taken once. */
async function namesOf({ bytes, bounds }: PathList, members: readonly number[]): Promise<Names> {
  const nameBounds = new Int32Array(2 * members.length);
  const nameOf = new Int32Array(members.length);
  const isFolder = new Uint8Array(members.length);
  let count = 0;
  await inSlices(members.length, (from, to) => {
    for (let n = from; n < to; n++) {
      const i = members[n];
      const end = nameEnd(bytes, bounds[2 * i], bounds[2 * i + 1]);
      if (count === 0 || nameBounds[2 * count - 1] !== end) {
        nameBounds[2 * count] = nameStart(bytes, bounds[2 * i], end);
        nameBounds[2 * count++ + 1] = end;
      }
      nameOf[n] = count - 1;
      isFolder[n] = Number(end < bounds[2 * i + 1]);
    }
  });
  return { names: { bytes, bounds: nameBounds, count }, nameOf, isFolder };
}

/** Changes `decided` where such a rule holds, and tells `onPaired` of each such path. */
export async function decideByNeighbours(
  { paths, snapshot, forEachFolder, forEachNeighbourhood = forEachFolder }: Query,
  decided: Uint8Array,
  onPaired?: (index: number, pairing: Pairing) => void,
): Promise<void> {
  const isCandidate = new Uint8Array(paths.count);
  await matchInSlices(paths.count, (from, to) =>
    snapshot.findCandidates(paths, from, to, decided, isCandidate),
  );
  if (!isCandidate.includes(1)) return;
  const folders = await byFolder(paths, isCandidate);
  const membersOf = [...folders.values()];
  await forEachNeighbourhood([...folders.keys()], async (folder, { neighbours }) => {
    if (!neighbours) return;
    const members = membersOf[folder];
    const { names, nameOf, isFolder } = await namesOf(paths, members);
    const pairings: Pairing[][] | undefined = onPaired && [];
    const outcomes = await neighbours({ snapshot, names, pairings });
    await inSlices(members.length, (from, to) => {
      for (let n = from; n < to; n++) {
        const i = members[n];
        const action = outcomes[nameOf[n]] & outcomeBit('show', isFolder[n] === 1) ? 'show' : 'hide';
        const bit = outcomeBit(action, isFolder[n] === 1);
        if ((outcomes[nameOf[n]] & bit) === 0 || (action === 'hide' && decided[i] !== 0)) continue;
        decided[i] = BESIDE_ROW[action];
        onPaired?.(
          i,
          pairings![nameOf[n]].find((pairing) => pairing.outcomes & bit)!,
        );
      }
    });
  });
}

// Which rules with a neighbour hold for some names of one folder.
import type { PathList } from '../../../bus/interface.js';
import { outcomeBit } from '../../rules/neighbourhood.js';
import { isForKind, type Group, type Pairing } from '../../rules/rule-groups.js';
import { matchInSlices } from '../../time-slicing/in-slices.js';
import type { FolderNames } from './folder-names.js';
import { stemsOf } from './stems.js';

const outcomesOf = ({ conditions: { action, files } }: Group): number =>
  (isForKind(files, false) ? outcomeBit(action, false) : 0) |
  (isForKind(files, true) ? outcomeBit(action, true) : 0);

/** The outcomes that hold for each name. `readFolder` is called only if a pattern matches some name. */
export async function pair(
  groups: readonly Group[],
  { bytes, bounds, count }: PathList,
  readFolder: () => Promise<FolderNames>,
  pairings?: Pairing[][],
): Promise<Uint8Array> {
  const outcomes = new Uint8Array(count);
  const matches = new Uint8Array(count);
  let reading: Promise<FolderNames> | undefined;
  for (const group of groups) {
    await matchInSlices(count, (from, to) => group.matcher.matchAnyBatch(bytes, bounds, from, to, matches));
    if (!matches.includes(1)) continue;
    const table = await (await (reading ??= readFolder())).tableOf(group.neighbour!);
    const own = outcomesOf(group);
    const pairName = (i: number, name: Buffer): void => {
      for (const length of stemsOf(name, group.afterStem)) {
        const neighbour = table.neighboursOf(name, length).at(0)?.name;
        if (!neighbour) continue;
        if (pairings)
          (pairings[i] ??= []).push({ outcomes: own, group, name, stemLength: length, neighbour });
        outcomes[i] |= own;
        return;
      }
    };
    await matchInSlices(count, (from, to) => {
      for (let i = from; i < to; i++)
        if (matches[i] === 1 && (outcomes[i] & own) !== own)
          pairName(i, bytes.subarray(bounds[2 * i], bounds[2 * i + 1]));
    });
  }
  return outcomes;
}

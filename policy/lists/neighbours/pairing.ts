// Which rules with a neighbour hold for some names of one folder.
import type { PathList } from '../../../bus/interface.js';
import { decodeBytes } from '../../../matcher/unicode/text.js';
import { outcomeBit, type Pairing } from '../../rules/neighbourhood.js';
import { isForKind, type Group } from '../../rules/rule-groups.js';
import { matchInSlices } from '../../time-slicing/in-slices.js';
import { MAX_NAME_BYTES, stemsOf, type FolderNames } from './folder-names.js';

const outcomesOf = ({ conditions: { action, files } }: Group): number =>
  (isForKind(files, false) ? outcomeBit(action, false) : 0) |
  (isForKind(files, true) ? outcomeBit(action, true) : 0);

/** The outcomes that hold for each name. `readFolder` is called only if a pattern matches some name. */
export async function pair(
  groups: readonly Group[],
  { bytes, bounds, count }: PathList,
  readFolder: () => Promise<FolderNames | undefined>,
  pairings?: Pairing[][],
): Promise<Uint8Array> {
  const outcomes = new Uint8Array(count);
  const matches = new Uint8Array(count);
  let reading: Promise<FolderNames | undefined> | undefined;
  for (const group of groups) {
    await matchInSlices(count, (from, to) => group.matcher.matchAnyBatch(bytes, bounds, from, to, matches));
    if (!matches.includes(1)) continue;
    const folder = await (reading ??= readFolder());
    if (!folder) break;
    const finder = await folder.finderOf(group.neighbour!);
    const own = outcomesOf(group);
    const pairName = (i: number, start: number, end: number): void => {
      for (const length of stemsOf(bytes, start, end, group.afterStem)) {
        const found = finder.neighbourOf(bytes, start, end, length);
        if (found < 0) continue;
        if (pairings) {
          const { index } =
            group.afterStem?.firstHolding(decodeBytes(bytes, start + length, end)) ??
            group.matcher.firstHolding(decodeBytes(bytes, start, end))!;
          (pairings[i] ??= []).push({
            outcomes: own,
            rule: group.rules[index],
            neighbour: folder.nameAt(found),
          });
        }
        outcomes[i] |= own;
        return;
      }
    };
    await matchInSlices(count, (from, to) => {
      for (let i = from; i < to; i++)
        if (
          matches[i] === 1 &&
          (outcomes[i] & own) !== own &&
          bounds[2 * i + 1] - bounds[2 * i] <= MAX_NAME_BYTES
        )
          pairName(i, bounds[2 * i], bounds[2 * i + 1]);
    });
  }
  return outcomes;
}

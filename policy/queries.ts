// Answers for many paths from one snapshot of the rules, with the per-folder lists that they need.
import type { Explanation, PathList } from '../bus/interface.js';
import { rawOf, type RawPath } from '../files/raw-path.js';
import { folderEnd, nameEnd, nameStart, SLASH } from '../matcher/path.js';
import { inSlices } from './slices.js';
import { HIDDEN, VERDICTS, type FolderListSet, type ListsOfPath, type RuleSnapshot } from './snapshot.js';

export interface Query {
  readonly paths: PathList;
  readonly snapshot: RuleSnapshot;
  readonly readLists: (folders: readonly RawPath[]) => Promise<(FolderListSet | undefined)[]>;
}

const NO_LISTS: ListsOfPath = () => undefined;
const IS_HIDDEN = VERDICTS.map((verdict) => (verdict === HIDDEN ? 1 : 0));

async function listsFor({ paths: { bytes, count, bounds }, readLists }: Query): Promise<ListsOfPath> {
  const folders = new Map<RawPath, number>();
  const folderOfPath = new Int32Array(count).fill(-1);
  await inSlices(count, (from, to) => {
    for (let i = from; i < to; i++) {
      const start = bounds[2 * i];
      const last = nameEnd(bytes, start, bounds[2 * i + 1]);
      if (last === start || bytes[start] !== SLASH) continue;
      const folder = rawOf(bytes, start, folderEnd(bytes, start, nameStart(bytes, start, last)));
      folderOfPath[i] = folders.get(folder) ?? folders.size;
      folders.set(folder, folderOfPath[i]);
    }
  });
  const lists = await readLists([...folders.keys()]);
  return (index) => (folderOfPath[index] < 0 ? undefined : lists[folderOfPath[index]]);
}

/** One byte for each path: what `meanings` has for the row that decides. */
async function answer(query: Query, meanings: Uint8Array): Promise<Buffer> {
  const { paths, snapshot } = query;
  const listsOf = snapshot.switches.length > 0 ? await listsFor(query) : NO_LISTS;
  const answers = Buffer.allocUnsafe(paths.count).fill(0);
  await inSlices(paths.count, (from, to) => {
    snapshot.decide(paths, from, to, listsOf, answers);
    for (let i = from; i < to; i++) answers[i] = meanings[answers[i]];
  });
  return answers;
}

/** One byte for each path: 1 if it is hidden. */
export const areHidden = (query: Query): Promise<Buffer> => answer(query, IS_HIDDEN);

/** One byte for each path: `NO_RULE`, `HIDDEN` or `SHOWN`. */
export const verdictsOf = (query: Query): Promise<Buffer> => answer(query, VERDICTS);

export async function explainEach(query: Query): Promise<Explanation[]> {
  const { paths, snapshot } = query;
  const { bytes, count, bounds } = paths;
  const listsOf = snapshot.switches.length > 0 ? await listsFor(query) : NO_LISTS;
  const decided = new Uint8Array(count);
  const explanations: Explanation[] = [];
  await inSlices(count, (from, to) => {
    snapshot.decide(paths, from, to, listsOf, decided);
    for (let i = from; i < to; i++)
      explanations.push(
        snapshot.explain(bytes.subarray(bounds[2 * i], bounds[2 * i + 1]), decided[i], listsOf(i)),
      );
  });
  return explanations;
}

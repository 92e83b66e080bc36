// Answers for many paths from one snapshot of the rules, with the per-folder lists that they need.
import type { Explanation, PathList, Reason } from '../bus/interface.js';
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

/** For paths in pairs, as a file and as a folder: one byte for each pair, with two bits for each verdict. */
export async function classify(query: Query): Promise<Buffer> {
  const verdicts = await answer(query, VERDICTS);
  const pairs = verdicts.length / 2;
  for (let i = 0; i < pairs; i++) verdicts[i] = verdicts[2 * i] | (verdicts[2 * i + 1] << 2);
  return verdicts.subarray(0, pairs);
}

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

/** Each different explanation once, and for each path the index of its own. */
export async function explainAll(query: Query): Promise<[Reason[], number[]]> {
  const reasons: Reason[] = [];
  const known = new Map<string, number>();
  const reasonOfPath = (await explainEach(query)).map((explanation) => {
    const { hidden, key = '', index = 0, options = '', pattern = '', file = '', line = 0 } = explanation;
    const place = `${key} ${index} ${file}`;
    if (!known.has(place))
      known.set(place, reasons.push([hidden, key, index, options, pattern, file, line]) - 1);
    return known.get(place)!;
  });
  return [reasons, reasonOfPath];
}

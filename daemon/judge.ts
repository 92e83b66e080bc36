// Answers for many paths from one policy, with the `.hidden` lists that they need.
import type { Explanation, PathList } from '../bus/interface.js';
import { onePath } from '../bus/paths.js';
import { folderEnd, nameEnd, nameStart, SLASH } from '../matcher/path.js';
import type { DotHidden } from './dot-hidden.js';
import type { HiddenList } from './hidden-list.js';
import type { Policy } from './policy.js';
import { inSlices } from './slices.js';

type ListOfPath = (index: number) => HiddenList | undefined;

async function listsFor({ bytes, count, bounds }: PathList, dotHidden: DotHidden): Promise<ListOfPath> {
  const folders = new Map<string, number>();
  const folderOfPath = new Int32Array(count).fill(-1);
  await inSlices(count, (from, to) => {
    for (let i = from; i < to; i++) {
      const start = bounds[2 * i];
      const last = nameEnd(bytes, start, bounds[2 * i + 1]);
      if (last === start || bytes[start] !== SLASH) continue;
      const folder = bytes.toString('latin1', start, folderEnd(bytes, start, nameStart(bytes, start, last)));
      folderOfPath[i] = folders.get(folder) ?? folders.size;
      folders.set(folder, folderOfPath[i]);
    }
  });
  const lists = await dotHidden.listsOf([...folders.keys()]);
  return (index) => (folderOfPath[index] < 0 ? undefined : lists[folderOfPath[index]]);
}

/** One byte for each path: 1 if it is hidden. */
export async function judge(paths: PathList, policy: Policy, dotHidden: DotHidden): Promise<Buffer> {
  const { bytes, count, bounds } = paths;
  const listOf = policy.readsDotHidden ? await listsFor(paths, dotHidden) : undefined;
  const hidden = Buffer.allocUnsafe(count);
  await inSlices(count, (from, to) => {
    for (let i = from; i < to; i++)
      hidden[i] = policy.hides(bytes, bounds[2 * i], bounds[2 * i + 1], listOf?.(i)) ? 1 : 0;
  });
  return hidden;
}

export async function explain(path: Buffer, policy: Policy, dotHidden: DotHidden): Promise<Explanation> {
  const paths = onePath(path);
  return policy.explain(path, policy.readsDotHidden ? (await listsFor(paths, dotHidden))(0) : undefined);
}

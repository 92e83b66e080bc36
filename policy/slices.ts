import { setImmediate as letOthersRun } from 'node:timers/promises';

const SLICE_MS = 3;
/** Items between two looks at the clock. Few, as one name can cost a back-reference rule milliseconds. */
const STRIDE = 32;

/** Calls `work` on consecutive ranges up to `count`, pausing often enough that no other caller waits long. */
export async function inSlices(count: number, work: (from: number, to: number) => void): Promise<void> {
  if (count <= STRIDE) return work(0, count);
  let pauseAt = performance.now() + SLICE_MS;
  for (let from = 0; from < count; from += STRIDE) {
    work(from, Math.min(count, from + STRIDE));
    if (performance.now() < pauseAt) continue;
    await letOthersRun();
    pauseAt = performance.now() + SLICE_MS;
  }
}

/** `inSlices` for work that asks the matcher. It must be safe to repeat for a range, or for a part of one. */
export const matchInSlices = inSlices;

/** Runs `work` to its end, and lets others run at some of its yields. */
export async function runInSlices<T>(work: Generator<void, T>): Promise<T> {
  for (let pauseAt = performance.now() + SLICE_MS; ;) {
    const step = work.next();
    if (step.done) return step.value;
    if (performance.now() < pauseAt) continue;
    await letOthersRun();
    pauseAt = performance.now() + SLICE_MS;
  }
}

import { setImmediate as letOthersRun } from 'node:timers/promises';

/** Few, so that calls take turns at the threads that read files. */
const AT_ONCE = 4;
const SLICE_MS = 3;

/** Runs a job for each index up to `count`, a few at once. Jobs that never wait cannot hold others up either. */
export async function inTurns(count: number, job: (index: number) => Promise<void>): Promise<void> {
  let next = 0;
  let pauseAt = performance.now() + SLICE_MS;
  let pause: Promise<unknown> | undefined;
  const work = async (): Promise<void> => {
    while (next < count) {
      await job(next++);
      if (next === count || performance.now() < pauseAt) continue;
      await (pause ??= letOthersRun().then(() => {
        pause = undefined;
        pauseAt = performance.now() + SLICE_MS;
      }));
    }
  };
  await (count === 1 ? job(0) : Promise.all(Array.from({ length: AT_ONCE }, work)));
}

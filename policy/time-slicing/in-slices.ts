// time-slicing/ shares the one thread: long work is done a few milliseconds at a time, so that no caller waits
// long behind another. This file is for work that computes, and in-turns.ts for jobs that wait for the disk. It
// costs a look at the clock every few hundred items.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { pausable, PAUSED, type Notes } from '../../matcher/pause.js';

const SLICE_MS = 3;
/** A range that takes longer is stopped, if the matcher is what takes the time. */
const OVERDUE_MS = 8;
/** Items between two looks at the clock. */
const FIRST_STRIDE = 128;
const MAX_STRIDE = 512;

/** Does the items from `from` up to `to`. */
type Work = (from: number, to: number) => void;

let lastInLine: Promise<void> = Promise.resolve();
/** What calls have taken in this turn of the event loop before their first pause. */
let takenAtOnceMs = 0;

/** Paused work goes on one piece a turn of the event loop, so new calls are read however much is waiting. */
const letOthersRun = (): Promise<void> => (lastInLine = lastInLine.then(() => nextTurn()));

/** Calls `step` until it says that it is done. */
async function repeatInSlices(step: (now: number) => boolean): Promise<void> {
  // Many calls that arrive together must not add up to one long wait.
  let hasPaused = takenAtOnceMs > OVERDUE_MS;
  if (hasPaused) await letOthersRun();
  for (let start = performance.now(), now = start; ;) {
    const isDone = step(now);
    now = performance.now();
    if (!isDone && now - start < SLICE_MS) continue;
    if (!hasPaused) noteTakenAtOnce(now - start);
    if (isDone) return;
    hasPaused = true;
    await letOthersRun();
    start = now = performance.now();
  }
}

function noteTakenAtOnce(ms: number): void {
  if (ms < 0.2) return;
  if (takenAtOnceMs === 0) setImmediate(() => (takenAtOnceMs = 0));
  takenAtOnceMs += ms;
}

/** Hands `attempt` consecutive ranges, each sized by how long the last took. It says whether it finished one. */
function inRanges(count: number, attempt: (from: number, to: number, now: number) => boolean): Promise<void> {
  let from = 0;
  let stride = FIRST_STRIDE;
  return repeatInSlices((now) => {
    const to = Math.min(count, from + stride);
    if (!attempt(from, to, now)) {
      stride = 1;
      return false;
    }
    if (to === count) return true;
    const fitting = Math.floor(((to - from) * SLICE_MS) / 2 / (performance.now() - now));
    stride = Math.max(1, Math.min(fitting, 4 * stride, MAX_STRIDE));
    from = to;
    return false;
  });
}

/** Calls `work` once on each of some consecutive ranges up to `count`. */
export function inSlices(count: number, work: Work): Promise<void> {
  return inRanges(count, (from, to) => {
    work(from, to);
    return true;
  });
}

/**
 * `inSlices` for work that asks the matcher, where one name can cost as much as a million others. The matcher
 * may stop it by a throw, and it is then called again for the same items, so it must be safe to repeat.
 */
export function matchInSlices(count: number, work: Work): Promise<void> {
  let notes: Notes | undefined;
  return inRanges(count, (from, to, now) => {
    try {
      pausable(now + OVERDUE_MS, to - from === 1 ? (notes ??= new Map() as Notes) : undefined, () =>
        work(from, to),
      );
      notes = undefined;
      return true;
    } catch (error) {
      if (error === PAUSED) return false;
      throw error;
    }
  });
}

/** Runs `work` to its end, and lets others run at some of its yields. */
export async function runInSlices<T>(work: Generator<void, T>): Promise<T> {
  let step!: IteratorResult<void, T>;
  await repeatInSlices(() => (step = work.next()).done === true);
  return step.value as T;
}

// Lets a caller take the thread back from a match that runs long. The match is dropped by a throw and asked
// again later; what it had worked out is not lost. Whatever may take long is a generator, which yields between
// small pieces of its work.

/** Past the deadline, and safe to ask again. Made once, as nobody reads its stack. */
export const PAUSED = new Error('the match was paused');

/** The searches under way or done, by list and by text. They last while one name is asked about again and again. */
export type Notes = Map<object, Map<string, () => number>>;

/** Between two looks at the clock, in units of about 5 ns. */
const WORK_PER_LOOK = 20_000;
const TURNS_PER_YIELD = 1000;

let deadline = Infinity;
let notes: Notes | undefined;
let workSinceLook = 0;
let turns = 0;

/**
 * Runs `work`, which may throw `PAUSED` once `performance.now()` is past `until`. With `kept`, it pauses only
 * after a gain, so that calls with the same notes come to an end.
 */
export function pausable(until: number, kept: Notes | undefined, work: () => void): void {
  deadline = until;
  notes = kept;
  try {
    work();
  } finally {
    deadline = Infinity;
    notes = undefined;
  }
}

/** For a place where all work so far is kept, in a cache or in the notes. */
export function pauseAfterGain(): void {
  if (deadline !== Infinity && performance.now() > deadline) throw PAUSED;
}

/** For a place where the work so far would have to be done again. `work` is what was done since the last. */
export function pauseAtLoss(work: number): void {
  if ((workSinceLook += work) < WORK_PER_LOOK) return;
  workSinceLook = 0;
  if (!notes) pauseAfterGain();
}

/** For each turn of a generator's loop. True once in so many: the time to yield. */
export function isDue(weight = 1): boolean {
  if ((turns += weight) < TURNS_PER_YIELD) return false;
  turns = 0;
  return true;
}

export const takesNotes = (): boolean => notes !== undefined;

/** Gives the result of a search. If notes are taken, that is started only once, however often it is paused. */
export function resume(list: object, key: string, search: Generator<void, number>): number {
  const searches = notes?.get(list) ?? new Map<string, () => number>();
  notes?.set(list, searches);
  if (!searches.has(key)) searches.set(key, onDemand(search));
  return searches.get(key)!();
}

/** Does all of `work`. */
export function runToEnd<T>(work: Generator<void, T>, between?: () => void): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    between?.();
  }
}

/** Gives a function for the result of `work`, which is done when first needed and may be paused. */
export function onDemand<T extends object | number>(work: Generator<void, T>): () => T {
  let result: T | undefined;
  return () => (result ??= runToEnd(work, pauseAfterGain));
}

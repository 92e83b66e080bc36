// Lets a caller take the thread back from a match that runs long. The match is dropped by a throw and asked
// again later; what it had worked out is not lost.

/** Past the deadline, and safe to ask again. Made once, as nobody reads its stack. */
export const PAUSED = new Error('the match was paused');

/** How far a list of patterns got with a text. */
export interface Progress {
  /** The patterns that may match. */
  readonly candidates: readonly number[];
  /** Their trees are known to match. */
  readonly isSearched: boolean;
  /** How many of them have been found not to. */
  tried: number;
  found: boolean;
}

/** By list and by text. It lasts while one name is asked about again and again. */
export type Notes = Map<object, Map<string, Progress>>;

let deadline = Infinity;
let notes: Notes | undefined;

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

/** For a place where the work so far would have to be done again. */
export function pauseAtLoss(): void {
  if (!notes) pauseAfterGain();
}

export const notedBy = (list: object): Map<string, Progress> | undefined => notes?.get(list);

export function note(list: object, text: string, progress: Progress): void {
  notes?.set(list, (notes.get(list) ?? new Map<string, Progress>()).set(text, progress));
}

/** Does all of `work`, which yields between its pieces. */
export function runToEnd<T>(work: Generator<void, T>, between?: () => void): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    between?.();
  }
}

/** Gives a function for the result of `work`, which is done when first needed and may be paused. */
export function onDemand<T extends object>(work: Generator<void, T>): () => T {
  let result: T | undefined;
  return () => (result ??= runToEnd(work, pauseAfterGain));
}

// A bound on the work that one name may cost, for what is not cheap by construction.

class OutOfSteps extends Error {}

// Made once: collecting a stack trace would cost more than a small budget's steps.
export const OUT_OF_STEPS = new OutOfSteps('the pattern ran out of steps');

export class Budget {
  readonly #steps: number;
  spent = 0;

  constructor(steps: number) {
    this.#steps = steps;
  }

  /** Throws `OUT_OF_STEPS`. */
  spend(steps = 1): void {
    if ((this.spent += steps) > this.#steps) throw OUT_OF_STEPS;
  }
}

/** The result of `work`, or `undefined` if it ran out of steps. */
export function unlessOutOfSteps<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error === OUT_OF_STEPS) return undefined;
    throw error;
  }
}

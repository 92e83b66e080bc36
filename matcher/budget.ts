// A bound on the work that one name may cost, for the patterns that are not cheap by construction.

export class OutOfSteps extends Error {}

// Made once: collecting a stack trace would cost more than a small budget's steps.
const OUT_OF_STEPS = new OutOfSteps('the pattern ran out of steps');

export class Budget {
  #left: number;

  constructor(steps: number) {
    this.#left = steps;
  }

  /** Throws `OutOfSteps`. */
  spend(steps = 1): void {
    if ((this.#left -= steps) < 0) throw OUT_OF_STEPS;
  }
}

const LEAST_STEPS = 1024;
const REGAINED_STEPS = 256;

/**
 * Hands one rule its budget for each name. Running out halves the next, and finishing wins a little back,
 * so a batch full of bad names costs about `LEAST_STEPS` each.
 */
export class Allowance {
  readonly #most: number;
  #steps: number;

  constructor(most: number) {
    this.#most = this.#steps = most;
  }

  /** The result of `work`, or `undefined` if it ran out of steps. */
  run<T>(work: (budget: Budget) => T): T | undefined {
    try {
      const result = work(new Budget(this.#steps));
      this.#steps = Math.min(this.#most, this.#steps + REGAINED_STEPS);
      return result;
    } catch (error) {
      if (!(error instanceof OutOfSteps)) throw error;
      this.#steps = Math.max(LEAST_STEPS, this.#steps / 2);
      return undefined;
    }
  }
}

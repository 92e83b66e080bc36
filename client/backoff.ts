const FIRST_MS = 50;
const LONGEST_MS = 3000;

/** One retry at a time, each later than the one before. */
export class Backoff {
  #delay = FIRST_MS;
  #timer: NodeJS.Timeout | undefined;

  retry(action: () => void): void {
    clearTimeout(this.#timer);
    // Spread out, so that a desktop's programs do not all come back at once.
    this.#timer = setTimeout(action, this.#delay * (0.5 + Math.random() / 2));
    this.#delay = Math.min(LONGEST_MS, this.#delay * 2);
  }

  reset(): void {
    clearTimeout(this.#timer);
    this.#delay = FIRST_MS;
  }
}

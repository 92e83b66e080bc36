/** Saves that never pause are applied after this many delays, or after `LEAST_PATIENCE_MS`. */
const PATIENCE = 10;
const LEAST_PATIENCE_MS = 100;

/** Runs an action once events have paused, or have gone on for too long. */
export class Debouncer {
  readonly #action: () => void;
  readonly #delayMs: () => number;
  #timer: NodeJS.Timeout | undefined;
  #latest = 0;

  constructor(action: () => void, delayMs: () => number) {
    this.#action = action;
    this.#delayMs = delayMs;
  }

  trigger(): void {
    const delay = this.#delayMs();
    const now = performance.now();
    if (!this.#timer) this.#latest = now + Math.max(LEAST_PATIENCE_MS, PATIENCE * delay);
    else if (now + delay > this.#latest) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      this.#action();
    }, delay);
  }

  cancel(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}

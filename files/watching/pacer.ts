const LONGEST_PAUSE_MS = 20_000;

export interface Pace {
  /** The least time from the end of one run to the start of the next. */
  readonly pauseMs: number;
  /** The most of one core that the runs may take. The pauses grow to keep to it. */
  readonly share: number;
}

/** Runs a job on request, as soon as its pace allows. Without a request it sets no timer. */
export class Pacer {
  readonly #job: () => Promise<void>;
  readonly #pace: Pace;
  #notBefore = 0;
  #isBusy = false;
  #isWanted = false;

  constructor(job: () => Promise<void>, pace: Pace) {
    this.#job = job;
    this.#pace = pace;
  }

  /** A run will start after this call, and no sooner than in `delayMs` unless one is due already. */
  request(delayMs = 0): void {
    this.#isWanted = true;
    if (this.#isBusy) return;
    this.#isBusy = true;
    setTimeout(() => void this.#run(), Math.max(delayMs, this.#notBefore - performance.now())).unref();
  }

  async #run(): Promise<void> {
    this.#isWanted = false;
    const start = performance.now();
    const before = process.cpuUsage();
    await this.#job();
    const end = performance.now();
    const { user, system } = process.cpuUsage(before);
    const { pauseMs, share } = this.#pace;
    const costMs = Math.min(end - start, (user + system) / 1000);
    this.#notBefore = end + Math.max(pauseMs, Math.min(LONGEST_PAUSE_MS, costMs / share - costMs));
    this.#isBusy = false;
    if (this.#isWanted) this.request();
  }
}

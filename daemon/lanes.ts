// Runs file system jobs that may never end, without letting them hold up the others. Node has few
// threads for file I/O, and a dead mount keeps each one that asks it. So jobs in one lane, which is a
// mount, run one at a time, and nobody waits for a lane that has stalled.

const STALLED_AFTER_MS = 1000;
/** Of the 16 threads that the daemon starts with. The others stay free for kdeglobals. */
const MAX_RUNNING = 12;
const MAX_WAITING = 4096;

interface Job {
  readonly run: () => Promise<void>;
  /** Lets the caller go on without the result. */
  readonly release: () => void;
}

interface Lane {
  readonly waiting: Job[];
  state: 'idle' | 'running' | 'stalled';
}

export class Lanes {
  readonly #lanes = new Map<string, Lane>();
  #running = 0;
  #stalled = 0;

  /** Whether a job would have to wait for a mount that has stopped answering. */
  isBlocked(name: string): boolean {
    return this.#stalled === MAX_RUNNING || this.#lanes.get(name)?.state === 'stalled';
  }

  isFull(name: string): boolean {
    return (
      this.isBlocked(name) &&
      (this.#lanes.size > MAX_WAITING || (this.#lanes.get(name)?.waiting.length ?? 0) > MAX_WAITING)
    );
  }

  /** Resolves when the job is done, or earlier if its lane is blocked: then it still runs when it can. */
  run(name: string, run: () => Promise<void>): Promise<void> {
    return new Promise((release) => {
      const lane = this.#lanes.get(name) ?? { waiting: [], state: 'idle' };
      this.#lanes.set(name, lane);
      lane.waiting.push({ run, release });
      if (this.isBlocked(name)) release();
      else this.#startJobs();
    });
  }

  #startJobs(): void {
    for (const [name, lane] of this.#lanes) {
      if (this.#running === MAX_RUNNING) return;
      if (lane.state === 'idle') void this.#start(name, lane, lane.waiting.shift()!);
    }
  }

  async #start(name: string, lane: Lane, job: Job): Promise<void> {
    lane.state = 'running';
    this.#running++;
    let stalled = false;
    const timer = setTimeout(() => {
      stalled = true;
      lane.state = 'stalled';
      this.#stalled++;
      job.release();
      for (const [other, { waiting }] of this.#lanes)
        if (this.isBlocked(other)) waiting.forEach((next) => next.release());
    }, STALLED_AFTER_MS);
    try {
      await job.run();
    } finally {
      clearTimeout(timer);
      if (stalled) this.#stalled--;
      this.#running--;
      lane.state = 'idle';
      if (lane.waiting.length === 0) this.#lanes.delete(name);
      job.release();
      this.#startJobs();
    }
  }
}

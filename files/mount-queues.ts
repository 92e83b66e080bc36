// Runs file system jobs that may never end, without letting them hold up the others. Node has few
// threads for file I/O, and a dead mount keeps each one that asks it. So each mount has a queue, whose
// jobs run one at a time, and nobody waits for a queue that has stalled.
import type { RawPath } from './raw-path.js';

const STALLED_AFTER_MS = 1000;
/** Of the 16 threads that the daemon starts with. The others stay free for kdeglobals. */
const MAX_RUNNING = 12;
const MAX_WAITING = 4096;

interface Job {
  readonly run: () => Promise<void>;
  /** Lets the caller go on without the result. */
  readonly release: () => void;
}

interface Queue {
  readonly waiting: Job[];
  state: 'idle' | 'running' | 'stalled';
}

export class MountQueues {
  readonly #queues = new Map<RawPath, Queue>();
  #running = 0;
  #stalled = 0;

  /** Whether a job would have to wait for a mount that has stopped answering. */
  isBlocked(name: RawPath): boolean {
    return this.#stalled === MAX_RUNNING || this.#queues.get(name)?.state === 'stalled';
  }

  isFull(name: RawPath): boolean {
    return (
      this.isBlocked(name) &&
      (this.#queues.size > MAX_WAITING || (this.#queues.get(name)?.waiting.length ?? 0) > MAX_WAITING)
    );
  }

  /** Resolves when the job is done, or earlier if its queue is blocked: then it still runs when it can. */
  run(name: RawPath, run: () => Promise<void>): Promise<void> {
    return new Promise((release) => {
      const queue = this.#queues.get(name) ?? { waiting: [], state: 'idle' };
      this.#queues.set(name, queue);
      queue.waiting.push({ run, release });
      if (this.isBlocked(name)) release();
      else this.#startJobs();
    });
  }

  #startJobs(): void {
    for (const [name, queue] of this.#queues) {
      if (this.#running === MAX_RUNNING) return;
      if (queue.state === 'idle') void this.#start(name, queue, queue.waiting.shift()!);
    }
  }

  async #start(name: RawPath, queue: Queue, job: Job): Promise<void> {
    queue.state = 'running';
    this.#running++;
    let stalled = false;
    const timer = setTimeout(() => {
      stalled = true;
      queue.state = 'stalled';
      this.#stalled++;
      job.release();
      for (const [other, { waiting }] of this.#queues)
        if (this.isBlocked(other)) waiting.forEach((next) => next.release());
    }, STALLED_AFTER_MS);
    try {
      await job.run();
    } finally {
      clearTimeout(timer);
      if (stalled) this.#stalled--;
      this.#running--;
      queue.state = 'idle';
      if (queue.waiting.length === 0) this.#queues.delete(name);
      job.release();
      this.#startJobs();
    }
  }
}

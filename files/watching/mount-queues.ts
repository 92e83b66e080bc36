// Runs file system jobs that may never end, without letting them hold up the others. Node has few
// threads for file I/O, and a dead mount keeps each one that asks it. So each mount has a queue, whose
// jobs run one at a time, and nobody waits for a queue that has stalled.
import { statusOf } from './file-status.js';
import { mounts } from './mounts.js';
import { bytesOf, type RawPath } from '../raw-path.js';
import { readSmallFile } from '../read-file.js';
import { list, readNames } from '../read-names.js';

const STALLED_AFTER_MS = 1000;
/** Of the 16 threads that the daemon starts with. The others stay free for kdeglobals. */
const MAX_RUNNING = 12;

export const DIRECT = { statusOf, readNames, list, read: (path: RawPath) => readSmallFile(bytesOf(path)) };
export type FileAccess = typeof DIRECT;

export class StalledError extends Error {}
const STALLED = new StalledError('its file system does not answer');

interface Job {
  readonly run: () => Promise<void>;
  readonly giveUp: (error: unknown) => void;
}

interface Queue {
  readonly waiting: Job[];
  state: 'idle' | 'running' | 'stalled';
}

export class MountQueues {
  readonly #queues = new Map<RawPath, Queue>();
  #running = 0;
  #stalled = 0;
  readonly #remote: FileAccess;

  /** `remote` is the way to the files of a mount that may stop answering. */
  constructor(remote = DIRECT) {
    this.#remote = remote;
  }

  /**
   * Runs a job that touches `path`, which has no links in it. Rejects with a `StalledError` if the job, or
   * one before it, takes too long. A job that has begun still runs to its end.
   */
  run<T>(path: RawPath, job: (access: FileAccess) => Promise<T>): Promise<T> {
    const mount = mounts.remoteMountOf(path);
    const name = mount ?? path;
    if (this.#isBlocked(name)) return Promise.reject(STALLED);
    return new Promise((resolve, giveUp) => {
      const queue = this.#queues.get(name) ?? { waiting: [], state: 'idle' };
      this.#queues.set(name, queue);
      queue.waiting.push({ run: () => job(mount ? this.#remote : DIRECT).then(resolve, giveUp), giveUp });
      this.#startJobs();
    });
  }

  #isBlocked(name: RawPath): boolean {
    return this.#stalled === MAX_RUNNING || this.#queues.get(name)?.state === 'stalled';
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
    let hasStalled = false;
    // The second timer tells a dead mount from this process having been paused or busy.
    let timer = setTimeout(
      () => {
        timer = setTimeout(() => {
          hasStalled = true;
          this.#stall(queue, job);
        }, STALLED_AFTER_MS / 4);
      },
      (STALLED_AFTER_MS * 3) / 4,
    );
    await job.run();
    clearTimeout(timer);
    if (hasStalled) this.#stalled--;
    this.#running--;
    queue.state = 'idle';
    if (queue.waiting.length === 0) this.#queues.delete(name);
    this.#startJobs();
  }

  #stall(queue: Queue, job: Job): void {
    queue.state = 'stalled';
    this.#stalled++;
    job.giveUp(STALLED);
    for (const [name, { waiting, state }] of this.#queues) {
      if (!this.#isBlocked(name)) continue;
      for (const next of waiting.splice(0)) next.giveUp(STALLED);
      if (state === 'idle') this.#queues.delete(name);
    }
  }
}

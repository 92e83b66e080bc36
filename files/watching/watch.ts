// One inotify watch, made safe against floods of events. A watch on a folder wakes the process for each
// write to any file in it, and when the kernel's queue overflows, Node does not say that events were lost.
// So all watches share an allowance of events. Once that is spent, every watch checks by looking that it has
// missed nothing, and a watch that gets a further event rests: it is closed for a while, and polled instead.
import { EventEmitter } from 'node:events';
import { watch, type FSWatcher } from 'node:fs';
import { mostQueuedEvents } from './inotify-limits.js';
import { Pacer } from './pacer.js';
import { bytesOf, fromFs, RAW_ENCODING, type RawPath } from '../raw-path.js';

export const REST_MS = 2000;
/** Each event wakes the process, which costs about 0.2 ms. */
const EVENTS_PER_MS = 0.1;
const PACE = { pauseMs: 250, share: 0.03 };

export interface WatchListener {
  /** `isRename` also stands for creating and removing. An event about the watched thing has its own name. */
  onEvent(name: RawPath, isRename: boolean): void;
  /** The watch has ended by itself. */
  onLost(): void;
  /** Finds by looking what events would have said. */
  recheck(): Promise<void>;
}

const all = new Set<Watch>();
const resting = new Set<Watch>();

/** For whoever has a watch of another kind on the same path, which has to rest as well. */
export const rests = new EventEmitter<{ start: [path: RawPath] }>();
export const isResting = (path: RawPath): boolean => [...resting].some((watch) => watch.path === path);

const checkAll = new Pacer(async () => {
  for (const watch of [...all]) if (all.has(watch)) await watch.listener.recheck();
}, PACE);

const pollResting = new Pacer(async () => {
  for (const watch of [...resting]) await watch.poll();
  if (resting.size > 0) pollResting.request();
}, PACE);

let largestBurst: number | undefined;
/** Well below the size of the queue, so that an overflow always spends the allowance. */
const burst = (): number => (largestBurst ??= Math.min(1000, mostQueuedEvents() / 2));
let allowance = Infinity;
let countedAt = 0;

/** Counts one event. If the allowance is spent, the event's watch should rest. */
function isFlood(): boolean {
  const now = performance.now();
  allowance = Math.min(burst(), allowance + (now - countedAt) * EVENTS_PER_MS);
  countedAt = now;
  const isSpent = allowance < 1;
  if (isSpent) checkAll.request();
  else allowance--;
  return isSpent;
}

let closedInThisTurn = 0;

/** Closing a watch queues an event too, which never reaches a listener. */
function countClosing(): void {
  if (closedInThisTurn++ === 0) setImmediate(() => (closedInThisTurn = 0)).unref();
  if (closedInThisTurn > burst()) checkAll.request();
}

export class Watch {
  readonly listener: WatchListener;
  readonly path: RawPath;
  #watcher: FSWatcher | undefined;
  #restsUntil = 0;

  /** Throws as `fs.watch` does, and blocks the whole process if the path is on a mount that does not answer. */
  constructor(path: RawPath, listener: WatchListener) {
    this.path = path;
    this.listener = listener;
    this.#open();
    all.add(this);
  }

  close(): void {
    all.delete(this);
    resting.delete(this);
    this.#shut();
  }

  /** Checks a resting watch by looking, and opens the watch again if its rest is over. */
  async poll(): Promise<void> {
    if (resting.has(this)) await this.listener.recheck();
    if (performance.now() < this.#restsUntil || !resting.delete(this)) return;
    try {
      this.#open();
    } catch {
      return this.listener.onLost();
    }
    await this.listener.recheck();
  }

  #open(): void {
    this.#watcher = watch(bytesOf(this.path), { encoding: RAW_ENCODING }, (event, name) => {
      this.listener.onEvent(fromFs(name ?? ''), event === 'rename');
      if (isFlood()) this.#rest();
    }).on('error', () => this.listener.onLost());
  }

  #rest(): void {
    if (!this.#watcher) return;
    this.#shut();
    this.#restsUntil = performance.now() + REST_MS;
    resting.add(this);
    pollResting.request();
    rests.emit('start', this.path);
  }

  #shut(): void {
    if (!this.#watcher) return;
    this.#watcher.close();
    this.#watcher = undefined;
    countClosing();
  }
}

// Hands over the cascade on request and, once watching, after each settled change. Never out of order.
import { Debouncer } from '../files/debouncer.js';
import type { FileWatcher } from '../files/file-watcher.js';
import { HalfSaveDetector, RECHECK_MS } from '../files/half-saved.js';
import { Queue } from '../files/queue.js';
import { codeOf, reasonOf } from '../files/read-file.js';
import { readCascade, type Cascade } from './cascade.js';
import type { Layer } from './locations.js';

const POLL_MS = 2000;

export interface ReaderOptions {
  readonly layers: readonly Layer[];
  readonly debounceMs: () => number;
  /** `pollingNotice` says why the files are polled, if they are. */
  readonly onRead: (cascade: Cascade, pollingNotice: string | undefined) => Promise<void> | void;
}

export class CascadeReader {
  readonly #options: ReaderOptions;
  readonly #queue = new Queue();
  readonly #debouncer: Debouncer;
  readonly #halfSaves: HalfSaveDetector[];
  #believed: Cascade = [];
  #watcher: FileWatcher | undefined;
  #armedEarly = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(options: ReaderOptions) {
    this.#options = options;
    this.#halfSaves = options.layers.map(() => new HalfSaveDetector());
    this.#debouncer = new Debouncer(() => void this.#read(true), options.debounceMs);
  }

  /** Starts watching, then reads. */
  async watch(Watcher: typeof FileWatcher): Promise<void> {
    this.#watcher = new Watcher(() => this.#onEvent());
    await this.readNow();
  }

  readNow(): Promise<void> {
    return this.#read(false);
  }

  /** Reads, and trusts no watch that was set before. */
  renew(): Promise<void> {
    this.#watcher?.renew();
    return this.readNow();
  }

  close(): Promise<void> {
    return this.#queue.run(async () => {
      await this.#watcher?.close();
      this.#watcher = undefined;
      this.#debouncer.cancel();
      clearTimeout(this.#timer);
    });
  }

  #onEvent(): void {
    this.#debouncer.trigger();
    // Watching a replaced file anew takes milliseconds, which pass unnoticed during the debounce.
    if (!this.#armedEarly) void this.#queue.run(() => this.#arm());
    this.#armedEarly = true;
  }

  async #arm(): Promise<void> {
    await this.#watcher?.arm(this.#options.layers.map((layer) => layer.path));
  }

  #read(wary: boolean): Promise<void> {
    return this.#queue.run(async () => {
      this.#armedEarly = false;
      await this.#arm();
      const cascade = await readCascade(this.#options.layers, this.#believed);
      const doubted =
        wary && cascade.filter((now, i) => this.#halfSaves[i].holdsBack(this.#believed[i] ?? {}, now));
      if (doubted && doubted.length > 0) return this.#readAgainIn(RECHECK_MS);

      for (const halfSave of this.#halfSaves) halfSave.clear();
      const failure = this.#watcher?.failure;
      if (failure) this.#readAgainIn(POLL_MS);
      this.#believed = cascade;
      await this.#options.onRead(cascade, failure ? pollingNotice(failure) : undefined);
    });
  }

  #readAgainIn(ms: number): void {
    clearTimeout(this.#timer);
    if (this.#watcher) this.#timer = setTimeout(() => void this.#read(true), ms);
  }
}

function pollingNotice(failure: unknown): string {
  const limit = { ENOSPC: 'max_user_watches', EMFILE: 'max_user_instances' }[codeOf(failure) ?? ''];
  const cause = limit ? `the inotify limit fs.inotify.${limit} is used up` : reasonOf(failure);
  return `cannot watch for changes (${cause}); polling every ${POLL_MS / 1000} s instead`;
}

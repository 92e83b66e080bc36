// Hands over the cascade on request and, once watching, after each settled change. Never out of order.
import { Debouncer } from '../files/watching/debouncer.js';
import type { FileWatcher } from '../files/watching/file-watcher.js';
import { HalfSaveDetector, RECHECK_MS } from '../files/watching/half-saved.js';
import { Queue } from '../files/queue.js';
import { codeOf, reasonOf } from '../files/read-file.js';
import { LOOKUP_RETRY_MS } from './accounts.js';
import type { CascadeLoader } from './cascade-loader.js';
import type { Cascade, LoadedFile } from './cascade.js';

const POLL_MS = 2000;
/** A new map is one step, and the profiles that it names another. */
const MAX_REREADS = 3;

export interface ReaderOptions {
  readonly loader: CascadeLoader;
  readonly debounceMs: () => number;
  /** `pollingNotice` says why the files are polled, if they are. */
  readonly onRead: (cascade: Cascade, pollingNotice: string | undefined) => Promise<void> | void;
}

export class CascadeReader {
  readonly #options: ReaderOptions;
  readonly #queue = new Queue();
  readonly #debouncer: Debouncer;
  #believed = new Map<string, { readonly file: LoadedFile; readonly halfSave: HalfSaveDetector }>();
  /** The files that the last reading depended on. */
  #paths: readonly string[];
  #watcher: FileWatcher | undefined;
  #armedEarly = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(options: ReaderOptions) {
    this.#options = options;
    this.#paths = options.loader.fixedLayers.map((layer) => layer.path);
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

  /** Reads, and trusts no watch or look-up from before. */
  renew(): Promise<void> {
    this.#watcher?.renew();
    this.#options.loader.renew();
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
    await this.#watcher?.arm(this.#paths);
  }

  /** Only reading tells which files matter, and one that was read before it was watched may have changed unseen. */
  async #loadWatched(): Promise<Cascade> {
    for (let rereads = 0; ; rereads++) {
      await this.#arm();
      const cascade = await this.#options.loader.load();
      const watched = this.#paths;
      this.#paths = cascade.files.map((file) => file.path);
      if (!this.#watcher || this.#paths.join('\0') === watched.join('\0')) return cascade;
      if (rereads < MAX_REREADS) continue;
      this.#debouncer.trigger();
      return cascade;
    }
  }

  #read(wary: boolean): Promise<void> {
    return this.#queue.run(async () => {
      this.#armedEarly = false;
      const cascade = await this.#loadWatched();
      const doubted = cascade.files.filter((now) => {
        const before = this.#believed.get(now.path);
        return wary && before?.halfSave.holdsBack(before.file, now);
      });
      if (doubted.length > 0) return this.#readAgainIn(RECHECK_MS);

      const failure = this.#watcher?.failure;
      if (failure || cascade.lacksGroups) this.#readAgainIn(failure ? POLL_MS : LOOKUP_RETRY_MS);
      this.#believed = new Map(
        cascade.files.map((file) => [file.path, { file, halfSave: new HalfSaveDetector() }]),
      );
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

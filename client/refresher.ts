// Turns the daemon's signals into refreshes, one at a time, and those into the client's events.
import type { EventEmitter } from 'node:events';
import { Backoff } from './backoff.js';
import type { ClientEvents } from './events.js';
import type { FileItem } from './file-item.js';
import { addTo } from './groups.js';
import type { ItemCache } from './item-cache.js';
import type { Link } from './link.js';
import { folderOf } from './paths.js';

interface Rules {
  readonly spec: string;
  readonly generation: number;
}

/** @internal */
export class Refresher {
  readonly #link: Link;
  readonly #cache: ItemCache;
  readonly #events: EventEmitter<ClientEvents>;
  readonly #backoff = new Backoff();
  #spec: string;
  #running = false;

  // What the program has not been told yet.
  #announced: Rules[] = [];
  #folders = new Map<string, number>();
  #isBack = false;

  constructor(link: Link, cache: ItemCache, events: EventEmitter<ClientEvents>, spec: string) {
    this.#link = link;
    this.#cache = cache;
    this.#events = events;
    this.#spec = spec;
    link.on('patternsChanged', (spec, generation) =>
      this.#note(() => this.#announced.push({ spec, generation })),
    );
    link.on('directoryChanged', (folder, generation) =>
      this.#note(() => this.#folders.set(folder, generation)),
    );
    link.on('up', () => this.#note(() => (this.#isBack = true)));
    link.on('down', (error) => {
      this.#announced = [];
      queueMicrotask(() => events.emit('disconnected', error));
    });
  }

  stop(): void {
    this.#backoff.reset();
  }

  #note(remember: () => unknown): void {
    remember();
    queueMicrotask(() => void this.#run());
  }

  async #run(): Promise<void> {
    if (this.#running) return;
    this.#running = true;
    try {
      while (this.#link.isUp && (this.#isBack || this.#announced.length > 0 || this.#folders.size > 0)) {
        // Only the refresh may fail quietly. What a listener throws is the program's to see.
        const tell = await this.#refresh().catch(() => undefined);
        if (!this.#link.isUp) return;
        if (!tell) return this.#backoff.retry(() => void this.#run());
        this.#backoff.reset();
        tell();
      }
    } finally {
      this.#running = false;
    }
  }

  /** Returns what sends the events. */
  async #refresh(): Promise<() => void> {
    const { epoch } = this.#link;
    const found = this.#isBack ? await this.#currentRules() : undefined;
    const latest = this.#announced.at(-1) ?? found;
    const folders = this.#folders;
    this.#folders = new Map();
    const keepFolders = (): void => void (this.#folders = new Map([...folders, ...this.#folders]));

    const fresh = await this.#cache
      .refresh(latest ? undefined : [...folders.keys()])
      .catch((error: unknown) => {
        keepFolders();
        throw error;
      });
    // Answers from another daemon, or from rules that other items have yet to see: the next round tells.
    if (epoch !== this.#link.epoch || (!latest && this.#announced.length > 0)) return keepFolders;
    return () => this.#tell(fresh.items, fresh.generation ?? latest?.generation ?? 0, found, folders);
  }

  #tell(
    items: readonly FileItem[],
    generation: number,
    found: Rules | undefined,
    folders: Map<string, number>,
  ): void {
    const changed = items.filter((item) => item.takeFlip());
    const announced = this.#announced.filter((rules) => rules.generation <= generation).at(-1);
    this.#announced = this.#announced.filter((rules) => rules.generation > generation);
    if (found) this.#isBack = false;

    const differs = found && (found.spec !== this.#spec || changed.length > 0);
    const rules = announced ?? (differs ? found : undefined);
    if (rules) {
      this.#spec = rules.spec;
      this.#events.emit('patternsChanged', { ...rules, changed });
    }
    const changedIn = new Map<string | undefined, FileItem[]>();
    if (folders.size > 0) for (const item of changed) addTo(changedIn, folderOf(item.path), item);
    for (const [directory, generation] of folders)
      this.#events.emit('directoryChanged', {
        directory,
        generation,
        changed: changedIn.get(directory) ?? [],
      });
    if (found) this.#events.emit('reconnected');
  }

  async #currentRules(): Promise<Rules> {
    const [[, generation], [spec]] = await Promise.all([
      this.#link.call('areHiddenBytes', Buffer.alloc(0)),
      this.#link.call('getMatchSpecString'),
    ]);
    return { spec, generation };
  }
}

// Notices anything that may change what is read at some paths: chokidar watches the files, and a
// `PathTree` the way to each.
import { basename } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { Fact } from './fact.js';
import { PathTree } from './path-tree.js';
import { bytesOf, rawOf } from './raw-path.js';
import { isFlood, REST_MS } from './watch.js';

export class FileWatcher {
  /** Why changes may go unseen. */
  failure: unknown;
  readonly #onChange: () => void;
  readonly #tree = new PathTree({ watches: true });
  #paths: readonly string[] = [];
  #ways: Fact | undefined;
  #contents: FSWatcher | undefined;
  /** Closed early, chokidar never says that it is ready. */
  #stopWaiting: (() => void) | undefined;
  #restTimer: NodeJS.Timeout | undefined;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /** Brings the watches up to date, for these paths alone. Read the files after this, and no change is missed. */
  async arm(paths: readonly string[]): Promise<void> {
    const isSame = paths.join('\0') === this.#paths.join('\0');
    if (isSame && this.#ways?.isOutdated === false && !this.failure) return;
    this.#paths = paths;
    const ways = new Fact(performance.now(), this.#onChange);
    const files = await Promise.all(paths.map((path) => this.#watchWayTo(path, ways)));
    this.#ways?.release();
    this.#ways = ways;
    this.failure = ways.whyUnwatched;
    // chokidar shares its watches by path, so the old ones have to go before a swapped folder gets new ones.
    await this.#closeContents();
    if (!this.failure) await this.#watchContents(files.flat());
  }

  /** Has the next `arm` trust no watch. */
  renew(): void {
    this.#tree.renew();
  }

  async close(): Promise<void> {
    this.#ways?.release();
    this.#tree.close();
    await this.#closeContents();
  }

  /** The regular file at the end, if there is one, with no link left in its path. */
  async #watchWayTo(path: string, ways: Fact): Promise<string[]> {
    const { entry, rest } = await this.#tree.follow(ways, rawOf(Buffer.from(path)));
    if (rest.length > 0 || entry.look.kind !== 'file') return [];
    entry.watchContent(ways);
    return [bytesOf(entry.path).toString()];
  }

  async #watchContents(files: string[]): Promise<void> {
    if (files.length === 0) return;
    const names = new Set(files.map((file) => basename(file)));
    const contents = watch(files, { ignoreInitial: true, atomic: false, followSymlinks: false, depth: 0 });
    this.#contents = contents;
    // Its `change` event is throttled, and compares sizes and times. `raw` tells of every file in the folder.
    contents.on('raw', (_, name) => {
      if (name === null || names.has(name)) this.#onChange();
      if (isFlood()) this.#rest();
    });
    await new Promise<void>((resolve) => {
      this.#stopWaiting = resolve;
      contents.once('ready', resolve).on('error', (error) => {
        this.failure = error;
        if (contents.readyEmitted) this.#onChange();
        resolve();
      });
    });
  }

  /** Meanwhile the tree alone keeps watch. */
  #rest(): void {
    void this.#closeContents();
    this.#restTimer = setTimeout(() => this.#ways?.outdate(), REST_MS);
  }

  async #closeContents(): Promise<void> {
    clearTimeout(this.#restTimer);
    this.#stopWaiting?.();
    await this.#contents?.close();
  }
}

// Notices anything that may change what is read at some paths: chokidar watches the files, and a
// `PathTree` the way to each.
import { basename } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { Fact } from './fact.js';
import { PathTree } from './path-tree.js';
import { bytesOf, parentOf, rawOf, type RawPath } from './raw-path.js';
import { isResting, REST_MS, rests } from './watch.js';

export class FileWatcher {
  /** Why changes may go unseen. */
  failure: unknown;
  readonly #onChange: () => void;
  readonly #tree = new PathTree({ watches: true });
  #paths: readonly string[] = [];
  #ways: Fact | undefined;
  #contents: FSWatcher | undefined;
  /** chokidar watches a file through its folder, and keeps a flood of events there to itself. */
  #folders: readonly RawPath[] = [];
  readonly #onRest = (path: RawPath): void => void (this.#folders.includes(path) && this.#rest());
  /** Closed early, chokidar never says that it is ready. */
  #stopWaiting: (() => void) | undefined;
  #restTimer: NodeJS.Timeout | undefined;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
    rests.on('start', this.#onRest);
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
    rests.off('start', this.#onRest);
    await this.#closeContents();
  }

  /** The regular file at the end, if there is one, with no link left in its path. */
  async #watchWayTo(path: string, ways: Fact): Promise<RawPath[]> {
    const { entry, rest } = await this.#tree.follow(ways, rawOf(Buffer.from(path)));
    if (rest.length > 0 || entry.look.kind !== 'file') return [];
    entry.watchContent(ways);
    return [entry.path];
  }

  async #watchContents(files: RawPath[]): Promise<void> {
    if (files.length === 0) return;
    this.#folders = files.map(parentOf);
    if (this.#folders.some(isResting)) return this.#rest();
    const paths = files.map((file) => bytesOf(file).toString());
    const names = new Set(paths.map((path) => basename(path)));
    const contents = watch(paths, { ignoreInitial: true, atomic: false, followSymlinks: false, depth: 0 });
    this.#contents = contents;
    // Its `change` event is throttled, and compares sizes and times.
    contents.on('raw', (_, name) => void ((name === null || names.has(name)) && this.#onChange()));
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
    this.#folders = [];
    this.#stopWaiting?.();
    await this.#contents?.close();
  }
}

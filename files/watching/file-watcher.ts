// Notices anything that may change what is read at some paths. chokidar reports what is written to the files. A
// `PathTree` reports what chokidar cannot see: changes on the way to a file, and writes through another hard link,
// to a file that is mounted by itself or whose path is not UTF-8, or while chokidar's watches rest from a flood.
import { isUtf8 } from 'node:buffer';
import { basename } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { Dependency } from './dependency.js';
import { statusAtOnce } from './file-status.js';
import { mounts } from './mounts.js';
import { PathTree } from './path-tree.js';
import { bytesOf, parentOf, rawOf, type RawPath } from '../raw-path.js';
import { isResting, REST_MS, rests } from './watch.js';

export class FileWatcher {
  /** Why changes may go unseen. */
  failure: unknown;
  readonly #onChange: () => void;
  readonly #tree = new PathTree({
    watches: true,
    leavesContentOf: (file) => this.#files.includes(file) && statusAtOnce(file).links === 1,
  });
  #paths: readonly string[] = [];
  #ways: Dependency | undefined;
  #contents: FSWatcher | undefined;
  /** The files that chokidar watches. */
  #files: readonly RawPath[] = [];
  /** chokidar watches a file through the file's folder, and does not report a flood of events there. */
  readonly #onRest = (path: RawPath): void => void (this.#files.map(parentOf).includes(path) && this.#rest());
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
    const ways = new Dependency(performance.now(), this.#onChange);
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

  /** The regular file at the end, if there is one, with no link left in its path, and if chokidar can watch it. */
  async #watchWayTo(path: string, ways: Dependency): Promise<RawPath[]> {
    const { entry, rest } = await this.#tree.follow(ways, rawOf(Buffer.from(path)));
    if (rest.length > 0 || entry.status.kind !== 'file') return [];
    entry.watchContent(ways);
    return isUtf8(bytesOf(entry.path)) && !mounts.isMountPoint(entry.path) ? [entry.path] : [];
  }

  async #watchContents(files: RawPath[]): Promise<void> {
    if (files.length === 0) return;
    if (files.map(parentOf).some(isResting)) return this.#rest();
    this.#files = files;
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
    this.#files = [];
    this.#stopWaiting?.();
    await this.#contents?.close();
  }
}

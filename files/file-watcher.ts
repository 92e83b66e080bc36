// Notices anything that may change what is read at some paths: chokidar watches the files, and a
// `PathWatch` the way to each.
import { watch, type FSWatcher } from 'chokidar';
import { PathWatch } from './path-watch.js';

export class FileWatcher {
  /** Why changes may go unseen. */
  failure: unknown;
  readonly #paths: readonly string[];
  readonly #onChange: () => void;
  readonly #routes: PathWatch[] = [];
  #contents: FSWatcher | undefined;
  /** The paths whose routes may have changed. */
  readonly #outdated: Set<string>;

  constructor(paths: readonly string[], onChange: () => void) {
    this.#paths = paths;
    this.#outdated = new Set(paths);
    this.#onChange = onChange;
  }

  /** Brings the watches up to date. Read the files after this, and no change is missed. */
  async arm(): Promise<void> {
    if (this.#outdated.size === 0 && !this.failure) return;
    const renewals = this.#paths.map(async (path, i) => {
      if (!this.#outdated.delete(path) && !this.failure) return;
      const route = await PathWatch.open(Buffer.from(path), () => {
        this.#outdated.add(path);
        this.#onChange();
      });
      this.#routes[i]?.close();
      this.#routes[i] = route;
    });
    await Promise.all(renewals);
    // chokidar shares its watches by path, so the old ones have to go before a swapped folder gets new ones.
    await this.#contents?.close();
    const routes = this.#routes;
    this.failure = routes.find((route) => route.failure)?.failure;

    const files = routes.flatMap((route) => route.file?.toString() ?? []);
    if (files.length === 0 || this.failure) return;
    const contents = watch(files, { ignoreInitial: true, atomic: false, followSymlinks: false, depth: 0 });
    this.#contents = contents;
    // Its `change` event is throttled, and compares sizes and times.
    contents.on('raw', this.#onChange);
    await new Promise<void>((resolve) => {
      contents.once('ready', resolve).on('error', (error) => {
        this.failure = error;
        if (contents.readyEmitted) this.#onChange();
        resolve();
      });
    });
  }

  async close(): Promise<void> {
    for (const route of this.#routes.splice(0)) route.close();
    await this.#contents?.close();
    this.#contents = undefined;
  }
}

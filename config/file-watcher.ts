// Notices anything that may change what is read at some paths: chokidar watches the files, and a
// `Route` the way to each.
import { watch, type FSWatcher } from 'chokidar';
import { Route } from './route.js';

export class FileWatcher {
  /** Why changes may go unseen. */
  failure: unknown;
  readonly #paths: readonly string[];
  readonly #onChange: () => void;
  #routes: Route[] = [];
  #contents: FSWatcher | undefined;
  #outdated = true;

  constructor(paths: readonly string[], onChange: () => void) {
    this.#paths = paths;
    this.#onChange = onChange;
  }

  /** Brings the watches up to date. Read the files after this, and no change is missed. */
  async arm(): Promise<void> {
    if (!this.#outdated && !this.failure) return;
    this.#outdated = false;
    const rerouted = (): void => {
      this.#outdated = true;
      this.#onChange();
    };
    const routes = await Promise.all(this.#paths.map((path) => Route.open(Buffer.from(path), rerouted)));
    // chokidar shares its watches by path, so the old ones have to go before a swapped folder gets new ones.
    await this.close();
    this.#routes = routes;
    // chokidar watches a file through its folder, which a write through a hard link elsewhere goes past.
    for (const route of routes) route.watchFile();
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

// Watches a file and the way to it: each name on its path, through symbolic links, as far as it exists.
// A watch on the file alone misses a folder above it being created, swapped or retargeted.
import { watch, type FSWatcher } from 'node:fs';
import { followPath } from './follow-path.js';
import { bytesOf, fromFs, lastNameOf, RAW_ENCODING, type RawPath } from './raw-path.js';
import { codeOf, isMissing } from './read-file.js';

export class PathWatch {
  /** The regular file at the end, with no link left in its path. */
  file: Buffer | undefined;
  /** Why changes may go unseen. */
  failure: unknown;
  readonly #watchers: FSWatcher[] = [];
  readonly #onChange: () => void;

  private constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /**
   * After `onChange` the route may be out of date: open a new one, then close this one.
   * Setting a watch blocks the whole process if a mount does not answer, so `mayWatch` can rule folders out.
   */
  static async open(
    path: Buffer,
    onChange: () => void,
    mayWatch?: (folder: RawPath) => boolean,
  ): Promise<PathWatch> {
    const route = new PathWatch(onChange);
    route.file = await followPath(path, (folder, name, isLast) => {
      if (mayWatch && !mayWatch(folder)) {
        route.failure = new Error('the folder is on a mount that may not answer');
        return false;
      }
      // Watch first and look second, so that no change falls between the two.
      route.#watchName(folder, name, isLast);
      return true;
    });
    // A write through a hard link elsewhere goes past every folder, and so past chokidar too.
    if (route.file) route.#watch(route.file, () => true);
    return route;
  }

  close(): void {
    for (const watcher of this.#watchers) watcher.close();
  }

  #watchName(folder: RawPath, name: RawPath, isLast: boolean): void {
    // An event about the folder itself carries its own name, and counts when its parent cannot be watched.
    const ownName = lastNameOf(folder);
    this.#watch(bytesOf(folder), (event, changed) => {
      if (changed === name && !isLast) return true;
      return event === 'rename' && (changed === name || changed === ownName);
    });
  }

  #watch(path: Buffer, matters: (event: string, name: RawPath) => boolean): void {
    try {
      const watcher = watch(path, { encoding: RAW_ENCODING }, (event, name) => {
        if (matters(event, fromFs(name ?? ''))) this.#onChange();
      });
      this.#watchers.push(watcher.on('error', this.#onChange));
    } catch (error) {
      // What has just gone was seen going, and a folder that may only be passed through is common.
      if (!isMissing(error) && codeOf(error) !== 'EACCES') this.failure = error;
    }
  }
}

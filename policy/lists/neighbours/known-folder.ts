// One folder's names, kept current. An event names an entry, so only that entry is looked at. The whole folder is read
// again only after a flood of events, after a lost watch, or where there is no watch.
import { Queue } from '../../../files/queue.js';
import { childOf, type RawPath } from '../../../files/raw-path.js';
import { isTooNew } from '../../../files/watching/file-status.js';
import type { MountQueues } from '../../../files/watching/mount-queues.js';
import { FolderNames } from './folder-names.js';

const MAX_TOUCHED = 1000;

export class KnownFolder {
  /** The folder's path with no links in it. None while the folder is missing. */
  realPath: RawPath | undefined;
  /** None before the first question, and after the names were dropped to save memory. */
  names: FolderNames | undefined;
  /** Why the names cannot be read. */
  problem: string | undefined;
  isAskedAbout = false;
  /** How often an answer may have stopped holding. */
  changes = 0;
  readonly #mounts: MountQueues;
  /** Questions and updates take turns, so that no answer comes from names that have just been replaced. */
  readonly #turns = new Queue();
  readonly #touched = new Set<RawPath>();
  /** The folder's state when it was last read whole. `isSure` is false if it could change again and look the same. */
  #read = { stamp: '', isSure: false };

  constructor(mounts: MountQueues, realPath: RawPath | undefined) {
    this.#mounts = mounts;
    this.realPath = realPath;
  }

  /** A name may have come or gone. */
  touch(name: RawPath): void {
    if (this.#touched.size <= MAX_TOUCHED) this.#touched.add(name);
  }

  /** Has the next `update` that checks read the folder, whatever its times say. */
  distrust(): void {
    this.#read.isSure = false;
  }

  answer<T>(work: (readFolder: () => Promise<FolderNames>) => Promise<T>): Promise<T> {
    return this.#turns.run(() =>
      work(async () => {
        this.isAskedAbout = true;
        return this.names ?? this.#readNames(await this.#state());
      }),
    );
  }

  /** With `mayHaveMissed`, the events are not believed to be complete. Rejects with a `StalledError`. */
  update(mayHaveMissed: boolean): Promise<void> {
    return this.#turns.run(async () => {
      let hasChanged = true;
      try {
        hasChanged = this.isAskedAbout && (await this.#catchUp(mayHaveMissed));
      } finally {
        if (hasChanged) this.changes++;
      }
    });
  }

  async #catchUp(mayHaveMissed: boolean): Promise<boolean> {
    const older = this.names;
    if (older && !mayHaveMissed && !older.isWorn && this.#touched.size <= MAX_TOUCHED)
      return this.problem === undefined && this.#lookAtTouched(older);
    const state = await this.#state();
    const isSame = state.stamp === this.#read.stamp && this.#touched.size === 0;
    if (!older) {
      this.#read = state;
      this.#touched.clear();
      return !isSame;
    }
    return !(isSame && this.#read.isSure) && (await this.#readNames(state)).replaces(older);
  }

  async #lookAtTouched(names: FolderNames): Promise<boolean> {
    const folder = this.realPath!;
    const touched = [...this.#touched];
    this.#touched.clear();
    let hasChanged = false;
    for (const name of touched) {
      const { kind } = await this.#mounts.run(folder, (access) => access.statusOf(childOf(folder, name)));
      hasChanged = names.set(name, kind !== 'nothing') || hasChanged;
    }
    return hasChanged;
  }

  async #state(): Promise<{ stamp: string; isSure: boolean }> {
    const path = this.realPath;
    const { stamp = '', changedAt = 0 } = path
      ? await this.#mounts.run(path, (access) => access.statusOf(path))
      : {};
    return { stamp: `${stamp} ${changedAt}`, isSure: !isTooNew(changedAt) };
  }

  /** A read that is given up on as stalled still ends here, where the next question finds the names. */
  async #readNames(state: { stamp: string; isSure: boolean }): Promise<FolderNames> {
    const path = this.realPath;
    this.#touched.clear();
    this.#read = state;
    this.names = this.problem = undefined;
    if (!path) return (this.names = await FolderNames.of());
    return this.#mounts.run(path, async (access) => {
      const { names, problem } = await access.readNames(path);
      this.problem = problem;
      // The folder may have been away for just this moment.
      if (!names) this.distrust();
      return (this.names = await FolderNames.of(names));
    });
  }
}

// neighbours/ answers the rules that look at a file's neighbours. To the watcher, a folder's names are one more kind
// of list, but they are read only once a rule asks for them. This file ties folders to their watches and bounds their
// memory. known-folder.ts keeps one folder's names current, pairing.ts applies the rules, and stems.ts finds a neighbour.
import type { RawPath } from '../../../files/raw-path.js';
import type { Dependency } from '../../../files/watching/dependency.js';
import type { MountQueues } from '../../../files/watching/mount-queues.js';
import { Pacer } from '../../../files/watching/pacer.js';
import type { Entry } from '../../../files/watching/path-tree.js';
import { textOf } from '../../path-text.js';
import type { Neighbourhood } from '../../rules/neighbourhood.js';
import type { Finder } from '../folder-reader.js';
import { KnownFolder } from './known-folder.js';
import { pair } from './pairing.js';

const KEPT_BYTES = 32 << 20;
/** More than the watcher remembers. */
const MAX_FOLDERS = 50_000;

export class Neighbourhoods {
  readonly #queues: MountQueues;
  /** The least recently used first. */
  readonly #folders = new Map<RawPath, KnownFolder>();
  /** For each folder with a watch: the entry that is watched, and the reading that an event outdates. */
  readonly #watches = new Map<
    KnownFolder,
    { readonly entry: Entry | undefined; readonly user: Dependency }
  >();
  /** The memory of each folder that holds names, the least recently used first. */
  readonly #kept = new Map<KnownFolder, number>();
  #keptBytes = 0;
  readonly #flooded = new Set<KnownFolder>();
  readonly #afterFlood = new Pacer(() => this.#readFlooded(), { pauseMs: 250, share: 0.03 });

  constructor(queues: MountQueues) {
    this.#queues = queues;
  }

  readonly finder: Finder<Neighbourhood> = async (user, place, path) => {
    const entry = place.rest.length === 0 ? place.entry : undefined;
    const known = this.#folders.get(path) ?? new KnownFolder(this.#queues, entry?.path);
    const before = this.#watches.get(known);
    if (place.entry.isInWatchingTree) this.#watch(known, path, user, entry);
    // A reading without a watch leaves a watched folder to its events.
    if (place.entry.isInWatchingTree || !before) {
      const isNewWatch =
        place.entry.isInWatchingTree &&
        user.whyUnwatched === undefined &&
        (!before || before.entry !== entry);
      if (isNewWatch) known.distrust();
      known.realPath = entry?.path;
      await known.update(isNewWatch || user.whyUnwatched !== undefined || !entry);
    }
    const text = `${textOf(path)}: its files have no neighbours, as its names cannot be read: ${known.problem}`;
    return {
      files: [],
      changes: known.changes,
      remarks: known.problem ? [{ text }] : [],
      toList:
        () =>
        ({ snapshot, names, pairings }) =>
          known
            .answer((readFolder) => pair(snapshot.beside!.in(path), names, readFolder, pairings))
            .finally(() => this.#keep(known, path)),
    };
  };

  /** Has every folder without a watch read again when it is next asked about. */
  distrust(): void {
    for (const known of this.#folders.values()) known.distrust();
  }

  /** New rules make every caller ask again, so the questions from older rules are of no interest. */
  forgetQuestions(needsNames: boolean): void {
    for (const known of this.#kept.keys()) known.names?.dropTables();
    if (needsNames) return;
    this.#folders.clear();
    this.#kept.clear();
    this.#keptBytes = 0;
  }

  #watch(known: KnownFolder, path: RawPath, user: Dependency, entry: Entry | undefined): void {
    this.#folders.set(path, known);
    this.#watches.set(known, { entry, user });
    entry?.watchNames(user, (name) => {
      if (!known.isAskedAbout) return;
      if (name === undefined) {
        this.#flooded.add(known);
        return this.#afterFlood.request();
      }
      known.touch(name);
      user.outdate();
    });
    user.onRelease(() => {
      if (this.#watches.get(known)?.user !== user) return;
      this.#watches.delete(known);
      if (!known.isAskedAbout) this.#folders.delete(path);
    });
  }

  async #readFlooded(): Promise<void> {
    for (const known of [...this.#flooded]) {
      this.#flooded.delete(known);
      const { changes } = known;
      // A folder that has stalled counts as changed.
      await known.update(true).catch(() => {});
      if (known.changes !== changes) this.#watches.get(known)?.user.outdate();
    }
  }

  /** Counts the folder's memory anew. The last folder that was asked about stays, however large. */
  #keep(known: KnownFolder, path: RawPath): void {
    if (!known.isAskedAbout) return;
    if ((this.#folders.get(path) ?? known) === known) this.#folders.delete(path);
    if (!this.#folders.has(path)) this.#folders.set(path, known);
    for (const [otherPath, other] of this.#folders) {
      if (this.#folders.size <= MAX_FOLDERS) break;
      if (!this.#watches.has(other)) this.#folders.delete(otherPath);
    }
    const bytes = 2048 + (known.names?.bytes ?? 0);
    this.#keptBytes += bytes - (this.#kept.get(known) ?? 0);
    this.#kept.delete(known);
    for (const [other, otherBytes] of this.#kept) {
      if (this.#keptBytes <= KEPT_BYTES) break;
      this.#kept.delete(other);
      this.#keptBytes -= otherBytes;
      other.names = undefined;
    }
    this.#kept.set(known, bytes);
  }
}

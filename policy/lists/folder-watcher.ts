// Keeps the readings of the folders asked about current, and says when one changes. A folder is watched
// where that is possible. Any other is polled for as long as a connected caller may hold answers about it.
import type { ListKey } from '../../config/keys.js';
import type { Settings } from '../../config/settings.js';
import { Debouncer } from '../../files/watching/debouncer.js';
import { Dependency } from '../../files/watching/dependency.js';
import { RECHECK_MS } from '../../files/watching/half-saved.js';
import { mostWatches } from '../../files/watching/inotify-limits.js';
import { mounts } from '../../files/watching/mounts.js';
import { Pacer } from '../../files/watching/pacer.js';
import type { PathTree } from '../../files/watching/path-tree.js';
import type { RawPath } from '../../files/raw-path.js';
import { Round, type FolderReader, type Reading } from './folder-reader.js';
import { WatchBudget } from './watch-budget.js';
import { inTurns } from '../time-slicing/in-turns.js';

/** How long the reading of a folder that cannot be watched is believed. */
const UNWATCHED_MS = 2000;
const POLLING = { pauseMs: 1000, share: 0.1 };
/** We cannot see a caller drop its answers. After so long it is told to ask again, and does if it still cares. */
const POLLED_FOR_MS = 5 * 60_000;
const OVERFLOW_PAUSE_MS = 10_000;
/** Of the user's inotify watches. A folder with a list takes two, and other programs need theirs. */
const WATCHES_A_FOLDER = 6;

export const MOST_FOLLOWED = 8192;

export interface FolderWatcherOptions {
  readonly settings: () => Settings;
  readonly onChange: (folder: RawPath) => void;
  /** Calls back once that caller has left the bus. */
  readonly whenGone: (caller: string, callback: () => void) => unknown;
  /** Tells one caller to ask again: about one folder, or about everything. */
  readonly askAgain: (caller: string, folder?: RawPath) => void;
}

interface Folder {
  readonly path: RawPath;
  readonly keys: readonly ListKey[];
  /** Only while it has a watch's place. */
  held?: { readonly dependency: Dependency; readonly reading: Reading };
  /** Of the last reading, which callers have been answered from. */
  signature?: string;
  loading?: Promise<Reading>;
  askedAt: number;
}

export class FolderWatcher {
  /** The kinds of list that are read. */
  keys: readonly ListKey[] = [];
  readonly #reader: FolderReader;
  readonly #options: FolderWatcherOptions;
  readonly #tree: PathTree;
  readonly #budget: WatchBudget<Folder>;
  /** By caller. These outlast a change of the keys, and their callers are never told to ask again. */
  readonly #followed = new Map<string, Set<RawPath>>();
  readonly #changed = new Set<Folder>();
  readonly #debouncer: Debouncer;
  #isRefreshing = false;
  /** With the time at which polling began. */
  readonly #polled = new Map<Folder, number>();
  readonly #poller = new Pacer(() => this.#poll(), POLLING);
  readonly #overflowed = new Set<string>();
  readonly #overflowTeller = new Pacer(() => this.#tellOverflowed(), POLLING);
  readonly #mostByKernel = Math.max(1, Math.floor(mostWatches() / WATCHES_A_FOLDER));

  constructor(reader: FolderReader, options: FolderWatcherOptions) {
    const { settings, whenGone } = options;
    this.#reader = reader;
    this.#options = options;
    this.#tree = reader.newTree(true);
    this.#debouncer = new Debouncer(
      () => void this.#refreshChanged(),
      () => Math.max(RECHECK_MS, settings().debounceMs),
    );
    this.#budget = new WatchBudget<Folder>({
      mostWatched: () => this.mostWatched,
      create: (path) => ({
        path,
        keys: this.keys,
        held: undefined,
        signature: undefined,
        loading: undefined,
        askedAt: 0,
      }),
      onCaller: (name) => whenGone(name, () => this.#budget.leave(name)),
      onUnwatched: (folder) => this.#unwatch(folder),
      onOverflow: (name) => {
        if (this.#overflowed.size === 0) this.#overflowTeller.request(OVERFLOW_PAUSE_MS);
        this.#overflowed.add(name);
      },
    });
  }

  get mostWatched(): number {
    return Math.min(this.#options.settings().watchedFolders, this.#mostByKernel);
  }

  /** `caller` is told of changes from now on. Leave it out for one that holds no answers. */
  async readingOf(
    path: RawPath,
    round: Round,
    caller: string | undefined,
    wantsWatch: boolean,
  ): Promise<Reading> {
    const folder = this.#budget.ask(path, caller, wantsWatch);
    if (!folder) return round.read(path, this.keys);
    folder.askedAt = round.since;
    // A read that is under way may have begun before the change that this caller has just made.
    if (folder.loading) await folder.loading;
    const reading = currentReading(folder, round) ?? (await this.#refresh(folder, round));
    this.#pollIfNeeded(folder);
    return reading;
  }

  async follow(caller: string, path: RawPath): Promise<boolean> {
    if (!this.#followed.has(caller)) {
      this.#followed.set(caller, new Set());
      this.#options.whenGone(caller, () => this.#followed.delete(caller));
    }
    const paths = this.#followed.get(caller)!;
    if (paths.size === MOST_FOLLOWED && !paths.has(path)) return false;
    paths.add(path);
    if (this.keys.length > 0) await this.readingOf(path, new Round(this.#reader), caller, true);
    return true;
  }

  unfollow(caller: string, path: RawPath): void {
    if (this.#followed.get(caller)?.delete(path)) this.#budget.dismiss(path, (name) => name === caller);
  }

  /** For a folder whose callers were answered without some list. */
  distrust(path: RawPath): void {
    const folder = this.#budget.ask(path, undefined, false);
    if (!folder) return;
    folder.signature = 'incomplete';
    if (folder.held) folder.held.dependency.whyUnwatched ??= 'a list could not be read';
    this.#pollIfNeeded(folder);
  }

  /** Forgets every folder if the keys differ: all callers hear of that as a change of the rules. */
  setKeys(keys: readonly ListKey[]): void {
    if (keys.join() === this.keys.join()) return;
    this.#budget.clear();
    this.keys = keys;
    for (const [caller, paths] of this.#followed) for (const path of paths) void this.follow(caller, path);
  }

  renew(): void {
    this.#tree.renew();
  }

  close(): void {
    this.setKeys([]);
    this.#debouncer.cancel();
    this.#tree.close();
  }

  #refresh(folder: Folder, round: Round): Promise<Reading> {
    return (folder.loading ??= this.#read(folder, round).finally(() => (folder.loading = undefined)));
  }

  async #read(folder: Folder, round: Round): Promise<Reading> {
    const { path, keys, held } = folder;
    const dependency = this.#budget.isWatched(folder)
      ? new Dependency(round.since, () => this.#onOutdated(folder))
      : undefined;
    this.#changed.delete(folder);
    const reading = await (dependency
      ? this.#reader.read(this.#tree, dependency, path, keys, held?.reading)
      : round.read(path, keys));
    folder.held?.dependency.release();
    folder.held = dependency && this.#budget.isWatched(folder) ? { dependency, reading } : undefined;
    if (!folder.held) dependency?.release();

    const isNews = folder.signature !== undefined && folder.signature !== reading.signature;
    folder.signature = reading.signature;
    if (isNews && this.#budget.isKept(folder)) this.#options.onChange(path);
    this.#pollIfNeeded(folder);
    return reading;
  }

  #onOutdated(folder: Folder): void {
    if (!this.#budget.isWatched(folder)) return;
    this.#changed.add(folder);
    this.#debouncer.trigger();
  }

  async #refreshChanged(): Promise<void> {
    if (this.#isRefreshing) return;
    this.#isRefreshing = true;
    const [folders, round] = [[...this.#changed], new Round(this.#reader)];
    await inTurns(folders.length, async (i) => {
      const folder = folders[i];
      await folder.loading;
      if (this.#changed.delete(folder) && folder.held?.dependency.isOutdated)
        await this.#refresh(folder, round);
    });
    this.#isRefreshing = false;
    if (this.#changed.size > 0) this.#debouncer.trigger();
  }

  #unwatch(folder: Folder): void {
    folder.held?.dependency.release();
    folder.held = undefined;
    this.#changed.delete(folder);
    this.#pollIfNeeded(folder);
  }

  #needsPolling(folder: Folder): boolean {
    return (
      (!folder.held || folder.held.dependency.whyUnwatched !== undefined) && this.#budget.hasCallers(folder)
    );
  }

  #pollIfNeeded(folder: Folder): void {
    if (!this.#needsPolling(folder)) return void this.#polled.delete(folder);
    if (!this.#polled.has(folder)) this.#polled.set(folder, performance.now());
    this.#poller.request(POLLING.pauseMs);
  }

  async #poll(): Promise<void> {
    const [folders, round] = [[...this.#polled], new Round(this.#reader)];
    mounts.readIfOld();
    await inTurns(folders.length, async (i) => {
      const [folder, since] = folders[i];
      if (round.since - Math.max(since, folder.askedAt) > POLLED_FOR_MS)
        for (const caller of this.#budget.dismiss(
          folder.path,
          (name) => !this.#followed.get(name)?.has(folder.path),
        ))
          this.#options.askAgain(caller, folder.path);
      if (this.#needsPolling(folder) && !mounts.isAutomounted(folder.path)) {
        this.#budget.watchIfRoom(folder);
        await this.#refresh(folder, round);
      }
      this.#pollIfNeeded(folder);
    });
  }

  #tellOverflowed(): Promise<void> {
    for (const caller of this.#overflowed) this.#options.askAgain(caller);
    this.#overflowed.clear();
    return Promise.resolve();
  }
}

function currentReading({ held }: Folder, round: Round): Reading | undefined {
  if (!held || held.dependency.isOutdated) return undefined;
  const isBelieved =
    held.dependency.whyUnwatched === undefined || round.since - held.dependency.since < UNWATCHED_MS;
  return isBelieved ? held.reading : undefined;
}

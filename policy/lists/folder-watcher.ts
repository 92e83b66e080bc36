// Keeps the readings of the folders asked about current, and says when one changes. A folder is watched
// where that is possible. Any other folder is polled for as long as a connected caller may hold answers about it.
import type { Settings } from '../../config/settings.js';
import { Debouncer } from '../../files/watching/debouncer.js';
import { Dependency } from '../../files/watching/dependency.js';
import { RECHECK_MS } from '../../files/watching/half-saved.js';
import { mostWatches } from '../../files/watching/inotify-limits.js';
import { mounts } from '../../files/watching/mounts.js';
import { Pacer } from '../../files/watching/pacer.js';
import type { PathTree } from '../../files/watching/path-tree.js';
import type { RawPath } from '../../files/raw-path.js';
import { Round, type FolderReader, type ListKind, type Reading } from './folder-reader.js';
import { inTurns } from '../time-slicing/in-turns.js';

/** How long the reading of a folder that cannot be watched is believed. */
const UNWATCHED_MS = 2000;
const POLLING = { pauseMs: 1000, share: 0.1 };
/** We cannot see a caller drop its answers. After this time a caller is told to ask again, which ends the polling if it no longer cares. */
const POLLED_FOR_MS = 5 * 60_000;
const OVERFLOW_PAUSE_MS = 10_000;
/** How many of the user's inotify watches are reckoned for one folder. A folder with a list takes two, and other programs need theirs. */
const WATCHES_A_FOLDER = 6;

/** How many folders with no watch are remembered. A folder with a long path counts as several. */
const MAX_UNWATCHED = 32_768;
const weightOf = ({ path }: Folder): number => 1 + (path.length >> 8);

export const MAX_FOLLOWED = 8192;

export interface FolderWatcherOptions {
  readonly settings: () => Settings;
  readonly onChange: (folder: RawPath) => void;
  /** Calls back once that caller has left the bus. */
  readonly whenGone: (caller: string, callback: () => void) => unknown;
  /** Tells one caller to ask again: about one folder, or about everything. */
  readonly askAgain: (caller: string, folder?: RawPath) => void;
}

/** Folders, the least recently asked about first. */
type Share = Set<Folder>;

interface Caller {
  readonly name: string;
  /** The watched folders that are charged to this caller. */
  readonly share: Share;
  /** The folders given to `followFolder`. They stay followed when the kinds of list change, and polling them never ends. */
  readonly followed: Set<RawPath>;
}

interface Folder {
  readonly path: RawPath;
  readonly keys: readonly ListKind[];
  /** The callers that may hold answers about this folder. */
  callers: readonly Caller[];
  /** The set that this folder is in. None once the folder is forgotten. */
  share?: Share;
  /** The current reading. Only a watched folder holds a reading. */
  held?: { readonly dependency: Dependency; readonly reading: Reading };
  /** The signature of the reading that callers were last answered from. */
  signature?: string;
  loading?: Promise<Reading>;
  /** When polling began. Each query starts this anew. */
  polledSince?: number;
}

export class FolderWatcher {
  /** The kinds of list that are read. */
  keys: readonly ListKind[] = [];
  readonly #reader: FolderReader;
  readonly #options: FolderWatcherOptions;
  readonly #tree: PathTree;
  readonly #folders = new Map<RawPath, Folder>();
  readonly #callers = new Map<string, Caller>();
  /** The folders that are watched for no connected caller. They lose their watches first. */
  readonly #spare: Share = new Set();
  readonly #unwatched: Share = new Set();
  #unwatchedWeight = 0;
  readonly #changed = new Set<Folder>();
  readonly #debouncer: Debouncer;
  #isRefreshing = false;
  readonly #poller = new Pacer(() => this.#poll(), POLLING);
  readonly #overflowed = new Set<Caller>();
  readonly #mostByKernel = Math.max(1, Math.floor(mostWatches() / WATCHES_A_FOLDER));

  constructor(reader: FolderReader, options: FolderWatcherOptions) {
    this.#reader = reader;
    this.#options = options;
    this.#tree = reader.newTree(true);
    this.#debouncer = new Debouncer(
      () => void this.#refreshChanged(),
      () => Math.max(RECHECK_MS, options.settings().debounceMs),
    );
  }

  get mostWatched(): number {
    return Math.min(this.#options.settings().watchedFolders, this.#mostByKernel);
  }

  /** The caller is told of changes from now on. Leave `name` out for a caller that holds no answers. */
  async readingOf(
    path: RawPath,
    round: Round,
    name: string | undefined,
    wantsWatch: boolean,
  ): Promise<Reading> {
    const folder = this.#folders.get(path) ?? { path, keys: this.keys, callers: [] };
    const caller = name !== undefined && this.#callerNamed(name);
    if (caller && !folder.callers.includes(caller)) folder.callers = folder.callers.concat(caller);
    folder.polledSince = undefined;
    this.#settle(folder, wantsWatch || this.#isWatched(folder));
    this.#keepToLimits();
    // A read that is under way may have begun before the change that this caller has just made.
    if (folder.loading) await folder.loading;
    return currentReading(folder, round) ?? this.#refresh(folder, round);
  }

  async follow(name: string, path: RawPath): Promise<boolean> {
    const { followed } = this.#callerNamed(name);
    if (followed.size === MAX_FOLLOWED && !followed.has(path)) return false;
    followed.add(path);
    if (this.keys.length > 0) await this.readingOf(path, new Round(this.#reader), name, true);
    return true;
  }

  unfollow(name: string, path: RawPath): void {
    const caller = this.#callers.get(name);
    const folder = this.#folders.get(path);
    if (caller?.followed.delete(path) && folder) this.#dismiss(folder, caller);
  }

  /** For a folder whose callers were answered without some list. */
  distrust(path: RawPath): void {
    const folder = this.#folders.get(path);
    if (!folder) return;
    folder.signature = 'incomplete';
    if (folder.held) folder.held.dependency.whyUnwatched ??= 'a list could not be read';
    this.#pollIfNeeded(folder);
  }

  /** Forgets every folder if the keys differ: all callers hear of that as a change of the rules. */
  setKeys(keys: readonly ListKind[]): void {
    if (keys.join() === this.keys.join()) return;
    for (const folder of this.#folders.values()) this.#move(folder, undefined);
    this.keys = keys;
    for (const { name, followed } of this.#callers.values())
      for (const path of followed) void this.follow(name, path);
  }

  renew(): void {
    this.#tree.renew();
  }

  close(): void {
    this.setKeys([]);
    this.#debouncer.cancel();
    this.#tree.close();
  }

  #callerNamed(name: string): Caller {
    const known = this.#callers.get(name);
    if (known) return known;
    const caller: Caller = { name, share: new Set(), followed: new Set() };
    this.#callers.set(name, caller);
    this.#options.whenGone(name, () => {
      this.#callers.delete(name);
      for (const folder of this.#folders.values()) this.#dismiss(folder, caller);
    });
    return caller;
  }

  #dismiss(folder: Folder, caller: Caller): void {
    if (!folder.callers.includes(caller)) return;
    folder.callers = folder.callers.filter((other) => other !== caller);
    this.#settle(folder, this.#isWatched(folder));
  }

  #isWatched({ share }: Folder): boolean {
    return share !== undefined && share !== this.#unwatched;
  }

  get #freeWatches(): number {
    return this.mostWatched - (this.#folders.size - this.#unwatched.size);
  }

  /** A folder is remembered while it is watched, or a caller may hold answers about it. */
  #settle(folder: Folder, isWatched: boolean): void {
    const payer = folder.callers.find(({ share }) => share === folder.share) ?? folder.callers.at(0);
    this.#move(folder, isWatched ? (payer?.share ?? this.#spare) : payer && this.#unwatched);
  }

  #move(folder: Folder, share: Share | undefined): void {
    if (folder.share === this.#unwatched) this.#unwatchedWeight -= weightOf(folder);
    if (share === this.#unwatched) this.#unwatchedWeight += weightOf(folder);
    folder.share?.delete(folder);
    folder.share = share?.add(folder);
    if (share) this.#folders.set(folder.path, folder);
    else this.#folders.delete(folder.path);
    if (!this.#isWatched(folder)) this.#hold(folder, undefined);
    else if (folder.held) this.#pollIfNeeded(folder);
  }

  #keepToLimits(): void {
    // Watches are taken from the caller with the most, so a caller that sweeps the disk takes none from the others.
    while (this.#freeWatches < 0) {
      let most = this.#spare;
      if (most.size === 0)
        for (const { share } of this.#callers.values()) if (share.size > most.size) most = share;
      const [folder] = most;
      const poorer = folder.callers.find(({ share }) => share.size < most.size - 1);
      if (poorer) this.#move(folder, poorer.share);
      else this.#settle(folder, false);
    }
    while (this.#unwatchedWeight > MAX_UNWATCHED) {
      const [folder] = this.#unwatched;
      for (const caller of folder.callers) this.#tellLater(caller);
      this.#move(folder, undefined);
    }
  }

  #tellLater(caller: Caller): void {
    if (this.#overflowed.has(caller)) return;
    this.#overflowed.add(caller);
    setTimeout(
      () => this.#overflowed.delete(caller) && this.#options.askAgain(caller.name),
      OVERFLOW_PAUSE_MS,
    ).unref();
  }

  #hold(folder: Folder, held: Folder['held']): void {
    folder.held?.dependency.release();
    folder.held = held;
    this.#pollIfNeeded(folder);
  }

  #refresh(folder: Folder, round: Round): Promise<Reading> {
    return (folder.loading ??= this.#read(folder, round).finally(() => (folder.loading = undefined)));
  }

  async #read(folder: Folder, round: Round): Promise<Reading> {
    const { path, keys, held } = folder;
    const dependency = this.#isWatched(folder) && new Dependency(round.since, () => this.#onOutdated(folder));
    this.#changed.delete(folder);
    const reading = await (dependency
      ? this.#reader.read(this.#tree, dependency, path, keys, held?.reading)
      : round.read(path, keys));
    if (dependency) this.#hold(folder, { dependency, reading });
    if (!this.#isWatched(folder)) this.#hold(folder, undefined);

    const isNews = folder.signature !== undefined && folder.signature !== reading.signature;
    folder.signature = reading.signature;
    if (isNews && folder.share) this.#options.onChange(path);
    return reading;
  }

  #onOutdated(folder: Folder): void {
    this.#changed.add(folder);
    this.#debouncer.trigger();
  }

  async #refreshChanged(): Promise<void> {
    if (this.#isRefreshing) return;
    this.#isRefreshing = true;
    const folders = [...this.#changed];
    const round = new Round(this.#reader);
    await inTurns(folders.length, async (i) => {
      const folder = folders[i];
      await folder.loading;
      if (this.#changed.delete(folder) && folder.held?.dependency.isOutdated)
        await this.#refresh(folder, round);
    });
    this.#isRefreshing = false;
    if (this.#changed.size > 0) this.#debouncer.trigger();
  }

  #pollIfNeeded(folder: Folder): void {
    if (needsPolling(folder)) this.#poller.request(POLLING.pauseMs);
    else folder.polledSince = undefined;
  }

  async #poll(): Promise<void> {
    const folders = [...this.#folders.values()].filter(needsPolling);
    const round = new Round(this.#reader);
    mounts.readIfOld();
    await inTurns(folders.length, async (i) => {
      const folder = folders[i];
      if (folder.share && round.since - (folder.polledSince ??= round.since) > POLLED_FOR_MS)
        for (const caller of folder.callers.filter(({ followed }) => !followed.has(folder.path))) {
          this.#dismiss(folder, caller);
          this.#options.askAgain(caller.name, folder.path);
        }
      if (needsPolling(folder) && !mounts.isAutomounted(folder.path)) {
        // The folder gets a watch, unless a connected caller would have to lose a watch for that.
        if (this.#freeWatches > 0 || this.#spare.size > 0) this.#settle(folder, true);
        this.#keepToLimits();
        await this.#refresh(folder, round);
      }
      this.#pollIfNeeded(folder);
    });
  }
}

const needsPolling = ({ share, callers, held }: Folder): boolean =>
  share !== undefined && callers.length > 0 && (!held || held.dependency.whyUnwatched !== undefined);

function currentReading({ held }: Folder, round: Round): Reading | undefined {
  if (!held || held.dependency.isOutdated) return undefined;
  const isBelieved =
    held.dependency.whyUnwatched === undefined || round.since - held.dependency.since < UNWATCHED_MS;
  return isBelieved ? held.reading : undefined;
}

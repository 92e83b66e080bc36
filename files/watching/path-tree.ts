// watching/ notices changes to files that may not exist yet, on disks that may not answer. Whatever is learnt from
// the disk is a `Dependency`, which an event outdates along with all that rests on it. It costs one inotify watch
// for each folder on the way and each file, and no wake-up while nothing changes.
//
// This file is the part of the file system that has been looked at: each name on the way to some file, through
// symbolic links, as far as it exists. A watch on a file alone would miss a folder above it being created,
// swapped, retargeted or mounted over. Paths share the entries, and so the watches, of their common part.
import { Dependency } from './dependency.js';
import { statusOf, statusAtOnce, mayDiffer, type FileStatus } from './file-status.js';
import type { MountQueues } from './mount-queues.js';
import { mounts } from './mounts.js';
import { ascii, childOf, lastNameOf, ROOT, type RawPath } from '../raw-path.js';
import { codeOf, isMissing } from '../read-file.js';
import { Watch, type WatchListener } from './watch.js';

const MAX_LINKS = 40;
/** Each name on a path costs a watch. The names in the targets of links count too. */
const MAX_NAMES = 100;
export const TOO_DEEP = `the way to it leads through more than ${MAX_NAMES} folders`;
const NOT_WATCHED = 'it is not watched';
const A_FOLDER: FileStatus = { kind: 'folder', stamp: '' };

export interface TreeOptions {
  readonly watches: boolean;
  /** With queues, a mount that may stop answering is never watched, and a walk can reject with a `StalledError`. */
  readonly queues?: MountQueues;
  /** The process may stand still while it looks at a local disk. */
  readonly mayBlock?: boolean;
  /** Whether somebody else reports what is written to this file. */
  readonly leavesContentOf?: (file: RawPath) => boolean;
}

/** Where a path leads. */
export interface Place {
  /** What is at the path's end or, if `rest` is not empty, the last folder on the way. */
  readonly entry: Entry;
  /** The names that are not there. */
  readonly rest: readonly RawPath[];
  /** Why the names in `rest` cannot be seen, if they may be there all the same. */
  readonly problem?: string;
}

/** Gets a name that has come or gone, or nothing if events may have been lost. */
type NameListener = (name?: RawPath) => void;

const namesIn = (path: RawPath): RawPath[] =>
  path.split('/').filter((name) => name.length > 0 && name !== ascii('.'));

/** One name in one folder. */
export class Entry extends Dependency implements WatchListener {
  /** The path, with no link in it. */
  readonly path: RawPath;
  readonly parent: Entry | undefined;
  status = A_FOLDER;
  /** Changes in this folder go unseen, as it may be passed through but not read. */
  isUnreadable = false;
  readonly #options: TreeOptions;
  readonly #looking: Promise<void>;
  #children: Map<RawPath, Entry> | undefined;
  #derived: { readonly dependency: Dependency; readonly value: Promise<unknown> } | undefined;
  #watch: Watch | undefined;
  #nameListeners: Set<NameListener> | undefined;

  constructor(since: number, options: TreeOptions, parent?: Entry, path = ROOT) {
    super(since);
    this.#options = options;
    this.parent = parent;
    this.path = path;
    if (!parent) this.status = statusAtOnce(ROOT);
    this.#looking = parent ? this.#lookFrom(parent) : Promise.resolve();
  }

  get isInWatchingTree(): boolean {
    return this.#options.watches;
  }

  /** Goes down a path from this folder as the kernel would, and has `user` rest on each step. */
  async follow(user: Dependency, path: RawPath, followsLast = true): Promise<Place> {
    const names = namesIn(path);
    let folder = path.startsWith('/') ? this.#root() : this;
    await user.restOn(folder, folder.#looking);
    for (let links = 0, looks = 0; names.length > 0;) {
      if (names[0] === ascii('..')) {
        folder = folder.parent ?? folder;
        names.shift();
        continue;
      }
      if (++looks > MAX_NAMES) return { entry: folder, rest: names, problem: TOO_DEEP };
      const entry = folder.#child(user, names[0]);
      await user.restOn(entry, entry.#looking);
      const { kind, target, problem } = entry.status;
      if (target !== undefined && (followsLast || names.length > 1)) {
        if (++links > MAX_LINKS)
          return { entry: folder, rest: names, problem: 'its symbolic links form a loop' };
        names.splice(0, 1, ...namesIn(target));
        if (target.startsWith('/')) folder = folder.#root();
      } else if (kind === 'folder' || (kind !== 'nothing' && names.length === 1)) {
        folder = entry;
        names.shift();
      } else {
        return { entry: folder, rest: names, problem };
      }
    }
    return { entry: folder, rest: names };
  }

  /** Call it before reading a file. A write through a hard link elsewhere goes past the watches of its folders. */
  watchContent(user: Dependency): void {
    user.whyUnwatched ??= this.#startWatching();
  }

  /** Reports the names of this folder to `listener`, until `user` is released. */
  watchNames(user: Dependency, listener: NameListener): void {
    user.whyUnwatched ??= this.#startWatching();
    (this.#nameListeners ??= new Set()).add(listener);
    user.onRelease(() => this.#nameListeners?.delete(listener));
  }

  /**
   * What `learn` finds out about this entry, learnt once for all users until something it rests on changes.
   * An entry has room for one such thing, so all callers of a tree have to ask the same.
   */
  derive<T>(user: Dependency, learn: (dependency: Dependency) => Promise<T>): Promise<T> {
    if (!this.#derived?.dependency.serves(user)) {
      const dependency = new Dependency(user.since);
      this.#derived = {
        dependency,
        value: dependency.restOn(this, this.#looking).then(() => learn(dependency)),
      };
    }
    return user.restOn(this.#derived.dependency, this.#derived.value as Promise<T>);
  }

  /** The entry of a path with no links in it, if it has been looked at. */
  find(path: RawPath): Entry | undefined {
    return namesIn(path).reduce<Entry | undefined>((at, name) => at && at.#children?.get(name), this);
  }

  override release(): void {
    this.#watch?.close();
    const siblings = this.parent && this.parent.#children;
    const name = lastNameOf(this.path);
    if (siblings?.get(name) === this) siblings.delete(name);
    super.release();
  }

  onEvent(name: RawPath, isRename: boolean): void {
    if (isRename) this.#nameListeners?.forEach((listener) => listener(name));
    // The event about a folder itself counts when its parent cannot be watched, and tells of an unmount.
    const isOwn = this.status.kind !== 'folder' || (isRename && name === lastNameOf(this.path));
    const entry = isOwn ? this : this.#children?.get(name);
    if (entry && (isRename || !this.#options.leavesContentOf?.(entry.path))) entry.outdate();
  }

  onLost(): void {
    this.outdate();
  }

  async recheck(): Promise<void> {
    this.#nameListeners?.forEach((listener) => listener());
    mounts.readIfOld();
    for (const entry of this.status.kind === 'folder' ? [...(this.#children?.values() ?? [])] : [this]) {
      if (entry.isOutdated || entry.whyUnwatched !== undefined) continue;
      const now = await entry.#looking.then(() => entry.#lookNow()).catch(() => undefined);
      if (!now || mayDiffer(entry.status, now)) entry.outdate();
    }
  }

  #root(): Entry {
    return this.parent ? this.parent.#root() : this;
  }

  #child(user: Dependency, name: RawPath): Entry {
    const children = (this.#children ??= new Map<RawPath, Entry>());
    if (!children.get(name)?.serves(user))
      children.set(name, new Entry(user.since, this.#options, this, childOf(this.path, name)));
    return children.get(name)!;
  }

  async #lookFrom(parent: Entry): Promise<void> {
    await this.restOn(parent, parent.#looking);
    mounts.readIfOld();
    // Watch first and look second, so that no change falls between the two.
    this.whyUnwatched ??= parent.#startWatching() ?? (this.#mayWatch() ? undefined : NOT_WATCHED);
    try {
      this.status = await this.#lookNow();
    } catch (error) {
      this.whyUnwatched = error;
      throw error;
    }
  }

  #lookNow(): Promise<FileStatus> {
    const { queues, mayBlock } = this.#options;
    if (mayBlock && !mounts.remoteMountOf(this.path)) return Promise.resolve(statusAtOnce(this.path));
    return queues?.run(this.path, (access) => access.statusOf(this.path)) ?? statusOf(this.path);
  }

  #mayWatch(): boolean {
    const { watches, queues } = this.#options;
    return watches && !(queues && mounts.remoteMountOf(this.path));
  }

  /** Gives the reason why this entry cannot be watched, unless that is harmless. */
  #startWatching(): unknown {
    if (!this.#mayWatch()) return NOT_WATCHED;
    // The entry's users will start again, and the path may by now lead to a mount that does not answer.
    if (this.isOutdated) return undefined;
    try {
      this.#watch ??= new Watch(this.path, this);
    } catch (error) {
      // A folder that may only be passed through is common.
      if (codeOf(error) === 'EACCES') this.isUnreadable = true;
      // The entry may be back before a resting watch above it looks again.
      else if (isMissing(error)) this.outdate();
      else return error;
    }
    return undefined;
  }
}

export class PathTree {
  readonly #options: TreeOptions;
  #root: Entry | undefined;
  readonly #onMount = (point: RawPath): void => this.#root?.find(point)?.outdate();

  /** A tree that watches has to be closed, and its users released. Any other tree can just be dropped. */
  constructor(options: TreeOptions) {
    this.#options = options;
    if (options.watches) mounts.on('change', this.#onMount);
  }

  follow(user: Dependency, path: RawPath): Promise<Place> {
    if (!this.#root || this.#root.isOutdated) this.#root = new Entry(user.since, this.#options);
    return this.#root.follow(user, path);
  }

  /** Outdates all that is known. */
  renew(): void {
    this.#root?.outdate();
  }

  close(): void {
    mounts.off('change', this.#onMount);
  }
}

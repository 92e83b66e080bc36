// Keeps the `.hidden` lists of the most recently asked folders, and watches them.
import type { Settings } from '../config/settings.js';
import { Debouncer } from '../files/debouncer.js';
import { HalfSaveDetector, RECHECK_MS } from '../files/half-saved.js';
import { MountQueues } from '../files/mount-queues.js';
import { Mounts } from '../files/mounts.js';
import { PathWatch } from '../files/path-watch.js';
import { bytesOf, childOf, type RawPath } from '../files/raw-path.js';
import { readSmallFile, type FileContent } from '../files/read-file.js';
import { decodeBytes, printable } from '../matcher/text.js';
import { HiddenList } from './hidden-list.js';
import { rawPathOf } from './path-text.js';
import type { Log } from './problems.js';
import type { FolderListSet } from './snapshot.js';

/** How long the list of a folder that cannot be watched is believed. */
const UNWATCHED_MS = 2000;
/** Folders that one call reads at once. Few, so that calls take turns. */
const FOLDERS_AT_ONCE = 4;

interface Folder {
  content: FileContent;
  list: HiddenList | undefined;
  route: PathWatch | undefined;
  readAt: number;
  loading: Promise<void> | undefined;
  /** The read under way may have missed a change. */
  changedMeanwhile: boolean;
  /** Some caller has been answered without what a new read would find. */
  answered: boolean;
  readonly halfSave: HalfSaveDetector;
  readonly debouncer: Debouncer;
}

export interface FolderListsOptions {
  readonly settings: () => Settings;
  readonly log: Log;
  /** Without it, nothing is watched. */
  readonly onChange?: (folder: string) => void;
}

export class FolderLists {
  readonly #options: FolderListsOptions;
  /** The least recently asked first. */
  readonly #kept = new Map<RawPath, Folder>();
  readonly #queues = new MountQueues();
  readonly #mounts = new Mounts();
  #hasWarned = false;
  #closed = false;

  constructor(options: FolderListsOptions) {
    this.#options = options;
  }

  /** A folder that does not answer in time counts as having no list, and `onChange` follows if it has. */
  async listsOf(folders: readonly RawPath[]): Promise<FolderListSet[]> {
    const lists = new Array<FolderListSet>(folders.length);
    // The folders before this one would be pushed out again by the ones after it.
    const firstKept = folders.length - this.#options.settings().watchedFolders;
    let next = 0;
    const work = async (): Promise<void> => {
      for (let i = next++; i < folders.length; i = next++)
        lists[i] = { readDotHidden: await this.#listOf(folders[i], i >= firstKept) };
    };
    await Promise.all(Array.from({ length: Math.min(FOLDERS_AT_ONCE, folders.length) }, work));
    return lists;
  }

  clear(): void {
    for (const name of this.#kept.keys()) this.#drop(name);
  }

  /** A query may still be on its way. It gets its list, but no watch that would keep the process alive. */
  close(): void {
    this.#closed = true;
    this.clear();
  }

  async #listOf(name: RawPath, keep: boolean): Promise<HiddenList | undefined> {
    const known = this.#kept.get(name);
    const folder = known ?? this.#newFolder(name);
    if (known || (keep && !this.#closed)) {
      this.#kept.delete(name);
      this.#kept.set(name, folder);
      for (const oldest of this.#kept.keys()) {
        if (this.#kept.size <= this.#options.settings().watchedFolders) break;
        this.#drop(oldest);
      }
    }
    const isWatched = folder.route !== undefined && !folder.route.failure;
    if (!isWatched && performance.now() - folder.readAt > UNWATCHED_MS) await this.#load(name, folder);
    folder.answered = true;
    return folder.list;
  }

  #newFolder(name: RawPath): Folder {
    const reload = (): void => {
      if (this.#kept.get(name) !== folder) return;
      if (folder.loading) folder.changedMeanwhile = true;
      else void this.#load(name, folder);
    };
    const folder: Folder = {
      content: {},
      list: undefined,
      route: undefined,
      readAt: -Infinity,
      loading: undefined,
      changedMeanwhile: false,
      answered: false,
      halfSave: new HalfSaveDetector(),
      debouncer: new Debouncer(reload, () => Math.max(RECHECK_MS, this.#options.settings().debounceMs)),
    };
    return folder;
  }

  #drop(name: RawPath): void {
    const folder = this.#kept.get(name);
    this.#kept.delete(name);
    folder?.route?.close();
    folder?.debouncer.cancel();
  }

  async #load(name: RawPath, folder: Folder): Promise<void> {
    const mount = this.#mounts.remoteMountOf(name);
    if (this.#mayQueue(name, folder, mount ?? name))
      await (folder.loading ??= this.#read(name, folder, mount));
  }

  #mayQueue(name: RawPath, folder: Folder, lane: RawPath): boolean {
    return this.#kept.get(name) === folder ? !this.#queues.isFull(lane) : !this.#queues.isBlocked(lane);
  }

  /** Resolves when the list is up to date, or the mount has stalled. */
  async #read(name: RawPath, folder: Folder, mount: RawPath | undefined): Promise<void> {
    const path = bytesOf(childOf(name, rawPathOf('.hidden')));
    let parsing: Promise<void> | undefined;
    const read = async (): Promise<void> => {
      const route = await this.#watch(name, folder, path);
      const content = await readSmallFile(path);
      // Parsing a long list takes time too, but no I/O thread: it is no stall, and callers wait for it.
      parsing = this.#adopt(name, folder, path, content).finally(() => this.#settle(name, folder, route));
    };
    // The folders behind a link to one dead mount share its lane, or they would take every thread.
    let redirected: Promise<void> | undefined;
    const readOrRedirect = async (): Promise<void> => {
      const lane = await this.#mounts.remoteMountOnWayTo(path);
      if (lane === undefined) await read();
      else if (this.#mayQueue(name, folder, lane)) redirected = this.#queues.run(lane, read);
      else this.#settle(name, folder, undefined);
    };
    await (mount === undefined ? this.#queues.run(name, readOrRedirect) : this.#queues.run(mount, read));
    await redirected;
    await parsing;
  }

  #settle(name: RawPath, folder: Folder, route: PathWatch | undefined): void {
    folder.route?.close();
    folder.route = route;
    if (this.#kept.get(name) !== folder) route?.close();
    folder.readAt = performance.now();
    folder.loading = undefined;
    if (folder.changedMeanwhile) folder.debouncer.trigger();
    folder.changedMeanwhile = false;
  }

  async #watch(name: RawPath, folder: Folder, path: Buffer): Promise<PathWatch | undefined> {
    if (!this.#options.onChange || this.#kept.get(name) !== folder) return undefined;
    const isLocal = (real: RawPath): boolean => this.#mounts.remoteMountOf(real) === undefined;
    return PathWatch.open(path, () => folder.debouncer.trigger(), isLocal);
  }

  async #adopt(name: RawPath, folder: Folder, path: Buffer, content: FileContent): Promise<void> {
    const { onChange } = this.#options;
    if (onChange && folder.halfSave.holdsBack(folder.content, content)) return folder.debouncer.trigger();
    folder.halfSave.clear();
    const { bytes, problem } = content;
    const isSame = (bytes ?? Buffer.alloc(0)).equals(folder.content.bytes ?? Buffer.alloc(0));
    folder.content = content;
    if (problem) this.#report(path, `was skipped: ${problem}`);
    if (isSame) return;

    folder.list = bytes && (await HiddenList.parse(path.toString(), bytes));
    if (folder.list?.isCutShort)
      this.#report(path, 'has wildcards past the limits of a spec, which count only as names');
    if (folder.answered) onChange?.(bytesOf(name).toString());
  }

  /** Where a user has been browsing is nobody's business above debug level. */
  #report(path: Buffer, what: string): void {
    const { log } = this.#options;
    if (!this.#hasWarned) log.warn(`a .hidden file ${what}. The debug log names each such file.`);
    this.#hasWarned = true;
    log.debug(`${printable(decodeBytes(path))} ${what}`);
  }
}

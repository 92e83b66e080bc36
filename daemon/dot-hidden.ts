// Keeps the `.hidden` lists of the most recently asked folders, and watches them.
// A folder is the Latin-1 string of its bytes, as the caller wrote it.
import { Debouncer } from '../config/debouncer.js';
import { bytesOf } from '../config/follow-path.js';
import { Doubt, RECHECK_MS } from '../config/half-saved.js';
import { readSmallFile, type FileContent } from '../config/read-file.js';
import { Route } from '../config/route.js';
import type { Settings } from '../config/settings.js';
import { decodeBytes, printable } from '../matcher/text.js';
import { HiddenList } from './hidden-list.js';
import { Lanes } from './lanes.js';
import { Mounts } from './mounts.js';
import type { Log } from './problems.js';

/** How long the list of a folder that cannot be watched is believed. */
const UNWATCHED_MS = 2000;
/** Folders that one call reads at once. Few, so that calls take turns. */
const FOLDERS_AT_ONCE = 4;

interface Folder {
  content: FileContent;
  list: HiddenList | undefined;
  route: Route | undefined;
  readAt: number;
  loading: Promise<void> | undefined;
  /** The read under way may have missed a change. */
  changedMeanwhile: boolean;
  /** Some caller has been answered without what a new read would find. */
  answered: boolean;
  readonly doubt: Doubt;
  readonly debouncer: Debouncer;
}

export interface DotHiddenOptions {
  readonly settings: () => Settings;
  readonly log: Log;
  /** Without it, nothing is watched. */
  readonly onChange?: (folder: string) => void;
}

export class DotHidden {
  readonly #options: DotHiddenOptions;
  /** The least recently asked first. */
  readonly #kept = new Map<string, Folder>();
  readonly #lanes = new Lanes();
  readonly #mounts = new Mounts();
  #hasWarned = false;
  #closed = false;

  constructor(options: DotHiddenOptions) {
    this.#options = options;
  }

  /** A folder that does not answer in time counts as having no list, and `onChange` follows if it has. */
  async listsOf(folders: readonly string[]): Promise<(HiddenList | undefined)[]> {
    const lists = new Array<HiddenList | undefined>(folders.length);
    // The folders before this one would be pushed out again by the ones after it.
    const firstKept = folders.length - this.#options.settings().watchedFolders;
    let next = 0;
    const work = async (): Promise<void> => {
      for (let i = next++; i < folders.length; i = next++)
        lists[i] = await this.#listOf(folders[i], i >= firstKept);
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

  async #listOf(name: string, keep: boolean): Promise<HiddenList | undefined> {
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

  #newFolder(name: string): Folder {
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
      doubt: new Doubt(),
      debouncer: new Debouncer(reload, () => Math.max(RECHECK_MS, this.#options.settings().debounceMs)),
    };
    return folder;
  }

  #drop(name: string): void {
    const folder = this.#kept.get(name);
    this.#kept.delete(name);
    folder?.route?.close();
    folder?.debouncer.cancel();
  }

  async #load(name: string, folder: Folder): Promise<void> {
    const mount = this.#mounts.remoteMountOf(name);
    if (this.#mayQueue(name, folder, mount ?? name))
      await (folder.loading ??= this.#read(name, folder, mount));
  }

  #mayQueue(name: string, folder: Folder, lane: string): boolean {
    return this.#kept.get(name) === folder ? !this.#lanes.isFull(lane) : !this.#lanes.isBlocked(lane);
  }

  /** Resolves when the list is up to date, or the mount has stalled. */
  async #read(name: string, folder: Folder, mount: string | undefined): Promise<void> {
    const path = bytesOf(`${name === '/' ? '' : name}/.hidden`);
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
      else if (this.#mayQueue(name, folder, lane)) redirected = this.#lanes.run(lane, read);
      else this.#settle(name, folder, undefined);
    };
    await (mount === undefined ? this.#lanes.run(name, readOrRedirect) : this.#lanes.run(mount, read));
    await redirected;
    await parsing;
  }

  #settle(name: string, folder: Folder, route: Route | undefined): void {
    folder.route?.close();
    folder.route = route;
    if (this.#kept.get(name) !== folder) route?.close();
    folder.readAt = performance.now();
    folder.loading = undefined;
    if (folder.changedMeanwhile) folder.debouncer.trigger();
    folder.changedMeanwhile = false;
  }

  async #watch(name: string, folder: Folder, path: Buffer): Promise<Route | undefined> {
    if (!this.#options.onChange || this.#kept.get(name) !== folder) return undefined;
    const isLocal = (real: string): boolean => this.#mounts.remoteMountOf(real) === undefined;
    return Route.open(path, () => folder.debouncer.trigger(), isLocal);
  }

  async #adopt(name: string, folder: Folder, path: Buffer, content: FileContent): Promise<void> {
    const { onChange } = this.#options;
    if (onChange && folder.doubt.holdsBack(folder.content, content)) return folder.debouncer.trigger();
    folder.doubt.clear();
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

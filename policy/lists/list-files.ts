// Reads the files that hold per-folder lists, of whatever format, and keeps the most recently used of them
// within one bound on memory. A list that has been pushed out is read again when it is needed.
import { builtIn } from '../../files/built-in.js';
import type { Dependency } from '../../files/watching/dependency.js';
import { GRACE_MS, HalfSaveDetector } from '../../files/watching/half-saved.js';
import { mayDiffer, type FileStatus } from '../../files/watching/file-status.js';
import type { MountQueues } from '../../files/watching/mount-queues.js';
import type { Entry } from '../../files/watching/path-tree.js';
import { Queue } from '../../files/queue.js';
import { childOf, type RawPath } from '../../files/raw-path.js';
import type { FileContent } from '../../files/read-file.js';
import { printable } from '../../matcher/unicode/text.js';
import { textOf } from '../path-text.js';
import type { Log, Remark } from '../problems.js';
import type { NameList } from '../rules/snapshot.js';

const KEPT_BYTES = 16 << 20;
/** For the objects around each list. */
const OVERHEAD_BYTES = 2048;
/** Larger files are read and parsed one at a time, as the bound cannot count work in progress. */
const LARGE_BYTES = 32 << 10;
const HUGE_BYTES = 4 << 20;
/** What one list of patterns may keep to answer faster. This is more than one name can need, so the cache survives from name to name. */
export const PATTERN_CACHE_BYTES = 3 << 20;

/** The parsed content of one file. */
export const MAX_LINES = 1 << 20;
export const tooManyLines = (last: number): string =>
  `has too many lines, and counts only up to line ${last}`;

export interface ParsedList {
  /** The memory that the parsed list holds now, apart from the file's bytes. */
  readonly bytes: number;
  /** What of the file does not count, to follow the file's name in a message. */
  readonly flaw?: string;
}

export interface ListFormat<T extends ParsedList> {
  /** As a log line calls such a file. */
  readonly name: string;
  /** A symbolic link in the file's place is skipped. */
  readonly refusesLinks?: boolean;
  /** A larger file is skipped unread. */
  readonly mostBytes?: number;
  parse(bytes: Buffer): Promise<T>;
}

/** One content of one file. This record is small, and may be held for long. `ListFiles` holds the bytes. */
export interface ListFile<T extends ParsedList = ParsedList> {
  readonly format: ListFormat<T>;
  /** The path as it was asked for, and the same path with its links followed. */
  readonly path: RawPath;
  readonly realPath: RawPath;
  /** The same for the same content, and empty for none. */
  readonly digest: string;
  /** Why the file is skipped. In a message, this follows the file's name. */
  readonly flaw?: string;
  status: FileStatus;
  /** How many watched dependencies rest on this file. While any does, the file's previous content is known. */
  users: number;
  halfSave?: HalfSaveDetector;
}

/** One kind of list, as found for one folder. It takes little room, and may be kept. */
export interface FoundList<List = NameList> {
  readonly files: readonly ListFile[];
  /** Why some file is not among `files`. */
  readonly remarks?: readonly Remark[];
  /** What else the answers depend on. */
  readonly setting?: readonly (RawPath | number)[];
  /** For a list that is in no file: how often its answers have changed. */
  readonly changes?: number;
  /** Given what is in each of `files`. */
  toList(lists: readonly ParsedList[]): List;
}

interface Kept {
  readonly content: FileContent;
  parsing?: Promise<ParsedList>;
  parsed?: ParsedList;
  counted: number;
}

/** `crypto` is loaded here, as most runs of the command read no list. */
export const digestOf = (content: Buffer | string): string =>
  builtIn('crypto').createHash('sha256').update(content).digest('base64');

/** By itself, V8 lets a hundred megabytes of dropped lists pile up. */
function collectGarbage(): void {
  builtIn('v8').setFlagsFromString('--expose-gc');
  (builtIn('vm').runInNewContext('gc') as () => void)();
}

export class ListFiles {
  readonly #queues: MountQueues;
  readonly #log: Log | undefined;
  readonly #latest = new Map<RawPath, ListFile>();
  /** The least recently used first. */
  readonly #kept = new Map<ListFile, Kept>();
  readonly #large = new Queue();
  /** The lists that the last folder needed together. They are all kept, or each would push out the next. */
  #together: readonly ListFile[] = [];
  #keptBytes = 0;
  #droppedBytes = 0;
  #hasWarned = false;

  constructor(queues: MountQueues, log: Log | undefined) {
    this.#queues = queues;
    this.#log = log;
  }

  /** The file at a path from `folder`, if that file exists. `user` rests on the file. May reject with a `StalledError`. */
  async open<T extends ParsedList>(
    user: Dependency,
    folder: Entry,
    name: RawPath,
    format: ListFormat<T>,
  ): Promise<ListFile<T> | undefined> {
    const path = name.startsWith('/') ? name : childOf(folder.path, name);
    const { entry, rest, problem } = await folder.follow(user, name, !format.refusesLinks);
    const isThere = rest.length === 0;
    if (isThere && entry.status.kind === 'file') entry.watchContent(user);
    else if (!problem && entry.isUnreadable) user.whyUnwatched ??= 'its folder cannot be read';

    const latest = this.#latest.get(path);
    const before = latest?.format === format ? (latest as ListFile<T>) : undefined;
    if (!isThere && !problem && !before) return undefined;
    const use = (file: ListFile<T> | undefined): ListFile<T> | undefined => {
      if (!file || !folder.isInWatchingTree) return file;
      file.users++;
      user.onRelease(() => file.users--);
      return file;
    };
    if (isThere && before && !mayDiffer(before.status, entry.status)) return use(before);

    const found = { format, path, realPath: entry.path, status: entry.status };
    const adopt = (content: FileContent): ListFile<T> | undefined =>
      before && folder.isInWatchingTree && this.#holdsBack(user, before, content)
        ? before
        : this.#adopt(found, before, content);
    if (!isThere) return use(adopt({ problem }));
    if (entry.status.kind === 'link') return use(adopt({ problem: 'it is a symbolic link' }));
    if ((entry.status.size ?? 0) > (format.mostBytes ?? Infinity))
      return use(adopt({ problem: 'it is too large' }));
    // A read that is given up on still ends in `adopt`, where the next try finds the content.
    return use(await this.#inTurn(entry.status, () => this.#read(entry.path, adopt)));
  }

  /** The parsed list, if it is at hand. */
  #listAtHand<T extends ParsedList>(file: ListFile<T>): T | undefined {
    const kept = this.#kept.get(file);
    if (kept?.parsed) this.#keep(file, kept);
    return kept?.parsed as T | undefined;
  }

  /** May reject with a `StalledError`. */
  async listIn<T extends ParsedList>(file: ListFile<T>): Promise<T> {
    return (
      this.#listAtHand(file) ??
      this.#inTurn(file.status, async () => {
        // If the file has changed since, its users are about to hear of that.
        const content =
          this.#kept.has(file) || file.digest === '' ? {} : await this.#read(file.realPath, (read) => read);
        const kept = this.#kept.get(file) ?? { content, counted: 0 };
        this.#keep(file, kept);
        const list = await (kept.parsing ??= file.format.parse(kept.content.bytes ?? Buffer.alloc(0)));
        if (list.flaw && !kept.parsed) this.#report(file, list.flaw);
        kept.parsed = list;
        this.#keep(file, kept);
        return list as T;
      })
    );
  }

  async listsIn<T extends ParsedList>(files: readonly ListFile<T>[]): Promise<T[]> {
    const lists: T[] = [];
    this.#together = files;
    for (const file of files) lists.push(this.#listAtHand(file) ?? (await this.listIn(file)));
    return lists;
  }

  clear(): void {
    for (const file of this.#kept.keys()) this.#drop(file);
  }

  #read<R>(path: RawPath, then: (content: FileContent) => R): Promise<R> {
    return this.#queues.run(path, async (access) => then(await access.read(path)));
  }

  #inTurn<R>({ size = 0 }: FileStatus, job: () => Promise<R>): Promise<R> {
    return size > LARGE_BYTES ? this.#large.run(job) : job();
  }

  #holdsBack(user: Dependency, before: ListFile, content: FileContent): boolean {
    const believed = before.users > 0 ? this.#kept.get(before)?.content : undefined;
    if (!believed || !(before.halfSave ??= new HalfSaveDetector()).holdsBack(believed, content)) return false;
    const timer = setTimeout(() => user.outdate(), GRACE_MS).unref();
    user.onRelease(() => clearTimeout(timer));
    return true;
  }

  #adopt<T extends ParsedList>(
    found: Pick<ListFile<T>, 'format' | 'path' | 'realPath' | 'status'>,
    before: ListFile<T> | undefined,
    content: FileContent,
  ): ListFile<T> | undefined {
    const digest = content.bytes?.length ? digestOf(content.bytes) : '';
    const flaw = content.problem && `was skipped: ${content.problem}`;
    const exists = content.bytes !== undefined || flaw !== undefined;
    if (exists && before?.digest === digest && before.flaw === flaw && before.realPath === found.realPath) {
      before.status = found.status;
      return before;
    }
    if (before) this.#drop(before);
    if (!exists) return undefined;
    const file = { ...found, digest, flaw, users: 0 };
    if (flaw) this.#report(file, flaw);
    this.#latest.set(file.path, file);
    this.#keep(file, { content, counted: 0 });
    return file;
  }

  /** Counts a list's memory anew, as a list of patterns grows with use. The list used last stays, however large. */
  #keep(file: ListFile, kept: Kept): void {
    this.#keptBytes -= this.#kept.get(file)?.counted ?? 0;
    kept.counted = OVERHEAD_BYTES + (kept.content.bytes?.length ?? 0) + (kept.parsed?.bytes ?? 0);
    this.#keptBytes += kept.counted;
    this.#kept.delete(file);
    this.#kept.set(file, kept);
    if (this.#keptBytes <= KEPT_BYTES) return;
    for (const other of this.#kept.keys()) {
      if (other !== file && !this.#together.includes(other)) this.#drop(other);
      if (this.#keptBytes <= KEPT_BYTES) break;
    }
  }

  #drop(file: ListFile): void {
    const bytes = this.#kept.get(file)?.counted ?? 0;
    this.#keptBytes -= bytes;
    if (bytes > HUGE_BYTES && (this.#droppedBytes += bytes) > KEPT_BYTES) {
      this.#droppedBytes = 0;
      setImmediate(collectGarbage).unref();
    }
    this.#kept.delete(file);
    if (this.#latest.get(file.path) === file) this.#latest.delete(file.path);
  }

  /** Where a user has been browsing is nobody's business above debug level. */
  #report({ format, path }: ListFile, flaw: string): void {
    if (!this.#hasWarned)
      this.#log?.warn(`a ${format.name} file ${flaw}. The debug log names each such file.`);
    this.#hasWarned = true;
    this.#log?.debug(`${printable(textOf(path))} ${flaw}`);
  }
}

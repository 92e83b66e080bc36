// Reads the lists of one folder. Each kind of list has a finder, and all else about lists is common to them.
import type { ListKey } from '../../config/keys.js';
import { Dependency } from '../../files/watching/dependency.js';
import { MountQueues, StalledError, type FileAccess } from '../../files/watching/mount-queues.js';
import { PathTree, TOO_DEEP, type Place } from '../../files/watching/path-tree.js';
import { lastNameOf, type RawPath } from '../../files/raw-path.js';
import { digestOf, ListFiles, type FoundList } from './list-files.js';
import { textOf } from '../path-text.js';
import type { Log, Remark } from '../problems.js';
import type { Neighbourhood } from '../rules/neighbourhood.js';
import type { NameList } from '../rules/snapshot.js';

/** Bounds the memory of a round. */
const FOLDERS_A_TREE = 256;

/** Finds one kind of list for a folder, which was asked about as `path`. `user` rests on what it looks at. */
export type Finder<List = NameList> = (
  user: Dependency,
  folder: Place,
  path: RawPath,
) => Promise<FoundList<List> | undefined>;

/** Each kind of list, with what a query gets of it. */
export type FolderListSet = Partial<Record<ListKey, NameList> & { neighbours: Neighbourhood }>;
export type ListKind = keyof FolderListSet;

export type Kinds = (
  files: ListFiles,
  queues: MountQueues,
) => { [K in ListKind]-?: Finder<NonNullable<FolderListSet[K]>> };

export interface Reading {
  readonly found: Partial<Record<ListKind, FoundList<unknown>>>;
  /** Two readings with the same signature give the same answers. */
  readonly signature: string;
  /** A file system did not answer, so a list may be missing. */
  readonly hasStalled: boolean;
}

export const NO_READING: Reading = { found: {}, signature: '', hasStalled: false };

const DEEP_READING: Reading = { ...NO_READING };

function signatureOf(found: Reading['found']): string {
  const parts = Object.entries(found).flatMap(([key, { files, setting, changes }]) =>
    changes || files.some((file) => file.digest !== '')
      ? [key, setting, changes, files.map((file) => file.digest)]
      : [],
  );
  return parts.length === 0 ? '' : digestOf(JSON.stringify(parts));
}

export class FolderReader {
  readonly #queues: MountQueues;
  readonly #files: ListFiles;
  readonly #isAlone: boolean;
  readonly #kinds: ReturnType<Kinds>;

  /** `isAlone`: the reader serves one run of the command, which has no log and nothing else to do. */
  constructor(kinds: Kinds, log: Log, isAlone: boolean, remote?: FileAccess) {
    this.#queues = new MountQueues(remote);
    this.#isAlone = isAlone;
    this.#files = new ListFiles(this.#queues, isAlone ? undefined : log);
    this.#kinds = kinds(this.#files, this.#queues);
  }

  newTree(watches: boolean): PathTree {
    return new PathTree({ watches, queues: this.#queues, mayBlock: this.#isAlone });
  }

  /** A kind of list whose file system does not answer stays as it was `before`. */
  async read(
    tree: PathTree,
    user: Dependency,
    path: RawPath,
    keys: readonly ListKind[],
    before = NO_READING,
  ): Promise<Reading> {
    const found: Reading['found'] = {};
    let hasStalled = false;
    let place: Place | undefined;
    for (const key of keys) {
      let list;
      try {
        place ??= asFolder(await tree.follow(user, path));
        if (place.problem === TOO_DEEP) return DEEP_READING;
        list = await this.#kinds[key](user, place, path);
      } catch (error) {
        if (!(error instanceof StalledError)) throw error;
        hasStalled = true;
        user.whyUnwatched = error;
        list = before.found[key];
      }
      if (list) found[key] = list;
    }
    if (!hasStalled && Object.keys(found).length === 0) return NO_READING;
    return { found, signature: signatureOf(found), hasStalled };
  }

  /** Hold the result only while it is in use. `isWhole` is false if a file system did not answer. */
  async listsIn({ found }: Reading): Promise<{ lists: FolderListSet; isWhole: boolean }> {
    const lists: FolderListSet = {};
    let isWhole = true;
    for (const key of Object.keys(found) as ListKind[]) {
      const list = found[key]!;
      try {
        Object.assign(lists, { [key]: list.toList(await this.#files.listsIn(list.files)) });
      } catch (error) {
        if (!(error instanceof StalledError)) throw error;
        isWhole = false;
      }
    }
    return { lists, isWhole };
  }

  /** A remark for each list that does not count in full. */
  async remarksOn(path: RawPath, reading: Reading): Promise<Remark[]> {
    const { found, hasStalled } = reading;
    if (reading === DEEP_READING) return [{ text: `${textOf(path)}: its lists were skipped: ${TOO_DEEP}` }];
    const problems = hasStalled
      ? [{ text: `${textOf(path)}: a list may be missing, as its file system does not answer` }]
      : [];
    for (const file of Object.values(found).flatMap(({ files }) => files)) {
      const flaw = file.flaw ?? (await this.#files.listIn(file).catch(() => undefined))?.flaw;
      if (flaw) problems.push({ text: `${textOf(file.path)} ${flaw}` });
    }
    return [...problems, ...Object.values(found).flatMap(({ remarks = [] }) => remarks)];
  }

  /** Has every file read again, whatever its size and times say. */
  forgetFiles(): void {
    this.#files.clear();
  }
}

/** One pass over some folders. The folders that are read with no watch share what is learnt of their common parents. */
export class Round {
  readonly since = performance.now();
  readonly #reader: FolderReader;
  #tree: PathTree | undefined;
  #count = 0;

  constructor(reader: FolderReader) {
    this.#reader = reader;
  }

  read(path: RawPath, keys: readonly ListKind[]): Promise<Reading> {
    if (this.#count++ % FOLDERS_A_TREE === 0) this.#tree = this.#reader.newTree(false);
    return this.#reader.read(this.#tree!, new Dependency(this.since), path, keys);
  }
}

/** A file in a folder's place counts as a folder that is not there. */
function asFolder(place: Place): Place {
  const { parent, status, path } = place.entry;
  return status.kind === 'folder' ? place : { entry: parent!, rest: [lastNameOf(path)] };
}

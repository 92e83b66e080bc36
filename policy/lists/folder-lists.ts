// lists/ finds, keeps and watches the per-folder lists, whatever their format; its subfolders have the formats.
// This file is what queries see. folder-reader.ts finds a folder's lists, list-files.ts keeps their contents within a
// bound, and folder-watcher.ts says when they change. With every kind switched off, none of this runs.
import type { RawPath } from '../../files/raw-path.js';
import { StalledError, type FileAccess } from '../../files/watching/mount-queues.js';
import {
  FolderReader,
  NO_READING,
  Round,
  type FolderListSet,
  type Kinds,
  type ListKind,
} from './folder-reader.js';
import { FolderWatcher, type FolderWatcherOptions } from './folder-watcher.js';
import type { Log, Remark } from '../problems.js';
import type { NameList } from '../rules/snapshot.js';
import { inTurns } from '../time-slicing/in-turns.js';

/** The kernel opens no longer path. */
const PATH_MAX = 4096;

export class FolderLists {
  readonly #reader: FolderReader;
  readonly #watcher: FolderWatcher | undefined;

  /** Without `watching`, each query reads what it needs, and only `inspect` tells of a list's flaws. */
  constructor(kinds: Kinds, log: Log, watching?: FolderWatcherOptions, remote?: FileAccess) {
    this.#reader = new FolderReader(kinds, log, !watching, remote);
    this.#watcher = watching && new FolderWatcher(this.#reader, watching);
  }

  /**
   * Calls `visit` for each folder that has lists, and holds them no longer than that. A list whose file system
   * does not answer is left out, and a change is reported once it does.
   */
  async forEach(
    folders: readonly RawPath[],
    keys: readonly ListKind[],
    caller: string | undefined,
    visit: (index: number, lists: FolderListSet) => Promise<void>,
  ): Promise<void> {
    const round = new Round(this.#reader);
    const watcher = this.#watcher;
    // The folders before this index would only lose their watches again to the later folders.
    const firstWatched = folders.length - (watcher?.mostWatched ?? 0);
    const wanted = keys.join();
    await inTurns(folders.length, async (i) => {
      if (folders[i].length >= PATH_MAX) return;
      const reading = await (watcher?.keys.join() === wanted
        ? watcher.readingOf(folders[i], round, caller, i >= firstWatched)
        : round.read(folders[i], keys));
      if (reading === NO_READING) return;
      const { lists, isWhole } = await this.#reader.listsIn(reading);
      if (!isWhole) watcher?.distrust(folders[i]);
      await visit(i, lists).catch((error: unknown) => {
        if (!(error instanceof StalledError)) throw error;
        watcher?.distrust(folders[i]);
      });
    });
  }

  /** The folder's `.hidden`, in force or not, and a remark for each list in force that does not count in full. */
  async inspect(
    folder: RawPath,
    keys: readonly ListKind[],
  ): Promise<{ dotHidden: NameList | undefined; remarks: Remark[] }> {
    const round = new Round(this.#reader);
    const { lists } = await this.#reader.listsIn(await round.read(folder, ['readDotHidden']));
    const remarks = await this.#reader.remarksOn(folder, await round.read(folder, keys));
    return { dotHidden: lists.readDotHidden, remarks };
  }

  /** Has the folder's lists watched for this caller, whichever are in force. False if it follows too many. */
  async follow(caller: string, folder: RawPath): Promise<boolean> {
    return folder.length >= PATH_MAX || ((await this.#watcher?.follow(caller, folder)) ?? true);
  }

  unfollow(caller: string, folder: RawPath): void {
    this.#watcher?.unfollow(caller, folder);
  }

  /** The kinds of list that are in force. */
  setKeys(keys: readonly ListKind[]): void {
    this.#watcher?.setKeys(keys);
    if (keys.length === 0) this.#reader.forgetFiles();
  }

  /** Reads every list again, and renews every watch. */
  renew(): void {
    this.#reader.forgetFiles();
    this.#watcher?.renew();
  }

  /** A query may still be on its way. That query gets its lists, but no watch that would keep the process alive. */
  close(): void {
    this.#watcher?.close();
  }
}

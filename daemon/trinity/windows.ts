// The folders that the programs of one Trinity session show, and when to have them listed again.
import { basename, dirname } from 'node:path';
import type { DcopConnection } from '../../dcop/connection.js';
import { bytesOf, fromFs, rawOf, type RawPath } from '../../files/raw-path.js';
import { Pacer } from '../../files/watching/pacer.js';
import { HIDDEN } from '../../policy/rules/order.js';
import { rawPathOf } from '../../policy/path-text.js';
import type { HiddenFilesService } from '../../policy/service.js';
import { Konqueror } from './konqueror.js';

const MAX_FOLDERS = 4000;
/** Stands for whichever program may have opened a folder before we listened. It never leaves. */
const SOMEBODY = '?';
/**
 * The journal is read a second time after this long. By then it has the folders that were opened just before we
 * listened, and a worker that had found no daemon has ended its pause.
 */
const SETTLED_MS = 2000;
/** Half a second after a folder's content changes, Trinity looks at the folder's own entry by itself. */
const AFTER_ITS_LOOK_MS = 650;

/** Its bytes on the disk, if the session's locale is UTF-8 and if it is Latin-1. We cannot know which. */
function spellingsOf(path: string): RawPath[] {
  // Trinity keeps a byte that is not UTF-8 as U+10FE00 plus the byte.
  const text = path.replace(/\udbff([\ude80-\udeff])/g, (_, low: string) =>
    String.fromCharCode(low.charCodeAt(0) - 0x200),
  );
  return [...new Set([rawPathOf(text), ...(/[^\0-\xff]/.test(path) ? [] : [fromFs(path)])])];
}

/** Each folder at most once in a while, however often that is asked for. */
function relister(connection: DcopConnection, pauseMs: number): (path: string) => void {
  const waiting = new Set<string>();
  const relist = (): Promise<void> => {
    for (const path of waiting) connection.relist(path);
    return Promise.resolve(waiting.clear());
  };
  const pacer = new Pacer(relist, { pauseMs, share: 1 });
  return (path) => {
    waiting.add(path);
    pacer.request();
  };
}

export class Windows {
  readonly #service: HiddenFilesService;
  /** The caller name under which these windows follow folders. */
  readonly #follower: string;
  /** Each open folder's programs. One can have it open more than once. */
  readonly #open = new Map<string, string[]>();
  readonly #bySpelling = new Map<RawPath, string>();
  readonly #relist: (path: string) => void;
  readonly #relistForRepair: (path: string) => void;
  readonly #reloadAliases: Pacer;
  #isClosed = false;

  constructor(
    connection: DcopConnection,
    service: HiddenFilesService,
    follower: string,
    listedLately: () => Promise<string[]>,
  ) {
    this.#service = service;
    this.#follower = follower;
    this.#relist = relister(connection, 250);
    this.#relistForRepair = relister(connection, 1000);
    const konqueror = new Konqueror(connection);
    this.#reloadAliases = new Pacer(() => Promise.resolve(void konqueror.reloadAliases()), {
      pauseMs: 250,
      share: 1,
    });
    const catchUp = async (): Promise<void> => {
      for (const path of await listedLately()) {
        if (!this.#open.has(path)) this.#enter(SOMEBODY, path);
        if (this.#open.get(path)?.includes(SOMEBODY)) this.#relist(path);
      }
    };
    connection.once(
      'ready',
      () => void catchUp().then(() => setTimeout(() => void catchUp(), SETTLED_MS).unref()),
    );
    connection.on('entered', (program, path) => this.#enter(program, path));
    connection.on('left', (program, path) => {
      const index = this.#open.get(path)?.indexOf(program);
      this.#keep(path, (_, i) => i !== index);
      this.#repairLater(path);
    });
    connection.on('changed', (path) => void this.#repair(path));
    connection.on('programEnded', (ended) =>
      this.#open.forEach((_, path) => this.#keep(path, (program) => program !== ended)),
    );
    connection.on('closed', () => {
      this.#isClosed = true;
      for (const path of this.#open.keys()) this.#keep(path, () => false);
    });
  }

  relistAll(): void {
    for (const path of this.#open.keys()) this.#relist(path);
    if (this.#open.size > 0) this.#reloadAliases.request();
  }

  /** As `directoryChanged` spells it, with U+FFFD for the bytes that are not UTF-8. */
  onListsChanged(folder: string): void {
    const spellings = folder.includes('\ufffd')
      ? [...this.#bySpelling.keys()].filter((spelling) => bytesOf(spelling).toString() === folder)
      : [rawOf(Buffer.from(folder))];
    for (const path of spellings.flatMap((spelling) => this.#bySpelling.get(spelling) ?? []))
      this.#relist(path);
  }

  /** That a folder which is open is listed again is the only sign that its content has changed. */
  onListed(folder: RawPath): void {
    const path = this.#bySpelling.get(folder);
    if (path !== undefined) this.#repairLater(path);
  }

  #enter(program: string, path: string): void {
    const programs = this.#open.get(path);
    if (programs) return void programs.push(program);
    if (this.#isClosed || this.#open.size === MAX_FOLDERS) return;
    this.#open.set(path, [program]);
    for (const spelling of spellingsOf(path)) {
      this.#bySpelling.set(spelling, path);
      void this.#service.folderLists.follow(this.#follower, spelling);
    }
  }

  #keep(path: string, stays: (program: string, index: number) => boolean): void {
    const programs = this.#open.get(path)?.filter(stays);
    if (programs?.length) return void this.#open.set(path, programs);
    for (const spelling of this.#open.delete(path) ? spellingsOf(path) : []) {
      this.#bySpelling.delete(spelling);
      this.#service.folderLists.unfollow(this.#follower, spelling);
    }
  }

  #repairLater(path: string): void {
    if (this.#open.has(dirname(path))) setTimeout(() => void this.#repair(path), AFTER_ITS_LOOK_MS).unref();
  }

  /** When Trinity looks at a file by itself, it forgets our mark and goes by the dot. Only a listing mends that. */
  async #repair(path: string): Promise<void> {
    if (path === '/' || !this.#open.has(dirname(path))) return;
    const isDotfile = basename(path)[0] === '.';
    for (const spelling of spellingsOf(path)) {
      const asking = async () =>
        this.#service.handlers.classify(Buffer.from('/'), bytesOf(spelling.slice(1)));
      const [[answer] = []] = await asking().catch(() => []);
      const differs = [0, 2, 4].some((shift) => (((answer >> shift) & 3) === HIDDEN) !== isDotfile);
      if (differs) this.#relistForRepair(dirname(path));
    }
  }
}

// What is at a path now, in a form that is cheap to keep and to compare.
import { lstat, lstatSync, readlink, readlinkSync, type Stats } from 'node:fs';
import { bytesOf, fromFs, RAW_ENCODING, type RawPath } from '../raw-path.js';
import { isMissing, reasonOf } from '../read-file.js';

/** The coarsest clock of a file system is FAT's. A file this new may change again and keep its times. */
const TICK_MS = 2000;

export interface FileStatus {
  readonly kind: 'nothing' | 'folder' | 'file' | 'link' | 'other';
  /** Changes with the thing itself, and with a file's content. Unless `isTooNew`. */
  readonly stamp: string;
  readonly isTooNew?: boolean;
  /** For a folder: when a name in it last came or went. */
  readonly changedAt?: number;
  readonly device?: number;
  readonly owner?: number;
  readonly size?: number;
  readonly links?: number;
  readonly target?: RawPath;
  /** Why nothing can be seen, if it may be there all the same. */
  readonly problem?: string;
}

export const isTooNew = (changedAt: number): boolean => Math.abs(Date.now() - changedAt) < TICK_MS;

const NOTHING: FileStatus = { kind: 'nothing', stamp: '' };

function failed(error: unknown): FileStatus {
  return isMissing(error) ? NOTHING : { kind: 'nothing', stamp: reasonOf(error), problem: reasonOf(error) };
}

function described(stats: Stats): FileStatus {
  const { dev, ino, mode, uid, gid, size, birthtimeMs, mtimeMs, ctimeMs } = stats;
  // A folder that is removed and made again often gets the same inode number.
  if (stats.isDirectory())
    return {
      kind: 'folder',
      changedAt: ctimeMs,
      device: dev,
      owner: uid,
      stamp: [dev, ino, mode, uid, gid, birthtimeMs].join(),
    };
  return {
    kind: stats.isFile() ? 'file' : stats.isSymbolicLink() ? 'link' : 'other',
    stamp: [dev, ino, size, mtimeMs, ctimeMs].join(),
    isTooNew: isTooNew(ctimeMs),
    owner: uid,
    size,
    links: stats.nlink,
  };
}

/** Never rejects. It uses the callback functions, whose errors cost far less, as most names asked for are missing. */
export function statusOf(path: RawPath): Promise<FileStatus> {
  return new Promise((resolve) => {
    lstat(bytesOf(path), (error, stats) => {
      const status = error ? failed(error) : described(stats);
      if (status.kind !== 'link') return resolve(status);
      readlink(bytesOf(path), RAW_ENCODING, (error, target) =>
        resolve(error ? failed(error) : { ...status, target: fromFs(target) }),
      );
    });
  });
}

/** Ten times as quick, for a process that has nobody else to answer while the disk takes its time. */
export function statusAtOnce(path: RawPath): FileStatus {
  try {
    const stats = lstatSync(bytesOf(path), { throwIfNoEntry: false });
    const status = stats ? described(stats) : NOTHING;
    return status.kind === 'link'
      ? { ...status, target: fromFs(readlinkSync(bytesOf(path), RAW_ENCODING)) }
      : status;
  } catch (error) {
    return failed(error);
  }
}

export const mayDiffer = (before: FileStatus, now: FileStatus): boolean =>
  before.isTooNew === true || before.stamp !== now.stamp;

// What is at a path now, in a form that is cheap to keep and to compare.
import { lstat, lstatSync, readlink, readlinkSync, type Stats } from 'node:fs';
import { bytesOf, fromFs, RAW_ENCODING, type RawPath } from './raw-path.js';
import { isMissing, reasonOf } from './read-file.js';

/** The coarsest clock of a file system is FAT's. A file this new may change again and keep its times. */
const TICK_MS = 2000;

export interface Look {
  readonly kind: 'nothing' | 'folder' | 'file' | 'link' | 'other';
  /** Changes with the thing itself, and with a file's content. Unless `isTooNew`. */
  readonly stamp: string;
  readonly isTooNew?: boolean;
  readonly size?: number;
  readonly target?: RawPath;
  /** Why nothing can be seen, if it may be there all the same. */
  readonly problem?: string;
}

const NOTHING: Look = { kind: 'nothing', stamp: '' };

function failed(error: unknown): Look {
  return isMissing(error) ? NOTHING : { kind: 'nothing', stamp: reasonOf(error), problem: reasonOf(error) };
}

function described(stats: Stats): Look {
  const { dev, ino, mode, uid, gid, size, birthtimeMs, mtimeMs, ctimeMs } = stats;
  // A folder that is removed and made again often gets the same inode number.
  if (stats.isDirectory()) return { kind: 'folder', stamp: [dev, ino, mode, uid, gid, birthtimeMs].join() };
  return {
    kind: stats.isFile() ? 'file' : stats.isSymbolicLink() ? 'link' : 'other',
    stamp: [dev, ino, size, mtimeMs, ctimeMs].join(),
    isTooNew: Math.abs(Date.now() - ctimeMs) < TICK_MS,
    size,
  };
}

/** Never rejects. It uses the callback functions, whose errors cost far less, as most names asked for are missing. */
export function lookAt(path: RawPath): Promise<Look> {
  return new Promise((resolve) => {
    lstat(bytesOf(path), (error, stats) => {
      const look = error ? failed(error) : described(stats);
      if (look.kind !== 'link') return resolve(look);
      readlink(bytesOf(path), RAW_ENCODING, (error, target) =>
        resolve(error ? failed(error) : { ...look, target: fromFs(target) }),
      );
    });
  });
}

/** Ten times as quick, for a process that has nobody else to answer while the disk takes its time. */
export function lookAtOnce(path: RawPath): Look {
  try {
    const stats = lstatSync(bytesOf(path), { throwIfNoEntry: false });
    const look = stats ? described(stats) : NOTHING;
    return look.kind === 'link'
      ? { ...look, target: fromFs(readlinkSync(bytesOf(path), RAW_ENCODING)) }
      : look;
  } catch (error) {
    return failed(error);
  }
}

export const mayDiffer = (before: Look, now: Look): boolean =>
  before.isTooNew === true || before.stamp !== now.stamp;

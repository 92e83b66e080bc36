// files/ reads, replaces and watches any file safely, and knows nothing of what is in it.
// This reads a file whose path may lead to anything. Reading never throws, and never waits for a FIFO.
import { close, constants, fstat, open, read, stat, type Stats } from 'node:fs';
import { getSystemErrorMap, promisify } from 'node:util';

// Not fs/promises, whose file handles would add 2 ms to each start of the command.
const fs = {
  stat: promisify(stat),
  open: promisify(open),
  fstat: promisify(fstat),
  read: promisify(read),
  close: promisify(close),
};

export const MAX_FILE_BYTES = 16 << 20;
const TOO_LARGE = 'it is larger than the limit of 16 MiB';
const ENDLESS = 'it goes on past its own size, and may be larger than the limit of 16 MiB';

/** With neither `bytes` nor `problem`, the file does not exist. */
export interface FileContent {
  readonly bytes?: Buffer;
  readonly stats?: Stats;
  readonly problem?: string;
}

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;
export const isMissing = (error: unknown): boolean => ['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '');

/** "permission denied", without Node's code, system call and path around it. */
export function reasonOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return (errno !== undefined && getSystemErrorMap().get(errno)?.[1]) || message;
}

function objectionTo(stats: Stats): string | undefined {
  if (stats.isDirectory()) return 'it is a folder';
  if (!stats.isFile())
    return stats.isFIFO() ? 'it is a FIFO, not a regular file' : 'it is not a regular file';
  return stats.size > MAX_FILE_BYTES ? TOO_LARGE : undefined;
}

/** A size can lie: a file of /proc claims 0, and may never end. Of such a file, so much is read. */
const SLACK_BYTES = 64 << 10;

async function readOpened(file: number): Promise<FileContent> {
  for (let claimed = -1; ;) {
    const stats = await fs.fstat(file);
    const problem = objectionTo(stats) ?? (stats.size <= claimed ? ENDLESS : undefined);
    if (problem) return { problem };
    claimed = stats.size;
    const room = Buffer.allocUnsafeSlow(claimed + (claimed === 0 ? SLACK_BYTES : 1));
    for (let size = 0; size < room.length;) {
      const { bytesRead } = await fs.read(file, room, size, room.length - size, size);
      if (bytesRead === 0)
        return { bytes: claimed === 0 ? Buffer.from(room.subarray(0, size)) : room.subarray(0, size), stats };
      size += bytesRead;
    }
  }
}

export async function readSmallFile(path: string | Buffer): Promise<FileContent> {
  try {
    // Merely opening a device can act on it, so look first. O_NONBLOCK covers a swap after the look.
    const early = objectionTo(await fs.stat(path));
    if (early) return { problem: early };
    const file = await fs.open(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
    try {
      return await readOpened(file);
    } finally {
      await fs.close(file);
    }
  } catch (error) {
    if (isMissing(error)) return {};
    return { problem: codeOf(error) === 'ELOOP' ? 'its symbolic links form a loop' : reasonOf(error) };
  }
}

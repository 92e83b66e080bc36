// Reads the names in a folder of any size, in bounded memory. It never throws.
import { opendir } from 'node:fs/promises';
import { bytesOf, RAW_ENCODING, type RawPath } from './raw-path.js';
import { isMissing, reasonOf } from './read-file.js';

const MAX_NAMES = 1_000_000;
const MAX_BYTES = 40 << 20;
const NAMES_AT_ONCE = 2048;

/** With neither `names` nor `problem`, the folder does not exist. */
export interface FolderContent {
  /** Each ends in a NUL. */
  readonly names?: Buffer;
  readonly problem?: string;
}

export async function readNames(folder: RawPath): Promise<FolderContent> {
  const parts: Buffer[] = [];
  let part = '';
  let count = 0;
  let size = 0;
  try {
    const entries = await opendir(bytesOf(folder), { encoding: RAW_ENCODING, bufferSize: NAMES_AT_ONCE });
    try {
      for (let entry; (entry = await entries.read());) {
        part += `${entry.name}\0`;
        size += entry.name.length + 1;
        if (++count > MAX_NAMES) return { problem: 'it has over a million names' };
        if (size > MAX_BYTES) return { problem: 'its names take over 40 MiB' };
        if (count % NAMES_AT_ONCE > 0) continue;
        parts.push(Buffer.from(part, RAW_ENCODING));
        part = '';
      }
    } finally {
      await entries.close();
    }
  } catch (error) {
    return isMissing(error) ? {} : { problem: reasonOf(error) };
  }
  return { names: Buffer.concat([...parts, Buffer.from(part, RAW_ENCODING)]) };
}

// Reads the names in a folder of any size, in bounded memory. It never throws.
import { isUtf8 } from 'node:buffer';
import type { Dirent } from 'node:fs';
import { opendir } from 'node:fs/promises';
import { bytesOf, fromFs, joinRaw, RAW_ENCODING, rawOf, type RawPath } from './raw-path.js';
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

/** Calls `visit` for each entry, until that returns false. Throws what `opendir` throws. */
export async function visitEntries(
  folder: RawPath,
  visit: (name: RawPath, entry: Dirent) => unknown,
): Promise<void> {
  const bytes = bytesOf(folder);
  // Node 18 gives the names as strings, which is quicker, only for a path that is a string.
  const entries = await (isUtf8(bytes)
    ? opendir(bytes.toString(), { encoding: RAW_ENCODING, bufferSize: NAMES_AT_ONCE })
    : opendir(bytes, { encoding: 'buffer' as BufferEncoding, bufferSize: NAMES_AT_ONCE }));
  try {
    for (let entry; (entry = await entries.read());) {
      const name = entry.name as string | Buffer;
      if (visit(typeof name === 'string' ? fromFs(name) : rawOf(name), entry) === false) break;
    }
  } finally {
    await entries.close();
  }
}

export async function readNames(folder: RawPath): Promise<FolderContent> {
  const parts: Buffer[] = [];
  let part: RawPath[] = [];
  let count = 0;
  let size = 0;
  const pack = (): void => {
    if (part.length > 0) parts.push(bytesOf(joinRaw(part, '\0').concat('\0')));
    part = [];
  };
  try {
    await visitEntries(folder, (name) => {
      if (part.push(name) === NAMES_AT_ONCE) pack();
      size += name.length + 1;
      return ++count <= MAX_NAMES && size <= MAX_BYTES;
    });
  } catch (error) {
    return isMissing(error) ? {} : { problem: reasonOf(error) };
  }
  if (count > MAX_NAMES) return { problem: 'it has over a million names' };
  if (size > MAX_BYTES) return { problem: 'its names take over 40 MiB' };
  pack();
  return { names: Buffer.concat(parts) };
}

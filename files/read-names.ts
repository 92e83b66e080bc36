// Reads the names in a folder of any size, in bounded memory. It never throws.
import { isUtf8 } from 'node:buffer';
import { opendirSync, type Dirent } from 'node:fs';
import { opendir } from 'node:fs/promises';
import { bytesOf, fromFs, joinRaw, RAW_ENCODING, rawOf, type RawPath } from './raw-path.js';
import { isMissing, reasonOf } from './read-file.js';

export const MAX_NAMES = 1_000_000;
const MAX_BYTES = 40 << 20;
const NAMES_AT_ONCE = 2048;

/** With neither `names` nor `problem`, the folder does not exist. */
export interface FolderContent {
  /** Each ends in a NUL. */
  readonly names?: Buffer;
  readonly problem?: string;
}

function opening(folder: RawPath, bufferSize: number): Parameters<typeof opendir> {
  const bytes = bytesOf(folder);
  // Node 18 gives the names as strings, which is quicker, only for a path that is a string.
  return isUtf8(bytes)
    ? [bytes.toString(), { encoding: RAW_ENCODING, bufferSize }]
    : [bytes, { encoding: 'buffer' as BufferEncoding, bufferSize }];
}

const nameOf = ({ name }: { name: string | Buffer }): RawPath =>
  typeof name === 'string' ? fromFs(name) : rawOf(name);

/** Calls `visit` for each entry, until that returns false. Throws what `opendir` throws. */
export async function visitEntries(
  folder: RawPath,
  visit: (name: RawPath, entry: Dirent) => unknown,
): Promise<void> {
  const entries = await opendir(...opening(folder, NAMES_AT_ONCE));
  try {
    for (let entry; (entry = await entries.read());) if (visit(nameOf(entry), entry) === false) break;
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

export interface Listing {
  readonly path: RawPath;
  readonly names: readonly RawPath[];
  /** The indices of the names that are folders. A link is no folder. */
  readonly folders: readonly number[];
  /** The folder has more names than these. */
  readonly isCut?: boolean;
  readonly problem?: string;
}

const MAX_LISTED = 200_000;

/** Several times as quick as `readNames`, but the process stands still while the disk works. */
export function listAtOnce(path: RawPath, most = MAX_LISTED): Listing {
  const names: RawPath[] = [];
  const folders: number[] = [];
  try {
    const entries = opendirSync(...opening(path, 64));
    try {
      for (let entry; (entry = entries.readSync()); names.push(nameOf(entry))) {
        if (names.length === most) return { path, names, folders, isCut: true };
        if (entry.isDirectory()) folders.push(names.length);
      }
    } finally {
      entries.closeSync();
    }
  } catch (error) {
    return { path, names, folders, problem: reasonOf(error) };
  }
  return { path, names, folders };
}

/** As `listAtOnce`, for a mount that may stop answering. */
export async function list(path: RawPath): Promise<Listing> {
  const names: RawPath[] = [];
  const folders: number[] = [];
  const problem = await visitEntries(path, (name, entry) => {
    if (entry.isDirectory()) folders.push(names.length);
    return names.push(name) < MAX_LISTED;
  }).then(() => undefined, reasonOf);
  return { path, names, folders, problem, isCut: names.length === MAX_LISTED };
}

// Reads the names in a folder of any size, in bounded memory. It never throws.
import { isUtf8 } from 'node:buffer';
import { closeSync, constants, opendirSync, openSync, type Dir, type Dirent } from 'node:fs';
import { open, opendir } from 'node:fs/promises';
import { bytesOf, fromFs, joinRaw, RAW_ENCODING, type RawPath } from './raw-path.js';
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

/**
 * Node 18.19 cannot list a path that is a Buffer, so a folder whose path is not UTF-8 is opened first, and listed through
 * its descriptor.
 */
function opening(bytes: Buffer, fd: number | undefined, bufferSize: number): Parameters<typeof opendir> {
  return [
    fd === undefined ? bytes.toString() : `/proc/self/fd/${fd}`,
    { encoding: RAW_ENCODING, bufferSize },
  ];
}

/** Calls `visit` for each entry, until that returns false. Throws what `opendir` throws. */
export async function visitEntries(
  folder: RawPath,
  visit: (name: RawPath, entry: Dirent) => unknown,
): Promise<void> {
  const bytes = bytesOf(folder);
  const handle = isUtf8(bytes) ? undefined : await open(bytes, constants.O_DIRECTORY);
  let entries: Dir | undefined;
  try {
    entries = await opendir(...opening(bytes, handle?.fd, NAMES_AT_ONCE));
    for (let entry; (entry = await entries.read());) if (visit(fromFs(entry.name), entry) === false) break;
  } finally {
    await Promise.all([entries?.close(), handle?.close()]);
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
  const bytes = bytesOf(path);
  let fd: number | undefined;
  let entries: Dir | undefined;
  try {
    if (!isUtf8(bytes)) fd = openSync(bytes, constants.O_DIRECTORY);
    entries = opendirSync(...opening(bytes, fd, 64));
    for (let entry; (entry = entries.readSync()); names.push(fromFs(entry.name))) {
      if (names.length === most) return { path, names, folders, isCut: true };
      if (entry.isDirectory()) folders.push(names.length);
    }
  } catch (error) {
    return { path, names, folders, problem: reasonOf(error) };
  } finally {
    entries?.closeSync();
    if (fd !== undefined) closeSync(fd);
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

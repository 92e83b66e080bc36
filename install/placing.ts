// Writes and removes files so that nothing of the user's is lost, and nothing of ours is left.
import { existsSync } from 'node:fs';
import { chmod, mkdir, rm, rmdir } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { refuseOthersHome } from '../config/accounts.js';
import { home } from '../config/locations.js';
import { codeOf, readSmallFile, reasonOf } from '../files/read-file.js';
import { replaceFile } from '../files/replace-file.js';
import { PLUGIN_NAME } from './compiler.js';
import type { NewFile, Unmerge } from './desktop.js';
import { MARK } from './service-files.js';

/** Starts a line at the end of the user's unit file. The rest is a list in JSON. */
const MADE = '# "tde-hidden uninstall" removes these folders if they are empty (version 1): ';

export async function ownerOf(path: string): Promise<'us' | 'other' | 'nobody'> {
  const { bytes, problem } = await readSmallFile(path);
  if (bytes && (bytes.includes(MARK) || basename(path).startsWith(PLUGIN_NAME))) return 'us';
  return bytes || problem ? 'other' : 'nobody';
}

function failure(verb: string, path: string, error: unknown): Error {
  return new Error(
    `cannot ${verb} ${path}: ${reasonOf(error)}${codeOf(error) === 'EACCES' ? '. Is this a job for root?' : ''}`,
  );
}

const missingAbove = (path: string): string[] =>
  existsSync(dirname(path)) ? [] : [dirname(path), ...missingAbove(dirname(path))];

/** The folders that installing has made, by the note in the unit. */
export async function foldersMade(unit: string): Promise<string[]> {
  const line = String((await readSmallFile(unit)).bytes)
    .split('\n')
    .find((text) => text.startsWith(MADE));
  try {
    return (JSON.parse(line!.slice(MADE.length)) as unknown[]).map(String);
  } catch {
    return [];
  }
}

/** The line for the unit, once these files have been written too. */
export async function noteOfFolders(
  unit: string,
  files: readonly { readonly path: string }[],
): Promise<string> {
  const folders = new Set([...(await foldersMade(unit)), ...files.flatMap(({ path }) => missingAbove(path))]);
  return folders.size > 0 ? `${MADE}${JSON.stringify([...folders].sort())}\n` : '';
}

/** Gives those that it has written. */
export async function writeAll(
  files: readonly NewFile[],
  isShared: boolean,
  onlyIfChanged = false,
): Promise<string[]> {
  for (const { path, isMerged } of files) {
    if (!isShared) refuseOthersHome(path, home(process.env));
    if (!isMerged && (await ownerOf(path)) === 'other')
      throw new Error(`${path} is in the way, and is not ours. Nothing was written.`);
  }
  // The bus and the daemon's user have to be able to read these, whatever root's umask is.
  if (isShared) process.umask(0o022);
  const changed: string[] = [];
  for (const { path, content, isExecutable, isMerged } of files) {
    const { bytes, stats } = await readSmallFile(path);
    const mode = isExecutable ? 0o755 : 0o644;
    if (onlyIfChanged && bytes?.equals(Buffer.from(content)) && (isMerged || (stats!.mode & 0o777) === mode))
      continue;
    try {
      // As Trinity and the XDG specification make a user's folders.
      await mkdir(dirname(path), { recursive: true, mode: isShared ? 0o755 : 0o700 });
      // By rename, so that running programs keep the plugin that they have loaded.
      await replaceFile(path, Buffer.from(content), mode);
      if (!isMerged) await chmod(path, mode);
    } catch (error) {
      throw failure('write', path, error);
    }
    changed.push(path);
  }
  return changed;
}

/** Says whether the file had a part of ours. */
export async function takeOut(path: string, unmerge: Unmerge = () => undefined): Promise<boolean> {
  const { bytes } = await readSmallFile(path);
  const rest = bytes && unmerge(bytes);
  if (!bytes || rest?.equals(bytes)) return false;
  await (rest ? replaceFile(path, rest) : rm(path)).catch((error: unknown) =>
    Promise.reject(failure('remove', path, error)),
  );
  return true;
}

export async function removeIfEmpty(folders: readonly string[]): Promise<void> {
  for (const folder of folders.slice().sort((a, b) => b.length - a.length))
    await rmdir(folder).catch(() => {});
}

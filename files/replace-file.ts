// Replaces a file so that, whenever the writer or the machine dies, it is whole: old or new. Only where
// that would give the file another owner or group, or lose its attributes, is it written in place.
import { spawn } from 'node:child_process';
import { constants, type Stats } from 'node:fs';
import {
  access,
  open,
  readdir,
  readlink,
  realpath,
  rename,
  rm,
  stat,
  type FileHandle,
} from 'node:fs/promises';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { isRunning, TEMPORARY_NAME, temporaryFor } from './lock.js';
import { isMissing } from './read-file.js';

class CannotCopyAttributes extends Error {}

/** `newMode` is for a file that is not there yet, and the umask applies to it. */
export async function replaceFile(path: string, bytes: Buffer, newMode = 0o600): Promise<void> {
  const target = await resolveLinks(path);
  const old = await statIfWritable(target);
  try {
    await replaceByRename(target, bytes, old, newMode);
  } catch (error) {
    const { syscall, code = '' } = error as NodeJS.ErrnoException;
    const isOthers = old !== undefined && old.uid !== process.getuid?.();
    const cannotKeepOwner = syscall === 'fchown' || (isOthers && ['EACCES', 'EPERM'].includes(code));
    // A file that is mounted by itself, as in a container, cannot be renamed over.
    if (!cannotKeepOwner && code !== 'EBUSY' && !(error instanceof CannotCopyAttributes)) throw error;
    await writeInPlace(target, bytes);
  }
}

/** Not `writeFile`: on a full disk, Node 18.19 with io_uring writes the rest over the start, and reports success. */
async function writeAt(file: FileHandle, position: number, content: Buffer): Promise<void> {
  for (let done = 0; done < content.length;)
    done += (await file.write(content, done, content.length - done, position + done)).bytesWritten;
}

async function replaceByRename(
  target: string,
  bytes: Buffer,
  old: Stats | undefined,
  newMode: number,
): Promise<void> {
  await removeLeftovers(target);
  const temporary = temporaryFor(target);
  try {
    const file = await open(temporary, 'wx', old ? 0o600 : newMode);
    try {
      const { uid, gid } = await file.stat();
      if (old && (uid !== old.uid || gid !== old.gid)) await file.chown(old.uid, old.gid);
      await writeAt(file, 0, bytes);
      if (old) await copyAttributes(target, file.fd);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
  // The save has happened, so a file system that cannot sync a folder is no reason to report a failure.
  await syncFolder(dirname(target)).catch(() => {});
}

/** The mode, the ACL and the extended attributes, of which Node can set only the first. */
function copyAttributes(from: string, to: number): Promise<void> {
  const args = ['--attributes-only', '--preserve=mode,xattr', '--', from, '/proc/self/fd/3'];
  const env = { PATH: `/usr/bin:/bin:${process.env.PATH}` };
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(new CannotCopyAttributes());
    spawn('cp', args, { env, stdio: ['ignore', 'ignore', 'ignore', to] })
      .on('error', fail)
      .on('exit', (status) => (status === 0 ? resolve() : fail()));
  });
}

/** The file is never empty or cut short. Blank lines claim the room first, so a full disk leaves it as it was. */
async function writeInPlace(target: string, bytes: Buffer): Promise<void> {
  const file = await open(target, 'r+');
  const blankLines = (count: number): Buffer => Buffer.alloc(Math.max(0, count), '\n');
  try {
    const old = await file.readFile();
    try {
      await writeAt(file, old.length, blankLines(bytes.length - old.length));
      await writeAt(file, 0, Buffer.concat([bytes, blankLines(old.length - bytes.length)]));
      await file.sync();
    } catch (error) {
      await file.truncate(old.length);
      await writeAt(file, 0, old);
      throw error;
    }
    await file.truncate(bytes.length);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Like `realpath`, but the last file, or the target of a link to it, may be missing. */
async function resolveLinks(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (!isMissing(error)) throw error;
  }
  const folder = await realpath(dirname(path));
  const target = await readlink(path).catch(() => undefined);
  if (target === undefined) return join(folder, basename(path));
  return resolveLinks(isAbsolute(target) ? target : `${folder}/${target}`);
}

/** A rename would get past the file's mode, and so would root; but read-only means "leave this alone". */
async function statIfWritable(target: string): Promise<Stats | undefined> {
  try {
    const stats = await stat(target);
    if ((stats.mode & 0o222) === 0) throw new Error('the file is read-only');
    await access(target, constants.W_OK);
    return stats;
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** The temporary files of writers that were killed. */
export async function removeLeftovers(target: string): Promise<void> {
  const folder = dirname(target);
  for (const name of await readdir(folder)) {
    const pid = name.startsWith(basename(target)) && TEMPORARY_NAME.exec(name)?.[1];
    if (pid && !isRunning(Number(pid))) await rm(join(folder, name), { force: true });
  }
}

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r');
  await folder.sync().finally(() => folder.close());
}

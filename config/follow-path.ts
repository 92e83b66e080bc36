// Goes down a path a name at a time, through symbolic links, as the kernel would.
// Folders and names here are Latin-1 strings, one character for each byte, so that any name survives.
import { lstat, readlink } from 'node:fs/promises';
import { join } from 'node:path';

const MAX_LINKS = 40;

export const bytesOf = (path: string): Buffer => Buffer.from(path, 'latin1');

/**
 * `beforeStep` is called before each name is looked up, and ends the walk by returning `false`.
 * The result is the regular file at the end, if there is one, with no link left in its path.
 */
export async function followPath(
  path: Buffer,
  beforeStep: (folder: string, name: string, isLast: boolean) => boolean,
): Promise<Buffer | undefined> {
  const names = path.toString('latin1').split('/').filter(Boolean);
  let folder = '/';
  for (let links = 0, name; links <= MAX_LINKS && (name = names.shift());) {
    if (!beforeStep(folder, name, names.length === 0)) break;
    const entry = join(folder, name);
    const stats = await lstat(bytesOf(entry)).catch(() => undefined);
    if (stats?.isSymbolicLink()) {
      const target = await readlink(bytesOf(entry), 'latin1').catch(() => '');
      names.unshift(...target.split('/').filter(Boolean));
      if (target.startsWith('/')) folder = '/';
      links++;
    } else if (stats?.isDirectory()) {
      folder = entry;
    } else {
      return stats?.isFile() && names.length === 0 ? bytesOf(entry) : undefined;
    }
  }
  return undefined;
}

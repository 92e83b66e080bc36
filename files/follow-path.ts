// Goes down a path a name at a time, through symbolic links, as the kernel would.
import { lstat, readlink } from 'node:fs/promises';
import { bytesOf, rawOf, resolveRaw, ROOT, type RawPath } from './raw-path.js';

const MAX_LINKS = 40;

const namesIn = (path: Buffer): RawPath[] =>
  rawOf(path)
    .split('/')
    .filter((name) => name.length > 0);

/**
 * `beforeStep` is called before each name is looked up, and ends the walk by returning `false`.
 * The result is the regular file at the end, if there is one, with no link left in its path.
 */
export async function followPath(
  path: Buffer,
  beforeStep: (folder: RawPath, name: RawPath, isLast: boolean) => boolean,
): Promise<Buffer | undefined> {
  const names = namesIn(path);
  let folder = ROOT;
  for (let links = 0, name; links <= MAX_LINKS && (name = names.shift());) {
    if (!beforeStep(folder, name, names.length === 0)) break;
    const entry = resolveRaw(folder, name);
    const stats = await lstat(bytesOf(entry)).catch(() => undefined);
    if (stats?.isSymbolicLink()) {
      const target = await readlink(bytesOf(entry), 'buffer').catch(() => Buffer.alloc(0));
      names.unshift(...namesIn(target));
      if (rawOf(target).startsWith('/')) folder = ROOT;
      links++;
    } else if (stats?.isDirectory()) {
      folder = entry;
    } else {
      return stats?.isFile() && names.length === 0 ? bytesOf(entry) : undefined;
    }
  }
  return undefined;
}

// What a program may pass as a path, and how that goes on the bus.
import { checkPathLength, MAX_PATH_BYTES } from '../bus/paths.js';
import { asAnswer } from '../bus/text.js';
import { badArgument } from '../matcher/rules/arguments.js';
import { folderEnd, nameEnd, nameStart, SLASH } from '../matcher/path.js';
import { decodeBytes, encodeText, isWellFormed } from '../matcher/unicode/text.js';

/** A path or a bare name, as text or bytes, or a `file:` URL. A trailing slash marks a folder. */
export type PathLike = string | Uint8Array | URL;
export type Path = string | Buffer;

/** Stands in for a NUL, which ends a path on the bus: one character too, and equal to no valid one. */
const NEVER_VALID = 0xff;
/** In UTF-8, for one UTF-16 unit. */
const MAX_BYTES_A_UNIT = 3;

/** Throws at the door, so that one bad path cannot fail the calls that would travel with it. */
export function toPath(given: PathLike): Path {
  let path: Path;
  if (typeof given === 'string') path = given.startsWith('file:/') ? fromUrl(new URL(given)) : given;
  else if (given instanceof Uint8Array) path = Buffer.from(given);
  else if (given instanceof URL) path = fromUrl(given);
  else throw badArgument('a path', 'a string, a Buffer or a file: URL', given);
  if (path.length > MAX_PATH_BYTES / MAX_BYTES_A_UNIT) checkPathLength(toBytes(path).length);
  return path;
}

export function toPaths(given: readonly PathLike[]): Path[] {
  if (!Array.isArray(given)) throw badArgument('the paths', 'an array', given);
  const paths = new Array<Path>(given.length);
  for (let i = 0; i < given.length; i++) paths[i] = toPath(given[i] as PathLike);
  return paths;
}

/** `fileURLToPath` refuses a name that is not UTF-8. */
function fromUrl(url: URL): Path {
  if (url.protocol !== 'file:' || url.host !== '') throw badArgument('a URL', 'a local file: URL', url.href);
  const parts = url.pathname.split(/%([0-9a-f]{2})/i);
  const bytes = Buffer.concat(parts.map((part, i) => Buffer.from(part, i % 2 === 1 ? 'hex' : 'utf8')));
  const text = decodeBytes(bytes);
  return isWellFormed(text) ? text : bytes;
}

export function toBytes(path: Path): Buffer {
  const bytes = typeof path === 'string' ? encodeText(path) : path;
  return bytes.includes(0) ? Buffer.from(bytes.map((byte) => byte || NEVER_VALID)) : bytes;
}

/** Each path followed by a NUL. They are written one by one, as joining them takes four times as long. */
export function packPaths(paths: readonly Path[]): Buffer {
  let room = 0;
  for (const path of paths) room += path.length * (typeof path === 'string' ? MAX_BYTES_A_UNIT : 1) + 1;
  const packed = Buffer.allocUnsafe(room);
  let at = 0;
  for (const path of paths) {
    const isPlain = typeof path === 'string' && isWellFormed(path) && !path.includes('\0');
    at += isPlain ? packed.write(path, at) : toBytes(path).copy(packed, at);
    packed[at++] = 0;
  }
  return packed.subarray(0, at);
}

export function nameOf(path: Path): string {
  const bytes = typeof path === 'string' ? encodeText(path) : path;
  const end = nameEnd(bytes, 0, bytes.length);
  return decodeBytes(bytes, nameStart(bytes, 0, end), end);
}

function spellFolder(path: Path): string | undefined {
  const bytes = toBytes(path);
  if (bytes[0] !== SLASH) return undefined;
  const end = folderEnd(bytes, 0, nameStart(bytes, 0, nameEnd(bytes, 0, bytes.length)));
  return asAnswer(bytes.toString('utf8', 0, end));
}

/** Neighbours mostly share their folder. `prefix` is all that stands before the name. */
let last: { prefix: string; folder: string | undefined } = { prefix: '', folder: undefined };

/** As `directoryChanged` spells it. Only an absolute path has one. */
export function folderOf(path: Path): string | undefined {
  if (typeof path !== 'string' || path.endsWith('/')) return spellFolder(path);
  const prefix = path.slice(0, path.lastIndexOf('/') + 1);
  if (prefix !== last.prefix) last = { prefix, folder: spellFolder(path) };
  return last.folder;
}

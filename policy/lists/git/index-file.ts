// Git's index, of which only the tracked paths are kept. gitformat-index(5) describes the file.
import { builtIn } from '../../../files/built-in.js';
import { ascii, bytesOf, childOf, rawOf, type RawPath } from '../../../files/raw-path.js';
import { runInSlices } from '../../time-slicing/in-slices.js';
import type { ListFormat, ParsedList } from '../list-files.js';

/** Version 4 stores a path as its difference from the last, so a small file can stand for very long paths. */
const MAX_PATH_BYTES = 32 << 20;
const HASHES = [
  { algorithm: 'sha1', size: 20 },
  { algorithm: 'sha256', size: 32 },
] as const;
const HEADER_BYTES = 12;
/** Times, device, inode, mode, owner, group and size. */
const STAT_BYTES = 40;
const HAS_MORE_FLAGS = 0x4000;
const SLASH = 0x2f;
/** The byte after the slash. A path with this in a slash's place sorts after all that are in that folder. */
const PAST_SLASH = rawOf(Buffer.of(SLASH + 1));

class Damage extends Error {}

/** The other half of a split index. */
interface Link {
  /** In hex. The file is `sharedindex.` and this. */
  readonly hash: string;
  /** The runs of its entries that no longer count, in order: the first of each, and the one after its last. */
  readonly deleted: readonly (readonly [number, number])[];
}

export class IndexFile implements ParsedList {
  constructor(
    /** The paths, sorted by their bytes. `ends` says where each one ends. */
    readonly paths: Buffer = Buffer.alloc(0),
    readonly ends: readonly number[] | Int32Array = [],
    readonly link?: Link,
    readonly flaw?: string,
  ) {}

  get bytes(): number {
    return this.paths.length + 4 * this.ends.length;
  }

  /**
   * The names directly in a folder that are tracked or hold a tracked file. `folder` is the path from the top of the
   * work tree. Nothing if a sparse index has left that folder's content out.
   */
  *namesIn(folder: RawPath, deleted: Link['deleted'] = []): Generator<void, RawPath[] | undefined> {
    const prefix = folder.length === 0 ? folder : childOf(folder, ascii(''));
    for (let end = prefix.indexOf('/') + 1; end > 0; end = prefix.indexOf('/', end) + 1) {
      const index = this.#firstFrom(prefix.slice(0, end));
      if (index < this.ends.length && this.#pathAt(index) === prefix.slice(0, end)) return undefined;
    }
    const names: RawPath[] = [];
    let run = 0;
    for (let index = this.#firstFrom(prefix); index < this.ends.length; yield) {
      while (run < deleted.length && deleted[run][1] <= index) run++;
      if (run < deleted.length && deleted[run][0] <= index) {
        index = deleted[run][1];
        continue;
      }
      const path = this.#pathAt(index);
      if (!path.startsWith(prefix)) break;
      const slash = path.indexOf('/', prefix.length);
      names.push(path.slice(prefix.length, slash < 0 ? undefined : slash));
      index =
        slash < 0 ? index + 1 : Math.max(index + 1, this.#firstFrom(path.slice(0, slash).concat(PAST_SLASH)));
    }
    return names;
  }

  #pathAt(index: number): RawPath {
    return rawOf(this.paths, this.ends[index - 1] ?? 0, this.ends[index]);
  }

  /** The index of the first path that does not sort before this one. */
  #firstFrom(path: RawPath): number {
    const bytes = bytesOf(path);
    let low = 0;
    for (let high = this.ends.length; low < high;) {
      const middle = (low + high) >> 1;
      if (bytes.compare(this.paths, this.ends[middle - 1] ?? 0, this.ends[middle]) > 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** The runs of ones in an EWAH bitmap. Each marker word stands for a run of equal words, and some plain words follow it. */
function runsIn(bitmap: Buffer): [number, number][] {
  const runs: [number, number][] = [];
  const end = 8 + 8 * bitmap.readUInt32BE(4);
  let position = 0;
  const note = (isSet: boolean, length: number): void => {
    if (isSet && runs.at(-1)?.[1] === position) runs.at(-1)![1] += length;
    else if (isSet && length > 0) runs.push([position, position + length]);
    position += length;
    if (runs.length > 1 << 18) throw new Damage();
  };
  for (let at = 8; at < end;) {
    const marker = bitmap.readBigUInt64BE(at);
    at += 8;
    note((marker & 1n) === 1n, 64 * Number((marker >> 1n) & 0xffffffffn));
    for (let plain = Number(marker >> 33n); plain > 0; plain--, at += 8)
      for (const half of [bitmap.readUInt32BE(at + 4), bitmap.readUInt32BE(at)])
        for (let bit = 0; bit < 32; bit++) note(((half >>> bit) & 1) === 1, 1);
  }
  return runs;
}

function linkIn(extensions: Buffer, hashSize: number): Link | undefined {
  let link: Link | undefined;
  for (let at = 0; at < extensions.length;) {
    const name = extensions.toString('ascii', at, at + 4);
    const end = at + 8 + extensions.readUInt32BE(at + 4);
    // An extension that starts with a capital may be passed over. Git itself refuses any other that it does not know.
    if (end > extensions.length || !/^(?:[A-Z]|link$|sdir$)/.test(name)) throw new Damage();
    const content = extensions.subarray(at + 8, end);
    if (name === 'link' && content.subarray(0, hashSize).some(Boolean))
      link = {
        hash: content.toString('hex', 0, hashSize),
        deleted: content.length > hashSize ? runsIn(content.subarray(hashSize)) : [],
      };
    at = end;
  }
  return link;
}

/** `body` is the file without its checksum. Throws a `Damage`, or a `RangeError` if the file ends too soon. */
function* parsing(body: Buffer, hashSize: number): Generator<void, IndexFile> {
  const version = body.readUInt32BE(4);
  const count = body.readUInt32BE(8);
  if (
    body.toString('ascii', 0, 4) !== 'DIRC' ||
    version < 2 ||
    version > 4 ||
    count > body.length / STAT_BYTES
  )
    throw new Damage();
  const ends = new Int32Array(count);
  let paths = Buffer.allocUnsafe(body.length);
  let size = 0;
  let at = HEADER_BYTES;
  for (let i = 0; i < count; i++) {
    const entry = at;
    const flags = body.readUInt16BE(at + STAT_BYTES + hashSize);
    at += STAT_BYTES + hashSize + (flags & HAS_MORE_FLAGS ? 4 : 2);
    const lastStart = ends[i - 2] ?? 0;
    let kept = 0;
    if (version === 4) {
      let dropped = body.readUInt8(at) & 0x7f;
      while (body[at++] & 0x80) dropped = (dropped + 1) * 128 + (body.readUInt8(at) & 0x7f);
      kept = size - lastStart - dropped;
    }
    const end = body.indexOf(0, at);
    const length = kept + end - at;
    if (end < 0 || kept < 0 || (flags & 0xfff) !== Math.min(length, 0xfff)) throw new Damage();
    if (size + length > MAX_PATH_BYTES) return flawed('its paths take over 32 MiB');
    if (size + length > paths.length)
      paths = Buffer.concat([paths], Math.min(MAX_PATH_BYTES, 2 * (size + length)));
    size += paths.copy(paths, size, lastStart, lastStart + kept);
    size += body.copy(paths, size, at, end);
    ends[i] = size;
    // Before version 4, NULs fill each entry up to a multiple of eight bytes.
    at = version === 4 ? end + 1 : entry + ((end - entry + 8) & ~7);
    if (i % 256 === 0) yield;
  }
  if (at > body.length) throw new Damage();
  return new IndexFile(Buffer.from(paths.subarray(0, size)), ends, linkIn(body.subarray(at), hashSize));
}

const flawed = (reason: string): IndexFile =>
  new IndexFile(undefined, undefined, undefined, `was skipped: ${reason}`);

export const INDEX: ListFormat<IndexFile> = {
  name: 'git index',
  /** The file does not say which hash it uses, but only one fits. With index.skipHash, the checksum is all zeros. */
  async parse(bytes) {
    const { createHash } = builtIn('crypto');
    for (const { algorithm, size } of HASHES) {
      const body = bytes.subarray(0, -size);
      const checksum = bytes.subarray(-size);
      if (checksum.some(Boolean) && !createHash(algorithm).update(body).digest().equals(checksum)) continue;
      try {
        return await runInSlices(parsing(body, size));
      } catch (error) {
        if (!(error instanceof Damage || error instanceof RangeError)) throw error;
      }
    }
    return flawed('it is damaged');
  },
};

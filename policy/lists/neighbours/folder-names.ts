// The names in one folder, and for each wildcard that asks for a neighbour, a hash table of the stems that have one.
// The tables point into the names' own bytes, so a million names take no object each.
import type { PathList } from '../../../bus/interface.js';
import { PathListBuilder } from '../../../bus/paths.js';
import type { RuleSet } from '../../../matcher/rules/rule-set.js';
import { fold, type CharHandling } from '../../../matcher/unicode/characters.js';
import { compose } from '../../../matcher/unicode/equivalence.js';
import { decodeBytes } from '../../../matcher/unicode/text.js';
import type { Neighbour } from '../../rules/rule-groups.js';
import { inSlices, matchInSlices } from '../../time-slicing/in-slices.js';

/** No file system takes a longer name. */
export const MAX_NAME_BYTES = 1024;
/** Only a wildcard such as `*?*` gives a name more than one stem. */
const MAX_STEMS = 1_400_000;
const SPLIT_BYTES = 1024;

const tails = new Int32Array(2 * (MAX_NAME_BYTES + 1));
const fits = new Uint8Array(MAX_NAME_BYTES + 1);
const NO_STEM = [0];

/** The length of each start of the name after which the rest matches. With no `afterStem`, all names have the same stem. */
export function stemsOf(
  bytes: Buffer,
  start: number,
  end: number,
  afterStem: RuleSet | undefined,
): readonly number[] {
  if (!afterStem) return NO_STEM;
  let count = 0;
  for (let at = start; at <= end; at++) {
    // A stem does not end inside a character.
    if (at > start && at < end && bytes[at] >> 6 === 2 && bytes[at - 1] >= 0x80) continue;
    tails[2 * count] = at;
    tails[2 * count++ + 1] = end;
  }
  afterStem.matchAnyBatch(bytes, tails, 0, count, fits);
  const lengths: number[] = [];
  for (let n = 0; n < count; n++) if (fits[n] === 1) lengths.push(tails[2 * n] - start);
  return lengths;
}

/** The same for two stems that compare equal. */
function folded(bytes: Buffer, start: number, end: number, handling: CharHandling): number[] {
  const text = decodeBytes(bytes, start, end);
  return Array.from(handling === 'equivalence' ? compose(text) : text, (character) =>
    fold(character.codePointAt(0)!, handling),
  );
}

const mix = (hash: number, code: number): number => Math.imul(hash ^ code, 0x01000193);
/** Whoever names the files must not be able to make their stems collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

function hashOf(bytes: Buffer, start: number, end: number, handling: CharHandling): number {
  let hash = SEED;
  let at = start;
  while (at < end && bytes[at] < 0x80) hash = mix(hash, fold(bytes[at++], handling));
  if (at < end) hash = folded(bytes, start, end, handling).reduce(mix, SEED);
  return hash ^ (hash >>> 15);
}

function areSameBytes(a: Buffer, aStart: number, b: Buffer, bStart: number, length: number): boolean {
  let n = 0;
  while (n < length && a[aStart + n] === b[bStart + n]) n++;
  return n === length;
}

class Stems {
  readonly #names: PathList;
  readonly #handling: CharHandling;
  /** For each slot: the index of a name plus one, the hash of a stem of that name, and the stem's length. */
  #entries = new Int32Array(16);
  #hashes = new Int32Array(16);
  #lengths = new Uint16Array(16);
  #count = 0;

  constructor(names: PathList, handling: CharHandling) {
    this.#names = names;
    this.#handling = handling;
  }

  get bytes(): number {
    return 10 * this.#entries.length;
  }

  /** Two names for a stem are enough: one of them is not the name that is asked about. */
  add(index: number, length: number): void {
    const { bytes, bounds } = this.#names;
    const start = bounds[2 * index];
    const hash = hashOf(bytes, start, start + length, this.#handling);
    const first = this.#find(hash, bytes, start, length, () => true);
    if (first === index || this.#count === MAX_STEMS) return;
    if (first >= 0 && this.#find(hash, bytes, start, length, (other) => other !== first) >= 0) return;
    if (++this.#count > 0.7 * this.#entries.length) this.#grow();
    this.#place(index + 1, hash, length);
  }

  /** The index of another name that has this name's stem, or -1. */
  neighbourOf(bytes: Buffer, start: number, end: number, stemLength: number): number {
    const { bytes: names, bounds } = this.#names;
    const isAnother = (index: number): boolean =>
      bounds[2 * index + 1] - bounds[2 * index] !== end - start ||
      !areSameBytes(names, bounds[2 * index], bytes, start, end - start);
    return this.#find(
      hashOf(bytes, start, start + stemLength, this.#handling),
      bytes,
      start,
      stemLength,
      isAnother,
    );
  }

  #find(
    hash: number,
    bytes: Buffer,
    start: number,
    length: number,
    isWanted: (index: number) => boolean,
  ): number {
    const mask = this.#entries.length - 1;
    for (let slot = hash & mask; this.#entries[slot] !== 0; slot = (slot + 1) & mask) {
      const index = this.#entries[slot] - 1;
      if (this.#hashes[slot] === hash && isWanted(index) && this.#hasStem(slot, bytes, start, length))
        return index;
    }
    return -1;
  }

  #hasStem(slot: number, bytes: Buffer, start: number, length: number): boolean {
    const { bytes: names, bounds } = this.#names;
    const own = bounds[2 * (this.#entries[slot] - 1)];
    if (length === this.#lengths[slot] && areSameBytes(names, own, bytes, start, length)) return true;
    const ownCodes = folded(names, own, own + this.#lengths[slot], this.#handling);
    return ownCodes.join() === folded(bytes, start, start + length, this.#handling).join();
  }

  #place(entry: number, hash: number, length: number): void {
    const mask = this.#entries.length - 1;
    let slot = hash & mask;
    while (this.#entries[slot] !== 0) slot = (slot + 1) & mask;
    this.#entries[slot] = entry;
    this.#hashes[slot] = hash;
    this.#lengths[slot] = length;
  }

  #grow(): void {
    const old = { entries: this.#entries, hashes: this.#hashes, lengths: this.#lengths };
    const size = 2 * old.entries.length;
    this.#entries = new Int32Array(size);
    this.#hashes = new Int32Array(size);
    this.#lengths = new Uint16Array(size);
    for (let slot = 0; slot < old.entries.length; slot++)
      if (old.entries[slot] !== 0) this.#place(old.entries[slot], old.hashes[slot], old.lengths[slot]);
  }
}

export type NeighbourFinder = Pick<Stems, 'neighbourOf'>;

/** Past this, the tables that were made first are dropped. */
const MAX_TABLE_BYTES = 24 << 20;

export class FolderNames {
  readonly #names: PathList;
  readonly #tables = new Map<Neighbour, Stems>();

  private constructor(names: PathList) {
    this.#names = names;
  }

  /** Each name ends in a NUL. */
  static async of(bytes: Buffer): Promise<FolderNames> {
    const list = new PathListBuilder();
    await inSlices(Math.ceil(bytes.length / SPLIT_BYTES), (_, to) => list.splitUpTo(bytes, to * SPLIT_BYTES));
    return new FolderNames(list.finish(bytes));
  }

  /** The memory that it holds. */
  get bytes(): number {
    return this.#names.bytes.length + this.#names.bounds.buffer.byteLength + this.#tableBytes;
  }

  get #tableBytes(): number {
    return [...this.#tables.values()].reduce((sum, table) => sum + table.bytes, 0);
  }

  nameAt(index: number): Buffer {
    return this.#names.bytes.subarray(this.#names.bounds[2 * index], this.#names.bounds[2 * index + 1]);
  }

  async finderOf(neighbour: Neighbour): Promise<NeighbourFinder> {
    const known = this.#tables.get(neighbour);
    if (known) return known;
    const { bytes, bounds, count } = this.#names;
    const table = new Stems(this.#names, neighbour.charHandling);
    const matches = new Uint8Array(count);
    await matchInSlices(count, (from, to) => {
      neighbour.names.matchAnyBatch(bytes, bounds, from, to, matches);
      for (let i = from; i < to; i++) {
        if (matches[i] === 0 || bounds[2 * i + 1] - bounds[2 * i] > MAX_NAME_BYTES) continue;
        for (const length of stemsOf(bytes, bounds[2 * i], bounds[2 * i + 1], neighbour.afterStem))
          table.add(i, length);
      }
    });
    for (const older of this.#tables.keys())
      if (this.#tableBytes + table.bytes > MAX_TABLE_BYTES) this.#tables.delete(older);
    this.#tables.set(neighbour, table);
    return table;
  }
}

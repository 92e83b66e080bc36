// A stem is the text that a leading star stands for in both wildcards of a rule. This is a hash table from each stem to
// the names that have it. It holds only numbers, so a million names take no object each.
import type { RuleSet } from '../../../matcher/rules/rule-set.js';
import { fold, type CharHandling } from '../../../matcher/unicode/characters.js';
import { compose } from '../../../matcher/unicode/equivalence.js';
import { decodeBytes } from '../../../matcher/unicode/text.js';

/** No file system takes a longer name. */
export const MAX_NAME_BYTES = 1024;
/** Only a wildcard such as `*?*` gives a name more than one stem. */
const MAX_STEMS = 1 << 20;

const tails = new Int32Array(2 * (MAX_NAME_BYTES + 1));
const fits = new Uint8Array(MAX_NAME_BYTES + 1);
const NO_STEM = [0];

/** The length of each start of the name after which the rest matches. With no `afterStem`, all names have the same stem. */
export function stemsOf(name: Buffer, afterStem: RuleSet | undefined): readonly number[] {
  if (!afterStem) return NO_STEM;
  if (name.length > MAX_NAME_BYTES) return [];
  let count = 0;
  for (let at = 0; at <= name.length; at++) {
    // A stem does not end inside a character.
    if (at > 0 && at < name.length && name[at] >> 6 === 2 && name[at - 1] >= 0x80) continue;
    tails[2 * count] = at;
    tails[2 * count++ + 1] = name.length;
  }
  afterStem.matchAnyBatch(name, tails, 0, count, fits);
  const lengths: number[] = [];
  for (let n = 0; n < count; n++) if (fits[n] === 1) lengths.push(tails[2 * n]);
  return lengths;
}

/** The same for two stems that compare equal. */
function folded(name: Buffer, length: number, handling: CharHandling): number[] {
  const text = decodeBytes(name, 0, length);
  return Array.from(handling === 'equivalence' ? compose(text) : text, (character) =>
    fold(character.codePointAt(0)!, handling),
  );
}

const mix = (hash: number, code: number): number => Math.imul(hash ^ code, 0x01000193);
/** Whoever names the files must not be able to make their stems collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

function hashOf(name: Buffer, length: number, handling: CharHandling): number {
  let hash = SEED;
  let at = 0;
  while (at < length && name[at] < 0x80) hash = mix(hash, fold(name[at++], handling));
  if (at < length) hash = folded(name, length, handling).reduce(mix, SEED);
  return (hash ^ (hash >>> 15)) >> 1;
}

/** A record has four numbers. NEXT is the offset of the next record in the same bucket, or 0. */
const NEXT = 0;
const HASH = 1;
const NAME = 2;
const LENGTH = 3;
const RECORD = 4;

/** The first `length` bytes of a name. */
interface Stem {
  readonly name: Buffer;
  readonly length: number;
}

export class Stems {
  /** The hashes of the stems that a question has looked up. */
  asked = new Set<number>();
  /** Some name has matched both wildcards of a rule, so one neighbour may not be enough. */
  needsTwo = false;
  readonly #nameAt: (index: number) => Buffer | undefined;
  readonly #handling: CharHandling;
  #buckets = new Int32Array(4);
  #records = new Int32Array(4 * RECORD);
  #end = RECORD;

  /** `nameAt` gives nothing for a name that has gone. */
  constructor(nameAt: (index: number) => Buffer | undefined, handling: CharHandling) {
    this.#nameAt = nameAt;
    this.#handling = handling;
  }

  get bytes(): number {
    return this.#buckets.byteLength + this.#records.byteLength + 16 * this.asked.size;
  }

  add(index: number, name: Buffer, length: number): void {
    if (this.#end === RECORD * MAX_STEMS) return;
    if (this.#end === this.#records.length) this.#grow();
    this.#records[this.#end + HASH] = hashOf(name, length, this.#handling);
    this.#records[this.#end + NAME] = index;
    this.#records[this.#end + LENGTH] = length;
    this.#link(this.#end);
    this.#end += RECORD;
  }

  /** The other names that have this name's stem, but no more than `most`. */
  neighboursOf(name: Buffer, length: number, most = 1): Stem[] {
    const hash = hashOf(name, length, this.#handling);
    this.asked.add(hash);
    return this.#find(hash, name, length, most, true);
  }

  /** Differs before and after a change if an answer about this stem may differ. Nothing if nobody has asked. */
  stateOf(name: Buffer, length: number): string | undefined {
    const hash = hashOf(name, length, this.#handling);
    if (!this.asked.has(hash)) return undefined;
    const found = this.#find(hash, name, length, this.needsTwo ? 2 : 1, false);
    return this.needsTwo && found.length === 1 ? `/${decodeBytes(found[0].name)}` : String(found.length);
  }

  #find(hash: number, name: Buffer, length: number, most: number, skipsName: boolean): Stem[] {
    const records = this.#records;
    const bucket = hash & (this.#buckets.length - 1);
    const found: Stem[] = [];
    for (let at = this.#buckets[bucket]; at !== 0 && found.length < most; at = records[at + NEXT]) {
      if (records[at + HASH] !== hash) continue;
      const other = this.#nameAt(records[at + NAME]);
      // Or each search would pass all the names that have gone.
      if (!other && at === this.#buckets[bucket]) this.#buckets[bucket] = records[at + NEXT];
      if (!other || found[0]?.name.equals(other) || !this.#areSame(name, length, other, records[at + LENGTH]))
        continue;
      if (skipsName && other.length === name.length && other.equals(name)) this.needsTwo = true;
      else found.push({ name: other, length: records[at + LENGTH] });
    }
    return found;
  }

  #areSame(name: Buffer, length: number, other: Buffer, otherLength: number): boolean {
    let same = 0;
    while (same < length && name[same] === other[same]) same++;
    if (same === length && length === otherLength) return true;
    return folded(name, length, this.#handling).join() === folded(other, otherLength, this.#handling).join();
  }

  #link(at: number): void {
    const bucket = this.#records[at + HASH] & (this.#buckets.length - 1);
    this.#records[at + NEXT] = this.#buckets[bucket];
    this.#buckets[bucket] = at;
  }

  #grow(): void {
    const old = this.#records;
    this.#records = new Int32Array(2 * old.length);
    this.#records.set(old);
    this.#buckets = new Int32Array(2 * this.#buckets.length);
    for (let at = RECORD; at < this.#end; at += RECORD) this.#link(at);
  }
}

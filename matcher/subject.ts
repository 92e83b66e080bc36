// The text that patterns are being tried on, and sets of positions in it, one bit each. There is one text at a
// time, so that all lists of patterns share this memory and a name costs no allocation.
import { OUT_OF_STEPS } from './budget.js';
import { toLower } from './characters.js';
import { plainest } from './equivalence.js';
import { decodeBytes, widthOf } from './text.js';

/** In characters. Any path fits. */
const MAX_LENGTH = 1 << 16;
const MAX_WORDS = (MAX_LENGTH >> 5) + 1;

/** The bucket of every character outside ASCII, beside those that it shares with its other cases. */
export const WIDE = 1 << 31;

const ASCII_BUCKETS = Int32Array.from({ length: 0x80 }, (_, code) => {
  const letter = toLower(code) - 0x61;
  if (letter >= 0 && letter < 26) return 1 << letter;
  if (code >= 0x30 && code <= 0x39) return 1 << (26 + (code & 1));
  return 1 << (code === 0x2e ? 28 : 29 + (code & 1));
});

/** Characters are sorted into 32 buckets, so that one number says roughly which of them a text has. */
export const bucketOf = (code: number): number => (code < 0x80 ? ASCII_BUCKETS[code] : 1 << (code % 31));

export const codes = new Int32Array(MAX_LENGTH);
/** The buckets of each character. */
export const bucketsAt = new Int32Array(MAX_LENGTH + 1);
/** The buckets of all characters from each position on. */
export const bucketsFrom = new Int32Array(MAX_LENGTH + 1);

/**
 * A set of positions is `subject.words` numbers here, and is named by the offset of the first. Sets that last
 * as long as the text fill the upper half, and the working sets the lower one.
 */
export const bits = new Int32Array(1 << 20);
export const WORKING_SETS_END = bits.length / 2;

/** Where each ASCII character stands. */
const places = new Int32Array(0x80 * MAX_WORDS);

const NO_BYTES: Buffer = Buffer.alloc(0);

class Subject {
  /** In characters. Position `length` is the end of the text. */
  length = 0;
  words = 1;
  /** The positions that exist in the last word. */
  lastWord = 1;
  /** The text is too long, and only `text` is of use. */
  isTooLong = false;
  /** Changes whenever the lasting sets are dropped. */
  version = 0;

  #nextLasting = WORKING_SETS_END;
  #hasPlaces = false;
  #text: string | undefined;
  equates = false;
  #bytes = NO_BYTES;
  #start = 0;

  get text(): string {
    return (this.#text ??= this.#bytes.toString('latin1', this.#start, this.#start + this.length));
  }

  /** `equates` says whether some pattern compares characters by equivalence. */
  setText(text: string, equates: boolean): void {
    this.#forget();
    let length = 0;
    let at = 0;
    for (; at < text.length && length < MAX_LENGTH; length++) {
      const unit = text.charCodeAt(at);
      const code = unit < 0xd800 ? unit : text.codePointAt(at)!;
      codes[length] = code;
      at += widthOf(code);
    }
    this.#finish(length, equates);
    this.isTooLong = at < text.length;
    this.#text = text;
  }

  /** With `byteWise` each byte is a character. Otherwise they are UTF-8. */
  setBytes(bytes: Buffer, start: number, end: number, equates: boolean, byteWise = false): void {
    this.#forget();
    let all = 0;
    if (end - start <= MAX_LENGTH) for (let at = start; at < end; at++) all |= codes[at - start] = bytes[at];
    if (end - start > MAX_LENGTH || (all >= 0x80 && !byteWise))
      return this.setText(
        byteWise ? bytes.toString('latin1', start, end) : decodeBytes(bytes, start, end),
        equates,
      );
    this.#finish(end - start, equates);
    this.#bytes = bytes;
    this.#start = start;
  }

  /** As `setText`, but quick if this is the text already. */
  restore(text: string, equates: boolean): void {
    if (text === this.#text && equates === this.equates) this.#dropLastingSets();
    else this.setText(text, equates);
  }

  /** An empty set that lasts until `version` changes. Throws `OUT_OF_STEPS` if there is no room. */
  newLastingSet(): number {
    const set = this.#nextLasting;
    if (set + this.words > bits.length) throw OUT_OF_STEPS;
    this.#nextLasting += this.words;
    for (let word = 0; word < this.words; word++) bits[set + word] = 0;
    return set;
  }

  /** Adds to `set` the positions before each occurrence of an ASCII character. */
  addPlacesOf(code: number, set: number): void {
    const { words, length } = this;
    if (!this.#hasPlaces) {
      this.#hasPlaces = true;
      for (let at = 0; at < length; at++)
        if (codes[at] < 0x80) places[codes[at] * words + (at >> 5)] |= 1 << at;
    }
    for (let word = 0; word < words; word++) bits[set + word] |= places[code * words + word];
  }

  #forget(): void {
    const { words, length } = this;
    if (this.#hasPlaces)
      for (let at = 0; at < length; at++) places[(codes[at] & 0x7f) * words + (at >> 5)] = 0;
    this.#hasPlaces = this.isTooLong = false;
    this.#text = undefined;
    this.#bytes = NO_BYTES;
  }

  #finish(length: number, equates: boolean): void {
    this.length = length;
    this.words = (length >> 5) + 1;
    this.lastWord = (-1 >>> (31 - (length & 31))) | 0;
    this.equates = equates;
    this.#dropLastingSets();
    let following = (bucketsAt[length] = bucketsFrom[length] = 0);
    for (let at = length - 1; at >= 0; at--) {
      const code = codes[at];
      bucketsFrom[at] =
        following |=
        bucketsAt[at] =
          code < 0x80 ? ASCII_BUCKETS[code] : wideBuckets(code, equates);
    }
  }

  #dropLastingSets(): void {
    this.#nextLasting = WORKING_SETS_END;
    this.version++;
  }
}

const wideBuckets = (code: number, equates: boolean): number =>
  WIDE | bucketOf(code) | bucketOf(toLower(code)) | (equates ? bucketOf(plainest(code)) : 0);

export const subject = new Subject();

// The text that patterns are being tried on, and sets of positions in it, one bit each. There is one text at a
// time, so that all lists of patterns share this memory and a name costs no allocation.
//
// Those who use the arrays copy them into constants of their own module. V8 builds such a constant into the
// code, but looks an imported or exported one up at each use, which makes a search half again as slow.
import { OUT_OF_STEPS } from '../budget.js';
import { fold, toLower, type CharHandling } from '../unicode/characters.js';
import { plainest } from '../unicode/equivalence.js';
import { decodeBytes, widthOf } from '../unicode/text.js';

/** In characters. Any path fits. */
const MAX_LENGTH = 1 << 16;
const MAX_WORDS = (MAX_LENGTH >> 5) + 1;
/** About a millisecond for each 200,000. A search that needs more is done another way. */
const WORK = 1_000_000;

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

const HANDLINGS: readonly CharHandling[] = ['case-sensitive', 'case-insensitive', 'equivalence'];

/** A number for each ASCII literal. */
export const slotOf = (folded: number, handling: CharHandling): number =>
  0x80 * HANDLINGS.indexOf(handling) + folded;

const codes = new Int32Array(MAX_LENGTH);
const bucketsFrom = new Int32Array(MAX_LENGTH + 1);
const places = new Int32Array(HANDLINGS.length * 0x80 * MAX_WORDS);
const bits = new Int32Array(1 << 20);
/** The working sets fill `bits` up to here, and those that last as long as the text from here on. */
const LASTING_SETS = bits.length / 2;

const NO_BYTES: Buffer = Buffer.alloc(0);

class Subject {
  readonly codes = codes;
  /** The buckets of all characters from each position on. */
  readonly bucketsFrom = bucketsFrom;
  /** A set of positions is `words` numbers here, and is named by the offset of the first. */
  readonly bits = bits;
  /** For each slot, the set of positions before a character that its literal takes. See `placesOf`. */
  readonly places = places;

  /** In characters. Position `length` is the end of the text. */
  length = 0;
  words = 1;
  /** The positions that exist in the last word. */
  lastWord = 1;
  /** The text is too long, and only `text` is of use. */
  isTooLong = false;
  /** Whether some pattern compares characters by equivalence. */
  equates = false;
  /** Changes whenever the lasting sets are dropped. */
  version = 0;
  /** Since `startSearch`, counted roughly in words of sets. */
  work = 0;

  #nextLasting = LASTING_SETS;
  /** The handlings whose places have been found, one bit each. */
  #placed = 0;
  #text: string | undefined;
  #bytes = NO_BYTES;
  #start = 0;

  get text(): string {
    return (this.#text ??= this.#bytes.toString('latin1', this.#start, this.#start + this.length));
  }

  get hasWide(): boolean {
    return bucketsFrom[0] < 0 || this.isTooLong;
  }

  setText(text: string, equates: boolean): void {
    const { length } = text;
    if (length > MAX_LENGTH) return this.#setWideText(text, equates);
    for (let at = length - 1, following = 0; at >= 0; at--) {
      const code = text.charCodeAt(at);
      if (code >= 0x80) return this.#setWideText(text, equates);
      codes[at] = code;
      bucketsFrom[at] = following |= ASCII_BUCKETS[code];
    }
    this.#begin(length, equates, text);
  }

  /** With `byteWise` each byte is a character. Otherwise they are UTF-8. */
  setBytes(bytes: Buffer, start: number, end: number, equates: boolean, byteWise = false): void {
    let at = end - start - 1;
    for (let following = 0; at >= 0 && at < MAX_LENGTH; at--) {
      const code = bytes[start + at];
      if (code >= 0x80) break;
      codes[at] = code;
      bucketsFrom[at] = following |= ASCII_BUCKETS[code];
    }
    if (at >= 0)
      return this.#setWideText(
        byteWise ? bytes.toString('latin1', start, end) : decodeBytes(bytes, start, end),
        equates,
      );
    this.#begin(end - start, equates, undefined);
    this.#bytes = bytes;
    this.#start = start;
  }

  /** As `setText`, but quick if this is the text already. */
  restore(text: string, equates: boolean): void {
    if (text !== this.#text || equates !== this.equates) this.setText(text, equates);
  }

  #setWideText(text: string, equates: boolean): void {
    let length = 0;
    let next = 0;
    while (next < text.length && length < MAX_LENGTH)
      next += widthOf((codes[length++] = text.codePointAt(next)!));
    this.#begin(length, equates, text);
    this.isTooLong = next < text.length;
    for (let at = length - 1; at >= 0; at--) bucketsFrom[at] = bucketsFrom[at + 1] | this.bucketsAt(at);
  }

  #begin(length: number, equates: boolean, text: string | undefined): void {
    bucketsFrom[length] = 0;
    this.length = length;
    this.words = (length >> 5) + 1;
    this.lastWord = ((2 << (length & 31)) - 1) | 0;
    this.isTooLong = false;
    this.equates = equates;
    this.#placed = 0;
    this.#text = text;
    this.#bytes = NO_BYTES;
  }

  /** The buckets of one character. */
  bucketsAt(at: number): number {
    if (at >= this.length) return 0;
    const code = codes[at];
    if (code < 0x80) return ASCII_BUCKETS[code];
    return WIDE | bucketOf(code) | bucketOf(toLower(code)) | (this.equates ? bucketOf(plainest(code)) : 0);
  }

  /** The offset of a slot's set in `places`. */
  placesOf(slot: number): number {
    if ((this.#placed & (1 << (slot >> 7))) === 0) this.#findPlaces(slot >> 7);
    return Math.imul(slot, this.words);
  }

  #findPlaces(handling: number): void {
    const { words, length } = this;
    const first = 0x80 * handling;
    places.fill(0, first * words, (first + 0x80) * words);
    for (let at = 0; at < length; at++) {
      const folded = handling === 0 ? codes[at] : fold(codes[at], HANDLINGS[handling]);
      if (folded < 0x80) places[Math.imul(first + folded, words) + (at >> 5)] |= 1 << at;
    }
    this.#placed |= 1 << handling;
  }

  startSearch(): void {
    this.work = 0;
    this.#nextLasting = LASTING_SETS;
    this.version++;
  }

  /** Throws `OUT_OF_STEPS`. */
  spend(work: number): void {
    if ((this.work += work) > WORK) throw OUT_OF_STEPS;
  }

  /** The working set after `set`. Throws `OUT_OF_STEPS` if there is no room. */
  setAfter(set: number): number {
    if (set + 2 * this.words > LASTING_SETS) throw OUT_OF_STEPS;
    return set + this.words;
  }

  /** An empty set that lasts until `version` changes. Throws `OUT_OF_STEPS` if there is no room. */
  newLastingSet(): number {
    const set = this.#nextLasting;
    if (set + this.words > bits.length) throw OUT_OF_STEPS;
    this.#nextLasting += this.words;
    for (let word = 0; word < this.words; word++) bits[set + word] = 0;
    return set;
  }
}

export const subject = new Subject();

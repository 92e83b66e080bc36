// A literal or a set, as the steps of a pattern use it.
import * as shared from './subject.js';
import { accepts, ANY_CHARACTER, type CharSet, type Literal } from '../syntax/tree.js';

const { bucketOf, subject, WIDE } = shared;
const { bits, codes, places } = subject;

const ALL_BUCKETS = -1;
const ASCII = Array.from({ length: 0x80 }, (_, code) => code);
const FEW_MEMBERS = 10;

/** Which characters a literal or a set takes, and where they stand in the subject. */
export class CharacterTest {
  readonly node: Literal | CharSet;
  /** Those of all characters that it takes, and perhaps more. */
  buckets: number;
  /** For every 16 ASCII characters: a bit for each that was asked about, and above those for each that passed. */
  readonly #ascii = [0, 0, 0, 0, 0, 0, 0, 0];
  /** The ASCII characters that it takes, if they are known to be few. */
  #members: readonly number[] | undefined;
  #isNarrowed: boolean;
  #positions = 0;
  #version = -1;

  constructor(node: Literal | CharSet) {
    this.node = node;
    this.#isNarrowed = node.kind === 'literal' || node === ANY_CHARACTER;
    this.buckets = node.kind === 'literal' ? bucketOf(node.folded) : ALL_BUCKETS;
    if (node.kind === 'literal')
      this.#members = [node.folded, node.folded - 0x20].filter(
        (code) => code >= 0 && code < 0x80 && this.takes(code),
      );
  }

  takes(code: number): boolean {
    if (code >= 0x80) return accepts(this.node, code);
    const slot = code >> 4;
    const bit = 1 << (code & 15);
    const known = this.#ascii[slot];
    if ((known & bit) !== 0) return (known & (bit << 16)) !== 0;
    const passes = accepts(this.node, code);
    this.#ascii[slot] = known | bit | (passes ? bit << 16 : 0);
    return passes;
  }

  /** Works out the buckets of a set. */
  narrow(): void {
    if (this.#isNarrowed) return;
    this.#isNarrowed = true;
    const members = ASCII.filter((code) => this.takes(code));
    this.buckets = members.reduce((buckets, code) => buckets | bucketOf(code), WIDE);
    if (members.length <= FEW_MEMBERS) this.#members = members;
  }

  /** The set of positions before a character that it takes. */
  positions(): number {
    return this.#version === subject.version ? this.#positions : this.#findPositions();
  }

  #findPositions(): number {
    const set = subject.newLastingSet();
    const { length } = subject;
    const members = this.#members;
    const { hasWide } = subject;
    if (members && !hasWide) {
      subject.spend(members.length * subject.words);
      for (let i = 0; i < members.length; i++) {
        const before = subject.placesOf(members[i]);
        for (let word = 0; word < subject.words; word++) bits[set + word] |= places[before + word];
      }
    } else if (this.node === ANY_CHARACTER) {
      for (let word = 0; word < subject.words; word++) bits[set + word] = -1;
      bits[set + subject.words - 1] = subject.lastWord >>> 1;
    } else {
      subject.spend(hasWide ? 8 * length : length);
      for (let at = 0; at < length; at++) if (this.takes(codes[at])) bits[set + (at >> 5)] |= 1 << at;
    }
    this.#version = subject.version;
    return (this.#positions = set);
  }
}

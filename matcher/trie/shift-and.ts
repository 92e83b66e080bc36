// Runs a few patterns of characters and stars side by side, with one bit for each place in each. Patterns such as
// `*a*b*c` have too many states together for a DFA, and pass too many of a trie's filters.
import { isDue } from '../pause.js';
import * as shared from './subject.js';
import { accepts, flatten, isAnyText, isCharacter, type Node } from '../syntax/tree.js';

// Constants of this module are quicker than imports: see subject.ts.
const { subject } = shared;
const { codes } = subject;

// A block is rows of four words. The row of each ASCII character has the places that it leads into.
const WORDS = 4;
const STARTS = 0x80 * WORDS;
/** The places at a star, which any character may stay in. */
const STARS = STARTS + WORDS;
const ENDS = STARS + WORDS;
const BLOCK_SIZE = ENDS + WORDS;

/** A trie is quicker than more places than this, or than the second number if stars are as many as characters. */
const MAX_PLACES = 256;
const MAX_SCATTERED_PLACES = 2048;

/** The tree's items, if they are only characters and stars, and fit into one word. */
export function plainItemsOf(tree: Node): readonly Node[] | undefined {
  const items = flatten(tree);
  const isPlain = items.every((item) => isCharacter(item) || isAnyText(item));
  return isPlain && placesIn(items) <= 32 ? items : undefined;
}

const placesIn = (items: readonly Node[]): number => 1 + items.filter(isCharacter).length;

export function suitsShiftAnd(patterns: readonly (readonly Node[])[]): boolean {
  const places = patterns.reduce((sum, items) => sum + placesIn(items), 0);
  const stars = patterns.reduce((sum, items) => sum + items.length + 1, -places);
  return places <= (stars + patterns.length >= places ? MAX_SCATTERED_PLACES : MAX_PLACES);
}

export class ShiftAnd {
  readonly #table: Int32Array;

  private constructor(table: Int32Array) {
    this.#table = table;
  }

  /** The patterns are from `plainItemsOf`. */
  static *of(patterns: readonly (readonly Node[])[]): Generator<void, ShiftAnd> {
    let free = 0;
    const firstPlaces = patterns.map((items) => {
      const places = placesIn(items);
      if ((free % 32) + places > 32) free += 32 - (free % 32);
      return (free += places) - places;
    });
    const table = new Int32Array(BLOCK_SIZE * Math.ceil(free / (32 * WORDS)));
    for (const [index, items] of patterns.entries()) {
      const word = firstPlaces[index] >> 5;
      const column = BLOCK_SIZE * Math.floor(word / WORDS) + (word % WORDS);
      let place = 1 << firstPlaces[index];
      table[column + STARTS] |= place;
      for (const item of items) {
        if (isCharacter(item)) {
          place <<= 1;
          for (let code = 0; code < 0x80; code++)
            if (accepts(item, code)) table[column + WORDS * code] |= place;
        } else table[column + STARS] |= place;
        if (isDue(0x80)) yield;
      }
      table[column + ENDS] |= place;
    }
    return new ShiftAnd(table);
  }

  /** Whether some pattern matches the subject, which has to be ASCII. */
  matches(): boolean {
    const table = this.#table;
    const { length } = subject;
    for (let block = 0; block < table.length; block += BLOCK_SIZE) {
      const starsA = table[block + STARS];
      const starsB = table[block + STARS + 1];
      const starsC = table[block + STARS + 2];
      const starsD = table[block + STARS + 3];
      let a = table[block + STARTS];
      let b = table[block + STARTS + 1];
      let c = table[block + STARTS + 2];
      let d = table[block + STARTS + 3];
      for (let at = 0; at < length; at++) {
        const row = (block + (codes[at] << 2)) | 0;
        a = ((a << 1) & table[row]) | (a & starsA);
        b = ((b << 1) & table[(row + 1) | 0]) | (b & starsB);
        c = ((c << 1) & table[(row + 2) | 0]) | (c & starsC);
        d = ((d << 1) & table[(row + 3) | 0]) | (d & starsD);
      }
      const ends = block + ENDS;
      if (((a & table[ends]) | (b & table[ends + 1]) | (c & table[ends + 2]) | (d & table[ends + 3])) !== 0)
        return true;
    }
    return false;
  }
}

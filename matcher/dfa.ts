// The lazy DFA: a table of transitions, each worked out when a name first needs it.
import { Alphabet, END_COLUMN, NO_COLUMN } from './alphabet.js';
import { isWord, NO_CHARACTER } from './characters.js';
import { Deriver, FAILED, MATCHED, residualOf, TangledError, type Residual } from './derivative.js';
import { FIRST_COMBINING, isCombining } from './equivalence.js';
import { count, type Node } from './syntax.js';
import { decodeBytes, widthOf } from './text.js';

// A cell of the table holds the offset of the next state's row, or one of these.
const UNKNOWN = 0;
export const YES = -1;
export const NO = -2;
/** No verdict: the text has combining marks, and the tree has `e` rules. */
export const NEEDS_COMPOSING = -3;
/** No verdict: see `TangledError`. */
export const TANGLED = -4;

export const DEFAULT_CACHE_BYTES = 32 << 20;

/** What anchors know of the previous character, as an example of each case. */
const AFTER_WORD = 0x61;
const AFTER_OTHER = 0x20;

interface State {
  readonly residual: Residual;
  readonly before: number;
}

export class Dfa {
  readonly #alphabet: Alphabet;
  readonly #columns: Uint8Array;
  readonly #composes: boolean;
  readonly #deriver: Deriver;
  readonly #initial: Residual;
  readonly #cacheBytes: number;
  /** The offset of the first state's row, which is the second: offset 0 would read as `UNKNOWN`. */
  readonly #start: number;

  #table = new Int32Array(0);
  #states: State[] = [];
  readonly #rows = new Map<number, number>();
  /** Transitions on characters that have no column. */
  readonly #overflow = new Map<number, number>();

  /** The tree has to match the whole text. With `composes`, see `NEEDS_COMPOSING`. */
  constructor(tree: Node, composes: boolean, cacheBytes = DEFAULT_CACHE_BYTES) {
    this.#alphabet = new Alphabet(tree, composes);
    this.#columns = this.#alphabet.columns;
    this.#composes = composes;
    this.#deriver = new Deriver(count(tree, 'lookahead'));
    this.#initial = residualOf(tree);
    this.#cacheBytes = cacheBytes;
    this.#start = this.#alphabet.width;
    this.#emptyCache();
  }

  /** The verdict on `text`. */
  run(text: string): number {
    const table = this.#table;
    const columns = this.#columns;
    const { length } = text;
    let row = this.#start;
    for (let at = 0; at < length; at++) {
      const next = table[row + columns[text.charCodeAt(at)]];
      if (next <= UNKNOWN) {
        const final = !this.#composes || at + 1 === length || text.charCodeAt(at + 1) < FIRST_COMBINING;
        return next !== UNKNOWN && final ? next : this.#runSlowly(text, at, row);
      }
      row = next;
    }
    return table[row + END_COLUMN] || this.#step(row, NO_CHARACTER);
  }

  /** The same for UTF-8, which is decoded only from the first byte that the table cannot take. */
  runBytes(bytes: Buffer, start: number, end: number): number {
    const table = this.#table;
    const columns = this.#columns;
    let row = this.#start;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      const next = byte < 0x80 ? table[row + columns[byte]] : UNKNOWN;
      if (next <= UNKNOWN) {
        const final = !this.#composes || at + 1 === end || bytes[at + 1] < 0x80;
        return next !== UNKNOWN && final ? next : this.#runSlowly(decodeBytes(bytes, at, end), 0, row);
      }
      row = next;
    }
    return table[row + END_COLUMN] || this.#step(row, NO_CHARACTER);
  }

  #runSlowly(text: string, from: number, row: number): number {
    for (let at = from; at < text.length;) {
      const code = text.codePointAt(at)!;
      const column = code > 0xffff ? NO_COLUMN : this.#columns[code];
      // This comes before a verdict reached on the previous character, which a mark may yet change.
      if (column === NO_COLUMN && this.#composes && isCombining(code)) return NEEDS_COMPOSING;
      if (row < UNKNOWN) return row;
      row = this.#table[row + column] || this.#step(row, code);
      at += widthOf(code);
    }
    return row < UNKNOWN ? row : this.#step(row, NO_CHARACTER);
  }

  #step(row: number, code: number): number {
    const column = code === NO_CHARACTER ? END_COLUMN : this.#alphabet.columnOf(code);
    const known =
      column === NO_COLUMN ? this.#overflow.get(overflowKey(row, code)) : this.#table[row + column];
    if (known) return known;

    const state = this.#states[row / this.#alphabet.width];
    if (this.cachedBytes > this.#cacheBytes) {
      this.#emptyCache();
      row = this.#rowOf(state.residual, state.before);
    }
    const next = this.#successor(state, code);
    if (column === NO_COLUMN) this.#overflow.set(overflowKey(row, code), next);
    else this.#table[row + column] = next;
    return next;
  }

  #successor({ residual, before }: State, code: number): number {
    let rest;
    try {
      rest = this.#deriver.derive(residual, before, code);
    } catch (error) {
      if (error instanceof TangledError) return TANGLED;
      throw error;
    }
    if (rest === MATCHED) return YES;
    if (rest === FAILED) return NO;
    return this.#rowOf(rest, this.#alphabet.hasWordBoundaries && isWord(code) ? AFTER_WORD : AFTER_OTHER);
  }

  #rowOf(residual: Residual, before: number): number {
    const key = before === AFTER_WORD ? -residual.id : residual.id;
    let row = this.#rows.get(key);
    if (row !== undefined) return row;

    const { width } = this.#alphabet;
    row = this.#states.length * width;
    if (row + width > this.#table.length) {
      const larger = new Int32Array(this.#table.length * 2);
      larger.set(this.#table);
      this.#table = larger;
    }
    this.#states.push({ residual, before });
    this.#rows.set(key, row);
    return row;
  }

  /** A rough size of all that `cacheBytes` bounds. */
  get cachedBytes(): number {
    const perState = this.#alphabet.width * Int32Array.BYTES_PER_ELEMENT + 100;
    return this.#states.length * perState + this.#overflow.size * 60 + this.#deriver.bytes;
  }

  #emptyCache(): void {
    this.#deriver.forget();
    this.#rows.clear();
    this.#overflow.clear();
    this.#table = new Int32Array(16 * this.#alphabet.width);
    this.#states = [{ residual: FAILED, before: NO_CHARACTER }];
    this.#rowOf(this.#initial, NO_CHARACTER);
  }
}

const overflowKey = (row: number, code: number): number => row * 0x110000 + code;

// dfa/ is the engine that is asked first: a character costs one lookup, with any number of rules. This file is its
// table of transitions, each worked out by derivative.ts when a name first needs it. Some rules have more states
// than names can ever pay for, so the table grows only as fast as it is of use, and may leave a name undecided.
import { END_COLUMN, MAX_COLUMNS, NO_COLUMN, type Alphabet } from './alphabet.js';
import { Budget, unlessOutOfSteps } from '../budget.js';
import { isWord, NO_CHARACTER } from '../unicode/characters.js';
import { Deriver, FAILED, MATCHED, residualOf, type Residual } from './derivative.js';
import { composePair, FIRST_COMBINING, isCombining, NOT_ONE } from '../unicode/equivalence.js';
import { pauseAfterGain, runToEnd } from '../pause.js';
import type { Node } from '../syntax/tree.js';
import { decodeBytes, widthOf } from '../unicode/text.js';

// A cell of the table holds the offset of the next state's row. The first four rows lead nowhere else.
const UNKNOWN = 0;
export const YES = MAX_COLUMNS;
export const NO = 2 * MAX_COLUMNS;
/** No verdict: a state was too dear to build. */
export const UNDECIDED = 3 * MAX_COLUMNS;
export const START = 4 * MAX_COLUMNS;
/** No verdict, and in no cell: the text has combining marks, and the tree has `e` rules. */
export const COMBINING = -1;

// Credit is in the steps of a `Deriver`, which take about as long as looking a name up in the table.
/** What a transition costs beside its steps. */
const TRANSITION_STEPS = 30;
const MAX_TRANSITION_STEPS = 50_000;
const MAX_EARNED_CREDIT = 200_000;
/** A name that the table decides earns one step, and one that it leaves undecided this much. */
const EARNED_BY_MISS = 1 / 16;

/** What anchors know of the previous character, as an example of each case. */
const AFTER_WORD = 0x61;
const AFTER_OTHER = 0x20;

interface State {
  readonly residual: Residual;
  readonly before: number;
}

export class Dfa {
  readonly alphabet: Alphabet;
  table = new Int32Array(0);

  readonly #columns: Uint8Array;
  readonly #composes: boolean;
  readonly #deriver = new Deriver();
  readonly #initial: Residual;
  readonly #cacheBytes: number;
  #credit: number;
  /** The names run since the credit was last reckoned. */
  #names = 0;
  #states: State[] = [];
  readonly #rows = new Map<number, number>();
  /** Transitions on characters that have no column. */
  readonly #overflow = new Map<number, number>();

  /** The tree has to match the whole text. `credit` is what it may spend before it has been of any use. */
  constructor(tree: Node, alphabet: Alphabet, cacheBytes: number, credit: number) {
    this.alphabet = alphabet;
    this.#columns = alphabet.columns;
    this.#composes = alphabet.composes;
    this.#initial = residualOf(tree);
    this.#cacheBytes = cacheBytes;
    this.#credit = credit;
    this.#emptyCache();
  }

  /** `YES`, `NO`, `UNDECIDED` or `COMBINING`. */
  run(text: string): number {
    const { table } = this;
    const columns = this.#columns;
    const { length } = text;
    let row = START;
    this.#names = (this.#names + 1) & 0x3fffffff;
    for (let at = 0; at < length; at++) {
      const next = table[row + columns[text.charCodeAt(at)]];
      if (next < START) {
        const final = !this.#composes || at + 1 === length || text.charCodeAt(at + 1) < FIRST_COMBINING;
        return next !== UNKNOWN && final ? next : this.#runSlowly(text, at, row);
      }
      row = next;
    }
    return table[row + END_COLUMN] || this.#step(row, NO_CHARACTER);
  }

  /** The same for UTF-8, which is made a string only from the first character that the table cannot take. */
  runBytes(bytes: Buffer, start: number, end: number): number {
    const { table } = this;
    const columns = this.#columns;
    let row = START;
    this.#names = (this.#names + 1) & 0x3fffffff;
    for (let at = start, after; at < end; at = after) {
      let code = bytes[at];
      after = at + 1;
      if (code >= 0x80) {
        const second = after < end ? bytes[after++] ^ 0x80 : 0xff;
        if (second < 0x40 && code >= 0xc2 && code < 0xe0) code = ((code & 0x1f) << 6) | second;
        else code = after < end ? threeByteCharacter(code, second, bytes[after++] ^ 0x80) : NOT_ONE;
      }
      const next = table[row + columns[code]];
      if (next < START) {
        if (next !== UNKNOWN && (!this.#composes || after === end || bytes[after] < 0x80)) return next;
        if (!this.#hasCredit() && next === UNKNOWN && code < 0x80) return this.#miss();
        return this.#runSlowly(decodeBytes(bytes, at, end), 0, row);
      }
      row = next;
    }
    return table[row + END_COLUMN] || this.#step(row, NO_CHARACTER);
  }

  /**
   * For the usual name from macOS, whose marks stand singly after ASCII: this DFA takes it as it is, and the other,
   * of the same alphabet, composed. `YES` if either matches, `NO`, or `UNDECIDED` if the tables alone do not tell.
   */
  runBeside(other: Dfa, bytes: Buffer, start: number, end: number): number {
    const { table } = this;
    const otherTable = other.table;
    const columns = this.#columns;
    let row = START;
    let otherRow = START;
    for (let at = start; at < end; at++) {
      let code = bytes[at];
      if (code >= 0x80) return UNDECIDED;
      row = table[row + columns[code]];
      if (at + 2 < end && startsMark(bytes[at + 1]) && bytes[at + 2] >> 6 === 2) {
        const mark = ((bytes[++at] & 0x1f) << 6) | (bytes[++at] & 0x3f);
        row = table[row + columns[mark]];
        code = composePair(code, mark);
      }
      otherRow = otherTable[otherRow + columns[code]];
    }
    this.earn(1);
    other.earn(1);
    row = table[row + END_COLUMN];
    otherRow = otherTable[otherRow + END_COLUMN];
    return row === YES || otherRow === YES ? YES : row === NO && otherRow === NO ? NO : UNDECIDED;
  }

  #runSlowly(text: string, from: number, row: number): number {
    for (let at = from; at < text.length;) {
      const code = text.codePointAt(at)!;
      const column = code > 0xffff ? NO_COLUMN : this.#columns[code];
      // This comes before a verdict reached on the previous character, which a mark may yet change.
      if (column === NO_COLUMN && this.#composes && isCombining(code)) return COMBINING;
      if (row < START) return row;
      row = this.table[row + column] || this.#step(row, code);
      at += widthOf(code);
    }
    return row < START ? row : this.table[row + END_COLUMN] || this.#step(row, NO_CHARACTER);
  }

  /** For names that were decided by a walk of `table`. */
  earn(names: number): void {
    if (this.#credit < MAX_EARNED_CREDIT) this.#credit = Math.min(MAX_EARNED_CREDIT, this.#credit + names);
  }

  #hasCredit(): boolean {
    // The name under way has been counted already.
    if (this.#names > 1) {
      this.earn(this.#names - 1);
      this.#names = 1;
    }
    return this.#credit > 0;
  }

  #miss(): number {
    this.#names = 0;
    this.#credit += EARNED_BY_MISS;
    return UNDECIDED;
  }

  #step(row: number, code: number): number {
    const { alphabet } = this;
    let column = code === NO_CHARACTER ? END_COLUMN : alphabet.knownColumnOf(code);
    if (column === undefined) {
      if (!this.#hasCredit()) return this.#miss();
      column = alphabet.classify(code);
      this.#credit -= alphabet.tests;
      pauseAfterGain();
    }
    const known =
      column === NO_COLUMN ? this.#overflow.get(overflowKey(row, code)) : this.table[row + column];
    if (known) return known;
    if (!this.#hasCredit()) return this.#miss();

    const state = this.#states[(row - START) / alphabet.width];
    if (this.cachedBytes > this.#cacheBytes) {
      this.#emptyCache();
      row = this.#rowOf(state.residual, state.before);
    }
    const next = this.#successor(state, code);
    if (column === NO_COLUMN) this.#overflow.set(overflowKey(row, code), next);
    else this.table[row + column] = next;
    pauseAfterGain();
    return next;
  }

  #successor({ residual, before }: State, code: number): number {
    const budget = new Budget(MAX_TRANSITION_STEPS);
    const rest = unlessOutOfSteps(() => runToEnd(this.#deriver.derive(residual, before, code, budget)));
    this.#credit -= TRANSITION_STEPS + budget.spent;
    if (!rest) return UNDECIDED;
    if (rest === MATCHED) return YES;
    if (rest === FAILED) return NO;
    return this.#rowOf(rest, this.alphabet.hasWordBoundaries && isWord(code) ? AFTER_WORD : AFTER_OTHER);
  }

  #rowOf(residual: Residual, before: number): number {
    const key = before === AFTER_WORD ? -residual.id : residual.id;
    let row = this.#rows.get(key);
    if (row !== undefined) return row;

    const { width } = this.alphabet;
    row = START + this.#states.length * width;
    if (row + width > this.table.length) {
      const larger = new Int32Array(this.table.length * 2);
      larger.set(this.table);
      this.table = larger;
    }
    this.#states.push({ residual, before });
    this.#rows.set(key, row);
    return row;
  }

  /** A rough size of all that `cacheBytes` bounds. */
  get cachedBytes(): number {
    const perState = this.alphabet.width * Int32Array.BYTES_PER_ELEMENT + 100;
    return this.#states.length * perState + this.#overflow.size * 60 + this.#deriver.bytes;
  }

  #emptyCache(): void {
    this.#deriver.forget();
    this.#rows.clear();
    this.#overflow.clear();
    this.table = new Int32Array(2 * START);
    for (const verdict of [YES, NO, UNDECIDED]) {
      this.table.fill(verdict, verdict, verdict + MAX_COLUMNS);
      if (this.#composes) this.table[verdict + NO_COLUMN] = UNKNOWN;
    }
    this.#states = [];
    this.#rowOf(this.#initial, NO_CHARACTER);
  }
}

const overflowKey = (row: number, code: number): number => row * 0x110000 + code;

/** Whether it is the first byte of a character from U+0300 to U+037F. */
export const startsMark = (byte: number): boolean => byte >> 1 === 0xcc >> 1;

/** The later bytes come without their top bit. `NOT_ONE`, which never has a column, unless it is valid UTF-8. */
function threeByteCharacter(lead: number, second: number, third: number): number {
  const code = ((lead & 0x0f) << 12) | (second << 6) | third;
  return lead >> 4 === 0xe && (second | third) < 0x40 && code >= 0x800 ? code : NOT_ONE;
}

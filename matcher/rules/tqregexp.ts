import { badArgument, expectString } from './arguments.js';
import { Backtracker } from '../nfa/backtracker.js';
import { Budget, unlessOutOfSteps } from '../budget.js';
import { escapeRegexChars, simpleWildcardToRegex } from './conversions.js';
import { Nfa } from '../nfa/nfa.js';
import { parseRegex } from '../syntax/parse-regex.js';
import { runToEnd } from '../pause.js';
import { spansOf, type Engine, type Result, type Search } from '../nfa/search.js';
import { count, growth, PatternError } from '../syntax/tree.js';

/** Where `^` holds: at index 0, at the offset that the search starts from, or nowhere. */
export type CaretMode = 'atZero' | 'atOffset' | 'wontMatch';

export interface TQRegExpOptions {
  caseSensitive?: boolean;
  wildcard?: boolean;
  minimal?: boolean;
}

interface Compiled {
  readonly engine: Engine | undefined;
  readonly groups: number;
  readonly error: string;
  readonly steps: number;
}

const STEPS = 2_000_000;
/** Up to here, the NFA's linear time is bound enough. */
const MAX_UNBUDGETED_GROWTH = 10_000;

/**
 * TQt's regular expressions. The object remembers its last match. Positions are string indices.
 *
 * @example
 * const length = new TQRegExp('(\\d+) ?(cm|mm)');
 * length.search('width: 42 cm'); // 7
 * length.cap(1); // '42'
 */
export class TQRegExp {
  #pattern: string;
  #caseSensitive: boolean;
  #wildcard: boolean;
  #minimal: boolean;
  #compiled: Compiled | undefined;
  #text = '';
  #spans: readonly number[] = [];

  constructor(pattern = '', options: TQRegExpOptions = {}) {
    expectString('the pattern', pattern);
    if (typeof options !== 'object' || options === null)
      throw badArgument('the options', 'an object', options);
    this.#pattern = pattern;
    this.#caseSensitive = options.caseSensitive ?? true;
    this.#wildcard = options.wildcard ?? false;
    this.#minimal = options.minimal ?? false;
  }

  /** `text` with a backslash before each character that means something in a regular expression. */
  static escape(text: string): string {
    return escapeRegexChars(text);
  }

  pattern(): string {
    return this.#pattern;
  }

  setPattern(pattern: string): void {
    expectString('the pattern', pattern);
    this.#pattern = pattern;
    this.#compiled = undefined;
  }

  caseSensitive(): boolean {
    return this.#caseSensitive;
  }

  setCaseSensitive(caseSensitive: boolean): void {
    this.#caseSensitive = caseSensitive;
    this.#compiled = undefined;
  }

  wildcard(): boolean {
    return this.#wildcard;
  }

  setWildcard(wildcard: boolean): void {
    this.#wildcard = wildcard;
    this.#compiled = undefined;
  }

  minimal(): boolean {
    return this.#minimal;
  }

  /** A minimal search takes the shortest match at the leftmost position, not the longest. */
  setMinimal(minimal: boolean): void {
    this.#minimal = minimal;
  }

  isEmpty(): boolean {
    return this.#pattern === '';
  }

  /** An invalid expression matches nothing. */
  isValid(): boolean {
    return this.#compile().engine !== undefined;
  }

  errorString(): string {
    return this.#compile().error;
  }

  numCaptures(): number {
    return this.#compile().groups;
  }

  /** Whether the pattern and the three options are the same. */
  equals(other: TQRegExp): boolean {
    return (
      other instanceof TQRegExp &&
      this.#pattern === other.#pattern &&
      this.#caseSensitive === other.#caseSensitive &&
      this.#wildcard === other.#wildcard &&
      this.#minimal === other.#minimal
    );
  }

  /** An independent copy, with the options and the last match. */
  clone(): TQRegExp {
    const options = { caseSensitive: this.#caseSensitive, wildcard: this.#wildcard, minimal: this.#minimal };
    const copy = new TQRegExp(this.#pattern, options);
    copy.#compiled = this.#compiled;
    copy.#text = this.#text;
    copy.#spans = this.#spans;
    return copy;
  }

  /** The position of the first match at or after `offset`, or -1. A negative offset counts from the end. */
  search(text: string, offset = 0, caretMode: CaretMode = 'atZero'): number {
    return this.#search(text, offset, caretMode, 'forward');
  }

  /** The position of the last match that starts at or before `offset`, or -1. */
  searchRev(text: string, offset = -1, caretMode: CaretMode = 'atZero'): number {
    return this.#search(text, offset, caretMode, 'backward');
  }

  /** The older form of `search`, where `^` holds at `index` unless `indexIsStart` is false. */
  match(text: string, index = 0, indexIsStart = true): number {
    return this.search(text, index, indexIsStart ? 'atOffset' : 'atZero');
  }

  /** Whether all of `text` matches. If not, `matchedLength()` tells how far it did. */
  exactMatch(text: string): boolean {
    expectString('the text', text);
    const result = this.#find({ text, from: 0, caret: 0, start: 'here', end: 'longest' });
    if (result?.match?.end === text.length) return true;
    this.#spans = result ? [0, result.reach] : [];
    return false;
  }

  /** The length of the last match, or -1. */
  matchedLength(): number {
    return this.#spans.length > 0 ? this.#spans[1] - this.#spans[0] : -1;
  }

  /** The text of a group, or with 0 of the whole match. Empty if it took no part. */
  cap(group = 0): string {
    const start = this.#spans[2 * group] ?? -1;
    return start < 0 || !Number.isInteger(group) ? '' : this.#text.slice(start, this.#spans[2 * group + 1]);
  }

  /** Where `cap(group)` starts, or -1 if that is empty. */
  pos(group = 0): number {
    return this.cap(group) === '' ? -1 : this.#spans[2 * group];
  }

  capturedTexts(): string[] {
    return Array.from({ length: this.numCaptures() + 1 }, (_, group) => this.cap(group));
  }

  #search(text: string, offset: number, caretMode: CaretMode, start: Search['start']): number {
    expectString('the text', text);
    if (!Number.isInteger(offset)) throw badArgument('the offset', 'an integer', offset);
    let from = offset < 0 ? offset + text.length : offset;
    const splitsCharacter = (text.codePointAt(from - 1) ?? 0) > 0xffff;
    if (splitsCharacter) from += start === 'forward' && offset > 0 ? 1 : -1;
    const caret = { atZero: 0, atOffset: from, wontMatch: -1 }[caretMode];
    if (typeof caret !== 'number')
      throw badArgument('the caret mode', 'atZero, atOffset or wontMatch', caretMode);
    this.#spans = [];
    if (from < 0 || from > text.length) return -1;
    return (
      this.#find({ text, from, caret, start, end: this.#minimal ? 'shortest' : 'longest' })?.match?.start ??
      -1
    );
  }

  /** `undefined` if the pattern is invalid or runs out of steps. */
  #find(search: Omit<Search, 'budget'>): Result | undefined {
    const { engine, groups, steps } = this.#compile();
    const result = unlessOutOfSteps(
      () => engine && runToEnd(engine.find({ ...search, budget: new Budget(steps) })),
    );
    this.#text = search.text;
    this.#spans = result?.match ? spansOf(result.match, groups) : [];
    return result;
  }

  #compile(): Compiled {
    const regex = (): string => (this.#wildcard ? simpleWildcardToRegex(this.#pattern) : this.#pattern);
    return (this.#compiled ??= compile(regex(), this.#caseSensitive));
  }
}

function compile(regex: string, caseSensitive: boolean): Compiled {
  try {
    const { tree, captures } = parseRegex(regex, caseSensitive ? 'case-sensitive' : 'case-insensitive');
    const backtracks = count(tree, 'backreference') > 0;
    return {
      engine: backtracks ? new Backtracker(tree) : runToEnd(Nfa.of(tree)),
      groups: captures,
      error: 'no error occurred',
      steps: backtracks || growth(tree) > MAX_UNBUDGETED_GROWTH ? STEPS : Infinity,
    };
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    return { engine: undefined, groups: 0, error: error.message, steps: 0 };
  }
}

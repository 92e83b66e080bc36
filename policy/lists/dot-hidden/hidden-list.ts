// The content of one `.hidden` file: a name a line, which also counts as a wildcard.
import { isUtf8 } from 'node:buffer';
import { rawOf } from '../../../files/raw-path.js';
import { parsingWildcard } from '../../../matcher/syntax/parse-wildcard.js';
import { PatternList } from '../../../matcher/rules/pattern-list.js';
import { EMPTY, PatternError } from '../../../matcher/syntax/tree.js';
import { decodeBytes } from '../../../matcher/unicode/text.js';
import { composed, endOfOnlyName, isWildcard, namesOnLine, plainText, SUBPATH } from './hidden-lines.js';
import { LineIndex } from './line-index.js';
import { Allowance, LONGEST_PATTERN } from '../allowance.js';
import {
  MAX_LINES,
  PATTERN_CACHE_BYTES,
  tooManyLines,
  type ListFormat,
  type ParsedList,
} from '../list-files.js';
import { runInSlices } from '../../time-slicing/in-slices.js';

const LINES_PER_STEP = 64;
/** Of the lines that may have a second spelling, which take ten times as long. */
const MAX_RESPELLED_BYTES = 8 << 20;
const [LF, SLASH] = Buffer.from('\n/');
const OPENS_WILDCARD = new Uint8Array(256).map((_, byte) =>
  Number('*?[\\('.includes(String.fromCharCode(byte))),
);

export const HIDDEN_LIST: ListFormat<HiddenList> = {
  name: '.hidden',
  parse: (bytes) => runInSlices(HiddenList.parse(bytes)),
};

export class HiddenList implements ParsedList {
  flaw: string | undefined;
  readonly #names: LineIndex;
  /** The text is a copy, and not the file's bytes, which are counted already. */
  readonly #copiedBytes: number;
  #wildcards: PatternList | undefined;
  /** Where each wildcard's line starts. */
  readonly #starts: number[] = [];

  private constructor(names: LineIndex, copiedBytes: number) {
    this.#names = names;
    this.#copiedBytes = copiedBytes;
  }

  static *parse(bytes: Buffer): Generator<void, HiddenList> {
    const text = plainText(bytes);
    const isAllUtf8 = isUtf8(text);
    /** Gives the number of the last line that counts, if that is not the last one. */
    function* forEachName(
      take: (bytes: Buffer, start: number, end: number, line: number) => Generator<void, void> | undefined,
    ): Generator<void, number | undefined> {
      for (let number = 1, start = 0, end, respelled = 0; start < text.length; number++, start = end + 1) {
        if (number > MAX_LINES || respelled > MAX_RESPELLED_BYTES) return number - 1;
        for (end = start; end < text.length && text[end] !== LF;) end++;
        const nameEnd = endOfOnlyName(text, start, end, isAllUtf8);
        const work = nameEnd > start && take(text, start, nameEnd, start);
        if (work) yield* work;
        if (nameEnd < 0)
          for (const name of namesOnLine(text.subarray(start, end))) {
            respelled += name.length + 32;
            yield* take(name, 0, name.length, start) ?? [];
          }
        if (number % LINES_PER_STEP === 0) yield;
      }
      return undefined;
    }

    let count = 0;
    const last = yield* forEachName(() => void count++);
    const list = new HiddenList(new LineIndex(text, count, namesOnLine), text === bytes ? 0 : text.length);
    const allowance = new Allowance();
    let subpath = -1;
    yield* forEachName((bytes, start, end, line) => {
      if (!list.#names.add(bytes, start, end, line)) return undefined;
      let maybeWildcard = false;
      for (let at = start; at < end; at++) {
        maybeWildcard ||= OPENS_WILDCARD[bytes[at]] === 1;
        if (bytes[at] === SLASH && subpath < 0) subpath = line;
      }
      const isWanted = maybeWildcard && allowance.load <= 1 && isWildcard(rawOf(bytes, start, end));
      return isWanted ? list.#addWildcard(bytes.subarray(start, end), line, allowance) : undefined;
    });
    if (list.#wildcards) yield* list.#wildcards.prepare();
    const paths = subpath >= 0 && `has a path in line ${list.#names.numberAt(subpath)}, ${SUBPATH}`;
    list.flaw =
      [list.flaw, last && tooManyLines(last), paths].filter(Boolean).join('. It also ') || undefined;
    return list;
  }

  get bytes(): number {
    return this.#copiedBytes + this.#names.bytes + (this.#wildcards?.bytes ?? 0) + 8 * this.#starts.length;
  }

  has(bytes: Buffer, start: number, end: number): boolean {
    if (this.#hasAsItIs(bytes, start, end)) return true;
    const other = composed(bytes, start, end);
    return other !== undefined && this.#hasAsItIs(other, 0, other.length);
  }

  /** As `has`, where no line is a wildcard. */
  spells(bytes: Buffer, start: number, end: number): boolean {
    if (this.#names.find(bytes, start, end) >= 0) return true;
    const other = composed(bytes, start, end);
    return other !== undefined && this.#names.find(other, 0, other.length) >= 0;
  }

  /** The line that has a name. A line that spells the name out goes before a wildcard. */
  lineOf(name: Buffer): { line: number; pattern: string } {
    const forms = [name, composed(name, 0, name.length) ?? name];
    const start =
      forms.map((form) => this.#names.find(form, 0, form.length)).find((found) => found >= 0) ??
      this.#starts[
        forms.map((form) => this.#wildcards!.firstMatch(form, 0, form.length)).find((i) => i >= 0)!
      ];
    return {
      line: this.#names.numberAt(start),
      pattern: decodeBytes(namesOnLine(this.#names.lineAt(start))[0]),
    };
  }

  #hasAsItIs(bytes: Buffer, start: number, end: number): boolean {
    return this.#names.find(bytes, start, end) >= 0 || this.#wildcards?.matches(bytes, start, end) === true;
  }

  *#addWildcard(name: Buffer, start: number, allowance: Allowance): Generator<void, void> {
    yield;
    try {
      if (name.length > LONGEST_PATTERN) return this.#cutShort(start);
      const tree = yield* parsingWildcard(decodeBytes(name), 'case-sensitive');
      if (!allowance.takes(tree, name.length)) return this.#cutShort(start);
      yield* (this.#wildcards ??= new PatternList({ cacheBytes: PATTERN_CACHE_BYTES })).adding(tree);
      this.#starts.push(start);
    } catch (error) {
      if (!(error instanceof PatternError)) throw error;
      allowance.takes(EMPTY, name.length);
      this.#cutShort(start);
    }
  }

  #cutShort(start: number): void {
    this.flaw ??= `has wildcards past the limits of a spec, which count only as names, the first in line ${this.#names.numberAt(start)}`;
  }
}

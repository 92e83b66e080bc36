// The content of one `.hidden` file: a name a line, which also counts as a wildcard.
import { rawOf } from '../../../files/raw-path.js';
import { parsingWildcard } from '../../../matcher/syntax/parse-wildcard.js';
import { PatternList } from '../../../matcher/rules/pattern-list.js';
import { MAX_RULES, MAX_SPEC_BYTES } from '../../../matcher/syntax/spec.js';
import { PatternError } from '../../../matcher/syntax/tree.js';
import { decodeBytes } from '../../../matcher/unicode/text.js';
import { composed, isWildcard, linesOf, namesOnLine, plainText } from './hidden-lines.js';
import { LineIndex } from './line-index.js';
import { PATTERN_CACHE_BYTES, type ListFormat, type ParsedList } from '../list-files.js';
import { runInSlices } from '../../time-slicing/in-slices.js';

const LINES_PER_STEP = 64;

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
  #wildcardBytes = 0;

  private constructor(names: LineIndex, copiedBytes: number) {
    this.#names = names;
    this.#copiedBytes = copiedBytes;
  }

  static *parse(bytes: Buffer): Generator<void, HiddenList> {
    const text = plainText(bytes);
    let count = 0;
    for (const { number, line } of linesOf(text)) {
      count += namesOnLine(line).length;
      if (number % LINES_PER_STEP === 0) yield;
    }
    const list = new HiddenList(new LineIndex(text, count, namesOnLine), text === bytes ? 0 : text.length);
    for (const { number, line, start } of linesOf(text)) {
      for (const name of namesOnLine(line)) {
        if (!list.#names.add(name, start) || !isWildcard(rawOf(name))) continue;
        yield* list.#addWildcard(name, start);
        yield;
      }
      if (number % LINES_PER_STEP === 0) yield;
    }
    if (list.#wildcards) yield* list.#wildcards.prepare();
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

  /** The line that has a name. One that spells it out goes before a wildcard. */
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

  *#addWildcard(name: Buffer, start: number): Generator<void, void> {
    this.#wildcardBytes += name.length;
    if (this.#starts.length === MAX_RULES || this.#wildcardBytes > MAX_SPEC_BYTES)
      return this.#cutShort(start);
    try {
      const tree = yield* parsingWildcard(decodeBytes(name), 'case-sensitive');
      yield* (this.#wildcards ??= new PatternList({ cacheBytes: PATTERN_CACHE_BYTES })).adding(tree);
      this.#starts.push(start);
    } catch (error) {
      if (!(error instanceof PatternError)) throw error;
      this.#cutShort(start);
    }
  }

  #cutShort(start: number): void {
    this.flaw ??= `has wildcards past the limits of a spec, which count only as names, the first in line ${this.#names.numberAt(start)}`;
  }
}

// The content of one `.hidden` file: a name a line, which also counts as a wildcard.
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { rawOf, type RawPath } from '../files/raw-path.js';
import { TextFile } from '../files/text-file.js';
import { nameEnd } from '../matcher/path.js';
import { PatternList } from '../matcher/pattern-list.js';
import { Rule } from '../matcher/rule.js';
import { SpecError } from '../matcher/spec-error.js';
import { MAX_RULES, MAX_SPEC_BYTES } from '../matcher/spec.js';
import { decodeBytes } from '../matcher/text.js';
import type { Cause, NameList } from './snapshot.js';

const LINES_PER_SLICE = 2000;
/** Hundreds of lists may be kept at once. */
const CACHE_BYTES = 1 << 20;

export class HiddenList implements NameList {
  /** Some lines count only as their literal text: past the limits of a spec. */
  isCutShort = false;
  readonly #file: string;
  /** Each line's number, by its bytes. */
  readonly #names = new Map<RawPath, number>();
  /** A rule's index is its line's number. */
  readonly #wildcards: Rule[] = [];
  readonly #group = new PatternList({ cacheBytes: CACHE_BYTES });

  private constructor(file: string) {
    this.#file = file;
  }

  static async parse(file: string, bytes: Buffer): Promise<HiddenList> {
    const list = new HiddenList(file);
    const content = new TextFile(bytes);
    let wildcardBytes = 0;
    let lines = 0;
    for (const { number, units } of content.lines()) {
      if (++lines % LINES_PER_SLICE === 0) await letOthersRun();
      const line = content.toBytes(units);
      const name = line.subarray(0, nameEnd(line, 0, line.length));
      const key = rawOf(name);
      if (list.#names.has(key)) continue;
      list.#names.set(key, number);
      if (key.search(/[*?[(\\]/) < 0) continue;
      wildcardBytes += name.length;
      if (list.#wildcards.length === MAX_RULES || wildcardBytes > MAX_SPEC_BYTES) list.isCutShort = true;
      else list.#addWildcard(decodeBytes(name), number);
    }
    for (const rule of list.#wildcards) list.#group.add(rule.wholeName);
    return list;
  }

  #addWildcard(pattern: string, line: number): void {
    try {
      this.#wildcards.push(
        new Rule(
          { patternType: 'wildcard', charHandling: 'case-sensitive', expectMatch: true, pattern },
          line,
        ),
      );
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      this.isCutShort = true;
    }
  }

  has(bytes: Buffer, start: number, end: number): boolean {
    return this.#names.has(rawOf(bytes, start, end)) || this.#group.matches(bytes, start, end);
  }

  causeOf(name: Buffer): Cause {
    const text = decodeBytes(name);
    const literal = this.#names.get(rawOf(name));
    const rule = literal === undefined ? this.#wildcards.find((wildcard) => wildcard.holds(text)) : undefined;
    const line = literal ?? rule!.index;
    const pattern = rule?.spec.pattern ?? text;
    return {
      index: line - 1,
      options: 'wc=',
      pattern,
      file: this.#file,
      line,
    };
  }
}

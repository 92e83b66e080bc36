// TQRegExp's dialect → syntax tree.
import { isDigit, isSpace, isWord, toLower, toUpper } from '../unicode/characters.js';
import type { CharHandling, CharTest } from '../unicode/characters.js';
import { equivalents, plainest } from '../unicode/equivalence.js';
import { isDue, runToEnd } from '../pause.js';
import { Ranges } from './ranges.js';
import { ANY_CHARACTER, checkNesting, choice, literal, PatternError, repeat, sequence } from './tree.js';
import type { Node } from './tree.js';
import { widthOf } from '../unicode/text.js';

const MAX_COUNT = 1024;

const CONTROL_ESCAPES: Readonly<Record<string, number>> = { a: 7, f: 12, n: 10, r: 13, t: 9, v: 11 };
const CLASS_ESCAPES: Readonly<Record<string, CharTest>> = {
  d: isDigit,
  D: (code) => !isDigit(code),
  s: isSpace,
  S: (code) => !isSpace(code),
  w: isWord,
  W: (code) => !isWord(code),
};

const NO_RANGES = new Ranges();

const escapeIt = (character: string): string => `Write \\${character} for the character itself.`;

class RegexParser {
  readonly #pattern: string;
  readonly #handling: CharHandling;
  #at = 0;
  #depth = 0;
  captures = 0;

  constructor(pattern: string, handling: CharHandling) {
    this.#pattern = pattern;
    this.#handling = handling;
  }

  *parse(): Generator<void, Node> {
    const tree = yield* this.#alternatives();
    if (this.#peek() === ')') throw new PatternError('this ) closes no group', this.#at, escapeIt(')'));
    return tree;
  }

  #peek(): string {
    return this.#pattern.charAt(this.#at);
  }

  #take(text: string): boolean {
    const found = this.#pattern.startsWith(text, this.#at);
    if (found) this.#at += text.length;
    return found;
  }

  #takeCharacter(): number {
    const code = this.#pattern.codePointAt(this.#at)!;
    this.#at += widthOf(code);
    return code;
  }

  #takeNumber(radix: number, mostDigits = Infinity): number | undefined {
    let value: number | undefined;
    for (let digits = 0; digits < mostDigits; digits++, this.#at++) {
      const digit = parseInt(this.#peek(), radix);
      if (Number.isNaN(digit)) break;
      value = (value ?? 0) * radix + digit;
    }
    return value;
  }

  *#alternatives(): Generator<void, Node> {
    const options: Node[] = [];
    do {
      const items: Node[] = [];
      while (!['', '|', ')'].includes(this.#peek())) {
        const start = this.#at;
        let atom;
        if (this.#take('(')) atom = yield* this.#group(start);
        else atom = this.#take('[') ? yield* this.#set(start) : this.#atom();
        items.push(this.#quantified(atom));
        if (isDue()) yield;
      }
      options.push(sequence(items));
      if (isDue()) yield;
    } while (this.#take('|'));
    return choice(options);
  }

  #quantified(atom: Node): Node {
    const bounds = this.#quantifier();
    if (!bounds) return atom;
    const start = this.#at;
    if (this.#take('?')) {
      const hint = 'Remove the "?": lazy or greedy, a rule matches the same names.';
      throw new PatternError('lazy quantifiers are not supported', start, hint);
    }
    if (this.#quantifier()) {
      const hint = 'Remove it, or put what it should repeat in (?:…).';
      throw new PatternError('a quantifier follows another', start, hint);
    }
    return repeat(
      atom.kind === 'capture' && bounds[1] > 1 ? { ...atom, clearsUpTo: this.captures } : atom,
      ...bounds,
    );
  }

  #quantifier(): [min: number, max: number] | undefined {
    const start = this.#at;
    if (this.#take('*')) return [0, Infinity];
    if (this.#take('+')) return [1, Infinity];
    if (this.#take('?')) return [0, 1];
    if (!this.#take('{')) return undefined;
    const first = this.#count() ?? 0;
    const second = this.#take(',') ? (this.#count() ?? Infinity) : first;
    if (!this.#take('}'))
      throw new PatternError('a count must look like {2}, {2,} or {2,5}', start, escapeIt('{'));
    return [Math.min(first, second), Math.max(first, second)];
  }

  #count(): number | undefined {
    const start = this.#at;
    const count = this.#takeNumber(10);
    if (count !== undefined && count > MAX_COUNT) {
      throw new PatternError(`this count is above the limit of ${MAX_COUNT}`, start);
    }
    return count;
  }

  #atom(): Node {
    const start = this.#at;
    const character = this.#peek();
    if (this.#quantifier()) throw new PatternError('nothing to repeat', start, escapeIt(character));
    const code = this.#takeCharacter();
    switch (character) {
      case '.':
        return ANY_CHARACTER;
      case '^':
        return { kind: 'anchor', at: 'start' };
      case '$':
        return { kind: 'anchor', at: 'end' };
      case '\\':
        return this.#escapedAtom(start);
      case ']':
      case '}': {
        const posix = this.#pattern.startsWith(':]]', start - 2);
        const hint = posix
          ? 'Only wildcards know [[:name:]]; here use \\w, \\d or \\s.'
          : escapeIt(character);
        throw new PatternError(`this ${character} closes nothing`, start, hint);
      }
      default:
        return literal(code, this.#handling);
    }
  }

  *#group(start: number): Generator<void, Node> {
    checkNesting(++this.#depth, start);
    const node = yield* this.#groupContent(start);
    if (!this.#take(')')) throw new PatternError('this ( is never closed', start, escapeIt('('));
    this.#depth--;
    return node;
  }

  *#groupContent(start: number): Generator<void, Node> {
    if (!this.#take('?')) {
      const index = ++this.captures;
      return { kind: 'capture', index, clearsUpTo: index, body: yield* this.#alternatives() };
    }
    if (this.#take(':')) return yield* this.#alternatives();
    const negated = this.#take('!');
    if (negated || this.#take('=')) {
      // In TQt a look-ahead is an expression of its own, which numbers its groups from 1 and keeps them.
      const outer = this.captures;
      this.captures = 0;
      const body = yield* this.#alternatives();
      this.captures = outer;
      return { kind: 'lookahead', negated, body };
    }
    if (this.#take('<=') || this.#take('<!')) throw new PatternError('look-behind is not supported', start);
    if (this.#take('i')) {
      const hint = 'Remove (?i) and ignore case in the options: "ri=".';
      throw new PatternError('inline flags are not supported', start, hint, 'case-insensitive');
    }
    throw new PatternError('a group that starts with (? must go on with :, = or !', start);
  }

  #escapedAtom(start: number): Node {
    if (this.#take('b')) return { kind: 'anchor', at: 'boundary' };
    if (this.#take('B')) return { kind: 'anchor', at: 'non-boundary' };
    if (/[1-9]/.test(this.#peek())) {
      return { kind: 'backreference', index: this.#takeNumber(10)!, handling: this.#handling };
    }
    const escaped = this.#escape(start);
    if (typeof escaped === 'number') return literal(escaped, this.#handling);
    return this.#makeSet(start, false, NO_RANGES, [escaped]);
  }

  /** What follows a backslash: one character, or a class of them. */
  #escape(start: number): number | CharTest {
    const character = this.#peek();
    if (character === '') throw new PatternError('the pattern ends in a backslash', start, escapeIt('\\'));
    const code = this.#takeCharacter();
    if (character === 'x') return this.#takeNumber(16, 4) ?? 0;
    if (character !== '0') return CONTROL_ESCAPES[character] ?? CLASS_ESCAPES[character] ?? code;
    const octal = this.#takeNumber(8, 3) ?? 0;
    if (octal > 0o377) throw new PatternError('an octal escape goes up to \\0377', start);
    return octal;
  }

  *#set(start: number): Generator<void, Node> {
    const negated = this.#take('^');
    const ranges = new Ranges();
    const classes = new Set<CharTest>();
    const add = (member: number | CharTest): unknown =>
      typeof member === 'number' ? ranges.add(member) : classes.add(member);
    do {
      if (isDue()) yield;
      const first = this.#member(start);
      if (typeof first !== 'number' || !this.#take('-')) {
        add(first);
        continue;
      }
      const last = this.#peek() === ']' ? undefined : this.#member(start);
      if (typeof last === 'number') ranges.add(Math.min(first, last), Math.max(first, last));
      else [first, 0x2d, last ?? first].forEach(add);
    } while (!this.#take(']'));
    return this.#makeSet(start, negated, ranges, [...classes]);
  }

  #member(setStart: number): number | CharTest {
    const start = this.#at;
    if (this.#peek() === '') throw new PatternError('this [ is never closed', setStart, escapeIt('['));
    if (!this.#take('\\')) return this.#takeCharacter();
    if (this.#take('b')) return 8;
    if (/[1-9B]/.test(this.#peek())) throw new PatternError(`\\${this.#peek()} cannot stand in a set`, start);
    return this.#escape(start);
  }

  #makeSet(start: number, negated: boolean, ranges: Ranges, classes: CharTest[]): Node {
    const handling = this.#handling;
    const has: CharTest = (code) => {
      const plain = handling === 'equivalence' ? plainest(code) : code;
      const listed = variants(code, handling).some((variant) => ranges.has(variant));
      return (listed || classes.some((test) => test(plain))) !== negated;
    };
    return { kind: 'set', key: `regex ${handling} ${this.#pattern.slice(start, this.#at)}`, has };
  }
}

function variants(code: number, handling: CharHandling): readonly number[] {
  if (handling === 'case-sensitive') return [code];
  if (handling === 'equivalence') return equivalents(code);
  const lower = toLower(code);
  return [code, lower, toUpper(lower)].filter((variant) => toLower(variant) === lower);
}

interface Parsed {
  readonly tree: Node;
  readonly captures: number;
}

/** Throws a `PatternError`. */
export function* parsingRegex(pattern: string, handling: CharHandling): Generator<void, Parsed> {
  const parser = new RegexParser(pattern, handling);
  return { tree: yield* parser.parse(), captures: parser.captures };
}

export const parseRegex = (pattern: string, handling: CharHandling): Parsed =>
  runToEnd(parsingRegex(pattern, handling));

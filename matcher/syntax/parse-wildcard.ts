// fnmatch(3) with FNM_EXTMATCH → syntax tree. As in glibc, what is malformed is literal or never matches.
import { POSIX_CLASSES, toLower, type CharHandling, type CharTest } from '../unicode/characters.js';
import { equivalents, plainest } from '../unicode/equivalence.js';
import { isDue } from '../pause.js';
import { Ranges } from './ranges.js';
import { ANY_CHARACTER, ANY_TEXT, checkNesting, choice, literal, NEVER, repeat, sequence } from './tree.js';
import type { Node } from './tree.js';
import { widthOf } from '../unicode/text.js';

const GROUPS: Readonly<Record<string, (body: Node) => Node>> = {
  '?': (body) => repeat(body, 0, 1),
  '*': (body) => repeat(body, 0, Infinity),
  '+': (body) => repeat(body, 1, Infinity),
  '@': (body) => body,
  '!': (body) => ({ kind: 'complement', body }),
};

interface Bracket {
  readonly node: Node;
  readonly end: number;
}

class WildcardParser {
  readonly #pattern: string;
  readonly #handling: CharHandling;
  readonly #brackets = new Map<number, Bracket>();
  /** The offsets of the `?(`, `*(`, … that are closed. */
  readonly #groups = new Set<number>();
  /** 1 at the offsets inside a `[` from which no `]` is reached. Without them `[[[[…` would take quadratic time. */
  #deadEnds: Uint8Array | undefined;
  #at = 0;

  constructor(pattern: string, handling: CharHandling) {
    this.#pattern = pattern;
    this.#handling = handling;
  }

  *parse(): Generator<void, Node> {
    yield* this.#findBracketsAndGroups();
    return yield* this.#sequence(0);
  }

  *#findBracketsAndGroups(): Generator<void, void> {
    const pattern = this.#pattern;
    let open: number[] = [];
    for (let at = 0; at < pattern.length; at++) {
      if (isDue()) yield;
      const character = pattern[at];
      if (character === '\\') at++;
      else if (character in GROUPS && pattern[at + 1] === '(') open.push(at++);
      else if (character === ')' && open.length > 0) this.#groups.add(open.pop()!);
      else if (character === '[') {
        const bracket = yield* this.#bracket(at);
        if (bracket) {
          this.#brackets.set(at, bracket);
          at = bracket.end - 1;
        } else {
          // glibc looks for the `]` to the end of the pattern, and so misses every `)` on the way.
          open = [];
        }
      }
    }
  }

  *#sequence(depth: number): Generator<void, Node> {
    const items: Node[] = [];
    while (this.#at < this.#pattern.length && !(depth > 0 && '|)'.includes(this.#pattern[this.#at]))) {
      if (isDue()) yield;
      const item = this.#groups.has(this.#at) ? yield* this.#group(depth + 1) : this.#item();
      if (item !== ANY_TEXT || items.at(-1) !== ANY_TEXT) items.push(item);
    }
    return sequence(items);
  }

  *#group(depth: number): Generator<void, Node> {
    const sign = this.#pattern[this.#at];
    checkNesting(depth, this.#at);
    this.#at += 2;
    const options: Node[] = [];
    do {
      options.push(yield* this.#sequence(depth));
      if (isDue()) yield;
    } while (this.#pattern[this.#at++] === '|');
    return GROUPS[sign](choice(options));
  }

  #item(): Node {
    const start = this.#at;
    const character = this.#pattern[start];
    const bracket = character === '[' && this.#brackets.get(start);
    if (bracket) {
      this.#at = bracket.end;
      return bracket.node;
    }
    const [code, end] = this.#characterAt(start);
    this.#at = end;
    if (character === '*') return ANY_TEXT;
    if (character === '?') return ANY_CHARACTER;
    return code === undefined ? NEVER : literal(code, this.#handling);
  }

  /** One character, escaped or not. A backslash at the very end gives none. */
  #characterAt(at: number): [code: number | undefined, end: number] {
    if (this.#pattern[at] === '\\') at++;
    const code = this.#pattern.codePointAt(at);
    return [code, code === undefined ? at : at + widthOf(code)];
  }

  /** One end of a range: a character, or the collating symbol `[.c.]`. */
  #rangeEndAt(at: number): [code: number | undefined, end: number] {
    if (!this.#pattern.startsWith('[.', at)) return this.#characterAt(at);
    const symbol = /^\[\.(.{0,32}?)\.\]/su.exec(this.#pattern.slice(at, at + 70));
    if (!symbol) return [undefined, at + 2];
    return [[...symbol[1]].length === 1 ? symbol[1].codePointAt(0) : undefined, at + symbol[0].length];
  }

  *#bracket(start: number): Generator<void, Bracket | undefined> {
    const pattern = this.#pattern;
    const negated = pattern[start + 1] === '!' || pattern[start + 1] === '^';
    const first = start + (negated ? 2 : 1);
    const members = new Members(this.#handling);
    const passed: number[] = [];
    let at = first;
    while (at === first || pattern[at] !== ']') {
      if (at >= pattern.length || (at > first && this.#deadEnds?.[at] === 1)) {
        this.#deadEnds ??= new Uint8Array(pattern.length);
        for (const offset of passed) this.#deadEnds[offset] = 1;
        return undefined;
      }
      if (at > first) passed.push(at);
      const [member, end] = this.#memberAt(at);
      members.add(member);
      if (isDue()) yield;
      at = end;
    }
    const key = `wildcard ${this.#handling} ${pattern.slice(start, at)}`;
    return { node: { kind: 'set', key, has: members.test(negated) }, end: at + 1 };
  }

  #memberAt(at: number): [member: Member, end: number] {
    const pattern = this.#pattern;
    const named = pattern[at] === '[' && /^\[(?::([a-y]*):|=(.)=)\]/su.exec(pattern.slice(at, at + 70));
    if (named) {
      const code = named[2]?.codePointAt(0);
      const name = POSIX_CLASSES.has(named[1]) ? named[1] : undefined;
      return [code === undefined ? name : [code, code], at + named[0].length];
    }
    const [low, afterLow] = this.#rangeEndAt(at);
    const isRange =
      pattern[afterLow] === '-' && afterLow + 1 < pattern.length && pattern[afterLow + 1] !== ']';
    const [high, end] = isRange ? this.#rangeEndAt(afterLow + 1) : [low, afterLow];
    return [low === undefined || high === undefined ? undefined : [low, high], end];
  }
}

/** A range, the name of a class, or `undefined` for one that glibc does not know. */
type Member = [low: number, high: number] | string | undefined;

/** What stands between `[` and `]`. */
class Members {
  readonly #handling: CharHandling;
  readonly #ranges = new Ranges();
  readonly #classes: string[] = [];
  #hasUnknown = false;

  constructor(handling: CharHandling) {
    this.#handling = handling;
  }

  add(member: Member): void {
    // glibc gives up at an unknown member, unless one before it has matched.
    if (member === undefined || this.#hasUnknown) this.#hasUnknown = true;
    else if (typeof member !== 'string') this.#ranges.add(this.#lower(member[0]), this.#lower(member[1]));
    else if (!this.#classes.includes(member)) this.#classes.push(member);
  }

  test(negated: boolean): CharTest {
    if (this.#hasUnknown && negated) return () => false;
    return (code) => (this.#lists(code) || this.#classes.some((name) => this.#isIn(name, code))) !== negated;
  }

  /** Ignoring case, glibc lowers both ends of a range, but asks a class about the character as it is. */
  #lower(code: number): number {
    return this.#handling === 'case-insensitive' ? toLower(code) : code;
  }

  #lists(code: number): boolean {
    if (this.#handling !== 'equivalence') return this.#ranges.has(this.#lower(code));
    return equivalents(code).some((other) => this.#ranges.has(other));
  }

  #isIn(name: string, code: number): boolean {
    const has = POSIX_CLASSES.get(name)!;
    if (this.#handling !== 'equivalence') return has(code);
    // Classes go by the plainest form: `²` is punctuation to glibc, and must not take `2` with it.
    return name === 'upper' ? equivalents(code).some(has) : has(plainest(code));
  }
}

/** Throws a `PatternError`, but only for groups nested too deep. */
export const parsingWildcard = (pattern: string, handling: CharHandling): Generator<void, Node> =>
  new WildcardParser(pattern, handling).parse();

// fnmatch(3) with FNM_EXTMATCH → syntax tree. As in glibc, what is malformed is literal or never matches.
import { POSIX_CLASSES, toLower, type CharHandling, type CharTest } from './characters.js';
import { equivalents, plainest } from './equivalence.js';
import {
  ANY_CHARACTER,
  ANY_TEXT,
  checkNesting,
  choice,
  inRanges,
  literal,
  NEVER,
  repeat,
  sequence,
} from './syntax.js';
import type { Node } from './syntax.js';
import { widthOf } from './text.js';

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
  /** Offsets inside a `[` from which no `]` is reached. Without them `[[[[…` would take quadratic time. */
  readonly #deadEnds = new Set<number>();
  #at = 0;

  constructor(pattern: string, handling: CharHandling) {
    this.#pattern = pattern;
    this.#handling = handling;
  }

  parse(): Node {
    this.#findBracketsAndGroups();
    return this.#sequence(0);
  }

  #findBracketsAndGroups(): void {
    const pattern = this.#pattern;
    let open: number[] = [];
    for (let at = 0; at < pattern.length; at++) {
      const character = pattern[at];
      if (character === '\\') at++;
      else if (character in GROUPS && pattern[at + 1] === '(') open.push(at++);
      else if (character === ')' && open.length > 0) this.#groups.add(open.pop()!);
      else if (character === '[') {
        const bracket = this.#bracket(at);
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

  #sequence(depth: number): Node {
    const items: Node[] = [];
    while (this.#at < this.#pattern.length && !(depth > 0 && '|)'.includes(this.#pattern[this.#at]))) {
      const item = this.#item(depth);
      if (item !== ANY_TEXT || items.at(-1) !== ANY_TEXT) items.push(item);
    }
    return sequence(items);
  }

  #item(depth: number): Node {
    const start = this.#at;
    const character = this.#pattern[start];
    if (this.#groups.has(start)) {
      checkNesting(depth + 1, start);
      this.#at += 2;
      const options: Node[] = [];
      do options.push(this.#sequence(depth + 1));
      while (this.#pattern[this.#at++] === '|');
      return GROUPS[character](choice(options));
    }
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

  #bracket(start: number): Bracket | undefined {
    const pattern = this.#pattern;
    const negated = pattern[start + 1] === '!' || pattern[start + 1] === '^';
    const first = start + (negated ? 2 : 1);
    const members: Member[] = [];
    const passed: number[] = [];
    let at = first;
    while (at === first || pattern[at] !== ']') {
      if (at >= pattern.length || (at > first && this.#deadEnds.has(at))) {
        for (const offset of passed) this.#deadEnds.add(offset);
        return undefined;
      }
      if (at > first) passed.push(at);
      const [member, end] = this.#memberAt(at);
      members.push(member);
      at = end;
    }
    const key = `wildcard ${this.#handling} ${pattern.slice(start, at)}`;
    return { node: { kind: 'set', key, has: membership(members, negated, this.#handling) }, end: at + 1 };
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

function membership(members: readonly Member[], negated: boolean, handling: CharHandling): CharTest {
  // glibc gives up at an unknown member, unless one before it has matched.
  const unknown = members.indexOf(undefined);
  if (unknown >= 0 && negated) return () => false;
  const known = unknown < 0 ? members : members.slice(0, unknown);
  const names = [...new Set(known.filter((member) => typeof member === 'string'))];
  const ranges = known.filter((member) => typeof member === 'object').flat();

  if (handling === 'equivalence') {
    // Classes go by the plainest form: `²` is punctuation to glibc, and must not take `2` with it.
    const inClass = (name: string, code: number): boolean =>
      (name === 'upper' ? equivalents(code) : [plainest(code)]).some(POSIX_CLASSES.get(name)!);
    return (code) =>
      (equivalents(code).some((other) => inRanges(ranges, other)) ||
        names.some((name) => inClass(name, code))) !== negated;
  }
  // Ignoring case, glibc lowers both ends of a range, but asks a class about the character as it is.
  const lower = handling === 'case-insensitive' ? toLower : (code: number): number => code;
  const lowered = ranges.map(lower);
  return (code) =>
    (inRanges(lowered, lower(code)) || names.some((name) => POSIX_CLASSES.get(name)!(code))) !== negated;
}

/** Throws a `PatternError`, but only for groups nested too deep. */
export function parseWildcard(pattern: string, handling: CharHandling): Node {
  return new WildcardParser(pattern, handling).parse();
}

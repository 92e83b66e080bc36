// One compiled rule: its tree for the shared DFA, and the way to run it alone.
import { Backtracker } from './backtracker.js';
import { Allowance } from './budget.js';
import { NO_CHARACTER } from './characters.js';
import { Deriver, FAILED, MATCHED, residualOf } from './derivative.js';
import { DEFAULT_CACHE_BYTES } from './dfa.js';
import { compose } from './equivalence.js';
import { Nfa } from './nfa.js';
import { parseRegex } from './parse-regex.js';
import { parseWildcard } from './parse-wildcard.js';
import { occursIn, type Engine } from './search.js';
import { SpecError } from './spec-error.js';
import { toPair, type MatchSpec } from './spec.js';
import {
  ANY_TEXT,
  count,
  EMPTY,
  growth,
  itemsOf,
  literal,
  mapChildren,
  PatternError,
  sequence,
} from './syntax.js';
import type { Node } from './syntax.js';
import { widthOf } from './text.js';

const BACKTRACKING_STEPS = 500_000;
const COUNTING_STEPS = 500_000;
/** Counted repeats that add more leaves than this make DFA states too dear to build. */
const MAX_GROWTH = 2100;

export class Rule {
  readonly spec: Readonly<MatchSpec>;
  readonly index: number;
  /** Matches a whole name that the pattern matches. With a back-reference, it matches some others too. */
  readonly wholeName: Node;
  readonly hasBackreference: boolean;
  readonly hasLookahead: boolean;
  readonly hasLargeCounts: boolean;

  readonly #tree: Node;
  readonly #onOutOfSteps: (rule: Rule) => void;
  #alone: { engine: Engine; allowance: Allowance } | undefined;
  #ranOut = false;

  /** Throws a `SpecError`. `onOutOfSteps` is called at most once. */
  constructor(spec: MatchSpec, index: number, onOutOfSteps: (rule: Rule) => void = () => {}) {
    const tree = parse(spec, index);
    const isRegex = spec.patternType === 'regex';
    this.spec = spec;
    this.index = index;
    this.hasBackreference = isRegex && count(tree, 'backreference') > 0;
    this.hasLookahead = isRegex && count(tree, 'lookahead') > 0;
    this.hasLargeCounts = isRegex && growth(tree) > MAX_GROWTH;
    this.wholeName =
      spec.patternType === 'wildcard' ? tree : anywhere(this.hasBackreference ? loosened(tree) : tree);
    this.#tree = tree;
    this.#onOutOfSteps = onOutOfSteps;
  }

  /** A rule that runs out of steps does not hold, inverted or not. */
  holds(name: string): boolean {
    const text = this.spec.charHandling === 'equivalence' ? compose(name) : name;
    const matches =
      this.spec.patternType === 'regex' ? this.#search(text) : matchesWhole(this.wholeName, text);
    return matches === this.spec.expectMatch;
  }

  #search(text: string): boolean | undefined {
    const { engine, allowance } = (this.#alone ??= this.hasBackreference
      ? { engine: new Backtracker(this.#tree), allowance: new Allowance(BACKTRACKING_STEPS) }
      : {
          engine: new Nfa(this.#tree),
          allowance: new Allowance(this.hasLargeCounts ? COUNTING_STEPS : Infinity),
        });
    const matches = allowance.run((budget) => occursIn(engine, text, budget));
    if (matches === undefined && !this.#ranOut) {
      this.#ranOut = true;
      this.#onOutOfSteps(this);
    }
    return matches;
  }
}

function parse(spec: MatchSpec, ruleIndex: number): Node {
  const { patternType, charHandling, pattern } = spec;
  const read = (text: string): Node => {
    try {
      if (patternType === 'regex') return parseRegex(text, charHandling).tree;
      if (patternType === 'wildcard') return parseWildcard(text, charHandling);
      return sequence(Array.from(text, (character) => literal(character.codePointAt(0)!, charHandling)));
    } catch (error) {
      if (!(error instanceof PatternError)) throw error;
      const problem = `is not a valid ${patternType === 'regex' ? 'regular expression' : patternType}`;
      const isGlob = patternType === 'regex' && looksLikeWildcard(text, error.offset);
      const hint = isGlob
        ? `This looks like a wildcard. Use the options "${wildcardOptions(spec)}".`
        : error.hint;
      const { message: reason, offset } = error;
      const repair = isGlob ? 'wildcard' : error.repair;
      throw new SpecError({ ruleIndex, problem, reason, text, offset, hint, repair });
    }
  };
  // The pattern as written goes first, so that an error points into the user's own text.
  const tree = read(pattern);
  const composed = charHandling === 'equivalence' ? compose(pattern) : pattern;
  // Nothing but accents would leave an empty pattern, which every name contains.
  return composed === pattern || composed === '' ? tree : read(composed);
}

function looksLikeWildcard(pattern: string, fault: number): boolean {
  return (fault === 0 && /^[*?]|^\+\(/.test(pattern)) || pattern.startsWith('**.', fault - 1);
}

function wildcardOptions(spec: MatchSpec): string {
  return toPair({ ...spec, patternType: 'wildcard' })[0];
}

/** An anchor at either end replaces the `.*` there, which lets the DFA stop early. */
function anywhere(tree: Node): Node {
  const items = itemsOf(tree);
  const isAnchor = (node: Node | undefined, at: string): boolean => node?.kind === 'anchor' && node.at === at;
  const head = isAnchor(items[0], 'start') ? items.slice(1) : [ANY_TEXT, ...items];
  return sequence(isAnchor(head.at(-1), 'end') ? head.slice(0, -1) : [...head, ANY_TEXT]);
}

/** A tree that the DFA can run, and that matches at least what this one does. */
function loosened(node: Node): Node {
  if (node.kind === 'backreference') return ANY_TEXT;
  return node.kind === 'lookahead' ? EMPTY : mapChildren(node, loosened);
}

/** One run by derivatives, with no table: for a rule that is asked about too seldom to earn one. */
export function matchesWhole(tree: Node, text: string): boolean {
  const deriver = new Deriver(0);
  let residual = residualOf(tree);
  for (
    let at = 0, before = NO_CHARACTER;
    residual !== MATCHED && residual !== FAILED;
    at += widthOf(before)
  ) {
    if (deriver.bytes > DEFAULT_CACHE_BYTES) deriver.forget();
    const code = text.codePointAt(at) ?? NO_CHARACTER;
    residual = deriver.derive(residual, before, code);
    before = code;
  }
  return residual === MATCHED;
}

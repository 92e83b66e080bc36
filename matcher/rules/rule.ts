// One compiled rule: its tree for the engines that all rules share, and the way to run it alone.
import { Backtracker } from '../nfa/backtracker.js';
import { Budget, OUT_OF_STEPS } from '../budget.js';
import { compose } from '../unicode/equivalence.js';
import { overApproximate } from '../syntax/over-approximate.js';
import { Nfa } from '../nfa/nfa.js';
import { parsingRegex } from '../syntax/parse-regex.js';
import { parsingWildcard } from '../syntax/parse-wildcard.js';
import { PatternList } from './pattern-list.js';
import { isDue, runToEnd } from '../pause.js';
import { SpecError } from '../syntax/spec-error.js';
import { toPair, type MatchSpec } from '../syntax/spec.js';
import {
  ANY_TEXT,
  count,
  growth,
  itemsOf,
  LARGE_TREE,
  literal,
  PatternError,
  sequence,
  sizeOf,
} from '../syntax/tree.js';
import type { Node } from '../syntax/tree.js';
import { matchesWhole } from './whole-match.js';

/** For each name, whatever was asked before. */
const STEPS = 500_000;
/** Counted repeats that add more leaves than this cannot be run without a budget. */
const MAX_GROWTH = 2100;
/** Nor can more look-aheads than this, as each takes a pass over the name. */
const MAX_LOOKAHEADS = 64;

interface Parsed extends Pick<Rule, 'wholeName' | 'isExact' | 'isLarge'> {
  readonly tree: Node;
  readonly backtracks: boolean;
}

export class Rule {
  readonly spec: Readonly<MatchSpec>;
  readonly index: number;
  /** Matches a whole name that the pattern matches; unless `isExact`, some others too. */
  readonly wholeName: Node;
  /** It has no back-reference, no large counts and few look-aheads, and so never runs out of steps. */
  readonly isExact: boolean;
  readonly isLarge: boolean;

  readonly #tree: Node;
  readonly #backtracks: boolean;
  readonly #onOutOfSteps: ((rule: Rule) => void) | undefined;
  #sieve: PatternList | undefined;
  #backtracker: Backtracker | undefined;
  #ranOut = false;

  /** Throws a `SpecError`. `onOutOfSteps` is called at most once. */
  constructor(
    spec: MatchSpec,
    index: number,
    onOutOfSteps?: (rule: Rule) => void,
    parsed = runToEnd(analyse(spec, index)),
  ) {
    this.spec = spec;
    this.index = index;
    this.wholeName = parsed.wholeName;
    this.isExact = parsed.isExact;
    this.isLarge = parsed.isLarge;
    this.#tree = parsed.tree;
    this.#backtracks = parsed.backtracks;
    this.#onOutOfSteps = onOutOfSteps;
  }

  /** As the constructor, but yields between small pieces of the work. */
  static *compile(
    spec: MatchSpec,
    index: number,
    onOutOfSteps?: (rule: Rule) => void,
  ): Generator<void, Rule> {
    return new Rule(spec, index, onOutOfSteps, yield* analyse(spec, index));
  }

  /** A rule that runs out of steps does not hold, inverted or not. */
  holds(name: string): boolean {
    return runToEnd(this.holdsForComposed(this.spec.charHandling === 'equivalence' ? compose(name) : name));
  }

  /** For a name that is composed already, if this is an `e` rule. */
  *holdsForComposed(text: string): Generator<void, boolean> {
    const matches = yield* this.isExact ? matchesWhole(this.wholeName, text) : this.#searchOnBudget(text);
    return matches === this.spec.expectMatch;
  }

  *#searchOnBudget(text: string): Generator<void, boolean | undefined> {
    if (!this.#sieve) {
      const sieve = new PatternList({ cacheBytes: Infinity });
      yield* sieve.adding(this.wholeName);
      this.#sieve = sieve;
    }
    if ((yield* this.#sieve.finding(text, false)) < 0) return false;
    const engine = this.#backtracks
      ? (this.#backtracker ??= new Backtracker(this.#tree))
      : yield* Nfa.of(this.#tree);
    try {
      const budget = new Budget(STEPS);
      const { match } = yield* engine.find({ text, from: 0, caret: 0, start: 'forward', end: 'any', budget });
      return match !== undefined;
    } catch (error) {
      if (error !== OUT_OF_STEPS) throw error;
      if (!this.#ranOut) this.#onOutOfSteps?.(this);
      this.#ranOut = true;
      return undefined;
    }
  }
}

function* analyse(spec: MatchSpec, ruleIndex: number): Generator<void, Parsed> {
  const { patternType, charHandling, pattern } = spec;
  // The pattern as written goes first, so that an error points into the user's own text.
  let tree = yield* parse(pattern, spec, ruleIndex);
  const composed = charHandling === 'equivalence' ? compose(pattern) : pattern;
  // Nothing but accents would leave an empty pattern, which every name contains.
  if (composed !== pattern && composed !== '') tree = yield* parse(composed, spec, ruleIndex);
  if (isDue(pattern.length)) yield;
  const isLarge = sizeOf(tree) > LARGE_TREE;
  if (isLarge) yield;
  const backtracks = patternType === 'regex' && count(tree, 'backreference') > 0;
  const hasLargeCounts = patternType === 'regex' && growth(tree) > MAX_GROWTH;
  if (isLarge) yield;
  const looksTooOften = patternType === 'regex' && count(tree, 'lookahead') > MAX_LOOKAHEADS;
  const isExact = !backtracks && !hasLargeCounts && !looksTooOften;
  let wholeName = ANY_TEXT;
  if (isExact) wholeName = patternType === 'wildcard' ? tree : anywhere(tree);
  else if (!isLarge && !looksTooOften) wholeName = anywhere(overApproximate(tree, hasLargeCounts));
  return { tree, wholeName, isExact, isLarge, backtracks };
}

function* parse(text: string, spec: MatchSpec, ruleIndex: number): Generator<void, Node> {
  const { patternType, charHandling } = spec;
  try {
    if (patternType === 'regex') return (yield* parsingRegex(text, charHandling)).tree;
    if (patternType === 'wildcard') return yield* parsingWildcard(text, charHandling);
    const items = [];
    for (const character of text) {
      items.push(literal(character.codePointAt(0)!, charHandling));
      if (isDue()) yield;
    }
    return sequence(items);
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
  const head = isAnchor(items[0], 'start') ? items.slice(1) : [ANY_TEXT].concat(items);
  return sequence(isAnchor(head.at(-1), 'end') ? head.slice(0, -1) : head.concat(ANY_TEXT));
}

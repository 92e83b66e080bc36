// One compiled rule: its tree for the engines that all rules share, and the way to run it alone.
import { Backtracker } from './backtracker.js';
import { Budget, unlessOutOfSteps } from './budget.js';
import { compose } from './equivalence.js';
import { loosen } from './loosen.js';
import { Nfa } from './nfa.js';
import { parseRegex } from './parse-regex.js';
import { parseWildcard } from './parse-wildcard.js';
import { PatternList } from './pattern-list.js';
import { occursIn, type Engine } from './search.js';
import { SpecError } from './spec-error.js';
import { toPair, type MatchSpec } from './spec.js';
import { subject } from './subject.js';
import { ANY_TEXT, count, growth, itemsOf, literal, PatternError, sequence } from './syntax.js';
import type { Node } from './syntax.js';
import { matchesWhole } from './whole-match.js';

/** For each name, whatever was asked before. */
const STEPS = 500_000;
/** Counted repeats that add more leaves than this cannot be run without a budget. */
const MAX_GROWTH = 2100;

export class Rule {
  readonly spec: Readonly<MatchSpec>;
  readonly index: number;
  /** Matches a whole name that the pattern matches; unless `isExact`, some others too. */
  readonly wholeName: Node;
  /** It has no back-reference and no large counts, and so never runs out of steps. */
  readonly isExact: boolean;

  readonly #tree: Node;
  readonly #onOutOfSteps: (rule: Rule) => void;
  #budgeted: { sieve: PatternList; engine: Engine } | undefined;
  #ranOut = false;

  /** Throws a `SpecError`. `onOutOfSteps` is called at most once. */
  constructor(spec: MatchSpec, index: number, onOutOfSteps: (rule: Rule) => void = () => {}) {
    const tree = parse(spec, index);
    this.spec = spec;
    this.index = index;
    this.isExact =
      spec.patternType !== 'regex' || (count(tree, 'backreference') === 0 && growth(tree) <= MAX_GROWTH);
    this.wholeName =
      spec.patternType === 'wildcard'
        ? tree
        : anywhere(this.isExact ? tree : loosen(tree, growth(tree) > MAX_GROWTH));
    this.#tree = tree;
    this.#onOutOfSteps = onOutOfSteps;
  }

  /** A rule that runs out of steps does not hold, inverted or not. */
  holds(name: string): boolean {
    return this.holdsForComposed(this.spec.charHandling === 'equivalence' ? compose(name) : name);
  }

  /** For a name that is composed already, if this is an `e` rule. */
  holdsForComposed(text: string): boolean {
    return (this.isExact ? matchesWhole(this.wholeName, text) : this.#search(text)) === this.spec.expectMatch;
  }

  #search(text: string): boolean | undefined {
    if (!this.#budgeted) {
      const engine =
        count(this.#tree, 'backreference') > 0 ? new Backtracker(this.#tree) : new Nfa(this.#tree);
      this.#budgeted = { sieve: new PatternList({ cacheBytes: Infinity }), engine };
      this.#budgeted.sieve.add(this.wholeName);
    }
    const { sieve, engine } = this.#budgeted;
    subject.restore(text, sieve.equates);
    if (sieve.find(false) < 0) return false;
    const matches = unlessOutOfSteps(() => occursIn(engine, text, new Budget(STEPS)));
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

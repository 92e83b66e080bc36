// Tries one way through a regular expression after another, and no state twice. Only back-references need
// this, and it always runs on a budget. Its stack is an array, so no name can overflow the real one.
import { OUT_OF_STEPS } from '../budget.js';
import { Captures, UNSET } from './captures.js';
import { codePointBefore, fold, NO_CHARACTER } from '../unicode/characters.js';
import { ACCEPT, enter, Graph, type Point } from '../syntax/graph.js';
import { isDue } from '../pause.js';
import { pastGroupEnd, type Engine, type Match, type Result, type Search } from './search.js';
import {
  accepts,
  anchorHolds,
  forEachNode,
  type Backreference,
  type Lookahead as LookaheadNode,
  type Node,
} from '../syntax/tree.js';
import { widthOf } from '../unicode/text.js';

/** What it costs to look up a new set of captures, beside one step for each group in it. */
const LOOKUP_STEPS = 4;
const STEPS_AT_ONCE = 5000;

/** Most searches are over before this, and remembering would cost them more than it saves. */
const STEPS_UNREMEMBERED = 500;

interface Attempt {
  readonly point: Point;
  readonly at: number;
  readonly captures: Captures;
}

export class Backtracker implements Engine {
  readonly #graph: Graph;
  /** The groups that some back-reference names. Only they bear on what can still match. */
  readonly #referenced: ReadonlySet<number>;

  constructor(tree: Node) {
    const referenced = new Set<number>();
    forEachNode(tree, (node) => {
      if (node.kind === 'backreference') referenced.add(node.index);
    });
    this.#graph = new Graph(tree);
    this.#referenced = referenced;
  }

  *find(search: Search): Generator<void, Result> {
    const { text, start } = search;
    const run = new Run(this.#graph.start, this.#referenced, search, new Map());
    for (let at = search.from; ;) {
      const result = yield* run.matchAt(at);
      if (result.match || start === 'here' || at === (start === 'forward' ? text.length : 0)) return result;
      at += start === 'forward' ? widthOf(text.codePointAt(at)!) : -widthOf(codePointBefore(text, at));
    }
  }
}

/** The ways that have stood at a fork, by its point and position. */
type Visits = Map<number, Pick<Match, 'start' | 'captures'>>;

interface Lookahead {
  readonly start: Point;
  readonly matchesAt: Map<number, boolean>;
}

class Run {
  readonly #entry: Point;
  readonly #referenced: ReadonlySet<number>;
  readonly #search: Search;
  readonly #lookaheads: Map<Node, Lookahead>;
  /** By what the referenced groups held. What failed from one start fails from the next, so all share it. */
  readonly #visits = new Map<string, Visits>();
  #latest: { captures: Captures; visits: Visits } | undefined;
  #match: Match | undefined;
  #reach = 0;

  constructor(
    entry: Point,
    referenced: ReadonlySet<number>,
    search: Search,
    lookaheads: Map<Node, Lookahead>,
  ) {
    this.#entry = entry;
    this.#referenced = referenced;
    this.#search = search;
    this.#lookaheads = lookaheads;
  }

  *matchAt(start: number): Generator<void, Result> {
    const { text, end, budget } = this.#search;
    let { spent } = budget;
    const attempts: Attempt[] = [{ point: this.#entry, at: start, captures: Captures.NONE }];
    this.#reach = start;
    try {
      while (attempts.length > 0 && !(this.#match && end === 'any')) {
        const asked = this.#follow(attempts, start);
        if (asked) yield* this.#lookAhead(asked.body, attempts.at(-1)!.at);
        if (isDue(budget.spent - spent)) yield;
        ({ spent } = budget);
      }
    } catch (error) {
      // No match can be better than this one but in its captures.
      const isCertain = this.#match?.end === (end === 'shortest' ? start : text.length);
      if (error !== OUT_OF_STEPS || !isCertain) throw error;
    }
    return { match: this.#match, reach: this.#reach };
  }

  /**
   * Takes the latest attempt to its end, and leaves the other ways at its forks for later. It puts the attempt back
   * if that goes on for long, or needs the answer of a look-ahead, which is then the result.
   */
  #follow(attempts: Attempt[], start: number): LookaheadNode | undefined {
    const { text, caret, end, budget } = this.#search;
    let { point, at, captures } = attempts.pop()!;
    let followsClosing = false;
    for (const until = budget.spent + STEPS_AT_ONCE; point !== ACCEPT;) {
      if (budget.spent > until) return void attempts.push({ point, at, captures });
      budget.spend();
      const { node, edges } = point;
      const code = at < text.length ? text.codePointAt(at)! : NO_CHARACTER;
      const wasOpen = node.kind === 'capture' && captures.endOf(node.index) === UNSET;
      let next = at;
      switch (node.kind) {
        case 'literal':
        case 'set':
          if (!accepts(node, code)) return;
          next += widthOf(code);
          break;
        case 'backreference':
          next = afterRepetition(this.#search, at, captures, node);
          if (next < 0) return;
          break;
        case 'anchor':
          if (!anchorHolds(node, at === caret, codePointBefore(text, at), code)) return;
          break;
        case 'lookahead': {
          const matches = this.#lookaheads.get(node.body)?.matchesAt.get(at);
          if (matches === node.negated) return;
          if (matches !== undefined) break;
          attempts.push({ point, at, captures });
          return node;
        }
        case 'capture':
          if (end === 'any' && node.clearsUpTo === node.index && !this.#referenced.has(node.index)) break;
          captures = pastGroupEnd(point, captures, at, budget);
          break;
        case 'complement':
          throw new Error('the backtracker cannot run a complement');
      }
      if (next > at) captures = captures.advance(at);
      this.#reach = Math.max(this.#reach, (at = next));
      if (edges.length > 1 && !followsClosing && !this.#isNew(point, at, start, captures)) return;
      // Groups close in too many ways to remember. A way that repeats is caught one fork later.
      followsClosing = node.kind === 'capture' && captures.endOf(node.index) === at && wasOpen;
      budget.spend(edges.length >> 2);
      for (let i = edges.length - 1; i > 0; i--) attempts.push({ point: edges[i], at, captures });
      point = edges[0];
    }
    const best = this.#match;
    const gain = !best ? 1 : end === 'shortest' ? best.end - at : at - best.end;
    if (gain > 0 || (gain === 0 && captures.isBetterThan(best!.captures, at)))
      this.#match = { start, end: at, captures };
  }

  /** Whether no way has stood here before, but with worse captures. This also ends a loop of empty turns. */
  #isNew(point: Point, at: number, start: number, captures: Captures): boolean {
    const { text, end, budget } = this.#search;
    if (budget.spent < STEPS_UNREMEMBERED) return true;
    if (this.#latest?.captures !== captures) {
      budget.spend(LOOKUP_STEPS + this.#referenced.size);
      const key = captures.keyFor(this.#referenced);
      let visits = this.#visits.get(key);
      if (!visits) this.#visits.set(key, (visits = new Map() as Visits));
      this.#latest = { captures, visits };
    }
    const place = (point.id - this.#entry.id) * (text.length + 1) + at;
    const earlier = this.#latest.visits.get(place);
    if (earlier && (end === 'any' || earlier.start !== start || !captures.isBetterThan(earlier.captures, at)))
      return false;
    this.#latest.visits.set(place, { start, captures });
    return true;
  }

  *#lookAhead(body: Node, at: number): Generator<void, void> {
    let lookahead = this.#lookaheads.get(body);
    if (!lookahead) this.#lookaheads.set(body, (lookahead = { start: enter(body), matchesAt: new Map() }));
    this.#search.budget.spend(LOOKUP_STEPS);
    const run = new Run(lookahead.start, this.#referenced, { ...this.#search, end: 'any' }, this.#lookaheads);
    lookahead.matchesAt.set(at, (yield* run.matchAt(at)).match !== undefined);
  }
}

/**
 * Where the text of a group ends if it comes again at `at`, or -1. As in TQt, an unset group is empty, and
 * one that is still open holds what it has taken so far.
 */
function afterRepetition(
  { text, budget }: Search,
  at: number,
  captures: Captures,
  node: Backreference,
): number {
  const { index, handling } = node;
  const start = captures.startOf(index);
  if (start === UNSET) return at;
  const end = Math.min(captures.endOf(index), at);
  for (let from = start; from < end;) {
    if (((from - start) & 3) === 0) budget.spend();
    if (at === text.length) return -1;
    const expected = text.codePointAt(from)!;
    const actual = text.codePointAt(at)!;
    if (actual !== expected && fold(actual, handling) !== fold(expected, handling)) return -1;
    from += widthOf(expected);
    at += widthOf(actual);
  }
  return at;
}

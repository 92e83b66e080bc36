// Runs every way through a regular expression side by side, in one pass: linear time, with captures.
// Back-references are for the backtracker, and complements for the DFA.
import { Captures } from './captures.js';
import { codePointBefore, NO_CHARACTER } from './characters.js';
import { ACCEPT, enter, Graph, newMark, type Point } from './graph.js';
import { pastGroupEnd, type Engine, type Match, type Result, type Search } from './search.js';
import { accepts, anchorHolds, count, mapChildren, repeat, shortestMatch } from './syntax.js';
import type { Node } from './syntax.js';
import { widthOf } from './text.js';

interface Thread {
  readonly point: Point;
  readonly start: number;
  readonly captures: Captures;
}

export class Nfa implements Engine {
  readonly #tree: Node;
  readonly #shortest: number;
  readonly #graph: Graph;
  readonly #hasCaptures: boolean;

  constructor(tree: Node) {
    this.#tree = withoutEmptyTurns(tree);
    this.#shortest = shortestMatch(tree);
    this.#graph = new Graph(this.#tree);
    this.#hasCaptures = count(tree, 'capture') > 0;
  }

  find(search: Search): Result {
    const miss = { match: undefined, reach: search.from };
    if (search.start !== 'here' && search.text.length < this.#shortest) return miss;
    const run = new Run(search, this.#hasCaptures);
    const from =
      search.start === 'backward' ? run.startsOf(this.#tree).lastIndexOf(1, search.from) : search.from;
    return from < 0 ? miss : run.forward(this.#graph.start, from);
  }
}

class Run {
  readonly #search: Search;
  readonly #starts = new Map<Node, Uint8Array>();
  readonly #hasCaptures: boolean;

  constructor(search: Search, hasCaptures: boolean) {
    this.#hasCaptures = hasCaptures;
    this.#search = search;
  }

  forward(entry: Point, from: number): Result {
    const { text, start, end } = this.#search;
    let match: Match | undefined;
    let threads: Thread[] = [];
    for (let at = from; ;) {
      const mayStart = at === from || (start === 'forward' && !match);
      if (mayStart) threads.push({ point: entry, start: at, captures: Captures.NONE });
      const code = text.codePointAt(at) ?? NO_CHARACTER;
      const { accepted, moved } = this.#step(threads, at, code);
      // Threads stand in order of their start, and none that starts after a match is kept.
      if (accepted) match = { start: accepted.start, end: at, captures: accepted.captures };
      const lastStart = match ? match.start - (end === 'shortest' ? 1 : 0) : Infinity;
      threads = moved.filter((thread) => thread.start <= lastStart);

      const spent = threads.length === 0 && (match !== undefined || start !== 'forward');
      if (spent || code === NO_CHARACTER || (match && end === 'any')) return { match, reach: at };
      at += widthOf(code);
    }
  }

  /** 1 at each position where a match of `tree` starts, from one pass over the text backwards. */
  startsOf(tree: Node): Uint8Array {
    let starts = this.#starts.get(tree);
    if (starts) return starts;
    const { text } = this.#search;
    starts = new Uint8Array(text.length + 1);
    const entry = enter(reversed(tree));
    let threads: Thread[] = [];
    for (let at = text.length; at >= 0;) {
      // Newest first: it has the most turns left, and so can stand in for the older threads.
      threads.unshift({ point: entry, start: at, captures: Captures.NONE });
      const code = codePointBefore(text, at);
      const { accepted, moved } = this.#step(threads, at, code);
      if (accepted) starts[at] = 1;
      threads = moved;
      at -= widthOf(code);
    }
    this.#starts.set(tree, starts);
    return starts;
  }

  /** Takes the threads, which stand in order of their start, past the character `code`. */
  #step(threads: Thread[], at: number, code: number): { accepted: Thread | undefined; moved: Thread[] } {
    const { text, caret, end, budget } = this.#search;
    const mark = newMark();
    const moved: Thread[] = [];
    let accepted: Thread | undefined;
    let counters: Map<Node, Thread[]> | undefined;
    /** The best thread so far at each point, where captures count. */
    const held = this.#hasCaptures && end !== 'any' ? new Map<Point, Thread>() : undefined;

    const pending = threads.reverse();
    for (let thread = pending.pop(); thread; thread = pending.pop()) {
      const { point, start } = thread;
      let { captures } = thread;
      if (point === ACCEPT) {
        if (!accepted || isBetter(thread, accepted, at)) accepted = thread;
        continue;
      }
      if (point.mark === mark && !(held && isBetter(thread, held.get(point)!, at))) continue;
      point.mark = mark;
      held?.set(point, thread);
      budget.spend();

      const { node } = point;
      switch (node.kind) {
        case 'literal':
        case 'set':
          if (accepts(node, code)) moved.push({ point: point.next!, start, captures: captures.advance(at) });
          continue;
        case 'anchor':
          if (
            anchorHolds(node, at === caret, codePointBefore(text, at), text.codePointAt(at) ?? NO_CHARACTER)
          )
            break;
          continue;
        case 'lookahead':
          if ((this.startsOf(node.body)[at] === 1) !== node.negated) break;
          continue;
        case 'capture':
          if (held) captures = pastGroupEnd(point, captures, at, budget);
          break;
        case 'repeat':
          if (node.max > 1 && isRedundant(thread, at, (counters ??= new Map<Node, Thread[]>()))) continue;
          break;
        case 'backreference':
        case 'complement':
          throw new Error(`the NFA cannot run a ${node.kind}`);
      }
      const { edges } = point;
      for (let i = edges.length - 1; i >= 0; i--) pending.push({ point: edges[i], start, captures });
    }
    // With the best first, few threads overtake another in the next step.
    if (held) moved.sort((a, b) => a.start - b.start || +isBetter(b, a, at) - +isBetter(a, b, at));
    return { accepted, moved };
  }
}

/** Of two threads at one place, where `other` came first and so started no later. */
const isBetter = (thread: Thread, other: Thread, at: number): boolean =>
  thread.start === other.start && thread.captures.isBetterThan(other.captures, at);

const COMPARED_COUNTERS = 8;

/**
 * Whether a thread no worse is at the same place with at least as many turns left in every repeat. Nested
 * counts would otherwise multiply the threads. Only the latest few are compared, which keeps this cheap.
 */
function isRedundant(thread: Thread, at: number, counters: Map<Node, Thread[]>): boolean {
  const { point } = thread;
  const recent = counters.get(point.node) ?? [];
  if (recent.some((other) => covers(other.point, point) && !isBetter(thread, other, at))) return true;
  if (recent.push(thread) > COMPARED_COUNTERS) recent.shift();
  counters.set(point.node, recent);
  return false;
}

function covers(a: Point | undefined, b: Point | undefined): boolean {
  for (; a !== b; a = a.next, b = b.next) {
    if (!a || !b || a.node !== b.node || a.position !== b.position || a.turnsLeft < b.turnsLeft) return false;
  }
  return true;
}

/** `(a?){1000}` is `(a?){0,1000}`, which does not have to count its way through empty turns. */
function withoutEmptyTurns(node: Node): Node {
  const tree = mapChildren(node, withoutEmptyTurns);
  return tree.kind === 'repeat' && tree.min > 0 && matchesEmpty(tree.body)
    ? repeat(tree.body, 0, tree.max)
    : tree;
}

function matchesEmpty(node: Node): boolean {
  if (node.kind === 'sequence') return node.items.every(matchesEmpty);
  if (node.kind === 'choice') return node.items.some(matchesEmpty);
  if (node.kind === 'capture') return matchesEmpty(node.body);
  return node.kind === 'repeat' && node.min === 0;
}

/** Anchors and look-aheads are facts about a position, and read the same in both directions. */
function reversed(node: Node): Node {
  if (node.kind === 'lookahead') return node;
  if (node.kind === 'capture') return reversed(node.body);
  if (node.kind === 'sequence') return { kind: 'sequence', items: node.items.map(reversed).reverse() };
  return mapChildren(node, reversed);
}

// nfa/ finds spans and captures, which the other engines cannot. This file runs every way through a regular
// expression side by side, in one pass: linear time, but slow for each character. Back-references are for
// backtracker.ts, which runs on a budget, and complements for the DFA.
import { Captures } from './captures.js';
import { codePointBefore, NO_CHARACTER } from '../unicode/characters.js';
import { enter, Graph, newMark, Point } from '../syntax/graph.js';
import { isDue } from '../pause.js';
import { pastGroupEnd, type Engine, type Match, type Result, type Search } from './search.js';
import {
  accepts,
  anchorHolds,
  ANY_TEXT,
  count,
  EMPTY,
  isCharacter,
  mapChildren,
  repeat,
  shortestMatch,
} from '../syntax/tree.js';
import type { Node } from '../syntax/tree.js';
import { widthOf } from '../unicode/text.js';

interface Thread {
  readonly point: Point;
  readonly start: number;
  readonly captures: Captures;
}

/** Not the end that all patterns share: a paused search must find its marks as it left them. */
const END = new Point(EMPTY, undefined);

/** One search at a time may be under way. */
export class Nfa implements Engine {
  readonly #tree: Node;
  readonly #shortest: number;
  readonly #graph: Graph;
  readonly #hasCaptures: boolean;

  private constructor(tree: Node, shortest: number, hasCaptures: boolean) {
    this.#tree = tree;
    this.#shortest = shortest;
    this.#graph = new Graph(tree, END);
    this.#hasCaptures = hasCaptures;
  }

  static *of(given: Node): Generator<void, Nfa> {
    const tree = withoutEmptyTurns(given);
    yield;
    const shortest = shortestMatch(tree);
    yield;
    const hasCaptures = count(tree, 'capture') > 0;
    yield;
    return new Nfa(tree, shortest, hasCaptures);
  }

  *find(search: Search): Generator<void, Result> {
    const miss = { match: undefined, reach: search.from };
    if (search.start !== 'here' && search.text.length < this.#shortest) return miss;
    const run = new Run(search, this.#hasCaptures);
    let { from } = search;
    if (search.start === 'backward') from = (yield* run.startsOf(this.#tree)).lastIndexOf(1, from);
    return from < 0 ? miss : yield* run.forward(this.#graph.start, from);
  }
}

interface Stepped {
  readonly accepted: Thread | undefined;
  readonly moved: Thread[];
}

class Run {
  readonly #search: Search;
  readonly #starts = new Map<Node, Uint8Array>();
  readonly #hasCaptures: boolean;

  constructor(search: Search, hasCaptures: boolean) {
    this.#hasCaptures = hasCaptures;
    this.#search = search;
  }

  *forward(entry: Point, from: number): Generator<void, Result> {
    const { text, start, end } = this.#search;
    let match: Match | undefined;
    let threads: Thread[] = [];
    for (let at = from; ;) {
      const mayStart = at === from || (start === 'forward' && !match);
      if (mayStart) threads.push({ point: entry, start: at, captures: Captures.NONE });
      const code = text.codePointAt(at) ?? NO_CHARACTER;
      const { accepted, moved } = yield* this.#step(threads, at, code);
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
  *startsOf(tree: Node): Generator<void, Uint8Array> {
    const { text } = this.#search;
    const starts = new Uint8Array(text.length + 1);
    const entry = enter(reversed(tree), END);
    let threads: Thread[] = [];
    for (let at = text.length; at >= 0;) {
      // Newest first: it has the most turns left, and so can stand in for the older threads.
      threads.unshift({ point: entry, start: at, captures: Captures.NONE });
      const code = codePointBefore(text, at);
      const { accepted, moved } = yield* this.#step(threads, at, code);
      if (accepted) starts[at] = 1;
      threads = moved;
      at -= widthOf(code);
    }
    this.#starts.set(tree, starts);
    return starts;
  }

  /** Takes the threads, which stand in order of their start, past the character `code`. */
  *#step(threads: Thread[], at: number, code: number): Generator<void, Stepped> {
    const { text, caret, end, budget } = this.#search;
    const mark = newMark();
    const moved: Thread[] = [];
    let accepted: Thread | undefined;
    let counters: Map<Node, Thread[]> | undefined;
    /** The best thread so far at each point, where captures count. */
    const held = this.#hasCaptures && end !== 'any' ? new Map<Point, Thread>() : undefined;

    const pending = threads.reverse();
    for (let thread = pending.pop(); thread; thread = pending.pop()) {
      if (isDue()) yield;
      const { point, start } = thread;
      let { captures } = thread;
      if (point === END) {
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
        case 'lookahead': {
          const starts = this.#starts.get(node.body) ?? (yield* this.startsOf(node.body));
          if ((starts[at] === 1) !== node.negated) break;
          continue;
        }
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
      for (let i = edges.length - 1; i >= 0; i--) {
        pending.push({ point: edges[i], start, captures });
      }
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
  if (isCharacter(node) || node === ANY_TEXT) return node;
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
  if (isCharacter(node) || node.kind === 'lookahead') return node;
  if (node.kind === 'capture') return reversed(node.body);
  if (node.kind === 'sequence') return { kind: 'sequence', items: node.items.map(reversed).reverse() };
  return mapChildren(node, reversed);
}

// Syntax tree → NFA. A point's edges are made when a match first gets there, so counted repeats cost
// memory only as far as a name goes into them.
import { ANY_CHARACTER, ANY_TEXT, EMPTY, growth, type Node } from './tree.js';

const OPTIONS_AT_ONCE = 1000;

let lastId = 0;

/** A place in a pattern: match `node`, then go on at `next`. */
export class Point {
  readonly id = ++lastId;
  /** Scratch space, for a search to mark where it has been. */
  mark = 0;
  #edges: readonly Point[] | undefined;

  /**
   * @param position In a sequence, the item to match; in a choice, the first option left; in a repeat, the turns
   *   that must still be taken; in a capture, 1 at its closing end.
   * @param turnsLeft In a repeat, the turns that may still be taken.
   */
  constructor(
    readonly node: Node,
    readonly next: Point | undefined,
    readonly position = 0,
    readonly turnsLeft = 0,
  ) {}

  /**
   * Where a match can go from here, the preferred way first. After a literal, a set, an anchor, a
   * look-ahead or a complement, that is only once it has matched.
   */
  get edges(): readonly Point[] {
    return (this.#edges ??= this.#makeEdges());
  }

  #makeEdges(): readonly Point[] {
    const { node, position, turnsLeft } = this;
    const next = this.next!;
    switch (node.kind) {
      case 'sequence': {
        const { items } = node;
        const last = position + 2 === items.length;
        const rest = last ? enter(items[position + 1], next) : new Point(node, next, position + 1);
        return [enter(items[position], rest)];
      }
      case 'choice': {
        const end = position + OPTIONS_AT_ONCE;
        const options = node.items.slice(position, end).map((option) => enter(option, next));
        return end < node.items.length ? [...options, new Point(node, next, end)] : options;
      }
      case 'capture':
        return [position === 0 ? enter(node.body, new Point(node, next, 1)) : next];
      case 'repeat': {
        if (turnsLeft === Infinity && position === 0) return [enter(node.body, this), next];
        const after =
          turnsLeft === 1 ? next : new Point(node, next, Math.max(0, position - 1), turnsLeft - 1);
        const body = enter(node.body, after);
        // The loop reuses the last required turn's body: a copy would double with each nested `+`.
        if (turnsLeft === Infinity && position === 1) after.#edges = [body, next];
        return position === 0 ? [body, next] : [body];
      }
      default:
        return [next];
    }
  }
}

/** The end of every pattern. */
export const ACCEPT = new Point(EMPTY, undefined);

/** Whatever follows, the pattern matches: a search can stop here. */
export const ACCEPT_ANY = new Point(ANY_TEXT, ACCEPT, 0, Infinity);

export function enter(node: Node, next: Point = ACCEPT): Point {
  if (node.kind === 'sequence' && node.items.length < 2)
    return node.items[0] ? enter(node.items[0], next) : next;
  if (node.kind !== 'repeat') return new Point(node, next);
  const anyText = node.body === ANY_CHARACTER && node.min === 0 && node.max === Infinity;
  if (anyText && (next === ACCEPT || next === ACCEPT_ANY)) return ACCEPT_ANY;
  return node.max === 0 ? next : new Point(node, next, node.min, node.max);
}

/** A pattern that grows past this gets new points for each search, so that none keeps what it reached. */
const MAX_KEPT_GROWTH = 10_000;

export class Graph {
  readonly #tree: Node;
  readonly #end: Point;
  readonly #kept: Point | undefined;

  constructor(tree: Node, end = ACCEPT) {
    this.#tree = tree;
    this.#end = end;
    this.#kept = growth(tree) <= MAX_KEPT_GROWTH ? enter(tree, end) : undefined;
  }

  get start(): Point {
    return this.#kept ?? enter(this.#tree, this.#end);
  }
}

let lastMark = 0;

/** A value that no point has been marked with. */
export const newMark = (): number => ++lastMark;

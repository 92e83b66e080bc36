// syntax/ reads specs and patterns. All the pattern languages parse to the one tree of this file, which is all that
// the engines know of a pattern; graph.ts unfolds a tree for those that walk it. A counted repeat stays one node,
// so a tree grows only with its pattern's length.
import { fold, isWord, NO_CHARACTER, type CharHandling, type CharTest } from '../unicode/characters.js';
import type { Repair } from './spec-error.js';

export interface Literal {
  readonly kind: 'literal';
  readonly handling: CharHandling;
  readonly folded: number;
}

export interface CharSet {
  readonly kind: 'set';
  /** Sets with the same key hold the same characters. */
  readonly key: string;
  readonly has: CharTest;
}

export interface Anchor {
  readonly kind: 'anchor';
  readonly at: 'start' | 'end' | 'boundary' | 'non-boundary';
}

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: Node;
  readonly min: number;
  readonly max: number;
}

export interface Lookahead {
  readonly kind: 'lookahead';
  readonly body: Node;
  readonly negated: boolean;
}

export interface Capture {
  readonly kind: 'capture';
  readonly body: Node;
  readonly index: number;
  /** The last group that is emptied with this one. Each turn of a repeated group empties the groups in it. */
  readonly clearsUpTo: number;
}

export interface Backreference {
  readonly kind: 'backreference';
  readonly index: number;
  readonly handling: CharHandling;
}

export type Node =
  | Literal
  | CharSet
  | Anchor
  | Repeat
  | Lookahead
  | Capture
  | Backreference
  | { readonly kind: 'sequence'; readonly items: readonly Node[] }
  | { readonly kind: 'choice'; readonly items: readonly Node[] }
  /** Any text that the body does not match. */
  | { readonly kind: 'complement'; readonly body: Node };

export const MAX_NESTING = 100;

/** A fault in one pattern. `offset` is an index into it. */
export class PatternError extends Error {
  constructor(
    reason: string,
    readonly offset: number,
    readonly hint = '',
    readonly repair?: Repair,
  ) {
    super(reason);
  }
}

export function checkNesting(depth: number, offset: number): void {
  if (depth > MAX_NESTING)
    throw new PatternError(`groups nest deeper than the limit of ${MAX_NESTING}`, offset);
}

export const ANY_CHARACTER: CharSet = { kind: 'set', key: 'any', has: () => true };
export const ANY_TEXT: Node = { kind: 'repeat', body: ANY_CHARACTER, min: 0, max: Infinity };
export const EMPTY: Node = { kind: 'sequence', items: [] };
export const NEVER: Node = { kind: 'choice', items: [] };

const asciiLiterals: Record<CharHandling, Literal[]> = {
  'case-sensitive': [],
  'case-insensitive': [],
  equivalence: [],
};

export function literal(code: number, handling: CharHandling): Literal {
  const folded = fold(code, handling);
  if (folded >= 0x80) return { kind: 'literal', handling, folded };
  return (asciiLiterals[handling][folded] ??= { kind: 'literal', handling, folded });
}

export function sequence(items: readonly Node[]): Node {
  return items.length === 1 ? items[0] : { kind: 'sequence', items };
}

export function choice(items: readonly Node[]): Node {
  return items.length === 1 ? items[0] : { kind: 'choice', items };
}

export function repeat(body: Node, min: number, max: number): Node {
  return { kind: 'repeat', body, min, max };
}

export function itemsOf(node: Node): readonly Node[] {
  return node.kind === 'sequence' ? node.items : [node];
}

export function complement(body: Node): Node {
  return body.kind === 'complement' ? body.body : { kind: 'complement', body };
}

export const isCharacter = (node: Node): node is Literal | CharSet =>
  node.kind === 'literal' || node.kind === 'set';

export const isAnyText = (node: Node): boolean =>
  node.kind === 'repeat' && node.body === ANY_CHARACTER && node.min === 0 && node.max === Infinity;

const MAX_WRITTEN_OUT = 16;

/** The tree as one sequence, without captures, and with the required turns of `x+` or `x{3}` written out. */
export function flatten(node: Node, items: Node[] = []): Node[] {
  if (node.kind === 'sequence') {
    for (const item of node.items) flatten(item, items);
  } else if (node.kind === 'capture') {
    flatten(node.body, items);
  } else if (
    node.kind === 'repeat' &&
    isCharacter(node.body) &&
    node.min > 0 &&
    node.min <= MAX_WRITTEN_OUT
  ) {
    for (let turn = 0; turn < node.min; turn++) items.push(node.body);
    if (node.max > node.min) flatten(repeat(node.body, 0, node.max - node.min), items);
  } else if (!(isAnyText(node) && items.length > 0 && isAnyText(items.at(-1)!))) {
    items.push(node);
  }
  return items;
}

export function accepts(node: Literal | CharSet, code: number): boolean {
  if (code === NO_CHARACTER) return false;
  return node.kind === 'literal' ? fold(code, node.handling) === node.folded : node.has(code);
}

export function anchorHolds({ at }: Anchor, atStart: boolean, before: number, after: number): boolean {
  if (at === 'start') return atStart;
  if (at === 'end') return after === NO_CHARACTER;
  return (isWord(before) !== isWord(after)) === (at === 'boundary');
}

const hasItems = (node: Node): node is Extract<Node, { items: unknown }> =>
  node.kind === 'sequence' || node.kind === 'choice';

const hasBody = (node: Node): node is Extract<Node, { body: unknown }> =>
  node.kind === 'repeat' ||
  node.kind === 'capture' ||
  node.kind === 'complement' ||
  node.kind === 'lookahead';

export function forEachNode(node: Node, visit: (node: Node) => void): void {
  visit(node);
  if (isCharacter(node)) return;
  if (hasBody(node)) forEachNode(node.body, visit);
  else if (hasItems(node)) for (let i = 0; i < node.items.length; i++) forEachNode(node.items[i], visit);
}

/** How many nodes of a kind the tree has, or how many in all. */
export function count(node: Node, kind?: Node['kind']): number {
  let found = kind === undefined || node.kind === kind ? 1 : 0;
  if (isCharacter(node)) return found;
  if (hasBody(node)) return found + count(node.body, kind);
  if (hasItems(node)) for (let i = 0; i < node.items.length; i++) found += count(node.items[i], kind);
  return found;
}

export const sizeOf = (tree: Node): number => count(tree);

/** A tree of more nodes takes milliseconds to go through, and is only handled where that can be paused. */
export const LARGE_TREE = 20_000;

export function mapChildren(node: Node, change: (child: Node) => Node): Node {
  if (hasItems(node)) return { kind: node.kind, items: node.items.map(change) };
  if (!hasBody(node)) return node;
  const body = change(node.body);
  return body === node.body ? node : { ...node, body };
}

/** No match is shorter than this. */
export function shortestMatch(node: Node): number {
  switch (node.kind) {
    case 'literal':
    case 'set':
      return 1;
    case 'sequence':
      return node.items.reduce((sum, item) => sum + shortestMatch(item), 0);
    case 'choice':
      return node.items.reduce((least, item) => Math.min(least, shortestMatch(item)), Infinity);
    case 'repeat':
      return node.min === 0 ? 0 : node.min * shortestMatch(node.body);
    case 'capture':
      return shortestMatch(node.body);
    default:
      return 0;
  }
}

/** How many more leaves the tree would have with its counted repeats written out. */
export function growth(node: Node, copies = 1): number {
  if (isCharacter(node)) return copies - 1;
  if (hasItems(node) && node.items.length > 0) {
    return node.items.reduce((sum, item) => sum + growth(item, copies), 0);
  }
  if (node.kind === 'repeat') {
    return growth(node.body, copies * Math.max(1, node.max === Infinity ? node.min : node.max));
  }
  return hasBody(node) ? growth(node.body, copies) : copies - 1;
}

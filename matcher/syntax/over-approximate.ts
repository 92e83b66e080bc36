// For a regular expression that runs on a budget: a tree that needs none, and matches at least what it does.
// Most names fail that, and so cost the rule no steps.
import {
  ANY_CHARACTER,
  ANY_TEXT,
  choice,
  EMPTY,
  forEachNode,
  isCharacter,
  mapChildren,
  repeat,
} from './tree.js';
import type { Backreference, Node } from './tree.js';

/** A group of more kinds of characters is taken to hold anything. */
const MAX_KINDS = 8;

export function overApproximate(tree: Node, dropsCounts: boolean): Node {
  const groups = new Map<number, Node>();
  const repetitions = new Map<number, Node>();
  const findGroups = (node: Node): Node => {
    if (node.kind === 'capture') groups.set(node.index, node.body);
    return node.kind === 'lookahead' ? node : mapChildren(node, findGroups);
  };
  const change = (node: Node): Node => {
    if (node.kind === 'lookahead') return EMPTY;
    if (node.kind === 'backreference') {
      if (!repetitions.has(node.index))
        repetitions.set(node.index, repetitionOf(groups.get(node.index), node));
      return repetitions.get(node.index)!;
    }
    const changed = mapChildren(node, change);
    const isCounted = dropsCounts && changed.kind === 'repeat' && changed.max > 1;
    return isCounted ? repeat(changed.body, Math.min(1, changed.min), Infinity) : changed;
  };
  return change(findGroups(tree));
}

/** Any run of the characters that the group can take. */
function repetitionOf(group: Node | undefined, { handling }: Backreference): Node {
  if (!group) return EMPTY;
  const kinds = new Set<Node>();
  forEachNode(group, (node) => {
    // Where case is ignored, a set may hold one spelling of a character and not another.
    const isVague = node.kind === 'backreference' || (node.kind === 'set' && handling !== 'case-sensitive');
    if (isVague || isCharacter(node)) kinds.add(isVague ? ANY_CHARACTER : node);
  });
  return kinds.has(ANY_CHARACTER) || kinds.size > MAX_KINDS
    ? ANY_TEXT
    : repeat(choice([...kinds]), 0, Infinity);
}

// Many trees → one choice, with common beginnings written once. A thousand `*.ext` rules then share
// one `*.`, and a DFA state holds a few ways on instead of one for each rule.
import { choice, itemsOf, sequence, type Node } from './tree.js';

/** Trees are walked recursively, so merging stops before it has made one deep. */
const MAX_DEPTH = 32;

type Items = readonly Node[];

/** Yields between small pieces of the work. */
export function merge(trees: readonly Node[]): Generator<void, Node> {
  return mergeFrom(trees.map(itemsOf), 0, 0);
}

function identity(node: Node | undefined): unknown {
  if (node?.kind === 'literal' && node.folded >= 0x80) return `${node.handling} ${node.folded}`;
  return node?.kind === 'set' ? node.key : node;
}

function* mergeFrom(lists: readonly Items[], from: number, depth: number): Generator<void, Node> {
  if (depth === MAX_DEPTH) return choice(lists.map((list) => sequence(list.slice(from))));

  const byFirstItem = new Map<unknown, Items[]>();
  for (const list of lists) {
    const key = identity(list[from]);
    const group = byFirstItem.get(key);
    if (group) group.push(list);
    else byFirstItem.set(key, [list]);
  }
  const options: Node[] = [];
  for (const group of byFirstItem.values()) {
    const [first] = group;
    let end = group.length === 1 ? first.length : from;
    for (; end < first.length; end++) {
      const shared = identity(first[end]);
      if (group.some((list) => identity(list[end]) !== shared)) break;
      if (group.length > 1000 || end % 1000 === 0) yield;
    }
    const items = first.slice(from, end);
    if (group.some((list) => list.length > end)) items.push(yield* mergeFrom(group, end, depth + 1));
    options.push(sequence(items));
  }
  yield;
  return choice(options);
}

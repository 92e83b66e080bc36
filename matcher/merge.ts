// Many trees → one choice, with common beginnings written once. A thousand `*.ext` rules then share
// one `*.`, and a DFA state holds a few ways on instead of one for each rule.
import { choice, itemsOf, sequence, type Node } from './syntax.js';

/** Trees are walked recursively, so merging stops before it has made one deep. */
const MAX_DEPTH = 32;

export function merge(trees: readonly Node[]): Node {
  return mergeFrom(trees.map(itemsOf), 0, 0);
}

function identity(node: Node | undefined): unknown {
  if (node?.kind === 'literal' && node.folded >= 0x80) return `${node.handling} ${node.folded}`;
  return node?.kind === 'set' ? node.key : node;
}

function mergeFrom(lists: readonly (readonly Node[])[], from: number, depth: number): Node {
  if (lists.length < 2 || depth === MAX_DEPTH) return choice(lists.map((list) => sequence(list.slice(from))));

  const byFirstItem = new Map<unknown, (readonly Node[])[]>();
  for (const list of lists) {
    const key = identity(list[from]);
    const group = byFirstItem.get(key);
    if (group) group.push(list);
    else byFirstItem.set(key, [list]);
  }
  const options = [...byFirstItem.values()].map((group) => {
    const [first] = group;
    const isShared = (at: number): boolean =>
      group.every((list) => identity(list[at]) === identity(first[at]));
    let end = from;
    while (end < first.length && isShared(end)) end++;
    const shared = first.slice(from, end);
    return sequence(
      group.every((list) => list.length === end) ? shared : [...shared, mergeFrom(group, end, depth + 1)],
    );
  });
  return choice(options);
}

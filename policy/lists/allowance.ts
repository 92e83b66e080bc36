// What the patterns of a list may take. Anybody may have written it, so they are charged in advance, for the worst
// name that they could meet. The line at which a list is cut then depends on nothing but the list.
import { MAX_RULES, MAX_SPEC_BYTES } from '../../matcher/syntax/spec.js';
import { forEachNode, isCharacter, itemsOf, type Node } from '../../matcher/syntax/tree.js';

export const LONGEST_PATTERN = 4096;
const MOST_STEPS = 50_000;
/** A group that repeats or negates is tried from each place in a name. */
const PLACES = 255;
/** A bracket expression, or a character outside ASCII, takes the matcher a kilobyte. */
const MOST_DISTINCT = 8192;

function stepsOf(node: Node): number {
  if ('items' in node)
    return node.items.reduce((sum, item) => sum + stepsOf(item), 0) * (node.kind === 'choice' ? 8 : 1);
  if (!('body' in node)) return 1;
  const isOnce = node.kind === 'repeat' && (node.max === 1 || isCharacter(node.body));
  return (isOnce ? 8 : PLACES) * Math.max(1, stepsOf(node.body));
}

/** Plain text, with one star at most, is looked up and not searched for. */
function isLookedUp(tree: Node): boolean {
  const others = itemsOf(tree).filter((item) => item.kind !== 'literal');
  return others.length <= 1 && others.every((item) => item.kind === 'repeat' && item.body.kind === 'set');
}

export class Allowance {
  #patterns = 0;
  #bytes = 0;
  #steps = 0;
  readonly #distinct = new Set<string | number>();

  /** The share that is taken, from 0 to 1. */
  get load(): number {
    return Math.max(
      this.#patterns / MAX_RULES,
      this.#bytes / MAX_SPEC_BYTES,
      this.#steps / MOST_STEPS,
      this.#distinct.size / MOST_DISTINCT,
    );
  }

  /** Whether there is room for a pattern of so many bytes. Once one is refused, so are all after it. */
  takes(tree: Node, bytes: number): boolean {
    this.#steps += isLookedUp(tree) ? 0 : stepsOf(tree);
    this.#patterns++;
    this.#bytes += bytes;
    forEachNode(tree, (node) => {
      if (node.kind === 'set') this.#distinct.add(node.key);
      if (node.kind !== 'literal' || node.folded < 0x80) return;
      this.#distinct.add(node.folded);
      this.#bytes += 2;
    });
    return this.load <= 1;
  }
}

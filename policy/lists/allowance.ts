// What the patterns of a list may take. Anybody may have written a list, so its patterns are charged in advance, for the worst
// name that they could meet. The line at which a list is cut then depends on nothing but the list.
import { MAX_RULES, MAX_SPEC_BYTES } from '../../matcher/syntax/spec.js';
import { forEachNode, isAnyText, isCharacter, itemsOf, type Node } from '../../matcher/syntax/tree.js';

export const LONGEST_PATTERN = 4096;
/** With more, a long name could use up the trie's own budget, and the way round that is ten times as slow. */
const MAX_STEPS = 25_000;
/** Work is charged for a name of this length. A group that repeats or negates is tried from each place in it. */
export const LONGEST_NAME = 255;
/** A bracket expression, or a character outside ASCII, takes the matcher a kilobyte. */
const MAX_DISTINCT = 8192;
/** To search for such a character or bracket expression, each character of a name is tried on it, once for all patterns. */
const STEPS_A_DISTINCT = 128;

/** With text on both sides of the star, thousands of longer patterns could fit one name nearly to the end. */
const LONGEST_AROUND_A_STAR = 32;

function stepsOf(node: Node): number {
  if ('items' in node)
    return node.items.reduce((sum, item) => sum + stepsOf(item), 0) * (node.kind === 'choice' ? 8 : 1);
  if (!('body' in node)) return 1;
  if (isAnyText(node)) return 2;
  const isOnce = node.kind === 'repeat' && (node.max === 1 || isCharacter(node.body));
  return (isOnce ? 8 : LONGEST_NAME) * Math.max(1, stepsOf(node.body));
}

/** Plain text, with one star at most, is looked up and not searched for. */
function isLookedUp(tree: Node): boolean {
  const items = itemsOf(tree);
  const [star, second] = items.filter((item) => item.kind !== 'literal');
  if (!star) return true;
  if (second || star.kind !== 'repeat' || star.body.kind !== 'set') return false;
  return items.length <= LONGEST_AROUND_A_STAR || star === items[0] || star === items.at(-1);
}

export class Allowance {
  #patterns = 0;
  #bytes = 0;
  #steps = 0;
  readonly #distinct = new Set<string | number>();
  readonly #searched = new Set<string | number>();

  /** The share of the steps that is taken, from 0 to 1. */
  get work(): number {
    return (this.#steps + STEPS_A_DISTINCT * this.#searched.size) / MAX_STEPS;
  }

  /** The largest share of any limit. */
  get load(): number {
    return Math.max(
      this.#patterns / MAX_RULES,
      this.#bytes / MAX_SPEC_BYTES,
      this.work,
      this.#distinct.size / MAX_DISTINCT,
    );
  }

  /** Whether there is room for a pattern of so many bytes. Once a pattern is refused, so are all later patterns. */
  takes(tree: Node, bytes: number): boolean {
    const isSearched = !isLookedUp(tree);
    this.#steps += isSearched ? stepsOf(tree) : 0;
    this.#patterns++;
    this.#bytes += bytes;
    forEachNode(tree, (node) => {
      if (node.kind === 'set') {
        this.#distinct.add(node.key);
        this.#searched.add(node.key);
      } else if (node.kind === 'literal' && node.folded >= 0x80) {
        this.#distinct.add(node.folded);
        if (isSearched) this.#searched.add(node.folded);
        this.#bytes += 2;
      }
    });
    return this.load <= 1;
  }
}

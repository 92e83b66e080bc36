// The order in which a pattern's steps are taken: what is quickest to check and most likely to be shared with
// other patterns comes first.
import {
  BEGIN_STEP,
  FROM_END,
  FROM_START,
  GROUP,
  STAR_STEP,
  takesOne,
  type Step,
  type StepMaker,
} from './steps.js';
import { ANY_TEXT, EMPTY, flatten, isAnyText, isCharacter, shortestMatch } from './syntax.js';
import type { CharSet, Literal, Node } from './syntax.js';

export interface Plan {
  /** The pattern's place in its list. */
  readonly index: number;
  /** The fixed characters at the end, backwards; those at the start; filters; and all that lies between. */
  readonly steps: readonly Step[];
  /** How many characters are fixed at the end, and at the start. */
  readonly tail: number;
  readonly head: number;
  /** A star stood before the tail, and has no step. */
  readonly endsOpen: boolean;
  /** No shorter text matches. */
  readonly shortest: number;
  /** Buckets that every matching text has. */
  readonly needs: number;
}

/** A short pattern's choices are multiplied out up to this many plans, each of which a trie can sort. */
const MAX_VARIANTS = 8;
const MAX_VARIED_ITEMS = 32;
/** A trie seldom branches later than this, and it takes microseconds to find the buckets of a set. */
const NARROWED_STEPS = 16;

/** A text matches the tree if it matches one of the plans. */
export function plansFor(tree: Node, index: number, maker: StepMaker): Plan[] {
  return variantsOf(flatten(tree)).map((items) => planFor(items, index, maker));
}

function optionsOf(node: Node): readonly Node[] | undefined {
  if (node.kind === 'repeat' && node.min === 0 && node.max === 1) return [EMPTY, node.body];
  return node.kind === 'choice' ? node.items : undefined;
}

function variantsOf(items: readonly Node[]): (readonly Node[])[] {
  if (items.length > MAX_VARIED_ITEMS || !items.some(optionsOf)) return [items];
  let variants: Node[][] = [[]];
  for (const item of items) {
    const options = optionsOf(item);
    // The first choice may be of any size: it is then a list of patterns in one rule.
    if (options && (variants.length === 1 || variants.length * options.length <= MAX_VARIANTS))
      variants = variants.flatMap((start) => options.map((option) => [...start, ...flatten(option)]));
    else for (const variant of variants) variant.push(item);
  }
  return variants;
}

function planFor(items: readonly Node[], index: number, maker: StepMaker): Plan {
  const fixed = (action: number, at: number): Step => maker.character(action, items[at] as Literal | CharSet);
  const steps: Step[] = [];
  let [from, to] = [0, items.length];
  while (to > 0 && isCharacter(items[to - 1])) steps.push(fixed(FROM_END, --to));
  while (from < to && isCharacter(items[from])) steps.push(fixed(FROM_START, from++));
  const [head, tail] = [from, items.length - to];
  while (to > from && isAnyText(items[to - 1])) to--;

  const middle = items.slice(from, to);
  const exact = middle.map((item) => maker.step(item));
  for (const list of [...filtersFor(middle, exact, maker), exact]) {
    steps.push(BEGIN_STEP);
    for (const step of list) steps.push(step);
  }
  let needs = 0;
  steps.forEach(({ node, test }, at) => {
    if (at < NARROWED_STEPS) test?.narrow();
    if (node?.kind === 'literal' && takesOne(steps[at])) needs |= test!.buckets;
  });
  const shortest = items.reduce((sum, item) => sum + shortestMatch(item), 0);
  return {
    index,
    steps: steps.slice(),
    tail,
    head,
    endsOpen: to + tail < items.length,
    shortest: Math.min(shortest, 1 << 29),
    needs,
  };
}

/** Steps without groups that a matching text passes too. They let a trie rule out many patterns at once. */
function filtersFor(items: readonly Node[], exact: readonly Step[], maker: StepMaker): Step[][] {
  const firstGroup = exact.findIndex((step) => step.action === GROUP);
  if (firstGroup < 0) return [];
  const outlines = items.slice(firstGroup).some(isCharacter) ? [items] : [];
  for (const item of items)
    if (item.kind === 'lookahead' && !item.negated) outlines.push([ANY_TEXT, ...flatten(item.body)]);
  return outlines.map((outline) => {
    const steps: Step[] = [];
    for (const item of outline) {
      if (item.kind === 'lookahead') continue;
      const step = maker.step(item);
      if (step.action !== GROUP && step !== STAR_STEP) steps.push(step);
      else if (steps.at(-1) !== STAR_STEP) steps.push(STAR_STEP);
    }
    return steps;
  });
}

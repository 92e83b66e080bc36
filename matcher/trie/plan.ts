// The order in which a pattern's steps are taken: what is quickest to check and most likely to be shared with
// other patterns comes first.
import { isDue } from '../pause.js';
import {
  BEGIN_STEP,
  CHARACTER,
  FROM_END,
  FROM_START,
  GROUP,
  STAR_STEP,
  takesOne,
  type Step,
  type StepMaker,
} from './compile.js';
import {
  ANY_TEXT,
  EMPTY,
  flatten,
  isAnyText,
  isCharacter,
  LARGE_TREE,
  sequence,
  shortestMatch,
  sizeOf,
} from '../syntax/tree.js';
import type { CharSet, Literal, Node } from '../syntax/tree.js';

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
  /** For two of its sets, the buckets of which every matching text has one. */
  readonly needsOneOf: number;
  readonly alsoOneOf: number;
  /** If not, it has only the start of a large pattern, and matches more than that. */
  readonly isWhole: boolean;
}

/** A short pattern's choices are multiplied out up to this many plans, each of which a trie can sort. */
const MAX_VARIANTS = 8;
const MAX_VARIED_ITEMS = 32;
/** A trie seldom branches later than this, and it takes microseconds to find the buckets of a set. */
const NARROWED_STEPS = 16;

/** A text matches the tree if it matches one of the plans. */
export function* plansFor(tree: Node, index: number, maker: StepMaker): Generator<void, Plan[]> {
  const plans = [];
  const all = flatten(tree);
  if (isDue(all.length)) yield;
  for (const items of variantsOf(all)) {
    let fitting = 0;
    let size = 0;
    while (fitting < items.length && (size += sizeOf(items[fitting])) <= LARGE_TREE) fitting++;
    const isWhole = fitting === items.length;
    if (!isWhole) yield;
    plans.push(planFor(isWhole ? items : [...items.slice(0, fitting), ANY_TEXT], index, isWhole, maker));
    if (isDue(size)) yield;
  }
  return plans;
}

function optionsOf(node: Node): readonly Node[] | undefined {
  if (node.kind === 'repeat' && node.min === 0 && node.max === 1) return [EMPTY, node.body];
  return node.kind === 'choice' ? node.items : undefined;
}

function* variantsOf(items: readonly Node[]): Generator<readonly Node[], void, void> {
  const choices: { at: number; options: readonly Node[] }[] = [];
  let count = 1;
  if (items.length <= MAX_VARIED_ITEMS && items.some(optionsOf)) {
    const sizes = items.map(sizeOf);
    const size = sizes.reduce((sum, each) => sum + each);
    items.forEach((item, at) => {
      const options = optionsOf(item);
      if (!options) return;
      // The first choice may be of any size, if little stands beside it: it is then a list of patterns in one rule.
      const isList = count === 1 && options.length * (size - sizes[at]) <= MAX_VARIANTS * size;
      if (!isList && count * options.length > MAX_VARIANTS) return;
      choices.push({ at, options });
      count *= options.length;
    });
  }
  if (choices.length === 0) return yield items;
  for (let number = 0; number < count; number++) {
    const variant = items.slice();
    let left = number;
    for (const { at, options } of choices) {
      variant[at] = options[left % options.length];
      left = Math.floor(left / options.length);
    }
    yield flatten(sequence(variant));
  }
}

function planFor(items: readonly Node[], index: number, isWhole: boolean, maker: StepMaker): Plan {
  const fixed = (action: number, at: number): Step => maker.character(action, items[at] as Literal | CharSet);
  const steps: Step[] = [];
  let from = 0;
  let to = items.length;
  while (to > 0 && isCharacter(items[to - 1])) steps.push(fixed(FROM_END, --to));
  while (from < to && isCharacter(items[from])) steps.push(fixed(FROM_START, from++));
  const head = from;
  const tail = items.length - to;
  while (to > from && isAnyText(items[to - 1])) to--;

  const middle = items.slice(from, to);
  const exact = middle.map((item) => maker.step(item));
  for (const list of [...filtersFor(middle, exact, maker), exact]) {
    steps.push(BEGIN_STEP);
    for (const step of list) steps.push(step);
  }
  let needs = 0;
  let needsOneOf = -1;
  let alsoOneOf = -1;
  steps.forEach(({ node, test }, at) => {
    if (at < NARROWED_STEPS) test?.narrow();
    if (node?.kind === 'literal' && takesOne(steps[at])) needs |= test!.buckets;
    else if (steps[at].action === CHARACTER && test!.buckets !== -1)
      [needsOneOf, alsoOneOf] = [test!.buckets, needsOneOf];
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
    needsOneOf,
    alsoOneOf,
    isWhole,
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

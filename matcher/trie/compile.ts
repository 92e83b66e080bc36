// Syntax tree → steps, which execute.ts runs. Equal steps are one object, so that a trie can share them.
import { CharacterTest } from './character-test.js';
import type { CharHandling } from '../unicode/characters.js';
import { slotOf } from './subject.js';
import { ANY_CHARACTER, isAnyText, isCharacter } from '../syntax/tree.js';
import type { Anchor, CharSet, Literal, Node } from '../syntax/tree.js';

/** One character at a fixed distance from the end of the text, or from its start. They take no set. */
export const FROM_END = 0;
export const FROM_START = 1;
/** Starts anew, after the characters that are fixed from the start. */
export const BEGIN = 2;
export const CHARACTER = 3;
/** Any number of characters that pass a test. */
export const RUN = 4;
export const STAR = 5;
const ANCHOR = 6;
/** A step with steps inside. Patterns share no such step. */
export const GROUP = 7;

export class Step {
  /** The steps of each part of a group, made when a match first gets there. */
  parts: readonly (readonly Step[])[] | undefined = undefined;
  /** For a step past an ASCII literal; otherwise -1. */
  readonly slot: number;

  constructor(
    readonly action: number,
    readonly node: Node | undefined,
    readonly test: CharacterTest | undefined,
    readonly maker: StepMaker | undefined = undefined,
  ) {
    const hasSlot = action === CHARACTER && node?.kind === 'literal' && node.folded < 0x80;
    this.slot = hasSlot ? slotOf(node.folded, node.handling) : -1;
  }
}

/** Whether the step takes exactly one character. */
export const takesOne = ({ action }: Step): boolean => action <= CHARACTER && action !== BEGIN;

export const BEGIN_STEP = new Step(BEGIN, undefined, undefined);
export const STAR_STEP = new Step(STAR, undefined, undefined);

/** A character's step for each action that takes a test. */
function stepsFor(node: Literal | CharSet): Step[] {
  const test = new CharacterTest(node);
  return Array.from({ length: RUN + 1 }, (_, action) => new Step(action, node, test));
}

const ANY_STEPS = stepsFor(ANY_CHARACTER);
const ASCII_STEPS: Record<CharHandling, Step[][]> = {
  'case-sensitive': [],
  'case-insensitive': [],
  equivalence: [],
};
const ANCHOR_STEPS: Partial<Record<Anchor['at'], Step>> = {};

/** Makes the steps of one list of patterns, equal ones only once. */
export class StepMaker {
  readonly #known = new Map<string, Step[]>();

  /** How many tests it holds. Those for ASCII are common to all makers. */
  get size(): number {
    return this.#known.size;
  }

  character(action: number, node: Literal | CharSet): Step {
    if (node === ANY_CHARACTER) return ANY_STEPS[action];
    if (node.kind === 'literal' && node.folded < 0x80)
      return (ASCII_STEPS[node.handling][node.folded] ??= stepsFor(node))[action];
    const key = node.kind === 'set' ? node.key : `${node.handling} ${node.folded}`;
    let steps = this.#known.get(key);
    if (!steps) this.#known.set(key, (steps = stepsFor(node)));
    return steps[action];
  }

  /** For an item that `flatten` gave. */
  step(node: Node): Step {
    if (isCharacter(node)) return this.character(CHARACTER, node);
    if (isAnyText(node)) return STAR_STEP;
    if (node.kind === 'anchor') return (ANCHOR_STEPS[node.at] ??= new Step(ANCHOR, node, undefined));
    if (node.kind === 'repeat' && isCharacter(node.body) && node.min === 0 && node.max === Infinity)
      return this.character(RUN, node.body);
    return new Step(GROUP, node, undefined, this);
  }
}

// Syntax tree → steps. A step takes the set of all positions that a match may have reached to the next such
// set, so there is nothing to backtrack over and no state to cache.
import { OUT_OF_STEPS } from './budget.js';
import { isWord, type CharHandling } from './characters.js';
import { bits, bucketOf, bucketsFrom, codes, subject, WIDE, WORKING_SETS_END } from './subject.js';
import { accepts, ANY_CHARACTER, flatten, isAnyText, isCharacter } from './syntax.js';
import type { Anchor, CharSet, Literal, Node } from './syntax.js';

/** One character at a fixed distance from the end of the text, or from its start. They take no set. */
export const FROM_END = 0;
export const FROM_START = 1;
/** Starts anew, after the characters that are fixed from the start. */
export const BEGIN = 2;
const CHARACTER = 3;
/** Any number of characters that pass a test. */
const RUN = 4;
export const STAR = 5;
const ANCHOR = 6;
/** A step with steps inside. Patterns share no such step. */
export const GROUP = 7;

const ALL_BUCKETS = -1;

/** Which characters a literal or a set takes, and where they stand in the subject. */
class Test {
  readonly node: Literal | CharSet;
  /** Those of all characters that it takes, and perhaps more. */
  buckets: number;
  /** For every 16 ASCII characters: a bit for each that was asked about, and above those for each that passed. */
  readonly #ascii = [0, 0, 0, 0, 0, 0, 0, 0];
  /** The ASCII characters that a literal takes. */
  readonly #spellings: readonly number[] | undefined;
  #positions = 0;
  #version = -1;

  constructor(node: Literal | CharSet) {
    this.node = node;
    this.buckets = node.kind === 'literal' ? bucketOf(node.folded) : ALL_BUCKETS;
    if (node.kind === 'literal')
      this.#spellings = [node.folded, node.folded - 0x20].filter(
        (code) => code >= 0 && code < 0x80 && accepts(node, code),
      );
  }

  takes(code: number): boolean {
    if (code >= 0x80) return accepts(this.node, code);
    const slot = code >> 4;
    const bit = 1 << (code & 15);
    const known = this.#ascii[slot];
    if ((known & bit) !== 0) return (known & (bit << 16)) !== 0;
    const passes = accepts(this.node, code);
    this.#ascii[slot] = known | bit | (passes ? bit << 16 : 0);
    return passes;
  }

  /** Works out the buckets of a set. */
  narrow(): void {
    if (this.buckets !== ALL_BUCKETS || this.node === ANY_CHARACTER) return;
    this.buckets = WIDE;
    for (let code = 0; code < 0x80; code++) if (this.takes(code)) this.buckets |= bucketOf(code);
  }

  /** The set of positions before a character that it takes. */
  positions(): number {
    return this.#version === subject.version ? this.#positions : this.#findPositions();
  }

  #findPositions(): number {
    const set = subject.newLastingSet();
    const { length } = subject;
    const spellings = this.#spellings;
    const hasWide = (bucketsFrom[0] & WIDE) !== 0;
    if (spellings && !hasWide) {
      for (let i = 0; i < spellings.length; i++) subject.addPlacesOf(spellings[i], set);
    } else if (this.node === ANY_CHARACTER) {
      for (let word = 0; word < subject.words; word++) bits[set + word] = -1;
      bits[set + subject.words - 1] = subject.lastWord >>> 1;
    } else {
      spend(hasWide ? 8 * length : length);
      for (let at = 0; at < length; at++) if (this.takes(codes[at])) bits[set + (at >> 5)] |= 1 << at;
    }
    this.#version = subject.version;
    return (this.#positions = set);
  }
}

export class Step {
  /** The steps of each part of a group, made when a match first gets there. */
  parts: readonly (readonly Step[])[] | undefined = undefined;

  constructor(
    readonly action: number,
    readonly node: Node | undefined,
    readonly test: Test | undefined,
    readonly maker: StepMaker | undefined = undefined,
  ) {}
}

/** Whether the step takes exactly one character. */
export const takesOne = ({ action }: Step): boolean => action <= CHARACTER && action !== BEGIN;

export const BEGIN_STEP = new Step(BEGIN, undefined, undefined);
export const STAR_STEP = new Step(STAR, undefined, undefined);

/** A character's step for each action that takes a test. */
function stepsFor(node: Literal | CharSet): Step[] {
  const test = new Test(node);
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

const WORD_TEST = new Test({ kind: 'set', key: 'word', has: isWord });

/** Work, counted in words of sets. One counter serves all, as there is one subject. */
export const work = { left: 0 };

export function spend(amount: number): void {
  if ((work.left -= amount) < 0) throw OUT_OF_STEPS;
}

/** The working set after `set`. Throws `OUT_OF_STEPS` if there is no room. */
export function setAfter(set: number): number {
  if (set + 2 * subject.words > WORKING_SETS_END) throw OUT_OF_STEPS;
  return set + subject.words;
}

export function copy(from: number, to: number): void {
  bits[to] = bits[from];
  for (let word = 1; word < subject.words; word++) bits[to + word] = bits[from + word];
}

function clear(set: number): void {
  bits[set] = 0;
  for (let word = 1; word < subject.words; word++) bits[set + word] = 0;
}

export function setOnly(set: number, position: number): void {
  clear(set);
  bits[set + (position >> 5)] = 1 << position;
}

export const has = (set: number, position: number): boolean =>
  (bits[set + (position >> 5)] & (1 << position)) !== 0;

/** The first position in the set that is not before `from`, or -1. */
export function nextIn(set: number, from: number): number {
  for (let word = from >> 5, wanted = -1 << from; word < subject.words; word++, wanted = -1) {
    const found = bits[set + word] & wanted;
    if (found !== 0) return (word << 5) + 31 - Math.clz32(found & -found);
  }
  return -1;
}

/**
 * Takes the positions in `set` past a step, and says whether any are left. The working sets after it are
 * overwritten. Throws `OUT_OF_STEPS`.
 */
export function take(step: Step, set: number): boolean {
  const { words } = subject;
  spend(words);
  if (step.action === CHARACTER) {
    const before = step.test!.positions();
    let any = 0;
    for (let word = 0, carry = 0; word < words; word++) {
      const passing = bits[set + word] & bits[before + word];
      bits[set + word] = (passing << 1) | carry;
      carry = passing >>> 31;
      any |= passing;
    }
    return any !== 0;
  }
  if (step.action !== STAR) return takeRare(step, set);
  for (let word = 0, reached = 0; word < words; word++) {
    const here = bits[set + word];
    bits[set + word] = here | -here | reached;
    if (here !== 0) reached = -1;
  }
  bits[set + words - 1] &= subject.lastWord;
  return true;
}

function takeRare(step: Step, set: number): boolean {
  const node = step.node!;
  if (step.action === RUN) return takeRun(step.test!, set);
  if (node.kind === 'anchor') return takeAnchor(node, set);
  spend(16);
  const parts = (step.parts ??= partsOf(node, step.maker!));
  switch (node.kind) {
    case 'choice':
      return takeChoice(parts, set);
    case 'repeat':
      return takeRepeat(parts[0], node.min, node.max, set);
    case 'lookahead':
      return takeLookahead(parts[0], node.negated, set);
    case 'complement':
      return takeComplement(parts[0], set);
    default:
      throw new Error(`no step can run a ${node.kind}`);
  }
}

function partsOf(node: Node, maker: StepMaker): Step[][] {
  const parts = 'items' in node ? node.items : 'body' in node ? [node.body] : [];
  return parts.map((part) => flatten(part).map((item) => maker.step(item)));
}

function takeAll(steps: readonly Step[], set: number): boolean {
  for (let i = 0; i < steps.length; i++) if (!take(steps[i], set)) return false;
  return true;
}

/** Adding a position to a run of ones carries to the end of the run, and flips every bit on the way. */
function takeRun(test: Test, set: number): boolean {
  const passing = test.positions();
  for (let word = 0, carry = 0; word < subject.words; word++) {
    const run = bits[passing + word];
    const sum = ((bits[set + word] & run) >>> 0) + (run >>> 0) + carry;
    bits[set + word] |= sum ^ run;
    carry = sum > 0xffffffff ? 1 : 0;
  }
  return true;
}

function takeAnchor({ at }: Anchor, set: number): boolean {
  if (at === 'start' || at === 'end') {
    const position = at === 'start' ? 0 : subject.length;
    const holds = has(set, position);
    setOnly(set, position);
    return holds;
  }
  const beforeWord = WORD_TEST.positions();
  let any = 0;
  for (let word = 0, carry = 0; word < subject.words; word++) {
    const before = bits[beforeWord + word];
    const boundaries = before ^ ((before << 1) | carry);
    any |= bits[set + word] &= at === 'boundary' ? boundaries : ~boundaries;
    carry = before >>> 31;
  }
  return any !== 0;
}

function takeChoice(options: readonly (readonly Step[])[], set: number): boolean {
  const start = setAfter(set);
  const trial = setAfter(start);
  let any = false;
  copy(set, start);
  clear(set);
  for (const option of options) {
    spend(subject.words);
    copy(start, trial);
    if (!takeAll(option, trial)) continue;
    any = true;
    for (let word = 0; word < subject.words; word++) bits[set + word] |= bits[trial + word];
  }
  return any;
}

function takeRepeat(body: readonly Step[], min: number, max: number, set: number): boolean {
  for (let turn = 0; turn < min; turn++) {
    spend(1);
    if (!takeAll(body, set)) return false;
  }
  // Only the positions that the last turn was the first to reach can lead anywhere new.
  const fresh = setAfter(set);
  copy(set, fresh);
  for (let turn = min, any = 1; turn < max && any !== 0 && takeAll(body, fresh); turn++) {
    any = 0;
    for (let word = 0; word < subject.words; word++) {
      any |= bits[fresh + word] &= ~bits[set + word];
      bits[set + word] |= bits[fresh + word];
    }
  }
  return true;
}

function takeLookahead(body: readonly Step[], negated: boolean, set: number): boolean {
  const trial = setAfter(set);
  let any = false;
  for (let at = nextIn(set, 0); at >= 0; at = nextIn(set, at + 1)) {
    spend(subject.words);
    setOnly(trial, at);
    if (takeAll(body, trial) !== negated) any = true;
    else bits[set + (at >> 5)] &= ~(1 << at);
  }
  return any;
}

function takeComplement(body: readonly Step[], set: number): boolean {
  const starts = setAfter(set);
  const ends = setAfter(starts);
  const { words, lastWord } = subject;
  let any = 0;
  copy(set, starts);
  clear(set);
  for (let at = nextIn(starts, 0); at >= 0; at = nextIn(starts, at + 1)) {
    spend(words);
    setOnly(ends, at);
    if (!takeAll(body, ends)) clear(ends);
    let missing = 0;
    for (let word = at >> 5, ahead = -1 << at; word < words; word++, ahead = -1) {
      if (word === words - 1) ahead &= lastWord;
      any |= bits[set + word] |= ahead & ~bits[ends + word];
      missing |= ahead & ~bits[set + word];
    }
    if (missing === 0) break;
  }
  return any !== 0;
}

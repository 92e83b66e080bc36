// Takes the set of all positions that a match may have reached past one step. So there is nothing to backtrack
// over, and no state to cache.
import { CharacterTest } from './character-test.js';
import { isWord } from '../unicode/characters.js';
import { clear, copy, has, nextIn, setOnly } from './positions.js';
import { CHARACTER, RUN, STAR, type Step, type StepMaker } from './compile.js';
import * as shared from './subject.js';
import { flatten, type Anchor, type Node } from '../syntax/tree.js';

const { subject } = shared;
const { bits, places } = subject;

const WORD_TEST = new CharacterTest({ kind: 'set', key: 'word', has: isWord });

/**
 * Takes the positions in `set` past a step, and says whether any are left. The working sets after it are
 * overwritten. Throws `OUT_OF_STEPS`.
 */
export function take(step: Step, set: number): boolean {
  const { words } = subject;
  subject.spend(words);
  if (step.action === CHARACTER) {
    const sets = step.slot < 0 ? bits : places;
    const before = step.slot < 0 ? step.test!.positions() : subject.placesOf(step.slot);
    let any = 0;
    for (let word = 0, carry = 0; word < words; word++) {
      const passing = bits[set + word] & sets[before + word];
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
  subject.spend(16);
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
function takeRun(test: CharacterTest, set: number): boolean {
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
  const start = subject.setAfter(set);
  const trial = subject.setAfter(start);
  let any = false;
  copy(set, start);
  clear(set);
  for (const option of options) {
    subject.spend(subject.words);
    copy(start, trial);
    if (!takeAll(option, trial)) continue;
    any = true;
    for (let word = 0; word < subject.words; word++) bits[set + word] |= bits[trial + word];
  }
  return any;
}

function takeRepeat(body: readonly Step[], min: number, max: number, set: number): boolean {
  for (let turn = 0; turn < min; turn++) {
    subject.spend(1);
    if (!takeAll(body, set)) return false;
  }
  // Only the positions that the last turn was the first to reach can lead anywhere new.
  const fresh = subject.setAfter(set);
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
  const trial = subject.setAfter(set);
  let any = false;
  for (let at = nextIn(set, 0); at >= 0; at = nextIn(set, at + 1)) {
    subject.spend(subject.words);
    setOnly(trial, at);
    if (takeAll(body, trial) !== negated) any = true;
    else bits[set + (at >> 5)] &= ~(1 << at);
  }
  return any;
}

function takeComplement(body: readonly Step[], set: number): boolean {
  const starts = subject.setAfter(set);
  const ends = subject.setAfter(starts);
  const { words, lastWord } = subject;
  let any = 0;
  copy(set, starts);
  clear(set);
  for (let at = nextIn(starts, 0); at >= 0; at = nextIn(starts, at + 1)) {
    subject.spend(words);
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

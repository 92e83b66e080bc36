// trie/ is the engine that needs no warming up, and tells which pattern matched. compile.ts turns a tree into
// steps, plan.ts orders them, layout.ts packs the plans into a trie, and execute.ts takes a step for all positions
// in the name at once. A name costs a step for each branch that it enters.
//
// This file is the search. Plans that begin alike take those steps once, and a branch is entered only if the
// subject has the characters for it. Forks are made when a text first gets there.
import * as layout from './layout.js';
import { runToEnd } from '../pause.js';
import type { Plan } from './plan.js';
import { copy, has, nextIn, setOnly } from './positions.js';
import * as shared from './subject.js';
import { take } from './execute.js';

// Constants of this module are quicker than imports: see subject.ts.
const { subject } = shared;
const { bits, bucketsFrom, codes, places } = subject;
const { NEEDS, NEEDS_AHEAD, SHORTEST, LEAST_INDEX, BUCKETS, BRANCH, ENTRY_SIZE } = layout;
const { FORK, INSTRUCTIONS_END, INSTRUCTIONS, INSTRUCTION_SIZE, DO_LITERAL, DO_BEGIN, DO_FIXED } = layout;
const { NEEDS_ONE_OF, ALSO_ONE_OF, WORDS, WORDLESS, pairOf } = layout;
const { ENDINGS_END, UNFILED_END, FILED_BUCKETS, ENDINGS, ENDING_SIZE } = layout;
const { LOOKS_FROM_END, LOOKS_FROM_START, LOOKS_AHEAD, AT_POSITIONS, ANYWHERE_AFTER } = layout;

const FORK_STEP_WORK = 10;

/** Told of a plan that matches. From then on, only plans with an index below the result are looked for. */
export type OnMatch = (index: number) => number;

export class Trie {
  /** Its size before any search. */
  readonly leastBytes: number;
  readonly #branches: layout.Branches;
  #onMatch!: OnMatch;
  #below = 0;

  private constructor(branches: layout.Branches) {
    this.#branches = branches;
    this.leastBytes = branches.bytes;
  }

  /** The plans are in order of their index, and there is at least one. */
  static *of(plans: readonly Plan[]): Generator<void, Trie> {
    return new Trie(yield* layout.Branches.of(plans));
  }

  /** A rough size of what it has made so far. */
  get bytes(): number {
    return this.#branches.bytes;
  }

  /** Throws `OUT_OF_STEPS`. */
  search(below: number, onMatch: OnMatch): void {
    const { table } = this.#branches;
    this.#below = below;
    this.#onMatch = onMatch;
    subject.startSearch();
    setOnly(0, 0);
    if ((table[NEEDS] & ~bucketsFrom[0]) === 0 && table[SHORTEST] <= subject.length)
      this.#visit(table[BRANCH], 0);
  }

  /** `reached` is the set of positions before the branch. It stays as it is. */
  #visit(branch: number, reached: number): void {
    const { words, length, lastWord } = subject;
    const own = subject.setAfter(reached);
    let { table } = this.#branches;
    let set = reached;

    const end = table[branch + INSTRUCTIONS_END];
    subject.spend(8 + (end - branch) * words);
    for (let at = branch + INSTRUCTIONS; at < end; at += INSTRUCTION_SIZE) {
      const kind = table[at];
      const operand = table[at + 1];
      if (kind === DO_LITERAL) {
        const before = subject.placesOf(operand);
        const star = -table[at + 2];
        let any = 0;
        for (let word = 0, carry = 0; word < words; word++) {
          const passing = bits[set + word] & places[before + word];
          const after = (passing << 1) | carry;
          bits[own + word] = after | (star & (any === 0 ? -after : -1));
          carry = passing >>> 31;
          any |= after;
        }
        if (any === 0) return;
        bits[own + words - 1] &= lastWord;
      } else if (kind === DO_FIXED) {
        const place = table[at + 2];
        if (!this.#branches.steps[operand].test!.takes(codes[place < 0 ? length + place : place])) return;
        continue;
      } else if (kind === DO_BEGIN) {
        setOnly(own, operand);
      } else {
        if (set !== own) copy(set, own);
        if (!take(this.#branches.steps[operand], own)) return;
      }
      set = own;
    }

    let fork = table[branch + FORK];
    if (fork < 0) {
      subject.spend(FORK_STEP_WORK * this.#branches.weightOf(branch));
      fork = runToEnd(this.#branches.fork(branch));
      ({ table } = this.#branches);
    }
    const first = nextIn(set, 0);
    const endingsEnd = table[fork + ENDINGS_END];
    for (let at = fork + ENDINGS; at < endingsEnd && table[at] < this.#below; at += ENDING_SIZE) {
      const tailStart = length - table[at + 2];
      if (table[at + 1] <= length && (table[at + 3] === 1 ? first <= tailStart : has(set, tailStart)))
        this.#below = this.#onMatch(table[at]);
    }

    // Entries never change, so this table will do even if a visit has replaced it.
    const lacking = ~bucketsFrom[0];
    const having = length === 0 ? -1 : ~lacking;
    const lackingAhead = ~bucketsFrom[first];
    const starts = table[fork + UNFILED_END];
    const filed = table[fork + FILED_BUCKETS];
    let left = filed === 0 ? 0 : filed & bucketsLookedAt(table, fork, set, first);
    for (let from = endingsEnd, to = starts, tried = 0, bucket = 0; ;) {
      subject.spend(to - from);
      for (let entry = from; entry < to && table[entry + LEAST_INDEX] < this.#below; entry += ENTRY_SIZE) {
        // A branch that is filed under several buckets is tried under the first.
        const against =
          (table[entry + NEEDS] & lacking) |
          (table[entry + NEEDS_AHEAD] & lackingAhead) |
          (table[entry + BUCKETS] & tried) |
          ((length - table[entry + SHORTEST]) >> 31);
        if (against !== 0) continue;
        if ((table[entry + NEEDS_ONE_OF] & having) !== 0 && (table[entry + ALSO_ONE_OF] & having) !== 0)
          this.#visit(table[entry + BRANCH], set);
      }
      if (left === 0 || this.#below === 0) return;
      tried |= bucket;
      bucket = left & -left;
      left ^= bucket;
      from = table[starts + 31 - Math.clz32(bucket)];
      to = table[starts + 32 - Math.clz32(bucket)];
    }
  }
}

/** The buckets of the characters that a fork's filed branches would look at first. */
function bucketsLookedAt(table: Int32Array, fork: number, set: number, first: number): number {
  const ahead = table[fork + LOOKS_AHEAD];
  if (ahead === ANYWHERE_AFTER) {
    const words = table[fork + WORDS];
    return words === 0 || subject.hasWide ? bucketsFrom[first] : bucketsOfWords(table, words, first);
  }
  const { length } = subject;
  let buckets = 0;
  if (ahead === AT_POSITIONS) {
    for (let word = first >> 5; word < subject.words; word++) {
      for (let left = bits[set + word]; left !== 0; left &= left - 1)
        buckets |= subject.bucketsAt((word << 5) + 31 - Math.clz32(left & -left));
    }
    subject.spend(length >> 3);
    return buckets;
  }
  const fromEnd = table[fork + LOOKS_FROM_END];
  const fromStart = table[fork + LOOKS_FROM_START];
  if (fromEnd >= 0 && fromEnd < length) buckets |= subject.bucketsAt(length - 1 - fromEnd);
  if (fromStart >= 0) buckets |= subject.bucketsAt(fromStart);
  return buckets;
}

function bucketsOfWords(table: Int32Array, words: number, from: number): number {
  let buckets = table[words + WORDLESS] & bucketsFrom[from];
  let first = subject.bucketsAt(from);
  let second = subject.bucketsAt(from + 1);
  subject.spend(subject.length);
  for (let at = from + 2; at < subject.length; at++) {
    const third = subject.bucketsAt(at);
    if ((table[words + pairOf(first, second)] & third) !== 0) buckets |= first;
    first = second;
    second = third;
  }
  return buckets;
}

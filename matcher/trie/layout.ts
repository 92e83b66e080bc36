// Sorts plans into the branches of a trie, and writes those into one array of numbers. A search touches a few
// of many thousands, and objects would each be a trip to slow memory.
import { isDue } from '../pause.js';
import type { Plan } from './plan.js';
import { BEGIN, FROM_END, FROM_START, STAR, takesOne, type Step } from './compile.js';

// An entry tells whether a branch is worth a visit. These hold for all its plans: see `Plan`.
export const NEEDS = 0;
/** Buckets that the text has to have after the first position reached so far. */
export const NEEDS_AHEAD = 1;
export const SHORTEST = 2;
export const LEAST_INDEX = 3;
/** The buckets of the branch's first character. */
export const BUCKETS = 4;
export const BRANCH = 5;
export const NEEDS_ONE_OF = 6;
export const ALSO_ONE_OF = 7;
export const ENTRY_SIZE = 8;

// A branch. Its instructions follow, each a kind and two operands.
/** The offset of its fork, or until that is made, the complement of an index into `#unforked`. */
export const FORK = 0;
export const INSTRUCTIONS_END = 1;
export const INSTRUCTIONS = 2;
export const INSTRUCTION_SIZE = 3;

/** An ASCII literal's slot, and whether a star follows it. */
export const DO_LITERAL = 0;
/** The position to start at. */
export const DO_BEGIN = 1;
/** An index into `steps`, and where the character stands: from the start, or if negative from the end. */
export const DO_FIXED = 2;
/** An index into `steps`. */
export const DO_STEP = 3;

// A fork. Its endings follow, then the entries that are tried in turn, then those filed by bucket.
export const ENDINGS_END = 0;
export const UNFILED_END = 1;
export const FILED_BUCKETS = 2;
/** How far from the end, and from the start, some filed branches look first; -1 if none does. */
export const LOOKS_FROM_END = 3;
export const LOOKS_FROM_START = 4;
/** Where the others look first. */
export const LOOKS_AHEAD = 5;
const NOWHERE = 0;
export const AT_POSITIONS = 1;
export const ANYWHERE_AFTER = 2;
/** The offset of a table of the words that filed branches start with, or 0: see `#writeWords`. */
export const WORDS = 6;
export const ENDINGS = 7;
/** A plan's index, `shortest`, `tail` and `endsOpen`. */
export const ENDING_SIZE = 4;

export const WORDLESS = 32 * 32;
export const pairOf = (first: number, second: number): number =>
  (Math.clz32(first) << 5) | Math.clz32(second);

const MANY_WORDS = 24;
/** The search is recursive. Below this, each plan has a branch to itself. */
const MAX_DEPTH = 100;
/** With fewer branches than this, trying each is quicker than looking them up by bucket. */
const MANY_BRANCHES = 8;
/** A branch whose first step takes more buckets than this is not filed under each. */
const MAX_FILED_BUCKETS = 12;
/** How many steps count for `NEEDS_AHEAD`. */
const STEPS_AHEAD = 10;

/** A fork for more steps than this takes too long to be made during a search. */
const HEAVY_STEPS = 10_000;

/** Plans that have their steps before `to` in common. */
interface Unforked {
  readonly plans: readonly Plan[];
  readonly to: number;
  readonly depth: number;
  readonly branch: number;
  /** How many steps the plans have left, and one more for each. */
  readonly weight: number;
}

export class Branches {
  /** The root's entry is at 0. */
  table = new Int32Array(64);
  readonly steps: Step[] = [];
  #size = ENTRY_SIZE;
  readonly #unforked: (Unforked | undefined)[] = [];

  /** The plans are in order of their index, and there is at least one. */
  static *of(plans: readonly Plan[]): Generator<void, Branches> {
    const branches = new Branches();
    const entry = yield* branches.#addBranch(plans, 0, 0);
    branches.table.set(entry);
    for (const unforked of branches.#unforked)
      if (unforked!.weight > HEAVY_STEPS) yield* branches.fork(unforked!.branch);
    return branches;
  }

  /** Roughly what it takes to make the fork of a branch, in steps. */
  weightOf(branch: number): number {
    return this.#unforked[~this.table[branch + FORK]]!.weight;
  }

  /** A rough size. */
  get bytes(): number {
    return 500 + this.table.byteLength + 10 * this.steps.length + 100 * this.#unforked.length;
  }

  /** Makes the fork of a branch, and gives its offset. `table` may be another array afterwards. */
  *fork(branch: number): Generator<void, number> {
    const { plans, to, depth } = this.#unforked[~this.table[branch + FORK]]!;
    this.#unforked[~this.table[branch + FORK]] = undefined;
    const groups = new Map<Step | Plan, Plan[]>();
    for (const plan of plans) {
      if (isDue()) yield;
      if (plan.steps.length === to) continue;
      const key = depth === MAX_DEPTH ? plan : plan.steps[to];
      if (!groups.get(key)?.push(plan)) groups.set(key, [plan]);
    }

    const head = [0, 0, 0, -1, -1, NOWHERE, 0];
    const unfiled: number[][] = [];
    const filed: number[][][] = [];
    for (const group of groups.values()) {
      const entry = yield* this.#addBranch(group, to, depth + 1);
      const buckets = groups.size < MANY_BRANCHES ? [] : bitsOf(entry[BUCKETS]);
      if (buckets.length === 0 || buckets.length > MAX_FILED_BUCKETS) {
        unfiled.push(entry);
        continue;
      }
      for (const bucket of buckets) (filed[bucket] ??= []).push(entry);
      head[FILED_BUCKETS] |= entry[BUCKETS];
      const [{ steps, tail }] = group;
      if (steps[to].action === FROM_END) head[LOOKS_FROM_END] = to;
      else if (steps[to].action === FROM_START) head[LOOKS_FROM_START] = to - tail;
      else head[LOOKS_AHEAD] = steps[to - 1].action === STAR ? ANYWHERE_AFTER : AT_POSITIONS;
    }

    const fork = this.#write(head);
    for (const { steps, index, shortest, tail, endsOpen } of plans) {
      if (steps.length === to) this.#write([index, shortest, tail, +endsOpen]);
      if (isDue()) yield;
    }
    this.table[fork + ENDINGS_END] = this.#size;
    for (const entry of unfiled) this.#write(entry);
    this.table[fork + UNFILED_END] = this.#size;
    if (filed.length > 0) this.#writeFiled(filed);
    if (head[LOOKS_AHEAD] === ANYWHERE_AFTER) yield* this.#writeWords(fork, plans, to);
    return (this.table[branch + FORK] = fork);
  }

  /** Where the entries of each bucket start and those of the last end, and then the entries. */
  #writeFiled(filed: readonly (readonly number[][] | undefined)[]): void {
    const starts = this.#write(new Array<number>(33).fill(0));
    for (let bucket = 0; bucket <= 32; bucket++) {
      this.table[starts + bucket] = this.#size;
      for (const entry of filed[bucket] ?? []) this.#write(entry);
    }
  }

  /**
   * For every two buckets, those that follow them at the start of a word; and after these, the first buckets of
   * the plans that start with no three ASCII literals. Nearly all of many `*word*` are ruled out by it.
   */
  *#writeWords(fork: number, plans: readonly Plan[], from: number): Generator<void, void> {
    if (plans.length < MANY_WORDS) return;
    const words = new Array<number>(WORDLESS + 1).fill(0);
    let count = 0;
    for (const { steps } of plans) {
      if (isDue()) yield;
      const start = steps.slice(from, from + 3);
      const [first, second, third] = start.map((step) => step.test?.buckets ?? 0);
      if (start.length === 3 && start.every((step) => step.slot >= 0)) {
        words[pairOf(first, second)] |= third;
        count++;
      } else if (start.length > 0) words[WORDLESS] |= first;
    }
    if (count < MANY_WORDS) return;
    const offset = this.#write(words);
    this.table[fork + WORDS] = offset;
  }

  /** For the steps from `from` on that the plans have in common. Gives its entry. */
  *#addBranch(plans: readonly Plan[], from: number, depth: number): Generator<void, number[]> {
    const [plan] = plans;
    const first = plan.steps[from];
    const entry = [-1, -1, plan.shortest, plan.index, takesOne(first) ? first.test!.buckets : 0, 0, 0, 0];
    let to = plan.steps.length;
    let steps = 0;
    for (const other of plans) {
      let same = other === plan ? to : from;
      while (same < to && other.steps[same] === plan.steps[same]) same++;
      to = same;
      entry[NEEDS] &= other.needs;
      entry[NEEDS_ONE_OF] |= other.needsOneOf;
      entry[ALSO_ONE_OF] |= other.alsoOneOf;
      entry[NEEDS_AHEAD] &= needsAhead(other.steps, from);
      entry[SHORTEST] = Math.min(entry[SHORTEST], other.shortest);
      steps += other.steps.length;
      if (isDue(1 + to - from)) yield;
    }
    const branch = (entry[BRANCH] = this.#write([~this.#unforked.length, 0]));
    this.#unforked.push({ plans, to, depth, branch, weight: steps - plans.length * (to - 1) });
    for (let at = from; at < to; at++) {
      const { action, slot } = plan.steps[at];
      if (slot >= 0) {
        const hasStar = at + 1 < to && plan.steps[at + 1].action === STAR;
        this.#write([DO_LITERAL, slot, +hasStar]);
        if (hasStar) at++;
      } else if (action === BEGIN) this.#write([DO_BEGIN, plan.head, 0]);
      else {
        const place = action === FROM_END ? ~at : at - plan.tail;
        this.#write([action < BEGIN ? DO_FIXED : DO_STEP, this.steps.push(plan.steps[at]) - 1, place]);
      }
    }
    this.table[branch + INSTRUCTIONS_END] = this.#size;
    return entry;
  }

  /** Gives their offset. */
  #write(numbers: readonly number[]): number {
    const offset = this.#size;
    if (offset + numbers.length > this.table.length) {
      const larger = new Int32Array(2 * this.table.length);
      larger.set(this.table);
      this.table = larger;
    }
    for (const number of numbers) this.table[this.#size++] = number;
    return offset;
  }
}

function needsAhead(steps: readonly Step[], from: number): number {
  let needs = 0;
  for (let at = from; at < Math.min(steps.length, from + STEPS_AHEAD) && steps[at].action > BEGIN; at++)
    if (steps[at].slot >= 0) needs |= steps[at].test!.buckets;
  return needs;
}

function bitsOf(mask: number): number[] {
  const found = [];
  for (; mask !== 0; mask &= mask - 1) found.push(31 - Math.clz32(mask & -mask));
  return found;
}

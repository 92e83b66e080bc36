// Finds the plans that the subject matches. Plans that begin alike take those steps once, and a branch is
// entered only if the subject has a character for it. Branches are made when a text first gets there.
import type { Plan } from './plan.js';
import {
  BEGIN,
  copy,
  FROM_END,
  FROM_START,
  has,
  nextIn,
  setAfter,
  setOnly,
  spend,
  STAR,
  take,
  takesOne,
} from './steps.js';
import type { Step } from './steps.js';
import { bucketsAt, bucketsFrom, codes, subject } from './subject.js';

/** The search is recursive. Below this, each plan has a branch to itself. */
const MAX_DEPTH = 100;
/** With fewer branches than this, trying each is quicker than looking them up by bucket. */
const MANY_BRANCHES = 6;
/** A branch whose first step takes more buckets than this is not filed under each. */
const MAX_FILED_BUCKETS = 12;
const BRANCH_BYTES = 200;

const NONE: readonly never[] = [];

/** The steps from `from` to `to` that some plans have in common. */
class Branch {
  /** Any of them. */
  readonly plan: Plan;
  readonly from: number;
  readonly to: number;
  /** What holds for all of them: see `Plan`. `first` is their least index. */
  readonly first: number;
  readonly shortest: number;
  readonly needs: number;
  /** The buckets of its first character; none if it does not start with one. */
  readonly buckets: number;

  /** Until the branch is split, all its plans; then those that end here. */
  plans: readonly Plan[];
  isSplit: boolean;
  /** The branches that are tried in turn, and those that are filed by bucket. */
  unfiled: readonly Branch[] = NONE;
  filed: readonly (readonly Branch[])[] = NONE;
  filedBuckets = 0;
  /** The actions that the filed branches start with, one bit each. */
  filedActions = 0;

  constructor(plans: readonly Plan[], from: number) {
    const [plan] = plans;
    let { shortest, needs } = plan;
    let to = plan.steps.length;
    for (let i = 1; i < plans.length; i++) {
      const other = plans[i];
      let same = from;
      while (same < to && other.steps[same] === plan.steps[same]) same++;
      to = same;
      shortest = Math.min(shortest, other.shortest);
      needs &= other.needs;
    }
    this.plan = plan;
    this.from = from;
    this.to = to;
    this.first = plan.index;
    this.shortest = shortest;
    this.needs = needs;
    this.buckets = takesOne(plan.steps[from]) ? plan.steps[from].test!.buckets : 0;
    this.plans = plans;
    this.isSplit = plans.length === 1;
  }

  /** Gives the bytes that it adds. */
  split(isLast: boolean): number {
    const ending: Plan[] = [];
    const groups = new Map<Step | Plan, Plan[]>();
    for (const plan of this.plans) {
      const key = isLast ? plan : plan.steps[this.to];
      if (plan.steps.length === this.to) ending.push(plan);
      else if (groups.has(key)) groups.get(key)!.push(plan);
      else groups.set(key, [plan]);
    }
    const unfiled: Branch[] = [];
    const filed: Branch[][] = [];
    for (const plans of groups.values()) {
      const branch = new Branch(plans.slice(), this.to);
      const buckets = groups.size < MANY_BRANCHES ? NONE : bitsOf(branch.buckets);
      if (buckets.length === 0 || buckets.length > MAX_FILED_BUCKETS) {
        unfiled.push(branch);
        continue;
      }
      while (filed.length < 32) filed.push([]);
      for (const bucket of buckets) filed[bucket].push(branch);
      this.filedBuckets |= branch.buckets;
      this.filedActions |= 1 << branch.plan.steps[this.to].action;
    }
    this.plans = ending.slice();
    this.unfiled = unfiled.slice();
    this.filed = filed.map((branches) => branches.slice());
    this.isSplit = true;
    return BRANCH_BYTES * groups.size + 48 * filed.length;
  }
}

function bitsOf(mask: number): number[] {
  const found = [];
  for (; mask !== 0; mask &= mask - 1) found.push(31 - Math.clz32(mask & -mask));
  return found;
}

/** Told of a plan that matches. From then on, only plans with an index below the result are looked for. */
export type OnMatch = (index: number) => number;

export class Trie {
  /** A rough size of the branches made so far. */
  bytes = BRANCH_BYTES;
  readonly #root: Branch;
  #onMatch!: OnMatch;
  #below = 0;

  /** The plans are in order of their index, and there is at least one. */
  constructor(plans: readonly Plan[]) {
    this.#root = new Branch(plans, 0);
  }

  /** Throws `OUT_OF_STEPS`. */
  search(below: number, onMatch: OnMatch): void {
    this.#below = below;
    this.#onMatch = onMatch;
    if (this.#isWorthTrying(this.#root)) this.#visit(this.#root, 0, 0);
  }

  #isWorthTrying(branch: Branch): boolean {
    return (
      (branch.needs & ~bucketsFrom[0]) === 0 &&
      branch.shortest <= subject.length &&
      branch.first < this.#below
    );
  }

  #visit(branch: Branch, set: number, depth: number): void {
    if (!takeSteps(branch.plan, branch.from, branch.to, set)) return;
    if (!branch.isSplit) this.bytes += branch.split(depth === MAX_DEPTH);
    const { plans, unfiled, filed } = branch;
    for (let i = 0; i < plans.length && plans[i].index < this.#below; i++)
      if (endsIn(plans[i], set)) this.#below = this.#onMatch(plans[i].index);

    const next = setAfter(set);
    spend(4 + unfiled.length);
    for (let i = 0; i < unfiled.length && unfiled[i].first < this.#below; i++) {
      if (!this.#isWorthTrying(unfiled[i])) continue;
      copy(set, next);
      this.#visit(unfiled[i], next, depth + 1);
    }
    if (branch.filedBuckets === 0) return;

    const wanted = branch.filedBuckets & bucketsAhead(branch, set);
    for (let left = wanted; left !== 0 && this.#below > 0; left &= left - 1) {
      const branches = filed[31 - Math.clz32(left & -left)];
      spend(branches.length);
      for (let i = 0; i < branches.length; i++) {
        // A branch that is filed under several of the buckets was tried under the first.
        if ((branches[i].buckets & wanted & ~left) !== 0 || !this.#isWorthTrying(branches[i])) continue;
        copy(set, next);
        this.#visit(branches[i], next, depth + 1);
      }
    }
  }
}

/** The buckets of the characters that the filed branches would look at first. */
function bucketsAhead({ plan, to, filedActions }: Branch, set: number): number {
  let buckets = 0;
  if ((filedActions & (1 << FROM_END)) !== 0 && to < subject.length)
    buckets |= bucketsAt[subject.length - 1 - to];
  if ((filedActions & (1 << FROM_START)) !== 0)
    buckets |= bucketsAt[Math.min(subject.length, headTaken(plan, to))];
  if (filedActions >> BEGIN === 0) return buckets;
  if (plan.steps[to - 1].action === STAR) return bucketsFrom[nextIn(set, 0)];
  spend(subject.length >> 2);
  for (let at = nextIn(set, 0); at >= 0; at = nextIn(set, at + 1)) buckets |= bucketsAt[at];
  return buckets;
}

/** How many of the first `steps` steps are from the start. The plan's own tail may go on past them. */
const headTaken = (plan: Plan, steps: number): number => Math.max(0, steps - plan.tail);

function takeSteps({ steps, tail, head }: Plan, from: number, to: number, set: number): boolean {
  for (let i = from; i < to; i++) {
    const step = steps[i];
    if (step.action > BEGIN) {
      if (!take(step, set)) return false;
    } else if (step.action === BEGIN) {
      setOnly(set, head);
    } else if (!step.test!.takes(codes[step.action === FROM_END ? subject.length - 1 - i : i - tail])) {
      return false;
    }
  }
  return true;
}

function endsIn({ tail, endsOpen, shortest }: Plan, set: number): boolean {
  const end = subject.length - tail;
  return shortest <= subject.length && (endsOpen ? nextIn(set, 0) <= end : has(set, end));
}

/** One plan by itself. Throws `OUT_OF_STEPS`. */
export function matchesPlan(plan: Plan): boolean {
  return plan.shortest <= subject.length && takeSteps(plan, 0, plan.steps.length, 0) && endsIn(plan, 0);
}

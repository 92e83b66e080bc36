// An ordered list of patterns, such as the lines of a `.gitignore`. It needs no warming up: a name that it has
// never seen costs what any other does.
import { OUT_OF_STEPS } from '../budget.js';
import { isDue, pauseAtLoss, resume, runToEnd, takesNotes } from '../pause.js';
import { plansFor, type Plan } from '../trie/plan.js';
import { StepMaker } from '../trie/compile.js';
import { subject } from '../trie/subject.js';
import { forEachNode, type Node } from '../syntax/tree.js';
import { Trie } from '../trie/trie.js';
import { matchesWhole } from './whole-match.js';

export interface PatternListOptions {
  /** The bound on what is kept beside the patterns, to answer faster. */
  readonly cacheBytes: number;
  /** Each byte is one character, with the byte's value as its code, as to git. Otherwise bytes are UTF-8. */
  readonly byteWise?: boolean;
}

type Confirm = (text: string) => Generator<void, boolean>;

interface Pattern {
  readonly tree: Node;
  /** Where its plans start among those of the list. */
  readonly firstPlan: number;
  /** For a text that one of its plans matches, if that is not enough. */
  readonly confirm: Confirm | undefined;
  /** The caller's part of `confirm`. */
  readonly agrees: Confirm | undefined;
}

const PATTERN_BYTES = 150;
const PLAN_BYTES = 140;
const TEST_BYTES = 1200;
const GROUP_BYTES = 250;

const MANY_PLANS = 2000;

const NO_PATTERNS: readonly Pattern[] = [];

// The search under way. Nothing that it calls starts another.
let patterns = NO_PATTERNS;
let wantsFirst = false;
let found = -1;
let unconfirmed: number[] | undefined;

function onMatch(index: number): number {
  if (patterns[index].confirm) (unconfirmed ??= []).push(index);
  else found = index;
  return found < 0 ? patterns.length : wantsFirst ? found : 0;
}

export class PatternList {
  /** Whether some pattern compares characters by equivalence, which the subject has to be told. */
  equates = false;
  readonly #cacheBytes: number;
  readonly #byteWise: boolean;
  readonly #patterns: Pattern[] = [];
  readonly #plans: Plan[] = [];
  readonly #maker = new StepMaker();
  #patternBytes = 500;
  #trie: Trie | undefined;
  #making: Generator<void, Trie> | undefined;

  constructor({ cacheBytes, byteWise = false }: PatternListOptions) {
    this.#cacheBytes = cacheBytes;
    this.#byteWise = byteWise;
  }

  /** The tree has to match the whole text. Its index is the number of trees before it. */
  add(tree: Node): void {
    runToEnd(this.adding(tree));
  }

  /** As `add`, in small pieces. With `agrees`, a text that the tree matches counts only if that says so too. */
  *adding(tree: Node, agrees?: Confirm): Generator<void, void> {
    const firstPlan = this.#plans.length;
    let confirm = agrees;
    for (const plan of yield* plansFor(tree, this.#patterns.length, this.#maker)) {
      this.#plans.push(plan);
      this.#patternBytes += PLAN_BYTES + 8 * plan.steps.length;
      if (!plan.isWhole) confirm = (text) => matchesSlowly(tree, agrees, text);
      if (isDue()) yield;
    }
    this.#patterns.push({ tree, firstPlan, confirm, agrees });
    this.#patternBytes += PATTERN_BYTES;
    this.#trie = this.#making = undefined;
    forEachNode(tree, (node) => {
      if (node.kind === 'literal') this.equates ||= node.handling === 'equivalence';
      this.#patternBytes += node.kind === 'literal' ? (node.folded < 0x80 ? 16 : 64) : GROUP_BYTES;
    });
  }

  /** An estimate of the memory held now. */
  get bytes(): number {
    return this.#patternBytes + TEST_BYTES * this.#maker.size + (this.#trie?.bytes ?? 0);
  }

  matches(bytes: Buffer, start: number, end: number): boolean {
    subject.setBytes(bytes, start, end, this.equates, this.#byteWise);
    return this.find(false) >= 0;
  }

  /** The index of the first pattern that matches, or -1. */
  firstMatch(bytes: Buffer, start: number, end: number): number {
    subject.setBytes(bytes, start, end, this.equates, this.#byteWise);
    return this.find(true);
  }

  /** The index of the first pattern that matches the subject, or of any; -1 if none does. */
  find(first: boolean): number {
    if (this.#plans.length === 0) return -1;
    if (this.#trie && !takesNotes() && this.#search(this.#trie, first)) {
      const index = found;
      const isCertain = !unconfirmed || (found >= 0 && !first);
      pauseAtLoss(subject.work + subject.length);
      if (isCertain) return index;
    }
    const { text, equates } = subject;
    const index = resume(this, `${+first}${text}`, this.finding(text, first));
    subject.restore(text, equates);
    return index;
  }

  /** As `find`, in small pieces. It changes the subject. */
  *finding(text: string, first: boolean): Generator<void, number> {
    if (this.#plans.length === 0) return -1;
    const trie = this.#trie ?? (yield* this.#makeTrie());
    subject.restore(text, this.equates);
    const isComplete = this.#search(trie, first);
    const index = found;
    const doubtful = unconfirmed;
    yield;
    if (!isComplete) {
      for (let other = 0; other < this.#patterns.length; other++)
        if (yield* this.#matchesAlone(other, text)) return other;
      return -1;
    }
    if (index >= 0 && !first) return index;
    for (const other of [...new Set(doubtful)].sort((a, b) => a - b)) {
      if (index >= 0 && other > index) break;
      if (yield* this.#patterns[other].confirm!(text)) return other;
    }
    return index;
  }

  /** Does now what would keep the first search waiting. */
  *prepare(): Generator<void, void> {
    if (this.#plans.length > MANY_PLANS) yield* this.#makeTrie();
  }

  /** All who wait for the trie work on the same one. */
  *#makeTrie(): Generator<void, Trie> {
    while (!this.#trie) {
      const step = (this.#making ??= Trie.of(this.#plans)).next();
      if (step.done) [this.#trie, this.#making] = [step.value, undefined];
      else yield;
    }
    return this.#trie;
  }

  /** Sets `found` and `unconfirmed`, and says whether it came to an end. */
  #search(trie: Trie, first: boolean): boolean {
    if (subject.isTooLong) return false;
    patterns = this.#patterns;
    wantsFirst = first;
    found = -1;
    unconfirmed = undefined;
    try {
      trie.search(patterns.length, onMatch);
      return true;
    } catch (error) {
      if (error !== OUT_OF_STEPS) throw error;
      return false;
    } finally {
      patterns = NO_PATTERNS;
      if (trie.bytes - trie.leastBytes > this.#cacheBytes) this.#trie = undefined;
    }
  }

  *#matchesAlone(index: number, text: string): Generator<void, boolean> {
    const { tree, firstPlan, confirm, agrees } = this.#patterns[index];
    const plans = this.#plans.slice(firstPlan, this.#patterns.at(index + 1)?.firstPlan);
    if (plans.length === 0) return false;
    const trie = yield* Trie.of(plans);
    subject.restore(text, this.equates);
    const isComplete = this.#search(trie, false);
    const isFound = found >= 0;
    const isDoubtful = unconfirmed !== undefined;
    if (isDue(subject.work >> 4)) yield;
    if (!isComplete) return yield* matchesSlowly(tree, agrees, text);
    return isFound || (isDoubtful && (yield* confirm!(text)));
  }
}

function* matchesSlowly(tree: Node, agrees: Confirm | undefined, text: string): Generator<void, boolean> {
  return (yield* matchesWhole(tree, text)) && (!agrees || (yield* agrees(text)));
}

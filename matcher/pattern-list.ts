// An ordered list of patterns, such as the lines of a `.gitignore`. It needs no warming up: a name that it has
// never seen costs what any other does.
import { OUT_OF_STEPS, unlessOutOfSteps } from './budget.js';
import { note, notedBy, pauseAfterGain, pauseAtLoss, type Progress } from './pause.js';
import { plansFor, type Plan } from './plan.js';
import { StepMaker } from './steps.js';
import { subject } from './subject.js';
import { forEachNode, type Node } from './syntax.js';
import { Trie } from './trie.js';
import { matchesWhole } from './whole-match.js';

export interface PatternListOptions {
  /** The bound on what is kept beside the patterns, to answer faster. */
  readonly cacheBytes: number;
  /** Each byte is one character, with the byte's value as its code, as to git. Otherwise bytes are UTF-8. */
  readonly byteWise?: boolean;
}

interface Pattern {
  readonly tree: Node;
  /** Where its plans start among those of the list. */
  readonly firstPlan: number;
  readonly confirm: ((text: string) => boolean) | undefined;
}

/** The work between two looks at the clock. */
const WORK_PER_LOOK = 20_000;
const [PATTERN_BYTES, PLAN_BYTES, TEST_BYTES, GROUP_BYTES] = [140, 130, 1200, 250];

const NO_PATTERNS: readonly Pattern[] = [];

// The search under way. Nothing that it calls starts another.
let patterns = NO_PATTERNS;
let wantsFirst = false;
let found = -1;
let unconfirmed: number[] | undefined;
let workSinceLook = 0;

function onMatch(index: number): number {
  if (patterns[index].confirm) (unconfirmed ??= []).push(index);
  else found = index;
  return found < 0 ? patterns.length : wantsFirst ? found : 0;
}

/** Throws `OUT_OF_STEPS`. */
function matchesSome(plans: readonly Plan[]): boolean {
  let matches = false;
  if (plans.length > 0) new Trie(plans).search(plans[0].index + 1, () => ((matches = true), 0));
  return matches;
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

  constructor({ cacheBytes, byteWise = false }: PatternListOptions) {
    this.#cacheBytes = cacheBytes;
    this.#byteWise = byteWise;
  }

  /**
   * The tree has to match the whole text. Its index is the number of trees before it. With `confirm`, a text
   * that the tree matches counts only if that agrees.
   */
  add(tree: Node, confirm?: (text: string) => boolean): void {
    const plans = plansFor(tree, this.#patterns.length, this.#maker);
    this.#patterns.push({ tree, firstPlan: this.#plans.length, confirm });
    this.#patternBytes += PATTERN_BYTES;
    for (const plan of plans) {
      this.#plans.push(plan);
      this.#patternBytes += PLAN_BYTES + 8 * plan.steps.length;
    }
    forEachNode(tree, (node) => {
      if (node.kind === 'literal') this.equates ||= node.handling === 'equivalence';
      this.#patternBytes += node.kind === 'literal' ? (node.folded < 0x80 ? 16 : 64) : GROUP_BYTES;
    });
    this.#trie = undefined;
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
    const noted = notedBy(this)?.get(`${+first}${subject.text}`);
    if (noted) return this.#goOn(noted);

    const isComplete = !subject.isTooLong && this.#search(first);
    const [index, doubtful] = [found, unconfirmed];
    if (isComplete && (!doubtful || (index >= 0 && !first))) return index;
    const candidates = isComplete
      ? [...new Set(doubtful).add(index)].filter((other) => other >= 0).sort((a, b) => a - b)
      : [...this.#patterns.keys()];
    const progress = { candidates, isSearched: isComplete, tried: 0, found: false };
    note(this, `${+first}${subject.text}`, progress);
    return this.#goOn(progress);
  }

  /** Sets `found` and `unconfirmed`, and says whether it came to an end. */
  #search(first: boolean): boolean {
    if (workSinceLook > WORK_PER_LOOK) {
      workSinceLook = 0;
      pauseAtLoss();
    }
    const trie = (this.#trie ??= new Trie(this.#plans));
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
      workSinceLook += subject.work + subject.length;
      patterns = NO_PATTERNS;
      if (trie.bytes > this.#cacheBytes) this.#trie = undefined;
    }
  }

  /** Tries the candidates one by one, and leaves the subject as it was. */
  #goOn(progress: Progress): number {
    const { text, equates } = subject;
    const { candidates } = progress;
    while (!progress.found && progress.tried < candidates.length) {
      progress.found = this.#matchesAlone(candidates[progress.tried], text, progress.isSearched);
      if (!progress.found) progress.tried++;
      subject.restore(text, equates);
      pauseAfterGain();
    }
    return progress.found ? candidates[progress.tried] : -1;
  }

  #matchesAlone(index: number, text: string, isSearched: boolean): boolean {
    const { tree, firstPlan, confirm } = this.#patterns[index];
    if (isSearched) return confirm?.(text) ?? true;
    const plans = this.#plans.slice(firstPlan, this.#patterns.at(index + 1)?.firstPlan);
    subject.restore(text, subject.equates);
    const quickly = subject.isTooLong ? undefined : unlessOutOfSteps(() => matchesSome(plans));
    return (quickly ?? matchesWhole(tree, text)) && (confirm?.(text) ?? true);
  }
}

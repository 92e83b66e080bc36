// Answers "does some rule hold?" or "does some rule fail?". A DFA over the rules answers the names that it can,
// at one lookup a character, and lists of the rules answer the others.
import { Alphabet, Distinctions } from './alphabet.js';
import { OPEN, runBatch } from './batch.js';
import { COMBINING, Dfa, NO, UNDECIDED, YES } from './dfa.js';
import { compose } from './equivalence.js';
import { merge } from './merge.js';
import { onDemand, pauseAtLoss } from './pause.js';
import { PatternList } from './pattern-list.js';
import type { Rule } from './rule.js';
import { subject } from './subject.js';
import { ANY_CHARACTER, ANY_TEXT, complement, forEachNode, isAnyText, type Node } from './syntax.js';
import { decodeBytes } from './text.js';

export interface Resources {
  /** The bound on the DFA's cache of states, and on that of each list. */
  readonly cacheBytes?: number;
  /** What the DFA may spend on states before it has been of use. By default this goes by the rules. */
  readonly credit?: number;
}

const DEFAULT_CACHE_BYTES = 32 << 20;
/** One of the first few holds for nearly every name, and each more would double the states. */
const INVERTED_IN_DFA = 2;
/** So many rules that multiply the DFA's states do no harm. */
const FEW_UNRULY = 4;
/** In the steps of a `Deriver`. For rules that are likely to settle, it is enough to do so. */
const [LEAST_CREDIT, CREDIT, CREDIT_PER_RULE] = [5000, 100_000, 2000];

/** What a byte may cost that the table could not take at once. */
const SLOW_BYTE_WORK = 10;

/** Rules that are searched together. */
interface Part {
  readonly list: PatternList;
  readonly rules: Rule[];
  readonly isInDfa: boolean;
  /** They are `e` rules, which see a name composed. */
  readonly composes: boolean;
}

export class RuleGroup {
  readonly #dfa: Dfa;
  readonly #halves: () => Dfa[];
  readonly #parts: readonly Part[];
  /** The parts that can still hold when the DFA says no. */
  readonly #outside: readonly Part[];
  readonly #equates: boolean;

  private constructor(dfa: Dfa, halves: () => Dfa[], parts: readonly Part[]) {
    this.#halves = halves;
    this.#dfa = dfa;
    this.#parts = parts;
    this.#outside = parts.filter((part) => !part.isInDfa);
    this.#equates = parts.some((part) => part.composes);
  }

  /** The group looks for a rule whose `holds` gives `outcome`. Yields between small pieces of the work. */
  static *build(rules: readonly Rule[], outcome: boolean, resources: Resources): Generator<void, RuleGroup> {
    const { cacheBytes = DEFAULT_CACHE_BYTES } = resources;
    const parts: Part[] = [];
    /** The DFA's trees: of the rules that see a name as it is, and of those that see it composed. */
    const trees: [Node[], Node[]] = [[], []];
    const distinctions = new Distinctions();
    let [inverted, unruly] = [0, 0];
    for (const rule of rules) {
      const tree = treeOf(rule, outcome);
      const isInDfa =
        rule.isExact &&
        !rule.isLarge &&
        (tree.kind !== 'complement' || ++inverted <= INVERTED_IN_DFA) &&
        distinctions.add(tree);
      const composes = rule.spec.charHandling === 'equivalence';
      let part = parts.find((other) => other.isInDfa === isInDfa && other.composes === composes);
      if (!part) parts.push((part = { list: new PatternList({ cacheBytes }), rules: [], isInDfa, composes }));
      yield* part.list.adding(
        tree,
        rule.isExact
          ? undefined
          : function* (text) {
              return (yield* rule.holdsForComposed(text)) === outcome;
            },
      );
      part.rules.push(rule);
      if (isInDfa) trees[+composes].push(tree);
      if (isInDfa && isUnruly(tree)) unruly++;
      yield;
    }
    const all = trees[0].concat(trees[1]);
    const { credit = unruly > FEW_UNRULY ? LEAST_CREDIT : CREDIT + CREDIT_PER_RULE * all.length } = resources;
    function* buildHalves(): Generator<void, Dfa[]> {
      const alphabet = new Alphabet(distinctions, false);
      const halves = [yield* merge(trees[0]), yield* merge(trees[1])];
      return halves.map((tree) => new Dfa(tree, alphabet, cacheBytes, credit));
    }
    const alphabet = new Alphabet(distinctions, trees[1].length > 0);
    yield;
    return new RuleGroup(
      new Dfa(yield* merge(all), alphabet, cacheBytes, credit),
      onDemand(buildHalves()),
      parts,
    );
  }

  some(name: string): boolean {
    const verdict = this.#dfa.run(name);
    if (verdict === YES) return true;
    if (verdict === NO && this.#outside.length === 0) return false;
    return this.#someInText(verdict, name);
  }

  someInBytes(bytes: Buffer, start: number, end: number): boolean {
    const verdict = this.#dfa.runBytes(bytes, start, end);
    if (verdict === YES) return true;
    if (verdict === NO && this.#outside.length === 0) return false;
    if (verdict === COMBINING) return this.#someInText(verdict, decodeBytes(bytes, start, end));
    subject.setBytes(bytes, start, end, this.#equates);
    return this.#search(verdict, false) !== undefined;
  }

  someInBatch(bytes: Buffer, bounds: Int32Array, from: number, to: number, out: Uint8Array): void {
    const isOpen = runBatch(this.#dfa, bytes, bounds, from, to, out);
    const isNoFinal = this.#outside.length === 0;
    let decided = to - from;
    for (let i = from; i < to && (isOpen || !isNoFinal); i++) {
      if (out[i] === 1 || (out[i] !== OPEN && isNoFinal)) continue;
      out[i] = this.someInBytes(bytes, bounds[2 * i], bounds[2 * i + 1]) ? 1 : 0;
      decided--;
      pauseAtLoss(SLOW_BYTE_WORK * (bounds[2 * i + 1] - bounds[2 * i]));
    }
    this.#dfa.earn(decided);
  }

  first(name: string): Rule | undefined {
    subject.setText(name, this.#equates);
    return this.#search(UNDECIDED, true);
  }

  #someInText(firstVerdict: number, name: string): boolean {
    const verdict = firstVerdict === COMBINING ? this.#runHalves(name) : firstVerdict;
    if (verdict === YES) return true;
    if (verdict === NO && this.#outside.length === 0) return false;
    subject.setText(name, this.#equates);
    return this.#search(verdict, false) !== undefined;
  }

  /** The `e` rules see the composed name and the others the name as it is, so it takes two DFAs. */
  #runHalves(name: string): number {
    const [exact, equivalent] = this.#halves();
    const verdict = exact.run(name);
    return verdict === NO ? equivalent.run(compose(name)) : verdict;
  }

  /** Tries on the subject the rules that the DFA's verdict has not ruled out. */
  #search(verdict: number, wantsFirst: boolean): Rule | undefined {
    const parts = verdict === NO ? this.#outside : this.#parts;
    const mayCompose = this.#equates && subject.hasWide;
    const name = mayCompose ? subject.text : '';
    const composed = mayCompose ? compose(name) : name;
    let best: Rule | undefined;
    for (let i = 0; i < parts.length && (wantsFirst || !best); i++) {
      const { list, rules, composes } = parts[i];
      if (best && best.index < rules[0].index) continue;
      if (composed !== name) subject.restore(composes ? composed : name, true);
      const index = list.find(wantsFirst);
      if (index >= 0 && !(best && best.index < rules[index].index)) best = rules[index];
    }
    return best;
  }
}

/** Matches the names for which `rule.holds` gives `outcome`, and others too unless the rule is exact. */
function treeOf({ spec, wholeName, isExact }: Rule, outcome: boolean): Node {
  if (!isExact) return spec.expectMatch && outcome ? wholeName : ANY_TEXT;
  return spec.expectMatch === outcome ? wholeName : complement(wholeName);
}

/** A guess: whether a DFA has to remember more of a name for this tree than its last few characters. */
function isUnruly(tree: Node): boolean {
  let [stars, sets, unruly] = [0, 0, false];
  forEachNode(tree, (node) => {
    if (isAnyText(node)) stars++;
    else if (node.kind === 'complement' || node.kind === 'lookahead') unruly = true;
    else if (stars > 1 && node.kind === 'literal') unruly = true;
    else if (stars > 0 && node.kind === 'set') unruly ||= stars > 1 ? node !== ANY_CHARACTER : ++sets > 4;
  });
  return unruly;
}

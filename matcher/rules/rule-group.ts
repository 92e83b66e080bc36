// Answers "does some rule hold?" or "does some rule fail?". A DFA over the rules answers the names that it can,
// at one lookup a character, and lists of the rules answer the others. choose-engine.ts says which rule goes where.
import { Alphabet, Distinctions } from '../dfa/alphabet.js';
import { assign, type Assignment } from './choose-engine.js';
import { OPEN, runBatch } from '../dfa/batch.js';
import { COMBINING, Dfa, NO, startsMark, UNDECIDED, YES } from '../dfa/dfa.js';
import { compose } from '../unicode/equivalence.js';
import { merge } from '../syntax/merge.js';
import { onDemand, pauseAtLoss } from '../pause.js';
import { PatternList } from './pattern-list.js';
import type { Rule } from './rule.js';
import { ShiftAnd } from '../trie/shift-and.js';
import { subject } from '../trie/subject.js';
import type { Node } from '../syntax/tree.js';
import { decodeBytes } from '../unicode/text.js';

export interface Resources {
  /** The bound on the DFA's cache of states, and on that of each list. */
  readonly cacheBytes?: number;
  /** What the DFA may spend on states before it has been of use. By default this goes by the rules. */
  readonly credit?: number;
}

const DEFAULT_CACHE_BYTES = 32 << 20;
/** What a byte may cost that the table could not take at once. */
const SLOW_BYTE_WORK = 10;

/** Rules that are searched together. */
interface Part {
  readonly list: PatternList;
  readonly rules: Rule[];
  readonly engine: Assignment['engine'];
  /** They are `e` rules, which see a name composed. */
  readonly composes: boolean;
}

export class RuleGroup {
  readonly #dfa: Dfa;
  readonly #halves: () => Dfa[];
  readonly #parts: readonly Part[];
  /** The parts that can still hold when the DFA says no. */
  readonly #outside: readonly Part[];
  readonly #shiftAnd: ShiftAnd;
  readonly #equates: boolean;

  private constructor(dfa: Dfa, halves: () => Dfa[], shiftAnd: ShiftAnd, parts: readonly Part[]) {
    this.#shiftAnd = shiftAnd;
    this.#halves = halves;
    this.#dfa = dfa;
    this.#parts = parts;
    this.#outside = parts.filter((part) => part.engine !== 'dfa');
    this.#equates = parts.some((part) => part.composes);
  }

  /** The group looks for a rule whose `holds` gives `outcome`. Yields between small pieces of the work. */
  static *build(rules: readonly Rule[], outcome: boolean, resources: Resources): Generator<void, RuleGroup> {
    const { cacheBytes = DEFAULT_CACHE_BYTES } = resources;
    const parts: Part[] = [];
    /** The DFA's trees: of the rules that see a name as it is, and of those that see it composed. */
    const trees: [Node[], Node[]] = [[], []];
    const distinctions = new Distinctions();
    const assignments = yield* assign(rules, outcome, distinctions);
    const { credit = assignments.credit } = resources;
    for (const { rule, tree, engine } of assignments.all) {
      const composes = rule.spec.charHandling === 'equivalence';
      let part = parts.find((other) => other.engine === engine && other.composes === composes);
      if (!part) parts.push((part = { list: new PatternList({ cacheBytes }), rules: [], engine, composes }));
      yield* part.list.adding(
        tree,
        rule.isExact
          ? undefined
          : function* (text) {
              return (yield* rule.holdsForComposed(text)) === outcome;
            },
      );
      part.rules.push(rule);
      if (engine === 'dfa') trees[+composes].push(tree);
      yield;
    }
    const all = trees[0].concat(trees[1]);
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
      yield* ShiftAnd.of(assignments.plain),
      parts,
    );
  }

  *prepare(): Generator<void, void> {
    for (const { list } of this.#parts) yield* list.prepare();
  }

  some(name: string): boolean {
    const verdict = this.#dfa.run(name);
    if (verdict === YES) return true;
    if (verdict === NO && this.#outside.length === 0) return false;
    return this.#someInText(verdict, name);
  }

  someInBytes(bytes: Buffer, start: number, end: number): boolean {
    return this.#someAfter(this.#runBytes(bytes, start, end), bytes, start, end);
  }

  /** As `#runHalves` for a name with marks, where that can be done with no string. */
  #runBytes(bytes: Buffer, start: number, end: number): number {
    let wide = this.#dfa.alphabet.composes ? start : end;
    while (wide < end && bytes[wide] < 0x80) wide++;
    if (wide < end && startsMark(bytes[wide])) {
      const halves = this.#halves();
      const verdict = halves[0].runBeside(halves[1], bytes, start, end);
      if (verdict !== UNDECIDED) return verdict;
    }
    return this.#dfa.runBytes(bytes, start, end);
  }

  #someAfter(verdict: number, bytes: Buffer, start: number, end: number): boolean {
    if (verdict === YES) return true;
    if (verdict === NO && this.#outside.length === 0) return false;
    if (verdict === COMBINING) return this.#someInText(verdict, decodeBytes(bytes, start, end));
    subject.setBytes(bytes, start, end, this.#equates);
    return this.#someInSubject(verdict);
  }

  someInBatch(bytes: Buffer, bounds: Int32Array, from: number, to: number, out: Uint8Array): void {
    const isOpen = runBatch(this.#dfa, bytes, bounds, from, to, out);
    const isNoFinal = this.#outside.length === 0;
    let decided = to - from;
    for (let i = from; i < to && (isOpen || !isNoFinal); i++) {
      if (out[i] === 1 || (out[i] !== OPEN && isNoFinal)) continue;
      const start = bounds[2 * i];
      const end = bounds[2 * i + 1];
      if (out[i] === OPEN) decided--;
      const verdict = out[i] === OPEN ? this.#runBytes(bytes, start, end) : NO;
      out[i] = this.#someAfter(verdict, bytes, start, end) ? 1 : 0;
      pauseAtLoss(SLOW_BYTE_WORK * (end - start));
    }
    this.#dfa.earn(decided);
  }

  first(name: string): Rule | undefined {
    subject.setText(name, this.#equates);
    return this.#search(this.#parts, true);
  }

  #someInText(firstVerdict: number, name: string): boolean {
    const verdict = firstVerdict === COMBINING ? this.#runHalves(name) : firstVerdict;
    if (verdict === YES) return true;
    if (verdict === NO && this.#outside.length === 0) return false;
    subject.setText(name, this.#equates);
    return this.#someInSubject(verdict);
  }

  /** Tries the rules that the DFA's verdict has not ruled out. */
  #someInSubject(verdict: number): boolean {
    const parts = verdict === NO ? this.#outside : this.#parts;
    if (subject.hasWide) return this.#search(parts, false) !== undefined;
    if (this.#shiftAnd.matches()) return true;
    for (let i = 0; i < parts.length; i++)
      if (parts[i].engine !== 'shift-and' && parts[i].list.find(false) >= 0) return true;
    return false;
  }

  /** The `e` rules see the composed name and the others the name as it is, so it takes two DFAs. */
  #runHalves(name: string): number {
    const [exact, equivalent] = this.#halves();
    const verdict = exact.run(name);
    return verdict === NO ? equivalent.run(compose(name)) : verdict;
  }

  #search(parts: readonly Part[], wantsFirst: boolean): Rule | undefined {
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

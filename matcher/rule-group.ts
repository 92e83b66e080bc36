// Answers "does some rule hold?" or "does some rule fail?" in one DFA run, plus the few rules that
// a DFA cannot take.
import { Dfa, NEEDS_COMPOSING, NO, TANGLED, YES } from './dfa.js';
import { compose } from './equivalence.js';
import { merge } from './merge.js';
import type { Rule } from './rule.js';
import type { Node } from './syntax.js';
import { decodeBytes } from './text.js';

const isEquivalence = (rule: Rule): boolean => rule.spec.charHandling === 'equivalence';

/** One DFA for some trees, which also copes with decomposed names. */
class Automaton {
  readonly dfa: Dfa;
  readonly #rules: readonly Rule[];
  readonly #build: (rules: readonly Rule[], composes: boolean) => Dfa;
  #halves: { exact: Dfa; equivalent: Dfa } | undefined;

  constructor(rules: readonly Rule[], treeOf: (rule: Rule) => Node, cacheBytes: number | undefined) {
    this.#rules = rules;
    this.#build = (some, composes) => new Dfa(merge(some.map(treeOf)), composes, cacheBytes);
    this.dfa = this.#build(rules, rules.some(isEquivalence));
  }

  /** `YES`, `NO` or `TANGLED`, given what `dfa` said of the name. */
  settle(verdict: number, name: string): number {
    if (verdict !== NEEDS_COMPOSING) return verdict;
    // The `e` rules see the composed name and the others the name as it is, so it takes two runs.
    const { exact, equivalent } = (this.#halves ??= {
      exact: this.#build(
        this.#rules.filter((rule) => !isEquivalence(rule)),
        false,
      ),
      equivalent: this.#build(this.#rules.filter(isEquivalence), false),
    });
    const first = exact.run(name);
    return first === NO ? equivalent.run(compose(name)) : first;
  }
}

export class RuleGroup {
  readonly #rules: readonly Rule[];
  readonly #outcome: boolean;
  readonly #cacheBytes: number | undefined;
  #shared!: Automaton;
  #dfa!: Dfa;
  /** The rules that are run one by one. */
  #apart!: readonly Rule[];
  /** Spares most names the backtracker: no rule with a back-reference matches what this does not. */
  readonly #sieve: Automaton | undefined;

  /** Looks for a rule whose `holds` gives `outcome`. */
  constructor(rules: readonly Rule[], outcome: boolean, cacheBytes?: number) {
    this.#rules = rules;
    this.#outcome = outcome;
    this.#cacheBytes = cacheBytes;
    this.#share((rule) => !rule.hasBackreference && !rule.hasLargeCounts);
    const sieved = rules.filter(isSieved);
    if (sieved.length > 0) this.#sieve = new Automaton(sieved, (rule) => rule.wholeName, cacheBytes);
  }

  #share(isShared: (rule: Rule) => boolean): void {
    const treeOf = ({ spec, wholeName }: Rule): Node =>
      spec.expectMatch === this.#outcome ? wholeName : { kind: 'complement', body: wholeName };
    this.#shared = new Automaton(this.#rules.filter(isShared), treeOf, this.#cacheBytes);
    this.#dfa = this.#shared.dfa;
    this.#apart = this.#rules.filter((rule) => !isShared(rule));
  }

  some(name: string): boolean {
    const verdict = this.#dfa.run(name);
    if (verdict === YES) return true;
    return verdict === NO && this.#apart.length === 0 ? false : this.#finish(verdict, name);
  }

  someInBytes(bytes: Buffer, start: number, end: number): boolean {
    const verdict = this.#dfa.runBytes(bytes, start, end);
    if (verdict === YES) return true;
    return verdict === NO && this.#apart.length === 0
      ? false
      : this.#finish(verdict, decodeBytes(bytes, start, end));
  }

  #finish(firstVerdict: number, name: string): boolean {
    const verdict = this.#shared.settle(firstVerdict, name);
    if (verdict === YES) return true;
    if (verdict === TANGLED) {
      this.#share((rule) => !rule.hasBackreference && !rule.hasLargeCounts && !rule.hasLookahead);
      return this.some(name);
    }
    const sievedOut = this.#sieve?.settle(this.#sieve.dfa.run(name), name) === NO;
    return this.#apart.some(
      (rule) => (sievedOut && isSieved(rule) ? !rule.spec.expectMatch : rule.holds(name)) === this.#outcome,
    );
  }
}

const isSieved = (rule: Rule): boolean => rule.hasBackreference && !rule.hasLargeCounts;

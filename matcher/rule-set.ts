// A compiled spec. It never changes, so a batch that holds on to one is answered from one set of rules.
import { RuleGroup } from './rule-group.js';
import { Rule } from './rule.js';
import { parseSpec, type MatchSpec } from './spec.js';

export interface RuleSetOptions {
  /** Called the first time that a rule runs out of steps. */
  readonly onOutOfSteps?: (rule: Rule) => void;
  /** The bound on each DFA's cache of states. */
  readonly cacheBytes?: number;
}

export class RuleSet {
  readonly spec: string;
  readonly rules: readonly Rule[];
  readonly #cacheBytes: number | undefined;
  readonly #holding: RuleGroup;
  #failing: RuleGroup | undefined;

  /** Throws a `SpecError`. */
  constructor(spec: string, { onOutOfSteps, cacheBytes }: RuleSetOptions = {}, rules?: readonly Rule[]) {
    this.spec = spec;
    this.rules = rules ?? parseSpec(spec).map((rule, index) => new Rule(rule, index, onOutOfSteps));
    this.#cacheBytes = cacheBytes;
    this.#holding = new RuleGroup(this.rules, true, cacheBytes);
  }

  /** The constructor's work, with a pause offered after each rule. Throws a `SpecError`. */
  static *compile(spec: string, options: RuleSetOptions = {}): Generator<void, RuleSet> {
    const rules: Rule[] = [];
    for (const rule of parseSpec(spec)) {
      rules.push(new Rule(rule, rules.length, options.onOutOfSteps));
      yield;
    }
    return new RuleSet(spec, options, rules);
  }

  list(): MatchSpec[] {
    return this.rules.map((rule) => ({ ...rule.spec }));
  }

  matchAny(name: string): boolean {
    return this.#holding.some(name);
  }

  matchAnyBytes(bytes: Buffer, start: number, end: number): boolean {
    return this.#holding.someInBytes(bytes, start, end);
  }

  /** Name `i` is `bytes` from `bounds[2 * i]` to `bounds[2 * i + 1]`. Sets `out[i]` to 1 or 0. */
  matchAnyBatch(bytes: Buffer, bounds: Int32Array, from: number, to: number, out: Uint8Array): void {
    for (let i = from; i < to; i++)
      out[i] = this.matchAnyBytes(bytes, bounds[2 * i], bounds[2 * i + 1]) ? 1 : 0;
  }

  matchAll(name: string): boolean {
    this.#failing ??= new RuleGroup(this.rules, false, this.#cacheBytes);
    return this.rules.length > 0 && !this.#failing.some(name);
  }

  firstHolding(name: string): Rule | undefined {
    return this.matchAny(name) ? this.rules.find((rule) => rule.holds(name)) : undefined;
  }
}

// rules/ puts the engines together, and has the public classes. choose-engine.ts says which engine is asked about
// which rule, and rule-group.ts asks them. Compiling a spec builds no automaton; the first names pay for that.
//
// This file is a compiled spec. It never changes, so a batch that holds on to one is answered from one set of rules.
import { onDemand, runToEnd } from '../pause.js';
import { RuleGroup, type Resources } from './rule-group.js';
import { Rule } from './rule.js';
import { parseSpec, type MatchSpec } from '../syntax/spec.js';

export interface RuleSetOptions extends Resources {
  /** Called the first time that a rule runs out of steps. */
  readonly onOutOfSteps?: (rule: Rule) => void;
}

interface Compiled {
  readonly rules: readonly Rule[];
  readonly holding: RuleGroup;
}

function* compile(spec: string, options: RuleSetOptions): Generator<void, Compiled> {
  const rules: Rule[] = [];
  for (const rule of parseSpec(spec)) {
    rules.push(yield* Rule.compile(rule, rules.length, options.onOutOfSteps));
    yield;
  }
  return { rules, holding: yield* RuleGroup.build(rules, true, options) };
}

export class RuleSet {
  readonly spec: string;
  readonly rules: readonly Rule[];
  readonly #holding: RuleGroup;
  /** Few callers ask whether all rules hold, so this is not started until one does. */
  readonly #failing: () => RuleGroup;

  /** Throws a `SpecError`. */
  constructor(spec: string, options: RuleSetOptions = {}, compiled = runToEnd(compile(spec, options))) {
    this.spec = spec;
    this.rules = compiled.rules;
    this.#holding = compiled.holding;
    this.#failing = onDemand(RuleGroup.build(this.rules, false, options));
  }

  /** As the constructor, but yields between small pieces of the work, and leaves less of it to the first name. */
  static *compile(spec: string, options: RuleSetOptions = {}): Generator<void, RuleSet> {
    const compiled = yield* compile(spec, options);
    yield* compiled.holding.prepare();
    return new RuleSet(spec, options, compiled);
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
    this.#holding.someInBatch(bytes, bounds, from, to, out);
  }

  matchAll(name: string): boolean {
    return this.rules.length > 0 && !this.#failing().some(name);
  }

  firstHolding(name: string): Rule | undefined {
    return this.#holding.first(name);
  }
}

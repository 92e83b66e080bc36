// Advice on the rules in force, however they got there.
import { KEYS, SPEC_KEYS, type SpecKey } from '../../config/keys.js';
import type { Environment } from '../../config/locations.js';
import type { RuleSet } from '../../matcher/rules/rule-set.js';
import { placeOf, type Log } from '../problems.js';
import type { InForce } from '../rules/rules-in-force.js';
import { runInSlices } from '../time-slicing/in-slices.js';
import { checking, toTheEnd, type Advice } from './checker.js';
import { adviceForSaved, adviceForTrial } from './wording.js';

/** New rules wait for their advice before they take effect. */
const MOST_CHARACTERS = 100_000;

type Specs = Readonly<Record<SpecKey, InForce>>;

export class RuleWarnings {
  readonly #env: Environment;
  readonly #log: Log;
  readonly #isWatched: boolean;
  readonly #advice = new WeakMap<RuleSet, readonly Advice[]>();
  readonly #texts = new Map<SpecKey, string[]>();
  #specs: Specs | undefined;
  #logged: readonly string[] = [];

  constructor(env: Environment, log: Log, isWatched: boolean) {
    this.#env = env;
    this.#log = log;
    this.#isWatched = isWatched;
  }

  get all(): string[] {
    return SPEC_KEYS.flatMap((key) => this.#textsOn(key));
  }

  /** Does the work for these rules ahead, while others can run. */
  async prepare(specs: Specs): Promise<void> {
    for (const key of this.#isWatched ? SPEC_KEYS : []) {
      const rules = specs[key].rules!;
      if (!this.#advice.has(rules)) this.#advice.set(rules, await runInSlices(this.#checking(key, rules)));
    }
  }

  /** A doubtful rule may be meant, so one that is stored is no reason for every command to complain, or to look. */
  apply(specs: Specs): void {
    this.#specs = specs;
    this.#texts.clear();
    this.#logged = SPEC_KEYS.flatMap((key) => {
      const { origin } = specs[key];
      const texts = origin && !this.#isWatched ? [] : this.#textsOn(key);
      for (const text of texts) if (!this.#logged.includes(text)) this.#log[origin ? 'info' : 'warn'](text);
      return texts;
    });
  }

  #checking(key: SpecKey, rules: RuleSet): Generator<void, Advice[]> {
    return checking(key, rules.list(), { home: this.#env.HOME }, MOST_CHARACTERS);
  }

  #textsOn(key: SpecKey): string[] {
    const setting = this.#specs?.[key];
    if (!setting || setting.value === KEYS[key].fallback) return [];
    if (!this.#texts.has(key)) this.#texts.set(key, this.#word(key, setting.rules!, setting));
    return this.#texts.get(key)!;
  }

  /** A setting with rules and no origin is being tried. */
  #word(key: SpecKey, rules: RuleSet, { origin, lockedBy }: InForce): string[] {
    if (!this.#advice.has(rules)) this.#advice.set(rules, toTheEnd(this.#checking(key, rules)));
    const advice = this.#advice.get(rules)!;
    if (advice.length === 0) return [];
    if (!origin) return adviceForTrial(rules.list(), advice);
    return adviceForSaved(key, rules.list(), advice, lockedBy !== undefined).map(
      (text) => `${placeOf(origin)}: ${text}`,
    );
  }
}

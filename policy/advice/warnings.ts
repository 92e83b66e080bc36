// Advice on the rules in force, however they got there.
import { KEYS, SPEC_KEYS, type RuleKey, type SpecKey } from '../../config/keys.js';
import type { Environment } from '../../config/locations.js';
import type { FileRule } from '../model/file-rule.js';
import { rulesOfList } from '../model/storage.js';
import { placeOf, type Log } from '../problems.js';
import type { InForce } from '../rules/rules-in-force.js';
import { runInSlices } from '../time-slicing/in-slices.js';
import { checking, toTheEnd, type Advice } from './checker.js';
import { adviceForSaved, adviceForTrial, lastRuleFirst } from './wording.js';

/** New rules wait for their advice before they take effect. */
const MAX_CHARACTERS = 100_000;

type Settings = Readonly<Record<RuleKey, InForce>>;

interface Checked {
  /** The values of the list's key and of moreRules. */
  readonly values: readonly [string, string];
  /** Kept only if there is advice. */
  readonly rules: readonly FileRule[];
  readonly advice: readonly Advice[];
}

export class RuleWarnings {
  readonly #env: Environment;
  readonly #log: Log;
  readonly #isWatched: boolean;
  readonly #checked = new Map<SpecKey, Checked>();
  readonly #texts = new Map<SpecKey, string[]>();
  #settings: Settings | undefined;
  #logged: readonly string[] = [];

  constructor(env: Environment, log: Log, isWatched: boolean) {
    this.#env = env;
    this.#log = log;
    this.#isWatched = isWatched;
  }

  get all(): string[] {
    return SPEC_KEYS.flatMap((list) => this.#textsOn(list));
  }

  /** Does the work for these rules ahead, while others can run. */
  async prepare(settings: Settings): Promise<void> {
    for (const list of this.#isWatched ? SPEC_KEYS : []) await runInSlices(this.#checking(list, settings));
  }

  /** A doubtful rule may be meant, so one that is stored is no reason for every command to complain, or to look. */
  apply(settings: Settings): void {
    this.#settings = settings;
    this.#texts.clear();
    this.#logged = SPEC_KEYS.flatMap((list) => {
      const isTried = isTrial(list, settings);
      const texts = isTried || this.#isWatched ? this.#textsOn(list) : [];
      for (const text of texts) if (!this.#logged.includes(text)) this.#log[isTried ? 'warn' : 'info'](text);
      return texts;
    });
  }

  *#checking(list: SpecKey, settings: Settings): Generator<void, Checked> {
    const values = [settings[list].value, settings.moreRules.value] as const;
    const known = this.#checked.get(list);
    if (known?.values.every((value, i) => value === values[i])) return known;
    const rules: FileRule[] = [];
    for (const { rule } of rulesOfList(list, settings[list].rules!.list(), settings.moreRules.more ?? []))
      if (rules.push(rule) % 64 === 0) yield;
    const advice = yield* checking(
      rules,
      { home: this.#env.HOME, isStanding: !isTrial(list, settings) },
      MAX_CHARACTERS,
    );
    const checked = { values, rules: advice.length > 0 ? rules : [], advice };
    this.#checked.set(list, checked);
    return checked;
  }

  #textsOn(list: SpecKey): string[] {
    if (!this.#settings) return [];
    if (!this.#texts.has(list)) this.#texts.set(list, this.#word(list, this.#settings));
    return this.#texts.get(list)!;
  }

  #word(list: SpecKey, settings: Settings): string[] {
    const { rules, advice } = toTheEnd(this.#checking(list, settings));
    if (advice.length === 0) return [];
    const ownCount = settings[list].rules!.rules.length;
    if (isTrial(list, settings))
      return adviceForTrial(
        rules.slice(0, ownCount),
        advice.filter(({ indices }) => indices.at(-1)! < ownCount),
      );
    return lastRuleFirst(advice).map((one) => {
      const { origin, lockedBy } = settings[one.indices[0] < ownCount ? list : 'moreRules'];
      const text = adviceForSaved(rules, one, (lockedBy ?? settings[list].lockedBy) !== undefined, list);
      return origin ? `${placeOf(origin)}: ${text}` : text;
    });
  }
}

/** Rules that are neither the default nor from a file are being tried, as with `--spec`. */
const isTrial = (list: SpecKey, settings: Settings): boolean =>
  !settings[list].origin && settings[list].value !== KEYS[list].fallback;

// Advice on the rules in force, however they got there.
import type { Setting } from '../../config/cascade.js';
import type { SpecKey } from '../../config/keys.js';
import type { Environment } from '../../config/locations.js';
import type { RuleSet } from '../../matcher/rule-set.js';
import { placeOf } from '../problems.js';
import { runInSlices } from '../slices.js';
import { checking, toTheEnd, type Advice } from './checker.js';
import { adviceForSaved, adviceForTrial } from './wording.js';

/** New rules wait for their advice before they take effect. */
const MOST_CHARACTERS = 100_000;

const known = new WeakMap<RuleSet, readonly Advice[]>();

const work = (key: SpecKey, rules: RuleSet, env: Environment): Generator<void, Advice[]> =>
  checking(key, rules.list(), { home: env.HOME }, MOST_CHARACTERS);

/** Does the work of `warningsOn` ahead, while others can run. */
export async function prepareWarnings(key: SpecKey, rules: RuleSet, env: Environment): Promise<void> {
  if (!known.has(rules)) known.set(rules, await runInSlices(work(key, rules, env)));
}

/** A setting with rules and no origin is the default, or is being tried. */
export function warningsOn(key: SpecKey, rules: RuleSet, setting: Setting, env: Environment): string[] {
  const { origin, lockedBy } = setting;
  if (!known.has(rules)) known.set(rules, toTheEnd(work(key, rules, env)));
  const advice = known.get(rules)!;
  if (advice.length === 0) return [];
  if (!origin) return adviceForTrial(rules.list(), advice);
  return adviceForSaved(key, rules.list(), advice, lockedBy !== undefined).map(
    (text) => `${placeOf(origin)}: ${text}`,
  );
}

// Advice on the rules in force, however they got there.
import type { Setting } from '../../config/cascade.js';
import type { SpecKey } from '../../config/keys.js';
import type { Environment } from '../../config/locations.js';
import type { RuleSet } from '../../matcher/rule-set.js';
import { placeOf } from '../problems.js';
import { adviceOn, type Advice } from './checker.js';
import { adviceForSaved, adviceForTrial } from './wording.js';

/** Each start of the command and each save pays for this, and in the daemon callers wait for it. */
const MOST_CHARACTERS = 10_000;

const known = new WeakMap<RuleSet, readonly Advice[]>();

/** A setting with rules and no origin is the default, or is being tried. */
export function warningsOn(key: SpecKey, rules: RuleSet, setting: Setting, env: Environment): string[] {
  const { origin, lockedBy } = setting;
  if (!known.has(rules)) known.set(rules, adviceOn(key, rules.list(), { home: env.HOME }, MOST_CHARACTERS));
  const advice = known.get(rules)!;
  if (advice.length === 0) return [];
  if (!origin) return adviceForTrial(rules.list(), advice);
  return adviceForSaved(key, rules.list(), advice, lockedBy !== undefined).map(
    (text) => `${placeOf(origin)}: ${text}`,
  );
}

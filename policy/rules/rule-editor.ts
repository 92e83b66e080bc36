// Changes to the rules: checked, saved to the user's kdeglobals in turn, and applied before the reply.
import { HiddenFilesError } from '../../bus/errors.js';
import type { CascadeLoader } from '../../config/cascade-loader.js';
import { resolveSetting, type Cascade } from '../../config/cascade.js';
import { ALL_KEYS, RULE_KEYS, type Key, type RuleKey } from '../../config/keys.js';
import type { Environment } from '../../config/locations.js';
import type { Change } from '../../config/save.js';
import { expandValue, spelledAs } from '../../config/values.js';
import { Queue } from '../../files/queue.js';
import { SpecError } from '../../matcher/syntax/spec-error.js';
import { formatSpec, fromPairs, MAX_RULES, SpecLimitError } from '../../matcher/syntax/spec.js';
import { printable } from '../../matcher/unicode/text.js';
import { listOf } from '../model/file-rule.js';
import { fromMorePair, identityOf, parseMoreRules } from '../model/more-rules.js';
import { changedValue, rulesIn, type ListChange } from '../model/storage.js';
import { placeOf } from '../problems.js';
import { BadSwitchError, type RulesInForce } from './rules-in-force.js';

/** How long a call waits for another program's lock. D-Bus callers give up after 25 s. */
const PATIENCE_MS = 10_000;

type Pair = readonly [options: string, pattern: string];

export function toKey<K extends Key>(name: string, keys: readonly K[]): K {
  const key = keys.find((known) => known === name);
  if (key) return key;
  throw new HiddenFilesError(
    'InvalidArgs',
    `expected one of ${keys.join(', ')}; got "${printable(name.slice(0, 60))}"`,
  );
}

/** Gives a refused value its name on the bus. */
function named(error: unknown, explain = (message: string): string => message): unknown {
  if (error instanceof BadSwitchError) return new HiddenFilesError('InvalidArgs', error.message);
  if (!(error instanceof SpecError)) return error;
  const code = error instanceof SpecLimitError ? 'LimitsExceeded' : 'InvalidSpec';
  return new HiddenFilesError(code, explain(error.message));
}

function specOf(pairs: readonly Pair[]): string {
  try {
    return formatSpec(fromPairs(pairs));
  } catch (error) {
    throw named(error);
  }
}

/** No rule inherits an option from the one before it. */
function eachSpecOf(key: RuleKey, pairs: readonly Pair[]): string[] {
  if (pairs.length > MAX_RULES)
    throw new HiddenFilesError('LimitsExceeded', `a spec has at most ${MAX_RULES} rules`);
  try {
    return pairs.map((pair) => (key === 'moreRules' ? identityOf(fromMorePair(pair)) : specOf([pair])));
  } catch (error) {
    throw named(error);
  }
}

export class RuleEditor {
  readonly #queue = new Queue();
  readonly #loader: CascadeLoader;
  readonly #env: Environment;
  readonly #inForce: RulesInForce;
  readonly #apply: () => Promise<void>;

  constructor(loader: CascadeLoader, env: Environment, inForce: RulesInForce, apply: () => Promise<void>) {
    this.#loader = loader;
    this.#env = env;
    this.#inForce = inForce;
    this.#apply = apply;
  }

  async set(name: string, value: string): Promise<void> {
    const key = toKey(name, ALL_KEYS);
    // The save takes its place in line now, and a bad value is refused without waiting for it.
    const checked = this.#check(key, value);
    await Promise.all([checked, this.#save(key, () => checked)]);
  }

  setPairs(name: string, pairs: readonly Pair[]): Promise<void> {
    return this.set(name, specOf(pairs));
  }

  reset(name: string): Promise<void> {
    return this.#save(toKey(name, ALL_KEYS), () => Promise.resolve(undefined));
  }

  add(name: string, options: string, pattern: string): Promise<void> {
    return this.change(name, [], [[options, pattern]]);
  }

  remove(name: string, index: number): Promise<void> {
    return this.#edit(toKey(name, RULE_KEYS), { removed: [index], added: [] });
  }

  /** By value, as an index can be another rule's by the time of the save. Options left out are `rc=`. */
  change(name: string, removed: readonly Pair[], added: readonly Pair[]): Promise<void> {
    const key = toKey(name, RULE_KEYS);
    return this.#edit(key, { removed: eachSpecOf(key, removed), added: eachSpecOf(key, added) });
  }

  /** Resolves once no save is under way. */
  idle(): Promise<void> {
    return this.#queue.run(() => Promise.resolve());
  }

  async #check(key: Key, value: string, explain?: (message: string) => string): Promise<string> {
    await this.#inForce.check(key, value).catch((error: unknown) => {
      throw named(error, explain);
    });
    return value;
  }

  #edit(key: RuleKey, change: ListChange): Promise<void> {
    return this.#save(key, async (current) => {
      const { value, origin } = current;
      // Building on the last good rules instead would overwrite whatever the user was in the middle of typing.
      const explain = (message: string): string =>
        `${origin ? placeOf(origin) : key}: ${message}\n  Mend that entry first, or set or reset the rules to replace it.`;
      const count = rulesIn(key, await this.#check(key, value, explain)).length;
      const [index] = change.removed;
      if (typeof index === 'number' && index >= count)
        throw new HiddenFilesError('InvalidArgs', `there is no rule ${index + 1}: ${key} has ${count}`);
      return spelledAs(current, await this.#check(key, changedValue(key, value, change)), this.#env);
    });
  }

  /** The lock on a spec key covers the rules of that key's kind in moreRules. */
  async #refuseLockedKinds(before: string, after: string, cascade: Cascade): Promise<void> {
    const { more: old = [] } = await this.#inForce.check('moreRules', before).catch(() => ({ more: [] }));
    const rules = parseMoreRules(after);
    const [had, has] = [old, rules].map((list) => new Set(list.map(identityOf)));
    const imposed = await this.#inForce.imposedRules(cascade);
    const changed = [
      ...rules.filter((rule) => !had.has(identityOf(rule))),
      ...imposed.filter((rule) => had.has(identityOf(rule)) && !has.has(identityOf(rule))),
    ];
    for (const list of new Set(changed.map(listOf))) {
      const { lockedBy } = resolveSetting(cascade, list, this.#env);
      if (lockedBy)
        throw new HiddenFilesError('Locked', printable(`${list} is locked by [$i] in ${lockedBy}`));
    }
  }

  #save(key: Key, change: Change): Promise<void> {
    const checkedChange: Change = async (current, cascade) => {
      const next = await change(current, cascade);
      if (key === 'moreRules' && next !== undefined)
        await this.#refuseLockedKinds(
          current.value,
          typeof next === 'string' ? next : expandValue(next.unexpanded, this.#env),
          cascade,
        );
      return next;
    };
    const deadline = Date.now() + PATIENCE_MS;
    return this.#queue.run(async () => {
      const { SaveError, saveSetting } = await import('../../config/save.js');
      await saveSetting(this.#loader, this.#env, key, checkedChange, deadline).catch((error: unknown) => {
        throw error instanceof SaveError ? new HiddenFilesError(error.code, printable(error.message)) : error;
      });
      await this.#apply();
    });
  }
}

// Changes to the rules: checked, saved to the user's kdeglobals in turn, and applied before the reply.
import { HiddenFilesError } from '../../bus/errors.js';
import type { CascadeLoader } from '../../config/cascade-loader.js';
import type { Setting } from '../../config/cascade.js';
import { ALL_KEYS, SPEC_KEYS, type Key } from '../../config/keys.js';
import type { Environment } from '../../config/locations.js';
import type { Change } from '../../config/save.js';
import { keepingVariables } from '../../config/values.js';
import { Queue } from '../../files/queue.js';
import { SpecError } from '../../matcher/syntax/spec-error.js';
import {
  formatSpec,
  fromPairs,
  MAX_RULES,
  parseSpec,
  SpecLimitError,
  toPair,
  type MatchSpec,
} from '../../matcher/syntax/spec.js';
import { printable } from '../../matcher/unicode/text.js';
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
function eachSpecOf(pairs: readonly Pair[]): string[] {
  if (pairs.length > MAX_RULES)
    throw new HiddenFilesError('LimitsExceeded', `a spec has at most ${MAX_RULES} rules`);
  return pairs.map((pair) => specOf([pair]));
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
    const key = toKey(name, SPEC_KEYS);
    return this.#edit(key, [], (rules) => {
      if (index < rules.length) return rules.toSpliced(index, 1);
      throw new HiddenFilesError('InvalidArgs', `there is no rule ${index + 1}: ${key} has ${rules.length}`);
    });
  }

  /** By value, as an index can be another rule's by the time of the save. Options left out are `rc=`. */
  change(name: string, removed: readonly Pair[], added: readonly Pair[]): Promise<void> {
    const key = toKey(name, SPEC_KEYS);
    const unwanted = new Set(eachSpecOf(removed));
    return this.#edit(key, eachSpecOf(added), (rules) => rules.filter((rule) => !unwanted.has(rule)));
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

  /** Building on the last good rules instead would overwrite whatever the user was in the middle of typing. */
  async #rulesOf(key: Key, { value, origin }: Setting): Promise<MatchSpec[]> {
    const explain = (message: string): string =>
      `${origin ? placeOf(origin) : key}: ${message}\n  Mend that entry first, or set or reset the rules to replace it.`;
    return parseSpec(await this.#check(key, value, explain));
  }

  /**
   * Keeps some rules, and appends those that are not there. Once one goes, the others get their options
   * spelled out, so none inherits from a new neighbour. An entry with `[$e]` keeps its variables, so that
   * it stays right for another user or machine.
   */
  #edit(key: Key, added: readonly string[], keep: (rules: string[]) => string[]): Promise<void> {
    return this.#save(key, async (current) => {
      const { value, unexpanded } = current;
      const rules = (await this.#rulesOf(key, current)).map((rule) => toPair(rule).join('\t'));
      const kept = keep(rules);
      const fresh = new Set(added);
      for (const rule of kept) fresh.delete(rule);
      const parts = [...(kept.length < rules.length ? kept : [value]), ...fresh];
      const changed = await this.#check(key, parts.filter(Boolean).join('\t'));
      if (unexpanded === undefined) return changed;
      return changed === value ? { unexpanded } : keepingVariables(changed, unexpanded, this.#env);
    });
  }

  #save(key: Key, change: Change): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    return this.#queue.run(async () => {
      const { SaveError, saveSetting } = await import('../../config/save.js');
      await saveSetting(this.#loader, this.#env, key, change, deadline).catch((error: unknown) => {
        throw error instanceof SaveError ? new HiddenFilesError(error.code, printable(error.message)) : error;
      });
      await this.#apply();
    });
  }
}

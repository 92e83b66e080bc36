// The rules in force: turns each reading of the cascade into a snapshot, keeping the last good value of a key.
import type { SettingState } from '../bus/interface.js';
import {
  resolveSetting,
  unreadableLayers,
  warningsOf,
  type Cascade,
  type Setting,
} from '../config/cascade.js';
import {
  ALL_KEYS,
  isSwitch,
  KEYS,
  parseSwitch,
  SPEC_KEYS,
  SWITCH_KEYS,
  type Key,
  type SwitchKey,
  type SpecKey,
} from '../config/keys.js';
import type { Environment } from '../config/locations.js';
import { RuleSet } from '../matcher/rule-set.js';
import { SpecError } from '../matcher/spec-error.js';
import { printable } from '../matcher/text.js';
import { warningsOn } from './advice/warnings.js';
import { describeProblem, placeOf, type Log } from './problems.js';
import { RuleSnapshot, type PlacedRules } from './snapshot.js';

/** The last good value of a key, with the lock and the error that the files hold now. */
interface InForce extends Setting {
  readonly error?: string;
}

/** The generation until the files are first read. */
const UNREAD = 0;

export class BadSwitchError extends Error {}

export class RulesInForce {
  snapshot: RuleSnapshot;
  errors: readonly string[] = [];
  warnings: readonly string[] = [];
  readonly #env: Environment;
  readonly #log: Log;
  /** The keys that are read. The others keep their default. */
  readonly #keys: readonly Key[];
  readonly #settings = {} as Record<Key, InForce>;
  /** The latest spec compiled for each key, so that checking a spec and then applying it compiles it once. */
  readonly #compiled = new Map<SpecKey, RuleSet>();

  constructor(env: Environment, log: Log, allowsFolderLists: boolean) {
    this.#keys = allowsFolderLists ? ALL_KEYS : SPEC_KEYS;
    this.#env = env;
    this.#log = log;
    for (const key of ALL_KEYS)
      this.#settings[key] = { value: KEYS[key].fallback, origin: undefined, lockedBy: undefined };
    this.snapshot = this.#makeSnapshot(UNREAD, undefined);
  }

  /** Throws a `SpecError` or a `BadSwitchError`. */
  check(key: Key, value: string): void {
    if (!isSwitch(key)) this.#compile(key, value, this.snapshot);
    else if (parseSwitch(value) === undefined) {
      throw new BadSwitchError(`${key} must be true or false, not "${printable(value.slice(0, 60))}"`);
    }
  }

  /** Whether answers may have changed. `trial` takes the place of the files' globalHiddenFileSpec. */
  apply(cascade: Cascade, pollingNotice?: string, trial?: string): boolean {
    for (const key of this.#keys) {
      const setting = resolveSetting(cascade, key, this.#env);
      const isTried = key === 'globalHiddenFileSpec' && trial !== undefined;
      this.#settings[key] = this.#admit(
        key,
        isTried ? { ...setting, value: trial, origin: undefined } : setting,
      );
    }
    const old = this.snapshot;
    const changed =
      old.generation === UNREAD ||
      old.switches.join() !== this.#switchesOn().join() ||
      SPEC_KEYS.some((key) => old.specs[key].rules.spec !== this.#settings[key].value);
    this.snapshot = this.#makeSnapshot(old.generation + (changed ? 1 : 0), old);

    const errors = [
      ...ALL_KEYS.flatMap((key) => this.#settings[key].error ?? []),
      ...unreadableLayers(cascade).map(describeProblem),
    ];
    const warnings = [...warningsOf(cascade).map(describeProblem), ...(pollingNotice ? [pollingNotice] : [])];
    for (const error of errors) if (!this.errors.includes(error)) this.#log.error(error);
    for (const warning of warnings) if (!this.warnings.includes(warning)) this.#log.warn(warning);
    if (errors.length === 0 && this.errors.length > 0) this.#log.info('the configuration is valid again');
    this.errors = errors;
    this.warnings = [...warnings, ...this.#advise()];
    return changed;
  }

  /** A doubtful rule may be meant, so one that is stored is no reason for every command to complain. */
  #advise(): string[] {
    return SPEC_KEYS.flatMap((key) => {
      const setting = this.#settings[key];
      const advice = warningsOn(key, this.snapshot.specs[key].rules, setting, this.#env);
      for (const text of advice)
        if (!this.warnings.includes(text)) this.#log[setting.origin ? 'info' : 'warn'](text);
      return advice;
    });
  }

  stateOf(key: Key): SettingState {
    const { value, origin, lockedBy, error } = this.#settings[key];
    const shown = isSwitch(key) ? String(parseSwitch(value)) : value;
    return { value: shown, locked: lockedBy !== undefined, ...origin, ...(error && { error }) };
  }

  #admit(key: Key, setting: Setting): InForce {
    try {
      this.check(key, setting.value);
      return setting;
    } catch (error) {
      if (!(error instanceof SpecError || error instanceof BadSwitchError)) throw error;
      const previous = this.#settings[key];
      const place = setting.origin ? `${placeOf(setting.origin)}: ` : '';
      const subject = key === 'globalHiddenFileSpec' || isSwitch(key) ? '' : `in ${key}, `;
      const outcome = previous.origin ? 'The previous rules stay in force.' : 'The default stays in force.';
      return {
        ...previous,
        lockedBy: setting.lockedBy,
        error: `${place}${subject}${error.message}\n  ${outcome}`,
      };
    }
  }

  #compile(key: SpecKey, spec: string, current: RuleSnapshot | undefined): RuleSet {
    const known = [current?.specs[key].rules, this.#compiled.get(key)].find((rules) => rules?.spec === spec);
    if (known) return known;
    const rules = new RuleSet(spec, {
      onOutOfSteps: ({ index, spec: { pattern } }) =>
        this.#log.warn(
          `rule ${index + 1} of ${key} (${printable(pattern.slice(0, 80))}) ran out of steps on a name, and does not ` +
            'hold for such names. Simplify its back-reference or its counts.',
        ),
    });
    this.#compiled.set(key, rules);
    return rules;
  }

  #makeSnapshot(generation: number, current: RuleSnapshot | undefined): RuleSnapshot {
    const specs = {} as Record<SpecKey, PlacedRules>;
    for (const key of SPEC_KEYS) {
      const { value, origin } = this.#settings[key];
      specs[key] = { rules: this.#compile(key, value, current), origin };
    }
    return new RuleSnapshot(generation, specs, this.#switchesOn());
  }

  #switchesOn(): SwitchKey[] {
    return SWITCH_KEYS.filter((key) => parseSwitch(this.#settings[key].value));
  }
}

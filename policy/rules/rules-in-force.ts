// rules/ holds the rules of kdeglobals. This file turns each reading of the cascade into a snapshot, keeping the
// last good value of a key; snapshot.ts gives verdicts from one, and rule-editor.ts saves changes. A change costs
// compiling the specs that differ, while the old snapshot goes on answering.
import type { SettingState } from '../../bus/interface.js';
import {
  resolveSetting,
  unreadableLayers,
  warningsOf,
  type Cascade,
  type Setting,
} from '../../config/cascade.js';
import {
  ALL_KEYS,
  isSwitch,
  KEYS,
  parseSwitch,
  SPEC_KEYS,
  LIST_KEYS,
  type ListKey,
  type Key,
  type SwitchKey,
  type SpecKey,
} from '../../config/keys.js';
import type { Environment } from '../../config/locations.js';
import { RuleSet } from '../../matcher/rules/rule-set.js';
import { SpecError } from '../../matcher/syntax/spec-error.js';
import { printable } from '../../matcher/unicode/text.js';
import { describeProblem, placeOf, type Log } from '../problems.js';
import { runInSlices } from '../time-slicing/in-slices.js';
import { RuleSnapshot, type PlacedRules } from './snapshot.js';

/** The last good value of a key, with the lock and the error that the files hold now. */
export interface InForce extends Setting {
  readonly error?: string;
  /** Of a spec. */
  readonly rules?: RuleSet;
}

export type Trial = Partial<Record<Key, string>>;

interface Prepared {
  readonly cascade: Cascade;
  readonly settings: Record<Key, InForce>;
}

/** The generation until the files are first read. */
const UNREAD = 0;

export class BadSwitchError extends Error {}

export class RulesInForce {
  snapshot: RuleSnapshot;
  errors: readonly string[] = [];
  /** About the files, and not about the rules in them. */
  warnings: readonly string[] = [];
  readonly #env: Environment;
  readonly #log: Log;
  /** The keys that are read. The others keep their default. */
  readonly #keys: readonly Key[];
  #settings = {} as Record<Key, InForce>;
  /** The latest spec compiled for each key, so that checking a spec and then applying it compiles it once. */
  readonly #compiled = new Map<SpecKey, RuleSet>();

  constructor(env: Environment, log: Log, allowsFolderLists: boolean) {
    this.#keys = allowsFolderLists ? ALL_KEYS : SPEC_KEYS;
    this.#env = env;
    this.#log = log;
    for (const key of ALL_KEYS) {
      const value = KEYS[key].fallback;
      const rules = isSwitch(key) ? undefined : new RuleSet(value);
      this.#settings[key] = { value, rules, origin: undefined, lockedBy: undefined };
    }
    this.snapshot = this.#makeSnapshot(UNREAD);
  }

  /** Gives a spec's rules. Rejects with a `SpecError` or a `BadSwitchError`. */
  async check(key: Key, value: string): Promise<RuleSet | undefined> {
    if (!isSwitch(key)) return this.#compile(key, value);
    if (parseSwitch(value) !== undefined) return undefined;
    throw new BadSwitchError(`${key} must be true or false, not "${printable(value.slice(0, 60))}"`);
  }

  /**
   * Compiles a reading of the files, while the old rules go on answering. Hand the result to `apply` before
   * the next call. `trial` takes the place of the files' values.
   */
  async prepare(cascade: Cascade, trial: Trial = {}): Promise<Prepared> {
    const settings = { ...this.#settings };
    for (const key of this.#keys) {
      const setting = resolveSetting(cascade, key, this.#env);
      const value = trial[key];
      settings[key] = await this.#admit(
        key,
        value === undefined ? setting : { ...setting, value, origin: undefined },
      );
    }
    return { cascade, settings };
  }

  /** Whether answers may have changed. */
  apply({ cascade, settings }: Prepared, pollingNotice?: string): boolean {
    this.#settings = settings;
    const old = this.snapshot;
    const changed =
      old.generation === UNREAD ||
      old.hasWildcards !== this.#isOn('dotHiddenWildcards') ||
      old.switches.join() !== this.#switchesOn().join() ||
      SPEC_KEYS.some((key) => old.specs[key].rules.spec !== this.#settings[key].value);
    this.snapshot = this.#makeSnapshot(old.generation + (changed ? 1 : 0));

    const errors = [
      ...ALL_KEYS.flatMap((key) => this.#settings[key].error ?? []),
      ...unreadableLayers(cascade).map(describeProblem),
    ];
    const warnings = [...warningsOf(cascade).map(describeProblem), ...(pollingNotice ? [pollingNotice] : [])];
    for (const error of errors) if (!this.errors.includes(error)) this.#log.error(error);
    for (const warning of warnings) if (!this.warnings.includes(warning)) this.#log.warn(warning);
    if (errors.length === 0 && this.errors.length > 0) this.#log.info('the configuration is valid again');
    this.errors = errors;
    this.warnings = warnings;
    return changed;
  }

  stateOf(key: Key): SettingState {
    const { value, origin, lockedBy, error } = this.#settings[key];
    const shown = isSwitch(key) ? String(parseSwitch(value)) : value;
    return { value: shown, locked: lockedBy !== undefined, ...origin, ...(error && { error }) };
  }

  async #admit(key: Key, setting: Setting): Promise<InForce> {
    try {
      return { ...setting, rules: await this.check(key, setting.value) };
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

  async #compile(key: SpecKey, spec: string): Promise<RuleSet> {
    const known = [this.#settings[key].rules, this.#compiled.get(key)].find((rules) => rules?.spec === spec);
    if (known) return known;
    const compiling = RuleSet.compile(spec, {
      onOutOfSteps: ({ index, spec: { pattern } }) =>
        this.#log.warn(
          `rule ${index + 1} of ${key} (${printable(pattern.slice(0, 80))}) ran out of steps on a name, and does not ` +
            'hold for such names. Simplify its back-reference, its counts or its look-aheads.',
        ),
    });
    const rules = await runInSlices(compiling);
    this.#compiled.set(key, rules);
    return rules;
  }

  #makeSnapshot(generation: number): RuleSnapshot {
    const specs = {} as Record<SpecKey, PlacedRules>;
    for (const key of SPEC_KEYS) {
      const { rules, origin } = this.#settings[key];
      specs[key] = { rules: rules!, origin };
    }
    return new RuleSnapshot(generation, specs, this.#switchesOn(), this.#isOn('dotHiddenWildcards'));
  }

  #isOn(key: SwitchKey): boolean {
    return parseSwitch(this.#settings[key].value) === true;
  }

  #switchesOn(): ListKey[] {
    return LIST_KEYS.filter((key) => this.#isOn(key));
  }
}

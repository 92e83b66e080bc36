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
  isSpecKey,
  isSwitch,
  KEYS,
  parseSwitch,
  SPEC_KEYS,
  SWITCH_KEYS,
  TDE_KEY,
  type Key,
  type Problem,
  type SpecKey,
} from '../../config/keys.js';
import type { Environment } from '../../config/locations.js';
import { RuleSet } from '../../matcher/rules/rule-set.js';
import { SpecError } from '../../matcher/syntax/spec-error.js';
import { printable } from '../../matcher/unicode/text.js';
import { listOf, type FileRule } from '../model/file-rule.js';
import { formatMoreRules, identityOf } from '../model/more-rules.js';
import { isSetName, setNamesIn } from '../model/rule-sets.js';
import { describeProblem, placeOf, type Log } from '../problems.js';
import { runInSlices } from '../time-slicing/in-slices.js';
import {
  checkingMoreRules,
  compileFurtherRules,
  NO_FURTHER_RULES,
  type FurtherRules,
} from './further-rules.js';
import { RuleSnapshot } from './snapshot.js';

/** The last good value of a key, with the lock and the error that the files hold now. */
export interface InForce extends Setting {
  readonly error?: string;
  /** Of a spec. */
  readonly rules?: RuleSet;
  /** Of moreRules. */
  readonly more?: readonly FileRule[];
}

export type Trial = Partial<Record<Key, string>>;

interface Prepared {
  readonly cascade: Cascade;
  readonly settings: Record<Key, InForce>;
  readonly further: FurtherRules;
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
  #further = NO_FURTHER_RULES;
  /** The latest spec compiled for each key, so that checking a spec and then applying it compiles it once. */
  readonly #compiled = new Map<SpecKey, RuleSet>();

  constructor(env: Environment, log: Log, allowsFolderLists: boolean) {
    this.#keys = ALL_KEYS.filter((key) => allowsFolderLists || !isSwitch(key));
    this.#env = env;
    this.#log = log;
    for (const key of ALL_KEYS) {
      const value = KEYS[key].fallback;
      const rules = isSpecKey(key) ? new RuleSet(value) : undefined;
      this.#settings[key] = { value, rules, origin: undefined, lockedBy: undefined };
    }
    this.snapshot = this.#makeSnapshot(UNREAD);
  }

  /** Gives the rules in the value. Rejects with a `SpecError` or a `BadSwitchError`. */
  async check(key: Key, value: string): Promise<Pick<InForce, 'rules' | 'more'>> {
    if (isSpecKey(key)) return { rules: await this.#compile(key, value) };
    if (key === 'moreRules') {
      const known = this.#settings[key];
      return { more: (known.value === value && known.more) || (await runInSlices(checkingMoreRules(value))) };
    }
    if (!isSwitch(key) || parseSwitch(value) !== undefined) return {};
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
    if (trial.moreRules === undefined) settings.moreRules = await this.#underLocks(settings, cascade);
    const isSame = (['moreRules', 'ruleSets'] as const).every(
      (key) => settings[key].value === this.#settings[key].value,
    );
    const further = isSame
      ? this.#further
      : await runInSlices(compileFurtherRules(settings.moreRules.more ?? [], settings.ruleSets.value));
    return { cascade, settings, further };
  }

  /** The rules of moreRules that the user cannot take away: the system's, of each kind whose key is locked. */
  async imposedRules(cascade: Cascade): Promise<readonly FileRule[]> {
    const layers = cascade.layers.filter(({ isUser }) => !isUser);
    const { value } = resolveSetting({ ...cascade, layers }, 'moreRules', this.#env);
    const { more = [] } = await this.check('moreRules', value).catch(() => ({ more: [] }));
    const locked = SPEC_KEYS.filter((key) => resolveSetting(cascade, key, this.#env).lockedBy);
    return more.filter((rule) => locked.includes(listOf(rule)));
  }

  /** Of each kind whose key is locked, the system's rules count in the place of the user's. */
  async #underLocks(settings: Readonly<Record<Key, InForce>>, cascade: Cascade): Promise<InForce> {
    const { moreRules } = settings;
    if (!SPEC_KEYS.some((key) => settings[key].lockedBy)) return moreRules;
    const imposed = new Map((await this.imposedRules(cascade)).map((rule) => [identityOf(rule), rule]));
    const own = moreRules.more ?? [];
    const kept = own.filter((rule) => imposed.delete(identityOf(rule)) || !settings[listOf(rule)].lockedBy);
    if (kept.length === own.length && imposed.size === 0) return moreRules;
    const more = [...kept, ...imposed.values()];
    return { ...moreRules, more, value: formatMoreRules(more) };
  }

  /** Whether answers may have changed. */
  apply({ cascade, settings, further }: Prepared, pollingNotice?: string): boolean {
    const old = this.snapshot;
    const before = ALL_KEYS.map((key) => this.stateOf(key).value);
    this.#settings = settings;
    this.#further = further;
    const changed =
      old.generation === UNREAD || ALL_KEYS.some((key, i) => this.stateOf(key).value !== before[i]);
    this.snapshot = this.#makeSnapshot(old.generation + (changed ? 1 : 0));

    const errors = [
      ...ALL_KEYS.flatMap((key) => this.#settings[key].error ?? []),
      ...unreadableLayers(cascade).map(describeProblem),
    ];
    const warnings = [
      ...[...warningsOf(cascade), ...unknownSets(settings.ruleSets)].map(describeProblem),
      ...(pollingNotice ? [pollingNotice] : []),
    ];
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
      return { ...setting, ...(await this.check(key, setting.value)) };
    } catch (error) {
      if (!(error instanceof SpecError || error instanceof BadSwitchError)) throw error;
      const previous = this.#settings[key];
      const place = setting.origin ? `${placeOf(setting.origin)}: ` : '';
      const subject = key === TDE_KEY || isSwitch(key) ? '' : `in ${key}, `;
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
    const settings = this.#settings;
    return new RuleSnapshot({
      generation,
      specs: Object.fromEntries(SPEC_KEYS.map((key) => [key, settings[key].rules!])) as Record<
        SpecKey,
        RuleSet
      >,
      further: this.#further,
      switches: SWITCH_KEYS.filter((key) => parseSwitch(settings[key].value)),
      origins: Object.fromEntries(ALL_KEYS.map((key) => [key, settings[key].origin])),
    });
  }
}

/** A later release may have written them, so they stay in the file. */
function unknownSets({ value, origin }: Setting): Problem[] {
  const unknown = setNamesIn(value).filter((name) => !isSetName(name));
  if (unknown.length === 0 || !origin) return [];
  const names = unknown.join(', ').slice(0, 200);
  return [
    {
      ...origin,
      message: `ruleSets has names that this release does not know, and that hide nothing: ${names}`,
    },
  ];
}

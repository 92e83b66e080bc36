// rules/ adds, removes and switches rules and sets. This file reads the rules in force, and saves a change to them.
import type { SettingState } from '../../bus/interface.js';
import { ALL_KEYS, SPEC_KEYS, type Key, type RuleKey, type SpecKey } from '../../config/keys.js';
import { parseSpec } from '../../matcher/syntax/spec.js';
import { listOf, type FileRule } from '../../policy/model/file-rule.js';
import { identityOf, parseMoreRules } from '../../policy/model/more-rules.js';
import {
  changedValue,
  listChangeOf,
  rulesOfList,
  storedForm,
  type ListedRule,
  type StoredRule,
} from '../../policy/model/storage.js';
import type { Trial } from '../../policy/rules/rules-in-force.js';
import type { Service } from '../service.js';

export type States = Readonly<Record<Key, SettingState>>;
export type Lists = Readonly<Record<SpecKey, readonly ListedRule[]>>;

export const readState = async (service: Service, key: Key): Promise<SettingState> =>
  (await service.call('getSetting', key))[0] as SettingState;

export async function readStates(service: Service): Promise<States> {
  return Object.fromEntries(
    await Promise.all(ALL_KEYS.map(async (key) => [key, await readState(service, key)])),
  ) as States;
}

export function listsIn(states: States): Lists {
  const more = parseMoreRules(states.moreRules.value);
  return Object.fromEntries(
    SPEC_KEYS.map((list) => [list, [...rulesOfList(list, parseSpec(states[list].value), more)]]),
  ) as unknown as Lists;
}

export const allRules = (states: States): ListedRule[] => Object.values(listsIn(states)).flat();

export async function readList(service: Service, list: SpecKey): Promise<ListedRule[]> {
  const [own, more] = await Promise.all([readState(service, list), readState(service, 'moreRules')]);
  return [...rulesOfList(list, parseSpec(own.value), parseMoreRules(more.value))];
}

export const isLocked = (states: States, rule: FileRule): boolean =>
  states[listOf(rule)].locked || states[storedForm(rule).key].locked;

export interface RuleChange {
  readonly add?: readonly FileRule[];
  readonly remove?: readonly StoredRule[];
}

const pairsFor = (key: RuleKey, rules: readonly StoredRule[]): [string, string][] =>
  rules.filter((rule) => rule.key === key).map(({ pair }) => pair);

/** An added rule takes the place of the same rule in another form: disabled, enabled, or in another key. */
function changesByKey(states: States, { add = [], remove = [] }: RuleChange) {
  const sameWhenEnabled = (rule: FileRule): string => identityOf({ ...rule, enabled: true });
  const added = add.map(storedForm);
  const newForms = new Map(add.map((rule, i) => [sameWhenEnabled(rule), JSON.stringify(added[i])]));
  const replaced = allRules(states).filter(({ rule, key, pair }) => {
    const form = newForms.get(sameWhenEnabled(rule));
    return form !== undefined && form !== JSON.stringify({ key, pair });
  });
  const removed = [...remove, ...replaced];
  // Keys that gain a rule come first, so that a rule that moves is never in neither key.
  const keys = [...new Set([...added, ...removed].map(({ key }) => key))];
  return keys.map((key) => ({ key, removed: pairsFor(key, removed), added: pairsFor(key, added) }));
}

/** One save for each key. */
export async function changeRules(service: Service, change: RuleChange): Promise<void> {
  if (!change.add?.length && !change.remove?.length) return;
  for (const { key, removed, added } of changesByKey(await readStates(service), change))
    await service.call('changeRules', key, removed, added);
}

/** The value of each key after the change. */
export function valuesAfter(states: States, change: RuleChange): Trial {
  const values: Trial = Object.fromEntries(ALL_KEYS.map((key) => [key, states[key].value]));
  for (const { key, removed, added } of changesByKey(states, change))
    values[key] = changedValue(key, states[key].value, listChangeOf(removed, added));
  return values;
}

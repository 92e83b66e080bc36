// rules/ adds, removes and switches rules and sets. This file reads the rules in force, and saves a change to them.
import type { SettingState } from '../../bus/interface.js';
import { ALL_KEYS, RULE_KEYS, SPEC_KEYS, type Key, type RuleKey, type SpecKey } from '../../config/keys.js';
import { parseSpec } from '../../matcher/syntax/spec.js';
import { listOf, type FileRule } from '../../policy/model/file-rule.js';
import { parseMoreRules } from '../../policy/model/more-rules.js';
import {
  pairsIn,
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

/** One save for each key. Keys that gain a rule come first, so that a rule that moves is never in neither key. */
export async function changeRules(service: Service, { add = [], remove = [] }: RuleChange): Promise<void> {
  const added = add.map(storedForm);
  for (const key of new Set([...added, ...remove].map((rule) => rule.key)))
    await service.call('changeRules', key, pairsFor(key, remove), pairsFor(key, added));
}

/** The value of each key after the change. */
export function valuesAfter(states: States, { add = [], remove = [] }: RuleChange): Trial {
  const values: Trial = Object.fromEntries(ALL_KEYS.map((key) => [key, states[key].value]));
  const added = add.map(storedForm);
  for (const key of RULE_KEYS.filter((key) => [...added, ...remove].some((rule) => rule.key === key))) {
    const rules = new Set(pairsIn(key, states[key].value).map((pair) => pair.join('\t')));
    for (const pair of pairsFor(key, remove)) rules.delete(pair.join('\t'));
    for (const pair of pairsFor(key, added)) rules.add(pair.join('\t'));
    values[key] = [...rules].join('\t');
  }
  return values;
}

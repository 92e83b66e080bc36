// What moreRules and ruleSets put in force together, sorted by when a verdict needs each rule.
import type { Action } from '../../config/keys.js';
import { Rule } from '../../matcher/rules/rule.js';
import type { FileRule } from '../model/file-rule.js';
import { parseMoreRules } from '../model/more-rules.js';
import { isSetName, rulesOfSet, setNamesIn } from '../model/rule-sets.js';
import { RuleGroups, type SourcedRule } from './rule-groups.js';

export interface FurtherRules {
  /** The rules of moreRules that need no neighbour. */
  readonly own: Readonly<Partial<Record<Action, RuleGroups>>>;
  /** Those of the sets. */
  readonly sets?: RuleGroups;
  /** All that need a neighbour. */
  readonly beside?: RuleGroups;
}

export const NO_FURTHER_RULES: FurtherRules = { own: {} };

/** Throws a `SpecError`, also for a rule that is switched off. */
export function* checkingMoreRules(value: string): Generator<void, FileRule[]> {
  const rules = parseMoreRules(value);
  for (const [index, rule] of rules.entries()) {
    yield* Rule.compile(rule, index);
    if (rule.beside !== undefined) yield* Rule.compile({ ...rule, pattern: rule.beside }, index);
    yield;
  }
  return rules;
}

export function* compileFurtherRules(
  more: readonly FileRule[],
  ruleSets: string,
): Generator<void, FurtherRules> {
  const all = [
    ...more.map((rule, index): SourcedRule => ({ rule, key: 'moreRules', index })),
    ...setNamesIn(ruleSets)
      .filter(isSetName)
      .flatMap((set) =>
        rulesOfSet(set).map((rule, index): SourcedRule => ({ rule, key: 'ruleSets', index, set })),
      ),
  ].filter(({ rule }) => rule.enabled);
  const alone = all.filter(({ rule }) => rule.beside === undefined);
  const own = (action: Action): SourcedRule[] =>
    alone.filter(({ rule, set }) => !set && rule.action === action);
  return {
    own: { show: yield* RuleGroups.compile(own('show')), hide: yield* RuleGroups.compile(own('hide')) },
    sets: yield* RuleGroups.compile(alone.filter(({ set }) => set)),
    beside: yield* RuleGroups.compile(all.filter(({ rule }) => rule.beside !== undefined)),
  };
}

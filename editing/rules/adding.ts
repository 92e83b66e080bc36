// Adds a rule, or says what adding it would do.
import type { SpecKey } from '../../config/keys.js';
import type { RawPath } from '../../files/raw-path.js';
import { doubtAbout, invertedTogether, type Advice } from '../../policy/advice/checker.js';
import { fileRule, listOf, type FileRule } from '../../policy/model/file-rule.js';
import { identityOf } from '../../policy/model/more-rules.js';
import { rawPathOf } from '../../policy/path-text.js';
import { surroundings } from '../paths/path-patterns.js';
import { isOnDisk } from '../paths/paths.js';
import type { Service } from '../service.js';
import { ruleNumbered } from './changing.js';
import { predictEffects, type Effect } from './effect.js';
import { isLocked, listsIn, readStates, valuesAfter, type RuleChange, type States } from './lists.js';
import { newRule, type Draft } from './new-rule.js';

/** A rule that has been checked, and is ready for `changeRules`. */
export interface Addition extends RuleChange {
  readonly rule: FileRule;
  /** The rule's list as it will be. */
  readonly list: readonly FileRule[];
  readonly advice?: Advice;
  /** The rule's folder, if there is no such folder at present. */
  readonly missingFolder?: string;
  readonly isLocked: boolean;
  /** The working folder, and the rule's own if that is another. */
  readonly foldersToWatch: readonly RawPath[];
  readonly states: States;
}

/** `replaced` is a rule to take away in the same change. Throws a `Refusal`. */
export async function planAddition(
  service: Service,
  pattern: string,
  draft: Draft,
  replaced?: readonly [list: SpecKey, number: number],
): Promise<Addition> {
  const states = await readStates(service);
  const lists = listsIn(states);
  const key = listOf(fileRule(pattern, draft));
  const rule = newRule(pattern, draft, lists[key].length);
  const change = { add: [rule], remove: replaced ? [ruleNumbered(lists[replaced[0]], ...replaced)] : [] };
  const values = valuesAfter(states, change);
  const after = {
    ...states,
    [key]: { value: values[key] },
    moreRules: { value: values.moreRules },
  } as States;
  const list = listsIn(after)[key].map((listed) => listed.rule);

  const index = list.findIndex((other) => identityOf(other) === identityOf(rule));
  const doubt = index < 0 ? undefined : doubtAbout(rule, surroundings());
  const folder = rule.folders.at(0);
  const isMissing = folder !== undefined && !isOnDisk(rawPathOf(folder));
  const isElsewhere =
    folder !== undefined && !isMissing && !rule.folders.includes(surroundings().workingFolder ?? '');
  return {
    ...change,
    rule,
    list,
    advice: doubt ? { ...doubt, indices: [index] } : rule.expectMatch ? undefined : invertedTogether(list),
    missingFolder: isMissing ? folder : undefined,
    isLocked: isLocked(states, rule),
    foldersToWatch: ['.', ...(isElsewhere ? [folder] : [])].map(rawPathOf),
    states,
  };
}

export async function previewChange(
  service: Service,
  states: States,
  change: RuleChange,
  folder: RawPath,
): Promise<Effect> {
  return (await predictEffects(service, states, [valuesAfter(states, change)], folder))[0];
}

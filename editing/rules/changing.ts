// Finds a rule in force as the user names it, and removes it, switches it, or replaces its whole list.
import type { SpecKey } from '../../config/keys.js';
import { SpecError } from '../../matcher/syntax/spec-error.js';
import { toTheEnd } from '../../policy/advice/checker.js';
import { fileRule, hasFolder, listOf, type FileRule } from '../../policy/model/file-rule.js';
import type { Pair } from '../../policy/model/more-rules.js';
import type { ListedRule } from '../../policy/model/storage.js';
import { wildcardAsRegex } from '../../policy/rule-text/pattern-text.js';
import { checkingMoreRules } from '../../policy/rules/further-rules.js';
import { ownValueOf, tdeHomeOf } from '../history/places.js';
import { spellingsOf } from '../paths/path-patterns.js';
import { Refusal } from '../refusal.js';
import type { Service } from '../service.js';
import { changeRules, readList, readState } from './lists.js';
import { storedWildcard, type Draft } from './new-rule.js';

export const listFor = (draft: Draft): SpecKey => listOf(fileRule('', draft));

export function ruleNumbered(rules: readonly ListedRule[], list: SpecKey, number: number): ListedRule {
  if (number > rules.length) throw new Refusal({ kind: 'no such number', list, number, count: rules.length });
  return rules[number - 1];
}

/** The pattern may be as the list shows it, as it is stored, or as it was typed. */
function ruleWithPattern(
  rules: readonly ListedRule[],
  pattern: string,
  draft: Draft,
  isLikely: (rule: FileRule) => boolean,
): ListedRule {
  const folders = draft.folder === undefined ? undefined : spellingsOf(draft.folder);
  const candidates = rules.filter(
    ({ rule }) =>
      (!folders || (rule.place === draft.place && rule.folders.some((folder) => folders.includes(folder)))) &&
      (draft.beside === undefined || rule.beside === draft.beside),
  );
  const stored = storedWildcard(pattern, draft);
  const ways: ((listed: ListedRule) => boolean)[] = [
    ({ pair, rule }) => pair[1] === pattern && !(hasFolder(rule) && rule.pattern === pattern),
    ({ rule }) => rule.pattern === pattern,
    ({ rule }) => rule.pattern === stored,
    ({ rule }) => rule.pattern === wildcardAsRegex(stored),
  ];
  let found = ways.map((fits) => candidates.filter(fits)).find((some) => some.length > 0) ?? [];
  for (const narrows of [(rule: FileRule) => rule.beside === draft.beside, isLikely])
    if (found.some(({ rule }) => narrows(rule))) found = found.filter(({ rule }) => narrows(rule));
  if (found.length > 1)
    throw new Refusal({ kind: 'several rules', numbers: found.map((rule) => rules.indexOf(rule) + 1) });
  if (found.length === 0) throw new Refusal({ kind: 'no such pattern', list: listFor(draft), pattern });
  return found[0];
}

async function find(
  service: Service,
  which: number | string,
  draft: Draft,
  isLikely: (rule: FileRule) => boolean = () => true,
): Promise<ListedRule> {
  const rules = await readList(service, listFor(draft));
  const isNumber = typeof which === 'number' && draft.folder === undefined && draft.beside === undefined;
  return isNumber
    ? ruleNumbered(rules, listFor(draft), which)
    : ruleWithPattern(rules, String(which), draft, isLikely);
}

/** `which` is a number in the list that `draft` picks, or a pattern. */
export async function removeRule(service: Service, which: number | string, draft: Draft): Promise<void> {
  const listed = await find(service, which, draft);
  // Of two equal rules, a number takes only its own.
  if (typeof which === 'number' && listed.key !== 'moreRules' && draft.folder === undefined)
    await service.call('removeRule', listed.key, which - 1);
  else await changeRules(service, { remove: [listed] });
}

/** Says whether the rule was not in that state already. */
export async function switchRule(
  service: Service,
  which: number | string,
  draft: Draft,
  enabled: boolean,
): Promise<boolean> {
  const listed = await find(service, which, draft, (rule) => rule.enabled !== enabled);
  if (listed.rule.enabled === enabled) return false;
  await changeRules(service, { add: [{ ...listed.rule, enabled }], remove: [listed] });
  return true;
}

function isSoundAndNotOf(list: SpecKey, pair: Pair): boolean {
  try {
    return listOf(toTheEnd(checkingMoreRules(pair.join('\t')))[0]) !== list;
  } catch (error) {
    if (error instanceof SpecError) return false;
    throw error;
  }
}

/**
 * With no `spec`, the list goes back to the system's rules. Either way, the user's moreRules loses the rules of that
 * list, and any rule that is broken.
 */
export async function replaceList(service: Service, list: SpecKey, spec?: string): Promise<void> {
  await (spec === undefined ? service.call('resetSetting', list) : service.call('setSetting', list, spec));
  const own = await ownValueOf('moreRules', await tdeHomeOf(service));
  if (own === undefined) return;
  if (!(await readState(service, 'moreRules')).error)
    return changeRules(service, {
      remove: (await readList(service, list)).filter(({ key }) => key === 'moreRules'),
    });
  const pairs = Array.from(own.matchAll(/([^\t]*)\t([^\t]*)\t?/g), (found): Pair => [found[1], found[2]]);
  const kept = pairs.filter((pair) => isSoundAndNotOf(list, pair));
  await service.call('setSetting', 'moreRules', kept.flat().join('\t'));
}

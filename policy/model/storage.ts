// Which key holds a rule, and the rules that the keys hold. A rule is decoded here, and nowhere else.
import { KEYS, type RuleKey, type SpecKey } from '../../config/keys.js';
import { fromPairs, parseSpec, toPair, type MatchSpec } from '../../matcher/syntax/spec.js';
import { toFolderRule, toPathRule } from '../rule-text/folder-rule.js';
import { isStorable } from '../rule-text/pattern-text.js';
import { fileRule, listOf, type FileRule } from './file-rule.js';
import { fromMorePair, identityOf, parseMoreRules, toMorePair, type Pair } from './more-rules.js';

export interface StoredRule {
  readonly key: RuleKey;
  readonly pair: Pair;
}

/** A rule in force. Its number is its place in its list, from 1. */
export interface ListedRule extends StoredRule {
  readonly rule: FileRule;
}

function asWritten(key: SpecKey, spec: MatchSpec): FileRule {
  const { action, files, subject } = KEYS[key];
  return fileRule(spec.pattern, {
    ...spec,
    action,
    files,
    place: subject === 'path' ? 'path' : 'everywhere',
  });
}

/** A path rule that stands for the names in one folder is read as a rule for that folder. */
export function fromSpec(key: SpecKey, spec: MatchSpec): FileRule {
  const rule = asWritten(key, spec);
  const inFolder = rule.place === 'path' ? toFolderRule(spec) : undefined;
  return inFolder ? { ...rule, ...inFolder.names, place: 'in', folders: inFolder.folders } : rule;
}

export const fromPair = (key: RuleKey, pair: Pair): FileRule =>
  key === 'moreRules' ? fromMorePair(pair) : fromSpec(key, fromPairs([pair])[0]);

/** In a spec key if that gives the rule back as it is, so that earlier releases obey it too. Otherwise in moreRules. */
export function storedForm(rule: FileRule): StoredRule {
  const key = listOf(rule);
  const more: StoredRule = { key: 'moreRules', pair: toMorePair(rule) };
  // A path rule would ignore the case of the folder too.
  if (rule.place === 'in' && rule.charHandling !== 'case-sensitive') return more;
  const spec = rule.place === 'in' ? toPathRule({ folders: rule.folders, names: rule }) : rule;
  if (!spec || !rule.folders.every(isStorable)) return more;
  const pair = toPair(spec);
  const readBack = (rule.place === 'path' ? asWritten : fromSpec)(key, fromPairs([pair])[0]);
  return identityOf(readBack) === identityOf(rule) ? { key, pair } : more;
}

/** A list: the rules of its spec key, and after them those of the same kind in moreRules. */
export function* rulesOfList(
  list: SpecKey,
  specs: readonly MatchSpec[],
  more: readonly FileRule[],
): Generator<ListedRule> {
  for (const spec of specs) yield { key: list, pair: toPair(spec), rule: fromSpec(list, spec) };
  for (const rule of more)
    if (listOf(rule) === list) yield { key: 'moreRules', pair: toMorePair(rule), rule };
}

/** The rules in a key's value, each in its one full spelling: options, a tab and the pattern. Throws a `SpecError`. */
export const rulesIn = (key: RuleKey, value: string): string[] =>
  (key === 'moreRules' ? parseMoreRules(value).map(toMorePair) : parseSpec(value).map(toPair)).map((pair) =>
    pair.join('\t'),
  );

/** Rules are spelled as `rulesIn` spells them. A number in `removed` is a rule's index. */
export interface ListChange {
  readonly removed: readonly (string | number)[];
  readonly added: readonly string[];
}

export const listChangeOf = (removed: readonly Pair[], added: readonly Pair[]): ListChange => ({
  removed: removed.map((pair) => pair.join('\t')),
  added: added.map((pair) => pair.join('\t')),
});

/**
 * The key's value after the change. A rule that is there already is not added again. Once a rule goes, the others get
 * their options spelled out, so that none inherits options from another rule than before.
 */
export function changedValue(key: RuleKey, value: string, { removed, added }: ListChange): string {
  const rules = rulesIn(key, value);
  const unwanted = new Set(removed);
  const kept = rules.filter((rule, index) => !unwanted.has(rule) && !unwanted.has(index));
  const fresh = new Set(added);
  for (const rule of kept) fresh.delete(rule);
  return [...(kept.length < rules.length ? kept : [value]), ...fresh].filter(Boolean).join('\t');
}

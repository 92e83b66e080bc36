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

export function fromSpec(key: SpecKey, spec: MatchSpec): FileRule {
  const { action, files, subject } = KEYS[key];
  const inFolder = subject === 'path' ? toFolderRule(spec) : undefined;
  if (!inFolder)
    return fileRule(spec.pattern, {
      ...spec,
      action,
      files,
      place: subject === 'path' ? 'path' : 'everywhere',
    });
  return fileRule(inFolder.names.pattern, {
    ...inFolder.names,
    action,
    files,
    place: 'in',
    folders: inFolder.folders,
  });
}

export const fromPair = (key: RuleKey, pair: Pair): FileRule =>
  key === 'moreRules' ? fromMorePair(pair) : fromSpec(key, fromPairs([pair])[0]);

/** In a spec key if that gives the rule back as it is, so that earlier releases obey it too. Otherwise in moreRules. */
export function storedForm(rule: FileRule): StoredRule {
  const key = listOf(rule);
  const spec = rule.place === 'in' ? toPathRule({ folders: rule.folders, names: rule }) : rule;
  const isWhole = (back: FileRule): boolean =>
    rule.place === 'path' ? rule.enabled && back.files === rule.files : identityOf(back) === identityOf(rule);
  const fits = spec && rule.folders.every(isStorable) && isWhole(fromSpec(key, specOnly(spec)));
  return fits ? { key, pair: toPair(spec) } : { key: 'moreRules', pair: toMorePair(rule) };
}

const specOnly = ({ patternType, charHandling, expectMatch, pattern }: MatchSpec): MatchSpec => ({
  patternType,
  charHandling,
  expectMatch,
  pattern,
});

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

/** The rules in a key's value, each in its one full spelling. Throws a `SpecError`. */
export const pairsIn = (key: RuleKey, value: string): Pair[] =>
  key === 'moreRules' ? parseMoreRules(value).map(toMorePair) : parseSpec(value).map(toPair);

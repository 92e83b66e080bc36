// advice/ finds the rules that will not do what their author meant, and says what would. This file runs the checks
// in order, for a new rule, a new spec and what stands in the files. They are heuristics on the pattern's text,
// which the usual shapes of rule skip, and they never change a verdict.
import type { SpecKey } from '../../config/keys.js';
import { Rule } from '../../matcher/rules/rule.js';
import { SpecError } from '../../matcher/syntax/spec-error.js';
import { formatSpec, toPair, type MatchSpec } from '../../matcher/syntax/spec.js';
import { toFolderRule, toPathRule, type FolderRule } from '../rule-text/folder-rule.js';
import { anyOf, escapeRegex, escapeWildcard, groupable } from '../rule-text/pattern-text.js';
import * as brackets from './brackets.js';
import {
  isForPaths,
  nameKeyOf,
  pathKeyOf,
  WILDCARD,
  type Check,
  type Finding,
  type KeyedRule,
  type Surroundings,
} from './finding.js';
import * as languages from './languages.js';
import * as lists from './lists.js';
import { deadAlternative, everything, holdForAll, reach } from './reach.js';
import * as slashes from './slashes.js';
import * as wrappers from './wrappers.js';

export interface Advice extends Finding {
  /** The rules in doubt, from 0. */
  readonly indices: readonly number[];
}

/** The first that finds something speaks. Its repair is checked again, so each mends one thing. */
const CHECKS: readonly Check[] = [
  slashes.existingFile,
  slashes.url,
  lists.wrapped,
  wrappers.quotes,
  wrappers.blankEnds,
  wrappers.wholeSpec,
  wrappers.affix,
  wrappers.delimiters,
  lists.samba,
  languages.characterCode,
  languages.patternAsSubstring,
  languages.regexAsWildcard,
  brackets.braces,
  brackets.groupsAndSets,
  brackets.unclosed,
  lists.joined,
  wrappers.negation,
  languages.otherRegexDialect,
  languages.backslashes,
  slashes.slashInName,
  slashes.slashInGroup,
  slashes.home,
  slashes.unusualPath,
  slashes.doubleStar,
  brackets.plainBrackets,
  slashes.starInLastName,
  languages.extension,
  languages.wildcardAsRegex,
  reach,
  deadAlternative,
];

/** Nobody types more, and some checks take quadratic time. */
const LONGEST_PATTERN = 1000;
const MOST_REPAIRS = 6;
const MOST_ADVICE = 20;

function isValid(rule: MatchSpec): boolean {
  try {
    formatSpec([rule]);
    new Rule(rule, 0);
    return true;
  } catch (error) {
    if (error instanceof SpecError) return false;
    throw error;
  }
}

function firstOf(rule: KeyedRule, surroundings: Surroundings): Finding | undefined {
  for (const check of CHECKS) {
    const found = check(rule, surroundings);
    if (found) return found;
  }
  return undefined;
}

/** Its pattern is checked as a name rule's. To hide everything in one folder is a fair wish. */
function doubtInFolder(key: SpecKey, { folders, names }: FolderRule): Finding | undefined {
  // An inverted substring is stored as the regular expression that does the same.
  const isText =
    names.patternType === 'regex' && !names.expectMatch && escapeRegex(names.pattern) === names.pattern;
  const rule: KeyedRule = { ...names, key: nameKeyOf(key), ...(isText && { patternType: 'substring' }) };
  const isFairWish = /^(?:\*|\.|\.\*)$/.test(names.pattern) && names.expectMatch;
  const found = isFairWish || !isValid(rule) ? undefined : firstOf(rule, {});
  if (!found) return undefined;
  const repairs = names.expectMatch ? found.meant : merged(found.meant);
  const meant = (names.expectMatch || repairs.length === 1 ? repairs : [])
    .filter(isValid)
    .flatMap((repair) => {
      if (!isForPaths(repair.key)) {
        const spec = toPathRule({ folders, names: repair });
        return spec ? { ...spec, key: pathKeyOf(repair.key) } : [];
      }
      if (names.patternType !== 'wildcard' || !names.expectMatch) return [];
      const below = `${anyOf(folders.map(escapeWildcard))}/${names.pattern.replace(/^!/, '')}`;
      return repair.pattern.startsWith('*/') ? { ...repair, pattern: below } : repair;
    });
  return { ...found, effect: found.effect.replace('everywhere', 'in that folder'), meant };
}

/** As `hide` writes an awkward path, where each escape is on purpose. */
const isSpelledPath = ({ key, patternType, pattern }: KeyedRule): boolean =>
  isForPaths(key) &&
  patternType === 'regex' &&
  /^\^\(\?:\/(?:\\[^\w]|\\x|\|\/|[^\\$()*+.?[\]^{|}])*(?<!\/)\)\$$/.test(pattern);

function firstDoubt(rule: KeyedRule, surroundings: Surroundings): Finding | undefined {
  if (rule.pattern.length > LONGEST_PATTERN || isSpelledPath(rule)) return undefined;
  const inFolder = isForPaths(rule.key) ? toFolderRule(rule) : undefined;
  return inFolder ? doubtInFolder(rule.key, inFolder) : firstOf(rule, surroundings);
}

/** Rules that are in no doubt themselves. Nothing if one of them cannot be mended. */
function mended(
  rules: readonly KeyedRule[],
  surroundings: Surroundings,
  left: number,
): KeyedRule[] | undefined {
  const sound: KeyedRule[] = [];
  for (const rule of rules) {
    if (!isValid(rule)) return undefined;
    const found = firstDoubt(rule, surroundings);
    const better = found && found.meant.length > 0 && left > 0 && mended(found.meant, surroundings, left - 1);
    if (found && !better) return undefined;
    sound.push(...(better || [rule]));
  }
  return sound;
}

/** Wildcards for names go into one rule. Inverted ones must, or together they would hold for everything. */
export function merged(rules: readonly KeyedRule[]): KeyedRule[] {
  const groups = new Map<string | number, KeyedRule[]>();
  rules.forEach((given, i) => {
    const isListed = given.patternType === 'substring' && !given.expectMatch && rules.length > 1;
    const rule = isListed ? { ...given, ...WILDCARD, pattern: `*${escapeWildcard(given.pattern)}*` } : given;
    const joins = rule.patternType === 'wildcard' && !(isForPaths(rule.key) && rule.expectMatch);
    const kind = joins ? `${rule.key} ${toPair(rule)[0]}` : i;
    groups.set(kind, [...(groups.get(kind) ?? []), rule]);
  });
  return [...groups.values()].map((group) =>
    group.length === 1
      ? group[0]
      : { ...group[0], pattern: anyOf(group.map(({ pattern }) => groupable(pattern))) },
  );
}

/** For a valid rule. What it gives as meant is valid, and in no doubt. */
export function doubtAbout(rule: KeyedRule, surroundings: Surroundings = {}): Finding | undefined {
  const found = firstDoubt(rule, surroundings);
  if (!found) return undefined;
  const meant = merged(mended(found.meant, surroundings, MOST_REPAIRS) ?? []);
  const isSure = (repair: KeyedRule): boolean => {
    // Two inverted rules hold for all between them, and one in another list holds for other things.
    if (!rule.expectMatch) return meant.length === 1 && repair.key === rule.key && !repair.expectMatch;
    return [nameKeyOf(repair.key), 'globalHiddenFileSpec'].includes(nameKeyOf(rule.key));
  };
  return {
    ...found,
    meant: meant.every((repair) => isSure(repair) && !firstDoubt(repair, surroundings)) ? meant : [],
  };
}

/** "Hide all but *.txt" and "hide all but *.md" leave nothing. */
export function invertedTogether(key: SpecKey, rules: readonly MatchSpec[]): Advice | undefined {
  const indices = rules.flatMap((rule, index) => (rule.expectMatch ? [] : index)).slice(0, 4);
  const inverted = indices.map((index) => ({ ...rules[index], key }));
  if (indices.length < 2 || inverted.some(({ pattern }) => pattern.length > LONGEST_PATTERN))
    return undefined;
  if (!holdForAll(inverted)) return undefined;
  const meant = merged(inverted);
  return {
    indices,
    effect: `together ${everything(inverted[0]).replace('s ', ' ')}: each holds for what the other leaves out.`,
    meant: meant.length === 1 && !firstDoubt(meant[0], {}) ? meant : [],
  };
}

/** The shapes that most rules have, and that no check objects to. */
function isPlain(key: SpecKey, { patternType, pattern }: MatchSpec): boolean {
  if (pattern.length > 255) return false;
  if (isForPaths(key)) return patternType === 'wildcard' && /^(?:\/\.?[\w-][\w.-]*)+$/.test(pattern);
  if (patternType === 'substring') return /^[\w-][\w. -]*$/.test(pattern);
  if (patternType === 'wildcard') return /^(?:\*\.?|\.(?=[\w-]*[*_]))?[\w-][\w.*?-]*$|^\.\*$/.test(pattern);
  return /^\^?(?:\\\.)?\w\w\w(?:[\w-]|\\\.|(?:\\d|\[0-9\]|\[a-z\])\+?)*\$?$/.test(pattern);
}

/** Yields after each rule. Only `mostCharacters` of the patterns that are not plain are looked at. */
export function* checking(
  key: SpecKey,
  rules: readonly MatchSpec[],
  surroundings: Surroundings,
  mostCharacters = Infinity,
): Generator<void, Advice[]> {
  const advice: Advice[] = [];
  for (let index = 0, left = mostCharacters; index < rules.length; index++) {
    if (left <= 0 || advice.length === MOST_ADVICE) break;
    yield;
    if (isPlain(key, rules[index])) continue;
    left -= Math.min(rules[index].pattern.length, LONGEST_PATTERN) + 10;
    const found = doubtAbout({ ...rules[index], key }, surroundings);
    if (found) advice.push({ ...found, indices: [index] });
  }
  const together = advice.some(({ indices }) => !rules[indices[0]].expectMatch)
    ? undefined
    : invertedTogether(key, rules);
  return together ? [...advice, together] : advice;
}

export function toTheEnd(work: Generator<void, Advice[]>): Advice[] {
  for (let step = work.next(); ; step = work.next()) if (step.done) return step.value;
}

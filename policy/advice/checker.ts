// advice/ finds the rules that will not do what their author meant, and says what would. This file runs the checks
// in order, for a new rule, a new spec and what stands in the files. They are heuristics on the pattern's text,
// which the usual shapes of rule skip, and they never change a verdict.
import { Rule } from '../../matcher/rules/rule.js';
import { SpecError } from '../../matcher/syntax/spec-error.js';
import { formatSpec } from '../../matcher/syntax/spec.js';
import { fileRule, hasFolder, listOf, neighbourFault, type FileRule } from '../model/file-rule.js';
import { identityOf, toMorePair } from '../model/more-rules.js';
import { anyOf, anyOfWithStem, escapeWildcard, groupable } from '../rule-text/pattern-text.js';
import * as brackets from './brackets.js';
import {
  FOR_NAMES,
  isForPaths,
  isGeneral,
  WILDCARD,
  type Check,
  type Finding,
  type Surroundings,
} from './finding.js';
import * as languages from './languages.js';
import * as lists from './lists.js';
import * as neighbours from './neighbours.js';
import { deadAlternative, holdForAll, reach } from './reach.js';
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
const MAX_REPAIRS = 6;
const MAX_ADVICE = 20;

function isValid(rule: FileRule): boolean {
  try {
    formatSpec([rule]);
    new Rule(rule, 0);
    if (rule.beside) new Rule({ ...rule, pattern: rule.beside }, 0);
    return !neighbourFault(rule);
  } catch (error) {
    if (error instanceof SpecError) return false;
    throw error;
  }
}

function firstOf(rule: FileRule, surroundings: Surroundings): Finding | undefined {
  for (const check of CHECKS) {
    const found = check(rule, surroundings);
    if (found) return found;
  }
  return undefined;
}

/** The pattern is checked as that of a rule for everywhere. To hide everything in one folder is a fair wish. */
function doubtInFolder(rule: FileRule, { isStanding, hasEnding }: Surroundings): Finding | undefined {
  const { place, folders, pattern } = rule;
  const isFairWish = /^(?:\*|\.|\.\*)$/.test(pattern) && rule.expectMatch;
  const found =
    isFairWish || !isValid(rule)
      ? undefined
      : firstOf({ ...rule, ...FOR_NAMES, folders: [] }, { isStanding, hasEnding });
  if (!found) return undefined;
  const meant = found.meant.flatMap((repair): FileRule | [] => {
    if (repair.place === 'everywhere') return { ...repair, place, folders };
    if (rule.patternType !== 'wildcard' || !rule.expectMatch) return [];
    const below = `${anyOf(folders.map(escapeWildcard))}/${place === 'under' ? '?(*/)' : ''}${pattern.replace(/^!/, '')}`;
    return repair.pattern.startsWith('*/') ? { ...repair, pattern: below } : repair;
  });
  return { ...found, meant };
}

/** As `hide` writes an awkward path, where each escape is on purpose. */
const isSpelledPath = ({ place, patternType, pattern }: FileRule): boolean =>
  place === 'path' &&
  patternType === 'regex' &&
  /^\^\(\?:\/(?:\\[^\w]|\\x|\|\/|[^\\$()*+.?[\]^{|}])*(?<!\/)\)\$$/.test(pattern);

/** The neighbour's wildcard is checked as a pattern is, apart from the mistakes that only a neighbour can have. */
function doubtAboutNeighbour(rule: FileRule, { isStanding, hasEnding }: Surroundings): Finding | undefined {
  if (rule.beside === undefined || rule.beside.length > LONGEST_PATTERN) return undefined;
  const own = neighbours.stemVariable(rule, {}) ?? neighbours.endingAsNeighbour(rule, {});
  const found = own ? undefined : firstOf(fileRule(rule.beside), { isStanding, hasEnding });
  if (!found || found.kind === 'every name') return own ?? neighbours.untiedStars(rule, {});
  const wildcards = found.meant.map(({ pattern }) => groupable(pattern));
  const arePlain =
    wildcards.length > 0 &&
    found.meant.every((repair) => identityOf(repair) === identityOf(fileRule(repair.pattern)));
  return {
    ...found,
    isAboutNeighbour: true,
    meant: arePlain ? [{ ...rule, beside: anyOfWithStem(wildcards) }] : [],
  };
}

function firstDoubt(rule: FileRule, surroundings: Surroundings): Finding | undefined {
  if (rule.pattern.length > LONGEST_PATTERN || isSpelledPath(rule)) return undefined;
  const found = hasFolder(rule) ? doubtInFolder(rule, surroundings) : firstOf(rule, surroundings);
  // With a neighbour, a rule for every name is a fair wish too.
  return rule.beside !== undefined && (!found || found.kind === 'every name')
    ? doubtAboutNeighbour(rule, surroundings)
    : found;
}

/** Rules that are in no doubt themselves. Nothing if one of them cannot be mended. */
function mended(
  rules: readonly FileRule[],
  surroundings: Surroundings,
  left: number,
): FileRule[] | undefined {
  const sound: FileRule[] = [];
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
export function merged(rules: readonly FileRule[]): FileRule[] {
  const groups = new Map<string | number, FileRule[]>();
  rules.forEach((given, i) => {
    const isListed = given.patternType === 'substring' && !given.expectMatch && rules.length > 1;
    const rule = isListed ? { ...given, ...WILDCARD, pattern: `*${escapeWildcard(given.pattern)}*` } : given;
    const joins = rule.patternType === 'wildcard' && !(isForPaths(rule) && rule.expectMatch);
    const kind = joins ? toMorePair(rule)[0] : i;
    groups.set(kind, [...(groups.get(kind) ?? []), rule]);
  });
  return [...groups.values()].map((group) =>
    group.length === 1
      ? group[0]
      : {
          ...group[0],
          pattern: (group[0].beside === undefined ? anyOf : anyOfWithStem)(
            group.map(({ pattern }) => groupable(pattern)),
          ),
        },
  );
}

/** For a valid rule. What it gives as meant is valid, and in no doubt. */
export function doubtAbout(rule: FileRule, surroundings: Surroundings = {}): Finding | undefined {
  const found = firstDoubt(rule, surroundings);
  if (!found) return undefined;
  const meant = merged(mended(found.meant, surroundings, MAX_REPAIRS) ?? []);
  const isSure = (repair: FileRule): boolean => {
    // Two inverted rules hold for all between them, and one in another list holds for other things.
    if (!rule.expectMatch)
      return meant.length === 1 && listOf(repair) === listOf(rule) && !repair.expectMatch;
    return isGeneral(rule) || (repair.action === rule.action && repair.files === rule.files);
  };
  return {
    ...found,
    meant: meant.every((repair) => isSure(repair) && !firstDoubt(repair, surroundings)) ? meant : [],
  };
}

/** "Hide all but *.txt" and "hide all but *.md" leave nothing. The rules are those of one list. */
export function invertedTogether(rules: readonly FileRule[]): Advice | undefined {
  const indices = rules
    .flatMap((rule, index) => (rule.expectMatch || !rule.enabled || hasFolder(rule) ? [] : index))
    .slice(0, 4);
  const inverted = indices.map((index) => rules[index]);
  if (indices.length < 2 || inverted.some(({ pattern }) => pattern.length > LONGEST_PATTERN))
    return undefined;
  if (!holdForAll(inverted)) return undefined;
  const meant = merged(inverted);
  return {
    indices,
    kind: 'inverted together',
    values: [],
    meant: meant.length === 1 && !firstDoubt(meant[0], {}) ? meant : [],
  };
}

/** The shapes that most rules have, and that no check objects to. */
function isPlain({ place, patternType, pattern, beside }: FileRule): boolean {
  if (pattern.length > 255 || beside !== undefined) return false;
  if (place === 'path') return patternType === 'wildcard' && /^(?:\/\.?[\w-][\w.-]*)+$/.test(pattern);
  if (patternType === 'substring') return /^[\w-][\w. -]*$/.test(pattern);
  if (patternType === 'wildcard') return /^(?:\*\.?|\.(?=[\w-]*[*_]))?[\w-][\w.*?-]*$|^\.\*$/.test(pattern);
  return /^\^?(?:\\\.)?\w\w\w(?:[\w-]|\\\.|(?:\\d|\[0-9\]|\[a-z\])\+?)*\$?$/.test(pattern);
}

/** For the rules of one list. Yields after each rule. Only `mostCharacters` of the patterns that are not plain are looked at. */
export function* checking(
  rules: readonly FileRule[],
  surroundings: Surroundings,
  mostCharacters = Infinity,
): Generator<void, Advice[]> {
  const advice: Advice[] = [];
  for (let index = 0, left = mostCharacters; index < rules.length; index++) {
    if (left <= 0 || advice.length === MAX_ADVICE) break;
    yield;
    if (!rules[index].enabled || isPlain(rules[index])) continue;
    left -= Math.min(rules[index].pattern.length, LONGEST_PATTERN) + 10;
    const found = doubtAbout(rules[index], surroundings);
    if (found) advice.push({ ...found, indices: [index] });
  }
  const together = advice.some(({ indices }) => !rules[indices[0]].expectMatch)
    ? undefined
    : invertedTogether(rules);
  return together ? [...advice, together] : advice;
}

export function toTheEnd<T>(work: Generator<void, T>): T {
  for (let step = work.next(); ; step = work.next()) if (step.done) return step.value;
}

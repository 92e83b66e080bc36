// What a doubtful rule really does, in English, for the log, the Warnings property and the command.
// Each sentence completes `rule 2, "*.{o,a}", …`.
import { listOf, type FileRule } from '../model/file-rule.js';
import type { DoubtKind, Finding } from './finding.js';

type Sentence = string | ((rule: FileRule, ...values: string[]) => string);

const ONE_CHARACTER = 'has square brackets, which stand for one character.';
const KINDS = { any: 'everything', folders: 'every folder', others: 'all but folders' };
const PLACES = {
  everywhere: 'everywhere',
  path: 'everywhere',
  in: 'in that folder',
  under: 'under that folder',
};
const SEPARATORS: Readonly<Record<string, string>> = { ' ': 'a space', '\n': 'a newline' };

const everything = ({ files, place }: FileRule): string => `${KINDS[files]}, ${PLACES[place]}`;
const subjectOf = ({ place }: FileRule): string => (place === 'path' ? 'path' : 'name');
const reachOf = (rule: FileRule, matchesAll: boolean): string =>
  matchesAll === rule.expectMatch ? `${rule.action}s ${everything(rule)}` : 'does nothing';

const SENTENCES: Readonly<Record<DoubtKind, Sentence>> = {
  braces: 'matches only names with these braces in them. Alternatives are written @(a|b).',
  'bare parentheses': 'has parentheses with no "@" before them, which a name must then have too.',
  'one alternative': 'has one alternative, with a "," or ";" in it. Alternatives are separated by "|".',
  'list in a set': ({ patternType }) =>
    `${ONE_CHARACTER} Alternatives are written ${patternType === 'wildcard' ? '@' : ''}(a|b).`,
  'word in a set': `${ONE_CHARACTER} They do not take a word.`,
  'bare class': 'matches the letters of the class\'s name: a class stands inside a set, as in "[[:digit:]]".',
  'repeat after a set': 'takes what follows the "]" for a part of the name: a wildcard repeats with +(…).',
  'bang in a set': 'has a set with a "!" in it. In a regular expression, "[^…]" is the one that excludes.',
  'repeating parentheses': 'does not look for parentheses: "*(…)" repeats what is inside, or leaves it out.',
  'plain brackets': 'does not look for square brackets: "[…]" is any one of the characters inside.',
  unclosed: (_, opener) => `has a "${opener}" that is never closed, which a name must then have too.`,

  'character code': 'matches no control character: only a regular expression knows escapes such as "\\r".',
  'anchored wildcard': 'matches only names that end in "$". A wildcard needs no anchor.',
  'regex as wildcard': 'looks like a regular expression, but is read as a wildcard for the whole name.',
  'pattern as substring':
    'matches only names with this very text in them: a substring has no special characters.',
  'dot in regex': (_, ending) => `also matches "x${ending}": in a regular expression, "." is any character.`,
  'wildcard as regex':
    'looks like a wildcard, but is read as a regular expression, where "*" repeats the character before it.',
  'grep dialect':
    'is written for grep or sed. Here a backslash makes "|", "+", "(" and "{" plain characters.',
  'double backslash': 'looks for a backslash in the name. One backslash is enough for an escape.',
  'caret M': 'can match nothing: a carriage return is written "\\r".',
  'unknown escape': (_, escape) =>
    `takes "${escape}" for a plain "${escape[1]}": this dialect has no such escape.`,
  percent: 'matches only this very name: "%" is no wildcard.',
  'bare ending': 'matches only this very name, not the names that end in it.',
  'needless backslash': 'has a backslash that escapes nothing special. Folders are separated by "/".',

  'joined list': (_, separator) =>
    `is one pattern, not a list: it matches only what has ${SEPARATORS[separator] ?? `"${separator}"`} at that place.`,
  'quoted list': 'is read as one pattern, with its quotes and brackets, and not as a list.',
  'samba list': 'can match nothing: a name has no slash, and here slashes do not separate patterns.',

  'stem variable': (_, variable) =>
    `looks for a neighbour with "${variable}" in its name. For the same stem, begin both wildcards with "*".`,
  'untied stars': ({ action, beside }) =>
    `is not tied to its neighbour: one name that matches "${beside}" ${action}s all that the pattern matches. A star stands for the same text only at the very start of both wildcards.`,

  'dead alternative': (_, dead) => `has an alternative that can match nothing: "${dead}".`,
  'every name': (rule) => `${reachOf(rule, true)}: every ${subjectOf(rule)} matches it.`,
  'empty alternative': (rule) =>
    `${reachOf(rule, true)}: every ${subjectOf(rule)} matches it, by its empty alternative.`,
  'no name': (rule) =>
    `${reachOf(rule, false)}: no ${subjectOf(rule)} can match it.` +
    (rule.place !== 'path' && rule.pattern.includes('/')
      ? ' A name has no slash: see --directory and --path.'
      : ''),
  'inverted together': (rule) =>
    `together ${rule.action} ${everything(rule)}: each holds for what the other leaves out.`,

  'special characters': (_, name) =>
    `does not match "${name}" itself: brackets and backslashes are special in a wildcard.`,
  'slash in name': 'can match nothing: it is tried on names, and a name has no slash.',
  'slash in group': 'has an alternative that can match nothing: a name has no slash.',
  'home as text': (rule) =>
    `does not match your home folder: "~" and "$HOME" are plain text in a rule. In a file, write ${listOf(rule)}[$e]= and $HOME.`,
  url: "can match nothing: it is tried on paths, not on URLs. Write the file's path.",
  variable: (_, variable) =>
    `can match nothing: "${variable}" is plain text in a rule. Write the folder's path.`,
  'relative path': 'can match nothing: it is tried on the whole path, which starts with "/".',
  'unusual path':
    'can match nothing: a path is matched with no slash at its end, and with no "//", "." or "..".',
  'double star': 'needs at least one folder in the place of "/**/", so it misses what lies directly there.',
  'empties folders':
    'hides all that is inside the folders before its last slash, at any depth, so they look empty. To hide a folder itself, end the pattern with its name.',
  'star crosses slash': (_, reach) =>
    `also hides ${reach === 'content' ? 'all that is inside the folders that it matches' : 'names in deeper folders'}: in a path, "*" matches "/" too.`,

  quotes: 'matches only names that have these quotes in them.',
  'blank ends': 'starts or ends with a space or an invisible character, which a name must then have too.',
  'whole spec': 'is a spec, but is read as one pattern, options and all.',
  affix: (_, found) => `takes "${found}" for a part of the name: it has no other meaning here.`,
  'caret negation': 'matches only names that start with "^", which negates nothing here.',
  negation: (_, sign) =>
    `negates nothing: it looks for a "${sign}" in the name. --show makes an exception, and --invert holds for what does not match.`,
  delimiters: 'can match nothing: the slashes around a regular expression are taken as part of it.',
};

export function sentenceOn(rule: FileRule, finding: Finding): string {
  const { kind, values, meant, isAboutNeighbour } = finding;
  if (isAboutNeighbour)
    return `has the neighbour "${rule.beside}", which ${sentenceOn({ ...rule, pattern: rule.beside! }, { kind, values, meant })}`;
  const sentence = SENTENCES[kind];
  const text = typeof sentence === 'string' ? sentence : sentence(rule, ...values);
  return kind === 'star crosses slash' && meant.length === 0
    ? `${text} In its place, !(*/*) stays within one name.`
    : text;
}

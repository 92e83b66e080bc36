// Rules and verdicts in plain words.
import type { Explanation, SettingKey } from '../../bus/interface.js';
import { isForPaths, type SpecKey } from '../../config/keys.js';
import { fromPairs, type MatchSpec } from '../../matcher/syntax/spec.js';
import { printable } from '../../matcher/unicode/text.js';
import { nameKeyOf } from '../../policy/advice/finding.js';
import { toFolderRule } from '../../policy/rule-text/folder-rule.js';
import { placeOf } from '../../policy/problems.js';

const VERBS = {
  wildcard: ['match the wildcard', 'do not match the wildcard'],
  regex: ['match the regular expression', 'do not match the regular expression'],
  substring: ['contain', 'do not contain'],
};
const HANDLINGS = {
  'case-sensitive': '',
  'case-insensitive': ', ignoring case',
  equivalence: ', ignoring case and accents',
};
const SUBJECTS: Partial<Record<SettingKey, string>> = {
  hiddenDirectorySpec: 'folders',
  hiddenPlainFileSpec: 'files',
  hiddenPathSpec: 'paths',
  shownPathSpec: 'paths',
  hiddenDirectoryPathSpec: 'paths of folders',
  hiddenPlainFilePathSpec: 'paths of files',
};

/** `names that match the wildcard "*.bak", ignoring case` */
export function describeRule(key: SettingKey, rule: MatchSpec): string {
  const inFolder = isForPaths(key) ? toFolderRule(rule) : undefined;
  const { patternType, charHandling, expectMatch, pattern } = inFolder?.names ?? rule;
  const subject = inFolder
    ? `${SUBJECTS[nameKeyOf(key as SpecKey)] ?? 'names'} directly in ${printable(inFolder.folders[0])}`
    : SUBJECTS[key];
  const verb = VERBS[patternType][expectMatch ? 0 : 1];
  return `${subject ?? 'names'} that ${verb} "${printable(pattern)}"${HANDLINGS[charHandling]}`;
}

/** The rule that decided, or nothing if none did. */
export function describeCause({ key, index = 0, options = '', pattern = '' }: Explanation): string {
  if (!key) return '';
  if (key === 'readDotHidden') return `the line "${printable(pattern)}" of .hidden`;
  if (key === 'readGitIgnore') return `git's ignore pattern "${printable(pattern)}"`;
  return `rule ${index + 1} of ${key}: ${describeRule(key, fromPairs([[options, pattern]])[0])}`;
}

export const describeSource = (
  { file, line }: { file?: string; line?: number },
  otherwise = 'the default',
): string => (file === undefined ? otherwise : placeOf({ file, line }));

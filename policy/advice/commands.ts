// Commands for a user to paste into sh, bash, zsh or fish.
import type { SpecKey } from '../../config/keys.js';
import type { MatchSpec } from '../../matcher/syntax/spec.js';
import { encodeText, printable } from '../../matcher/unicode/text.js';
import { toFolderRule, type FolderRule } from '../rule-text/folder-rule.js';
import { isForPaths, type KeyedRule } from './finding.js';

/** The flags of `rules` that pick each list. */
export const LIST_FLAGS: Readonly<Record<SpecKey, readonly string[]>> = {
  globalHiddenFileSpec: [],
  shownFileSpec: ['--show'],
  hiddenDirectorySpec: ['--directory'],
  hiddenPlainFileSpec: ['--file'],
  hiddenPathSpec: ['--path'],
  hiddenDirectoryPathSpec: ['--directory', '--path'],
  hiddenPlainFilePathSpec: ['--file', '--path'],
  shownPathSpec: ['--show', '--path'],
};

const RULE_FLAGS = {
  wildcard: [],
  regex: ['--regex'],
  substring: ['--substring'],
  'case-sensitive': [],
  'case-insensitive': ['--ignore-case'],
  equivalence: ['--equivalence'],
};

function quotePart(part: string): string {
  if (part === "'" || part === '\\') return `\\${part}`;
  if (printable(part) === part) return `'${part}'`;
  const octal = [...encodeText(part)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  // A substitution loses a newline at its end.
  return part === '\n' ? "$'\\n'" : `"$(printf '${octal}')"`;
}

/** One word, on one line. Between quotes, fish would take `\\` and `\'` for escapes. */
export function quote(word: string): string {
  if (/^[\w./-]+$/.test(word)) return word;
  const parts = word.split(/('|\\(?![^\\'\p{C}\u2028\u2029])|[\p{C}\u2028\u2029])/u);
  return parts.filter(Boolean).map(quotePart).join('') || "''";
}

/** `operands` are the user's text, which may start with a dash. */
export const command = (words: readonly string[], ...operands: readonly string[]): string =>
  ['tde-hidden', ...words, ...(operands.some((text) => text[0] === '-') ? ['--'] : []), ...operands]
    .map(quote)
    .join(' ');

const folderRuleOf = (rule: KeyedRule): FolderRule | undefined =>
  isForPaths(rule.key) ? toFolderRule(rule) : undefined;

/** The words of `rules add` that say what a rule is for. */
export function listWordsOf(rule: KeyedRule): readonly string[] {
  const folder = folderRuleOf(rule)?.folders[0];
  return folder === undefined ? LIST_FLAGS[rule.key] : [...LIST_FLAGS[rule.key].slice(0, -1), '--in', folder];
}

export function addCommand(rule: KeyedRule): string {
  const { patternType, charHandling, expectMatch, pattern } = folderRuleOf(rule)?.names ?? rule;
  const flags = [
    ...RULE_FLAGS[patternType],
    ...RULE_FLAGS[charHandling],
    ...(expectMatch ? [] : ['--invert']),
  ];
  return command(['rules', 'add', ...listWordsOf(rule), ...flags], pattern);
}

/** By its pattern where that will do: a number is another rule's once one before it has gone. */
export function removeCommand(key: SpecKey, rules: readonly MatchSpec[], index: number): string {
  const { pattern } = rules[index];
  const isAlone = rules.every((rule, other) => other === index || rule.pattern !== pattern);
  return command(
    ['rules', 'remove', ...LIST_FLAGS[key]],
    isAlone && !/^\d+$|\n/.test(pattern) ? pattern : String(index + 1),
  );
}

export const withCommands = (text: string, lead: string, commands: readonly string[]): string =>
  [text, `  ${lead}`, ...commands.map((line) => `    ${line}`)].join('\n');

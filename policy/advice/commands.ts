// Commands for a user to paste into sh, bash, zsh or fish.
import { KEYS, type SpecKey } from '../../config/keys.js';
import { encodeText, printable } from '../../matcher/unicode/text.js';
import type { FileRule, ForEachPart } from '../model/file-rule.js';

const KIND_FLAGS = { any: [], folders: ['--directory'], others: ['--file'] };

/** The flags of `rules` that pick the list of a rule. */
export const listFlagsOf = ({
  action,
  files,
  place,
}: Pick<FileRule, 'action' | 'files' | 'place'>): string[] => [
  ...(action === 'show' ? ['--show'] : KIND_FLAGS[files]),
  ...(place === 'everywhere' ? [] : ['--path']),
];

/** Completes "rule 2", in the manual's words. */
export function wordsForList(list: SpecKey): string {
  const { action, files, subject } = KEYS[list];
  if (action === 'show') return subject === 'path' ? 'of the exceptions for paths' : 'of the exceptions';
  const kind = { any: '', folders: 'folders', others: 'files' }[files];
  return `for ${[subject === 'path' && 'paths', kind].filter(Boolean).join(' of ') || 'names'}`;
}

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

/** The flags of `rules add` for each part of a rule. */
export const flagsOfParts = (rule: FileRule): ForEachPart<readonly string[], 'pattern' | 'enabled'> => ({
  action: rule.action === 'show' ? ['--show'] : [],
  files: rule.action === 'show' ? [] : KIND_FLAGS[rule.files],
  place: rule.place === 'everywhere' ? [] : [`--${rule.place}`],
  folders: rule.folders.slice(0, 1),
  beside: rule.beside === undefined ? [] : ['--beside', rule.beside],
  patternType: RULE_FLAGS[rule.patternType],
  charHandling: RULE_FLAGS[rule.charHandling],
  expectMatch: rule.expectMatch ? [] : ['--invert'],
});

export const addCommand = (rule: FileRule): string =>
  command(['rules', 'add', ...Object.values(flagsOfParts(rule)).flat()], rule.pattern);

/** By its pattern where that will do, because removing a rule renumbers those after it. `rules` is one list. */
export function removeCommand(rules: readonly FileRule[], index: number): string {
  const { pattern } = rules[index];
  const isAlone = rules.every((rule, other) => other === index || rule.pattern !== pattern);
  return command(
    ['rules', 'remove', ...listFlagsOf(rules[index])],
    isAlone && !/^\d+$|\n/.test(pattern) ? pattern : String(index + 1),
  );
}

export const withCommands = (text: string, lead: string, commands: readonly string[]): string =>
  [text, `  ${lead}`, ...commands.map((line) => `    ${line}`)].join('\n');

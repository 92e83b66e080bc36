// From a rule as a user types it to the rule that is saved.
import { statSync } from 'node:fs';
import { Rule } from '../../matcher/rules/rule.js';
import { SpecError } from '../../matcher/syntax/spec-error.js';
import { fromPairs, toPair } from '../../matcher/syntax/spec.js';
import { encodeText } from '../../matcher/unicode/text.js';
import { doubtAbout, merged } from '../../policy/advice/checker.js';
import { fileRule, neighbourFault, type FileRule } from '../../policy/model/file-rule.js';
import { escapeWildcard, isStorable, wildcardAsRegex } from '../../policy/rule-text/pattern-text.js';
import { pathWildcard, spellingsOf, surroundings } from '../paths/path-patterns.js';
import { Refusal } from '../refusal.js';

/** All of a rule but its pattern. `folder` is as the user typed it. */
export interface Draft extends Partial<Omit<FileRule, 'pattern' | 'folders'>> {
  readonly folder?: string;
}

/** `index` is the place that the rule is to have in its list. */
function checkSyntax(rule: FileRule, index: number): void {
  const fault = neighbourFault(rule);
  if (fault) throw new Refusal({ kind: 'bad neighbour', fault });
  try {
    for (const pattern of [rule.pattern, ...(rule.beside === undefined ? [] : [rule.beside])])
      new Rule(fromPairs([toPair({ ...rule, pattern })], index)[0], index);
  } catch (error) {
    throw error instanceof SpecError ? new Refusal({ kind: 'invalid pattern', fault: error.fault }) : error;
  }
}

export function foldersOf(place: 'in' | 'under', path: string): string[] {
  if (path === '') throw new Refusal({ kind: 'no folder given', place, path });
  const folders = spellingsOf(path);
  if (statSync(encodeText(folders[0]), { throwIfNoEntry: false })?.isDirectory() === false)
    throw new Refusal({ kind: 'not a folder', place, path });
  return folders;
}

/** Takes a wildcard as a shell user means it, where as it stands it could never match. */
export function storedWildcard(pattern: string, { place, files }: Draft): string {
  const bare = pattern.replace(/(?<=[^/])\/+$/, '');
  if (place === 'path') return pathWildcard(bare);
  return files === 'folders' && !bare.includes('/') ? bare : pattern;
}

function ruleFor(pattern: string, { folder = '', ...parts }: Draft, index: number): FileRule {
  const typed = fileRule(pattern, parts);
  checkSyntax(typed, index);
  const rule =
    typed.place === 'in' || typed.place === 'under'
      ? { ...typed, folders: foldersOf(typed.place, folder) }
      : typed;
  if (rule.patternType !== 'wildcard') return rule;
  const stored = storedWildcard(pattern, rule);
  if (isStorable(stored)) return { ...rule, pattern: stored };
  // Only a regular expression can spell a tab, or a byte that is not UTF-8.
  const regex = wildcardAsRegex(stored);
  if (regex === undefined) throw new Refusal({ kind: 'unspellable path' });
  return { ...rule, patternType: 'regex', pattern: regex };
}

/** The rule that is to stand at `index` of its list. Throws a `Refusal` if it is invalid, or a path where a name belongs. */
export function newRule(pattern: string, draft: Draft, index = 0): FileRule {
  const rule = ruleFor(pattern, draft, index);
  const doubt = /[[(]/.test(pattern) ? undefined : doubtAbout(rule, surroundings());
  if (doubt?.kind === 'slash in name' && rule.patternType === 'wildcard')
    throw new Refusal({ kind: 'slash in name', rule, meant: doubt.meant });
  return rule;
}

/** The fewest rules that do what each of these patterns was probably meant to. */
export const rulesMeantBy = (patterns: readonly string[], draft: Draft): FileRule[] =>
  merged(
    patterns.flatMap((pattern) => {
      const rule = ruleFor(pattern, draft, 0);
      const meant = doubtAbout(rule, surroundings())?.meant ?? [];
      return meant.length > 0 ? meant : rule;
    }),
  );

/** The wildcard that a shell most likely made these names from. */
export function wildcardBehind(names: readonly string[]): string | undefined {
  const shared = (part: (name: string) => string | undefined): string => {
    const first = part(names[0]);
    return first !== undefined && names.every((name) => part(name) === first) ? first : '';
  };
  const folder = shared((name) => name.slice(0, name.lastIndexOf('/') + 1));
  if (names.some((name) => name.includes('/', folder.length))) return undefined;
  const end = shared((name) => /(?<=[^/])(?:\.[^./~]+|[~#])$/.exec(name)?.[0]);
  let start = names[0].slice(0, -end.length || undefined);
  while (!names.every((name) => name.startsWith(start))) start = [...start].slice(0, -1).join('');
  if (end !== '' && !start.endsWith('#')) start = folder;
  return start === folder && end === '' ? undefined : `${escapeWildcard(start)}*${escapeWildcard(end)}`;
}

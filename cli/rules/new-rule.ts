// rules/ is what the commands that show and change rules share. This file leads from the flags and arguments of
// `rules add` to a rule, chosen-files.ts from the files of `hide` and `unhide` to theirs, and words.ts back to
// plain words. Kdeglobals is saved by the service, one call for each change.
import { statSync } from 'node:fs';
import type { SpecKey } from '../../config/keys.js';
import { Rule } from '../../matcher/rules/rule.js';
import { SpecError, type Repair } from '../../matcher/syntax/spec-error.js';
import type { MatchSpec } from '../../matcher/syntax/spec.js';
import { encodeText } from '../../matcher/unicode/text.js';
import { doubtAbout, merged } from '../../policy/advice/checker.js';
import { addCommand, command, listWordsOf, withCommands } from '../../policy/advice/commands.js';
import { isForPaths, pathKeyOf, type KeyedRule } from '../../policy/advice/finding.js';
import { toPathRule } from '../../policy/rule-text/folder-rule.js';
import { escapeWildcard, isStorable, wildcardAsRegex } from '../../policy/rule-text/pattern-text.js';
import { pathWildcard, spellingsOf, surroundings } from './path-patterns.js';

export interface ListFlags {
  readonly show?: boolean;
  readonly directory?: boolean;
  readonly file?: boolean;
  readonly path?: boolean;
  readonly in?: string;
}

export interface RuleFlags extends ListFlags {
  readonly regex?: boolean;
  readonly substring?: boolean;
  readonly ignoreCase?: boolean;
  readonly equivalence?: boolean;
  readonly invert?: boolean;
}

export function keyOf(flags: ListFlags): SpecKey {
  const hiding = flags.directory
    ? 'hiddenDirectorySpec'
    : flags.file
      ? 'hiddenPlainFileSpec'
      : 'globalHiddenFileSpec';
  const key = flags.show ? 'shownFileSpec' : hiding;
  return flags.path || flags.in !== undefined ? pathKeyOf(key) : key;
}

function specOf(pattern: string, flags: RuleFlags): MatchSpec {
  return {
    patternType: flags.regex ? 'regex' : flags.substring ? 'substring' : 'wildcard',
    charHandling: flags.equivalence
      ? 'equivalence'
      : flags.ignoreCase
        ? 'case-insensitive'
        : 'case-sensitive',
    expectMatch: !flags.invert,
    pattern,
  };
}

const HINTS_IN_FLAGS: Readonly<Record<Repair, string>> = {
  wildcard: 'This looks like a wildcard. Leave out --regex.',
  'case-insensitive': 'Remove (?i) and add --ignore-case.',
};

/** Throws the daemon's refusal of the rule at `index`, with its advice in flags and not in option letters. */
function checkSyntax(rule: MatchSpec, index: number): void {
  try {
    new Rule(rule, index);
  } catch (error) {
    if (!(error instanceof SpecError) || !error.fault.repair) throw error;
    throw new SpecError({ ...error.fault, hint: HINTS_IN_FLAGS[error.fault.repair] });
  }
}

/** Only a regular expression can spell a tab, or a byte that is not UTF-8. */
function asRegex(rule: MatchSpec): MatchSpec {
  const pattern = wildcardAsRegex(rule.pattern);
  if (pattern !== undefined) return { ...rule, patternType: 'regex', pattern };
  throw new Error(
    "a wildcard cannot spell this folder's name, and this one cannot be converted. Use --regex.",
  );
}

function inFolder(folder: string, names: MatchSpec): MatchSpec {
  if (folder === '') throw new Error('--in needs a folder.');
  const folders = spellingsOf(folder);
  if (statSync(encodeText(folders[0]), { throwIfNoEntry: false })?.isDirectory() === false)
    throw new Error(`--in needs a folder, and ${folder} is none.`);
  const needsRegex = names.patternType === 'wildcard' && !folders.every(isStorable);
  const rule = toPathRule({ folders, names: needsRegex ? asRegex(names) : names });
  if (rule) return rule;
  throw new Error(
    'with --in, a ^ can stand only at the start of the pattern, or after a | outside all groups, and cannot be repeated.',
  );
}

/** Takes a wildcard as a shell user means it, where as it stands it could never match. */
export function storedWildcard(pattern: string, key: SpecKey): string {
  const bare = pattern.replace(/(?<=[^/])\/+$/, '');
  if (isForPaths(key)) return pathWildcard(bare);
  return key === 'hiddenDirectorySpec' && !bare.includes('/') ? bare : pattern;
}

export function ruleFor(pattern: string, flags: RuleFlags): KeyedRule {
  const key = keyOf(flags);
  const spec = specOf(pattern, flags);
  if (pattern === '') return { ...spec, key };
  if (flags.in !== undefined) return { ...inFolder(flags.in, spec), key };
  if (spec.patternType !== 'wildcard') return { ...spec, key };
  const stored = { ...spec, pattern: storedWildcard(pattern, key) };
  return { ...(isStorable(pattern) && !isStorable(stored.pattern) ? asRegex(stored) : stored), key };
}

/** The rule that is to stand at `index`. Throws if it is invalid, or a path where a name belongs. */
export function newRule(pattern: string, flags: RuleFlags, index: number): KeyedRule {
  checkSyntax(specOf(pattern, flags), index);
  const rule = ruleFor(pattern, flags);
  const doubt = /[[(]/.test(pattern) ? undefined : doubtAbout(rule, surroundings());
  if (!doubt?.isMisplacedPath) return rule;
  const refusal = 'a name never holds a slash, so this rule could match nothing.';
  if (doubt.meant.length === 0) throw new Error(refusal);
  const list = listWordsOf(doubt.meant[0]).filter((word) => word.startsWith('--'));
  const isOtherList = list.length > 0 && (doubt.meant[0].key !== rule.key || isForPaths(rule.key));
  const lead = isOtherList ? `Use ${list.join(' ')}:` : 'The name alone holds in every folder:';
  throw new Error(withCommands(refusal, lead, doubt.meant.map(addCommand)));
}

/** The wildcard that a shell most likely made these names from. */
function wildcardBehind(names: readonly string[]): string | undefined {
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

const MOST_SPELLED_OUT = 10;

/** For several arguments, where one pattern belongs. */
export function tooManyPatterns(args: readonly string[], flags: RuleFlags): Error {
  const commandsFor = (patterns: readonly string[]): string[] =>
    merged(
      patterns.flatMap((pattern) => {
        checkSyntax(specOf(pattern, flags), 0);
        const rule = ruleFor(pattern, flags);
        const meant = doubtAbout(rule, surroundings())?.meant ?? [];
        return meant.length > 0 ? meant : rule;
      }),
    ).map(addCommand);
  const problem = `too many arguments: "rules add" takes one pattern, and got ${args.length}.`;
  if (args.includes('')) return new Error(problem);
  const { exists } = surroundings();
  const areFiles = args.every((arg) => exists!(arg));
  if (!areFiles) {
    const separate = withCommands(
      problem,
      'Quote a pattern, so that the shell leaves it alone. For all of these:',
      commandsFor(args),
    );
    if (args.some((arg) => /[*?]/.test(arg)) || flags.regex) return new Error(separate);
    return new Error(
      withCommands(separate, 'Or, for one name with spaces in it:', commandsFor([args.join(' ')])),
    );
  }
  const cause = `${problem} They are files, so the shell has probably expanded a wildcard: put it in quotes.`;
  const wildcard = flags.regex || flags.substring ? undefined : wildcardBehind(args);
  const text = wildcard ? withCommands(cause, 'You probably meant:', commandsFor([wildcard])) : cause;
  if (args.length > MOST_SPELLED_OUT) return new Error(text);
  return new Error(
    withCommands(text, 'For these files alone:', [command([flags.show ? 'unhide' : 'hide'], ...args)]),
  );
}

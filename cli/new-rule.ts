// From the flags and the pattern of `rules add` to a rule.
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import type { SpecKey } from '../config/keys.js';
import type { MatchSpec } from '../matcher/spec.js';

export interface RuleFlags {
  readonly regex?: boolean;
  readonly substring?: boolean;
  readonly ignoreCase?: boolean;
  readonly equivalence?: boolean;
  readonly invert?: boolean;
}

export function newRule(key: SpecKey, pattern: string, flags: RuleFlags): MatchSpec {
  const patternType = flags.regex ? 'regex' : flags.substring ? 'substring' : 'wildcard';
  return {
    patternType,
    charHandling: flags.equivalence
      ? 'equivalence'
      : flags.ignoreCase
        ? 'case-insensitive'
        : 'case-sensitive',
    expectMatch: !flags.invert,
    pattern: patternType === 'wildcard' && pattern !== '' ? wildcardFor(key, pattern) : pattern,
  };
}

/** A refusal of the new rule, with its advice in flags and not in option letters. */
export function inFlags(refusal: string): string {
  // One that starts with a file's name is about a rule there.
  if (!refusal.startsWith('rule ')) return refusal;
  return refusal
    .replace(/Use the options "w..".$/, 'Leave out --regex.')
    .replace(/ignore case in the options: "ri=".$/, 'add --ignore-case.');
}

const escapeWildcard = (text: string): string => text.replace(/[*?[(\\]/g, '\\$&');

/** Takes a wildcard as a shell user means it, where as it stands it could never match. */
function wildcardFor(key: SpecKey, given: string): string {
  const isForFolders = key === 'hiddenDirectorySpec' || key === 'hiddenPathSpec';
  const pattern = isForFolders ? given.replace(/(?<=[^/])\/+$/, '') : given;
  if (key !== 'hiddenPathSpec') {
    if (!pattern.includes('/') || /[[(]/.test(pattern)) return pattern;
    throw new Error(
      'a name never holds a slash. Use --directory to hide only folders, or --path for a whole path.',
    );
  }
  if (/^~(\/|$)/.test(pattern)) return escapeWildcard(homedir()) + pattern.slice(1);
  return /^([/*?[]|[@+!]\()/.test(pattern) ? pattern : resolve(escapeWildcard(process.cwd()), pattern);
}

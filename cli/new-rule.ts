// From the flags and the pattern of `rules add` to a rule.
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import type { SpecKey } from '../config/keys.js';
import { Rule } from '../matcher/rule.js';
import { SpecError, type Repair } from '../matcher/spec-error.js';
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

const HINTS_IN_FLAGS: Readonly<Record<Repair, string>> = {
  wildcard: 'This looks like a wildcard. Leave out --regex.',
  'case-insensitive': 'Remove (?i) and add --ignore-case.',
};

/** Throws the daemon's refusal of the rule at `index`, with its advice in flags and not in option letters. */
export function checkNewRule(rule: MatchSpec, index: number): void {
  try {
    new Rule(rule, index);
  } catch (error) {
    if (!(error instanceof SpecError) || !error.fault.repair) throw error;
    throw new SpecError({ ...error.fault, hint: HINTS_IN_FLAGS[error.fault.repair] });
  }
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

// The terms of a check: the rule that it gets, and what it finds.
import { isForPaths, type SpecKey } from '../../config/keys.js';
import type { MatchSpec } from '../../matcher/syntax/spec.js';

/** A rule, and the list that it stands in. */
export interface KeyedRule extends Readonly<MatchSpec> {
  readonly key: SpecKey;
}

export interface Finding {
  /** What the rule really does. Completes `rule 2, "*.{o,a}", …`. */
  readonly effect: string;
  /** The rules to have in its place. None if there is no telling. */
  readonly meant: readonly KeyedRule[];
  /** It is a path where a name belongs. */
  readonly isMisplacedPath?: true;
}

/** What is known of the place where a rule was typed. */
export interface Surroundings {
  readonly home?: string;
  readonly workingFolder?: string;
  readonly exists?: (path: string) => boolean;
}

export type Check = (rule: KeyedRule, surroundings: Surroundings) => Finding | undefined;

export const REGEX = { patternType: 'regex' } as const;
export const WILDCARD = { patternType: 'wildcard' } as const;

export { isForPaths };
export const isException = (key: SpecKey): boolean => key.startsWith('shown');

/** Each list for names, and the one for paths that does the same. */
const PAIRS: readonly (readonly [SpecKey, SpecKey])[] = [
  ['globalHiddenFileSpec', 'hiddenPathSpec'],
  ['shownFileSpec', 'shownPathSpec'],
  ['hiddenDirectorySpec', 'hiddenDirectoryPathSpec'],
  ['hiddenPlainFileSpec', 'hiddenPlainFilePathSpec'],
];
export const nameKeyOf = (key: SpecKey): SpecKey => PAIRS.find((pair) => pair.includes(key))![0];
export const pathKeyOf = (key: SpecKey): SpecKey => PAIRS.find((pair) => pair.includes(key))![1];

/** A finding whose repairs differ from the rule in the given fields. */
export const doubt = (rule: KeyedRule, effect: string, ...changes: Partial<KeyedRule>[]): Finding => ({
  effect,
  meant: changes.map((change) => ({ ...rule, ...change })),
});

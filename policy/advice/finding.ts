// The terms of a check: the rule that it gets, and what it finds. sentences.ts has the words for each kind.
import type { FileRule } from '../model/file-rule.js';

// prettier-ignore
export type DoubtKind =
  // brackets.ts
  | 'braces' | 'bare parentheses' | 'one alternative' | 'list in a set' | 'word in a set' | 'bare class'
  | 'repeat after a set' | 'bang in a set' | 'repeating parentheses' | 'plain brackets' | 'unclosed'
  // languages.ts
  | 'character code' | 'anchored wildcard' | 'regex as wildcard' | 'pattern as substring' | 'dot in regex'
  | 'wildcard as regex' | 'grep dialect' | 'double backslash' | 'caret M' | 'unknown escape' | 'percent'
  | 'bare ending' | 'needless backslash'
  // lists.ts
  | 'joined list' | 'quoted list' | 'samba list'
  // neighbours.ts
  | 'stem variable' | 'untied stars'
  // reach.ts
  | 'dead alternative' | 'every name' | 'no name' | 'empty alternative' | 'inverted together'
  // slashes.ts
  | 'special characters' | 'slash in name' | 'slash in group' | 'home as text' | 'url' | 'variable'
  | 'relative path' | 'unusual path' | 'double star' | 'empties folders' | 'star crosses slash'
  // wrappers.ts
  | 'quotes' | 'blank ends' | 'whole spec' | 'affix' | 'caret negation' | 'negation' | 'delimiters';

/** A kind, and the parts of the pattern or of the surroundings that it is about. */
export type Doubt = readonly [kind: DoubtKind, ...values: string[]];

export interface Finding {
  readonly kind: DoubtKind;
  readonly values: readonly string[];
  /** The finding is about the neighbour's wildcard, and not about the pattern. */
  readonly isAboutNeighbour?: boolean;
  /** The rules to have in its place. None if there is no telling. */
  readonly meant: readonly FileRule[];
}

/** What is known of the place where a rule was typed. */
export interface Surroundings {
  readonly home?: string;
  readonly workingFolder?: string;
  readonly exists?: (path: string) => boolean;
  /** Whether a name in the working folder has this ending after some other text. */
  readonly hasEnding?: (ending: string) => boolean;
  /** The rule has been in force for a while, and is not being typed now. */
  readonly isStanding?: boolean;
}

/** It gets rules for everywhere and for whole paths. A rule for a folder is checked as one for everywhere. */
export type Check = (rule: FileRule, surroundings: Surroundings) => Finding | undefined;

export const REGEX = { patternType: 'regex' } as const;
export const WILDCARD = { patternType: 'wildcard' } as const;
export const FOR_PATHS = { place: 'path' } as const;
export const FOR_NAMES = { place: 'everywhere' } as const;

export const isForPaths = ({ place }: FileRule): boolean => place === 'path';
/** It hides files and folders alike, as a rule does that was typed with no flag for its kind. */
export const isGeneral = ({ action, files }: FileRule): boolean => action === 'hide' && files === 'any';

/** A finding whose repairs differ from the rule in the given parts. */
export function doubt(rule: FileRule, about: DoubtKind | Doubt, ...changes: Partial<FileRule>[]): Finding {
  const [kind, ...values]: Doubt = typeof about === 'string' ? [about] : about;
  return { kind, values, meant: changes.map((change) => ({ ...rule, ...change })) };
}

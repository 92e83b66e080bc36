// model/ is what a rule is, for all code above kdeglobals. This file has the type. storage.ts knows which key holds a
// rule and reads it back, more-rules.ts the syntax of the key moreRules, and rule-sets.ts the ready-made sets.
import { KEYS, SPEC_KEYS, type Action, type FileKind, type SpecKey } from '../../config/keys.js';
import type { MatchSpec } from '../../matcher/syntax/spec.js';

/** `in` is directly in a folder, and `under` at any depth. With `path`, the pattern is for the whole path. */
export type Place = 'everywhere' | 'in' | 'under' | 'path';

export interface FileRule extends Readonly<MatchSpec> {
  readonly action: Action;
  readonly files: FileKind;
  readonly place: Place;
  /** For `in` and `under`: the folder's absolute path, in each of its spellings. */
  readonly folders: readonly string[];
  /** A wildcard. The rule holds only while another entry of the same folder matches it. */
  readonly beside?: string;
  readonly enabled: boolean;
}

/** One value for each part of a rule. With a new part, the compiler names each place that has to handle that part. */
export type ForEachPart<T, Left extends keyof FileRule = never> = Record<Exclude<keyof FileRule, Left>, T>;

/** Hides every name that matches a wildcard, unless `parts` say otherwise. */
export const fileRule = (pattern: string, parts: Partial<FileRule> = {}): FileRule => ({
  action: 'hide',
  files: 'any',
  place: 'everywhere',
  folders: [],
  enabled: true,
  patternType: 'wildcard',
  charHandling: 'case-sensitive',
  expectMatch: true,
  ...parts,
  pattern,
});

export const hasFolder = ({ place }: Pick<FileRule, 'place'>): boolean => place === 'in' || place === 'under';

/** The spec key of the rule's kind. The rule is listed with that key's rules, and that key's lock covers it. */
export function listOf({ action, files, place }: Pick<FileRule, 'action' | 'files' | 'place'>): SpecKey {
  const subject = place === 'everywhere' ? 'name' : 'path';
  return SPEC_KEYS.find(
    (key) =>
      KEYS[key].action === action &&
      KEYS[key].subject === subject &&
      (action === 'show' || KEYS[key].files === files),
  )!;
}

export type NeighbourFault = 'empty' | 'has a slash' | 'not a wildcard' | 'inverted' | 'whole path';

/** Why the rule's neighbour cannot go with its other parts, if that is so. */
export function neighbourFault({
  beside,
  patternType,
  expectMatch,
  place,
}: FileRule): NeighbourFault | undefined {
  if (beside === undefined) return undefined;
  if (beside === '') return 'empty';
  if (beside.includes('/')) return 'has a slash';
  if (patternType !== 'wildcard') return 'not a wildcard';
  if (!expectMatch) return 'inverted';
  return place === 'path' ? 'whole path' : undefined;
}

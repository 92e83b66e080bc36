// The order in which the keys are tried. The first row that holds for a path decides.
import { KEYS, LIST_KEYS, SPEC_KEYS, type Action, type ListKey, type SpecKey } from '../../config/keys.js';

/** As `classify` sends them. */
export const NO_RULE = 0;
export const HIDDEN = 1;
export const SHOWN = 2;

export type Row = { readonly action: Action } & (
  | { readonly source: 'spec'; readonly key: SpecKey }
  | { readonly source: 'groups'; readonly key: 'moreRules' | 'ruleSets' }
  | { readonly source: 'list'; readonly key: ListKey }
);

const ROWS: readonly Row[] = [
  ...SPEC_KEYS.map((key): Row => ({ source: 'spec', key, action: KEYS[key].action })),
  { source: 'groups', key: 'moreRules', action: 'show' },
  { source: 'groups', key: 'moreRules', action: 'hide' },
  { source: 'groups', key: 'ruleSets', action: 'hide' },
  ...LIST_KEYS.map((key): Row => ({ source: 'list', key, action: 'hide' })),
];

/** A row's number is its place here, from 1. */
export const ORDER = ROWS.slice().sort(
  (a, b) =>
    Number(a.action === 'hide') - Number(b.action === 'hide') ||
    KEYS[a.key].precedence - KEYS[b.key].precedence,
);

/**
 * Rules with a neighbour are tried after all others, so that a folder is read only where that can change a verdict.
 * These numbers say that such a rule has decided.
 */
export const BESIDE_ROW: Readonly<Record<Action, number>> = {
  show: ORDER.length + 1,
  hide: ORDER.length + 2,
};

export const GIT_ROW = ORDER.findIndex((row) => row.key === 'readGitIgnore') + 1;

/** The verdict for each number. */
export const VERDICTS = Uint8Array.of(
  NO_RULE,
  ...ORDER.map(({ action }) => (action === 'hide' ? HIDDEN : SHOWN)),
  SHOWN,
  HIDDEN,
);

// The ready-made sets of sets/, as rules, and the value of the key ruleSets.
import { SET_DATA } from '../../sets/all.js';
import { fileRule, type FileRule } from './file-rule.js';

export type SetName = keyof typeof SET_DATA;

export const SET_NAMES = Object.keys(SET_DATA) as SetName[];

export const isSetName = (name: string): name is SetName => Object.hasOwn(SET_DATA, name);

export const rulesOfSet = (name: SetName): FileRule[] =>
  SET_DATA[name].rules.map(({ pattern, beside, files, anyCase }) =>
    fileRule(pattern, {
      beside,
      files: files ?? 'any',
      charHandling: anyCase ? 'case-insensitive' : 'case-sensitive',
    }),
  );

/** Commas separate the names. Those that this release does not know are among them. */
export const setNamesIn = (value: string): string[] => [...new Set(value.split(/[\s,;]+/).filter(Boolean))];

/// <reference types="node" preserve="true" />
// matcher/ parses specs and patterns and matches names as TDE does, with no I/O.
// This is what tde-hidden-files/matcher exports of it.
export type { CharHandling } from './characters.js';
export { escapeRegexChars, replaceChars, wildcardToRegex } from './conversions.js';
export { SpecError } from './spec-error.js';
export type { MatchSpec, PatternType } from './spec.js';
export { StringMatcher, type StringMatcherEvents } from './string-matcher.js';
export { TQRegExp, type CaretMode, type TQRegExpOptions } from './tqregexp.js';

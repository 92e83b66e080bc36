/// <reference types="node" preserve="true" />
// matcher/ parses specs and patterns and matches names as TDE does, with no I/O.
// This is what tde-hidden-files/matcher exports of it.
export type { CharHandling } from './unicode/characters.js';
export { escapeRegexChars, replaceChars, wildcardToRegex } from './rules/conversions.js';
export { SpecError } from './syntax/spec-error.js';
export type { MatchSpec, PatternType } from './syntax/spec.js';
export { StringMatcher, type StringMatcherEvents } from './rules/string-matcher.js';
export { TQRegExp, type CaretMode, type TQRegExpOptions } from './rules/tqregexp.js';

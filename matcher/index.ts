/// <reference types="node" preserve="true" />
// tde-hidden-files/matcher: TDE's matching, in this process. No D-Bus, watcher or logger is loaded.
export type { CharHandling } from './characters.js';
export { escapeRegexChars, replaceChars, wildcardToRegex } from './conversions.js';
export { SpecError } from './spec-error.js';
export type { MatchSpec, PatternType } from './spec.js';
export { StringMatcher, type StringMatcherEvents } from './string-matcher.js';
export { TQRegExp, type CaretMode, type TQRegExpOptions } from './tqregexp.js';

// Text-to-text helpers of TDE's matcher API. Matching itself uses none of them but `simpleWildcardToRegex`.
import { expectString } from './arguments.js';
import { compose, plainest } from '../unicode/equivalence.js';

/** A regular expression that matches exactly this text. */
export function escapeRegexChars(text: string): string {
  expectString('the text', text);
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}

function convertWildcard(wildcard: string, negation: '!' | '^', stray: (bracket: string) => string): string {
  const lastClosing = wildcard.lastIndexOf(']');
  let regex = '';
  for (let at = 0; at < wildcard.length; at++) {
    const character = wildcard[at];
    const negated = wildcard[at + 1] === negation;
    const first = at + (negated ? 2 : 1);
    if (character === '[' && first < lastClosing) {
      at = wildcard.indexOf(']', first + 1);
      regex += `[${negated ? '^' : ''}${wildcard.slice(first, at).replace(/^\^|\\/g, '\\$&')}]`;
    } else if (character === '[' || character === ']') regex += stray(character);
    else if (character === '*') regex += '.*';
    else if (character === '?') regex += '.';
    else regex += escapeRegexChars(character);
  }
  return regex;
}

/**
 * A regular expression for a basic wildcard: `*`, `?`, `[…]` and `[!…]`, over the whole text.
 * Groups, backslashes and a leading `^` in a set are plain characters here, as they are to TDE's function.
 */
export function wildcardToRegex(wildcard: string): string {
  expectString('the wildcard', wildcard);
  return `^${convertWildcard(wildcard, '!', escapeRegexChars)}$`;
}

/** `TQRegExp`'s own wildcards: not anchored, negated by `[^…]`, and invalid with a stray bracket. */
export function simpleWildcardToRegex(wildcard: string): string {
  return convertWildcard(wildcard, '^', (bracket) => bracket);
}

const plain = (character: string): string => String.fromCodePoint(plainest(character.codePointAt(0)!));

// A class name; a numeric escape and the character after it, if that is not ASCII; an escape; any other.
const REGEX_TOKEN = /(\[:[a-zA-Z]+:\])|(\\(?:x[0-9a-fA-F]{0,4}|\d+))([^\0-\x7f])?|\\(.)|./gsu;
const MEANINGFUL_ESCAPES = 'abBdDfnrsStvwWx0123456789';

/**
 * Replaces each letter and digit with its plainest equivalent: `Résumé²` becomes `resume2`.
 * With `isRegex`, what has a meaning in a pattern, such as `\W` or `[:upper:]`, keeps it.
 */
export function replaceChars(text: string, isRegex = false): string {
  expectString('the text', text);
  if (!isRegex) return Array.from(compose(text), plain).join('');
  return compose(text).replace(
    REGEX_TOKEN,
    (token, className?: string, numeric?: string, follower?: string, escaped?: string) => {
      if (className) return token;
      // Folded to a digit, the follower would become part of the number.
      if (numeric) return numeric + (follower ? plain(follower).replace(/[0-9a-f]/, asHexEscape) : '');
      if (!escaped) return plain(token);
      return MEANINGFUL_ESCAPES.includes(escaped) || plain(escaped) === escaped ? token : plain(escaped);
    },
  );
}

const asHexEscape = (character: string): string => `\\x00${character.charCodeAt(0).toString(16)}`;

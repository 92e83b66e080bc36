// rule-text/ treats patterns as text, for whoever writes or rewrites a rule; it matches nothing. This file finds a
// pattern's special characters by masking the others, and spells a name so that it has none. Masking can take
// quadratic time, so callers bound the length.
import { escapeRegexChars } from '../../matcher/rules/conversions.js';

/** Stands in a mask for a character that means nothing special where it is. */
export const MASKED = '\ue000';

const blank = (text: string): string => MASKED.repeat(text.length);

/**
 * A wildcard or a regular expression, with its escapes and the insides of its sets masked. Each character
 * keeps its index, so what is found in the mask can be cut from the pattern.
 */
export const mask = (pattern: string): string =>
  pattern.replace(/\\.|\[(?:[!^]|(?![!^]))(?:\[:\w*:\]|\\.|[^\\])(?:\[:\w*:\]|\\.|[^\]\\])*\]/gs, (part) =>
    part[0] === '\\' ? blank(part) : `[${blank(part.slice(2))}]`,
  );

/** Masks the insides of groups too. By default those are a wildcard's. */
export function outsideGroups(masked: string, opener = /[?*+@!]\(|\)|\[(?!\ue000)/g): string {
  const open: number[] = [];
  const groups: [start: number, end: number][] = [];
  for (const { 0: token, index } of masked.matchAll(opener)) {
    // A set that is never closed takes the ends of the groups around it.
    if (token === '[') open.length = 0;
    else if (token !== ')') open.push(index + token.length);
    else if (open.length > 0) {
      const start = open.pop()!;
      while (groups.length > 0 && groups.at(-1)![0] >= start) groups.pop();
      groups.push([start, index]);
    }
  }
  const parts = groups.map(
    ([start, end], i) => masked.slice(groups[i - 1]?.[1] ?? 0, start) + MASKED.repeat(end - start),
  );
  return parts.join('') + masked.slice(groups.at(-1)?.[1] ?? 0);
}

/** Cuts the pattern where its mask has a separator. */
export function splitAt(pattern: string, masked: string, separator: RegExp): string[] {
  const parts: string[] = [];
  let from = 0;
  for (const { 0: found, index } of masked.matchAll(separator)) {
    parts.push(pattern.slice(from, index));
    from = index + found.length;
  }
  return [...parts, pattern.slice(from)];
}

/** Changes the parts of the pattern that are found in its mask. `found` captures nothing. */
export function replaceAt(
  pattern: string,
  masked: string,
  found: RegExp,
  by: (part: string) => string,
): string {
  let result = '';
  let from = 0;
  for (const { 0: part, index } of masked.matchAll(found)) {
    result += pattern.slice(from, index) + by(pattern.slice(index, index + part.length));
    from = index + part.length;
  }
  return result + pattern.slice(from);
}

/** The alternatives of a wildcard's group, given what stands between its parentheses. */
export const alternativesOf = (inside: string): string[] =>
  splitAt(inside, outsideGroups(mask(inside)), /\|/g);

/** The alternatives of a whole regular expression. */
export const branchesOf = (regex: string): string[] =>
  splitAt(regex, outsideGroups(mask(regex), /[()]/g), /\|/g);

/** The same wildcard, spelled so that it keeps its meaning inside a group. */
export function groupable(wildcard: string): string {
  const masked = outsideGroups(mask(wildcard)).replace(/(?<=[?*+@!])\(\ue000*\)|\[\ue000+\]/g, blank);
  return replaceAt(wildcard, masked, /[|)[]|(?<=[?*+@!])\(|\\$/g, (part) =>
    part === '\\' ? '\\\\' : `[${part}]`,
  );
}

export const anyOf = (wildcards: readonly string[]): string =>
  wildcards.length === 1 ? wildcards[0] : `@(${wildcards.join('|')})`;

export const startsWithStar = (wildcard = ''): boolean => /^\*(?!\()/.test(wildcard);

/** As `anyOf`, but a star that all begin with stays at the start, where it ties a rule to its neighbour. */
export const anyOfWithStem = (wildcards: readonly string[]): string =>
  wildcards.length > 1 && wildcards.every((wildcard) => startsWithStar(wildcard))
    ? `*${anyOf(wildcards.map((wildcard) => wildcard.slice(1)))}`
    : anyOf(wildcards);

/** A spec, or D-Bus, cannot carry a tab, a byte that is not UTF-8 or a non-character. */
export const isStorable = (text: string): boolean => !/[\t\p{Cs}\p{Noncharacter_Code_Point}]/u.test(text);

/** A wildcard for this text, also inside a group. */
export const escapeWildcard = (text: string): string => text.replace(/[*?[()|\\{]/g, '\\$&');

export const unescape = (pattern: string): string => pattern.replace(/\\(.)/gs, '$1');

/** A regular expression for exactly this text, whatever is in it. */
export const escapeRegex = (text: string): string =>
  escapeRegexChars(text).replace(
    /[\p{Cc}\p{Cs}\ufdd0-\ufdef\ufffe\uffff]/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

/** Undoes `escapeRegex`. */
export const unescapeRegex = (pattern: string): string =>
  pattern.replace(
    /\\(?:x([\da-f]{4})|(.))/gs,
    (_, code?: string, character?: string) => character ?? String.fromCharCode(parseInt(code!, 16)),
  );

/** Nothing for one with `!(…)`, a named class or a group that is not closed. */
export function wildcardAsRegex(wildcard: string): string | undefined {
  const ends: string[] = [];
  const regex = wildcard.replace(/\\.|\[[!^]?\]?(?:\\.|[^\]\\])*\]|[?*+@]\(|[^]/gsu, (part) => {
    if (part[0] === '\\') return escapeRegex(part.slice(1));
    if (part[0] === '[' && part.length > 1)
      return part
        .replace(/^\[!/, '[^')
        .replace(/(?<=^\[\^?)\]/, '\\]')
        .replace(/\\(.)/gs, (escape, plain: string) => (/\w/.test(plain) ? plain : escape));
    if (part.length === 2 && part[1] === '(') {
      ends.push(`)${part[0] === '@' ? '' : part[0]}`);
      return '(?:';
    }
    if (ends.length > 0 && '|)'.includes(part)) return part === '|' ? part : ends.pop()!;
    return { '*': '.*', '?': '.' }[part] ?? escapeRegex(part);
  });
  return ends.length > 0 || mask(wildcard).includes('!(') || wildcard.includes('[:')
    ? undefined
    : `^${regex}$`;
}

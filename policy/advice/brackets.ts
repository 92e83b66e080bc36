// Braces, parentheses and square brackets that mean something else than their author thought.
import {
  anyOf,
  escapeWildcard,
  groupable,
  mask,
  outsideGroups,
  replaceAt,
  splitAt,
} from '../rule-text/pattern-text.js';
import { doubt, type Check, type KeyedRule } from './finding.js';

const MOST_IN_RANGE = 100;

/** One that is too long to spell out gives a group that is never closed, and so no repair. */
function rangeOf(inside: string): string | undefined {
  const [, low, high] = /^(\d+)\.\.(\d+)$/.exec(inside) ?? /^([a-z])\.\.([a-z])$/i.exec(inside) ?? [];
  if (low === undefined) return undefined;
  if (low.length === 1 && high.length === 1) return `[${low}-${high}]`;
  const length = Number(high) - Number(low) + 1;
  if (length < 1 || length > MOST_IN_RANGE) return '@(';
  return anyOf(Array.from({ length }, (_, i) => String(Number(low) + i).padStart(low.length, '0')));
}

/** Braces with no comma or range, as around a GUID, are what the name has. */
export const braces: Check = (rule) => {
  if (rule.patternType !== 'wildcard') return undefined;
  let pattern = replaceAt(rule.pattern, mask(rule.pattern), /(?<=\*\.)\{\w{1,5}\}$/g, (part) =>
    part.slice(1, -1),
  );
  for (let before; before !== pattern;) {
    before = pattern;
    pattern = replaceAt(pattern, mask(pattern), /\{[^{}]*\}/g, (part) => {
      const inside = part.slice(1, -1);
      const items = splitAt(inside, outsideGroups(mask(inside)), /[,;] ?|\|/g);
      return items.length > 1 ? anyOf(items.map(groupable)) : (rangeOf(inside) ?? part);
    });
  }
  if (pattern === rule.pattern) return undefined;
  return doubt(rule, 'matches only names with these braces in them. Alternatives are written @(a|b).', {
    pattern,
  });
};

const withBars = (part: string): string => `(${part.slice(1, -1).replace(/ ?[,;|] ?/g, '|')})`;
const isListInSet = (set: string): boolean => /^\[\w{2,}(?:[,|] ?\w+)+\]$/.test(set);
const SET = /\[\ue000+\]/g;
const ONE_ALTERNATIVE = 'has one alternative, with a "," or ";" in it. Alternatives are separated by "|".';
const ONE_CHARACTER = 'has square brackets, which stand for one character.';

type Slip = readonly [effect: string, inMask: RegExp, repair: (part: string) => string];

const SLIPS: Readonly<Record<KeyedRule['patternType'], readonly Slip[]>> = {
  wildcard: [
    [
      'has parentheses with no "@" before them, which a name must then have too.',
      /(?<![?*+@!])\([^()]*\|[^()]*\)/g,
      (part) => `@${part}`,
    ],
    [ONE_ALTERNATIVE, /(?<=[@!])\([^()| ]+(?:[,;] ?[^()|,; ]+)\)/g, withBars],
    [
      `${ONE_CHARACTER} Alternatives are written @(a|b).`,
      SET,
      (set) => (isListInSet(set) ? `@${withBars(set)}` : set),
    ],
    [
      `${ONE_CHARACTER} They do not take a word.`,
      /^\*\.\[\ue000{3,}\]$/g,
      (whole) => whole.replace(/^\*\.\[[!^](jpe?g|png|txt|pdf|bak|zip)\]$/i, '!(*.$1)'),
    ],
    [
      'matches the letters of the class\'s name: a class stands inside a set, as in "[[:digit:]]".',
      SET,
      (set) => (/^\[:[a-z]{5,6}:\]$/.test(set) ? `[${set}]` : set),
    ],
    [
      'takes what follows the "]" for a part of the name: a wildcard repeats with +(…).',
      /(?<=\*.*)\[\ue000+\](?:\+(?![+(])|\{[1-9]\})/g,
      (part) => {
        const [, set, times] = /^(\[.*-.*\])(?:\+|\{(\d)\})$/.exec(part) ?? [];
        return set === undefined ? part : times ? set.repeat(Number(times)) : `+(${set})`;
      },
    ],
  ],
  regex: [
    [ONE_ALTERNATIVE, /(?<=\ue000)\(\w+(?:[,;]\w+)+\)(?=\$)/g, withBars],
    [
      `${ONE_CHARACTER} Alternatives are written (a|b).`,
      SET,
      (set) => (isListInSet(set) ? withBars(set) : set),
    ],
    [
      'has a set with a "!" in it. In a regular expression, "[^…]" is the one that excludes.',
      SET,
      (set) => set.replace(/^\[!(?=\w+\]|\w-\w|\.\])/, '[^'),
    ],
  ],
  substring: [],
};

export const groupsAndSets: Check = (rule) => {
  const masked = mask(rule.pattern);
  for (const [effect, found, by] of SLIPS[rule.patternType]) {
    const pattern = replaceAt(rule.pattern, masked, found, by);
    if (pattern !== rule.pattern) return doubt(rule, effect, { pattern });
  }
  return undefined;
};

/** A set lists a character once, and mostly in order. A word does neither. */
function isWord(inside: string): boolean {
  if (!/^[\p{L}\p{N} ]{4,}$/u.test(inside)) return false;
  const characters = [...inside];
  if (new Set(characters).size < characters.length) return true;
  const lower = [...inside.toLowerCase()];
  const isSorted = lower.join('') === lower.toSorted().join('');
  return !isSorted && new Set(lower).size === lower.length && /^\p{L}[a-z]*[aeiou][a-z]+$/u.test(inside);
}

/** `*(1).jpg` and `[draft]*`, whose brackets are meant as they stand. */
export const plainBrackets: Check = (rule) => {
  if (rule.patternType !== 'wildcard') return undefined;
  const masked = mask(rule.pattern);
  const parentheses = replaceAt(
    rule.pattern,
    masked,
    /(?<=\*)\([\p{L}\p{N}][\p{L}\p{N} ]*\)/gu,
    escapeWildcard,
  );
  if (parentheses !== rule.pattern) {
    const effect = 'does not look for parentheses: "*(…)" repeats what is inside, or leaves it out.';
    return doubt(rule, effect, { pattern: parentheses });
  }
  const pattern = replaceAt(rule.pattern, masked, /(?<!\.)\[\ue000+\]/g, (set) =>
    isWord(set.slice(1, -1)) ? `\\${set}` : set,
  );
  if (pattern === rule.pattern) return undefined;
  return doubt(rule, 'does not look for square brackets: "[…]" is any one of the characters inside.', {
    pattern,
  });
};

export const unclosed: Check = (rule) => {
  if (rule.patternType !== 'wildcard') return undefined;
  const masked = outsideGroups(mask(rule.pattern));
  const opener = /(?<=\.\w*)\[(?=[\w!^-]+$)|\{(?=\w+(?:,\w+)+$)|(?<=[@!+])\((?=[^\ue000)])/.exec(masked)?.[0];
  if (opener === undefined) return undefined;
  return doubt(rule, `has a "${opener}" that is never closed, which a name must then have too.`);
};

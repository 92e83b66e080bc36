// Braces, parentheses and square brackets that mean something else than their author thought.
import type { FileRule } from '../model/file-rule.js';
import {
  anyOf,
  escapeWildcard,
  groupable,
  mask,
  outsideGroups,
  replaceAt,
  splitAt,
} from '../rule-text/pattern-text.js';
import { doubt, type Check, type DoubtKind } from './finding.js';

const MAX_IN_RANGE = 100;

/** One that is too long to spell out gives a group that is never closed, and so no repair. */
function rangeOf(inside: string): string | undefined {
  const [, low, high] = /^(\d+)\.\.(\d+)$/.exec(inside) ?? /^([a-z])\.\.([a-z])$/i.exec(inside) ?? [];
  if (low === undefined) return undefined;
  if (low.length === 1 && high.length === 1) return `[${low}-${high}]`;
  const length = Number(high) - Number(low) + 1;
  if (length < 1 || length > MAX_IN_RANGE) return '@(';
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
  return doubt(rule, 'braces', {
    pattern,
  });
};

const withBars = (part: string): string => `(${part.slice(1, -1).replace(/ ?[,;|] ?/g, '|')})`;
const isListInSet = (set: string): boolean => /^\[\w{2,}(?:[,|] ?\w+)+\]$/.test(set);
const SET = /\[\ue000+\]/g;

type Slip = readonly [kind: DoubtKind, inMask: RegExp, repair: (part: string) => string];

const SLIPS: Readonly<Record<FileRule['patternType'], readonly Slip[]>> = {
  wildcard: [
    ['bare parentheses', /(?<![?*+@!])\([^()]*\|[^()]*\)/g, (part) => `@${part}`],
    ['one alternative', /(?<=[@!])\([^()| ]+(?:[,;] ?[^()|,; ]+)\)/g, withBars],
    ['list in a set', SET, (set) => (isListInSet(set) ? `@${withBars(set)}` : set)],
    [
      'word in a set',
      /^\*\.\[\ue000{3,}\]$/g,
      (whole) => whole.replace(/^\*\.\[[!^](jpe?g|png|txt|pdf|bak|zip)\]$/i, '!(*.$1)'),
    ],
    ['bare class', SET, (set) => (/^\[:[a-z]{5,6}:\]$/.test(set) ? `[${set}]` : set)],
    [
      'repeat after a set',
      /(?<=\*.*)\[\ue000+\](?:\+(?![+(])|\{[1-9]\})/g,
      (part) => {
        const [, set, times] = /^(\[.*-.*\])(?:\+|\{(\d)\})$/.exec(part) ?? [];
        return set === undefined ? part : times ? set.repeat(Number(times)) : `+(${set})`;
      },
    ],
  ],
  regex: [
    ['one alternative', /(?<=\ue000)\(\w+(?:[,;]\w+)+\)(?=\$)/g, withBars],
    ['list in a set', SET, (set) => (isListInSet(set) ? withBars(set) : set)],
    ['bang in a set', SET, (set) => set.replace(/^\[!(?=\w+\]|\w-\w|\.\])/, '[^')],
  ],
  substring: [],
};

export const groupsAndSets: Check = (rule) => {
  const masked = mask(rule.pattern);
  for (const [kind, found, by] of SLIPS[rule.patternType]) {
    const pattern = replaceAt(rule.pattern, masked, found, by);
    if (pattern !== rule.pattern) return doubt(rule, kind, { pattern });
  }
  return undefined;
};

/** A set lists a character once, and mostly in order. A word does neither. */
function isWord(inside: string): boolean {
  if (!/^[\p{L}\p{N} ]{4,}$/u.test(inside)) return false;
  const characters = [...inside];
  if (new Set(characters).size < characters.length) return true;
  const lower = [...inside.toLowerCase()];
  const isSorted = lower.join('') === lower.slice().sort().join('');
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
    return doubt(rule, 'repeating parentheses', { pattern: parentheses });
  }
  const pattern = replaceAt(rule.pattern, masked, /(?<!\.)\[\ue000+\]/g, (set) =>
    isWord(set.slice(1, -1)) ? `\\${set}` : set,
  );
  if (pattern === rule.pattern) return undefined;
  return doubt(rule, 'plain brackets', {
    pattern,
  });
};

export const unclosed: Check = (rule) => {
  if (rule.patternType !== 'wildcard') return undefined;
  const masked = outsideGroups(mask(rule.pattern));
  const opener = /(?<=\.\w*)\[(?=[\w!^-]+$)|\{(?=\w+(?:,\w+)+$)|(?<=[@!+])\((?=[^\ue000)])/.exec(masked)?.[0];
  if (opener === undefined) return undefined;
  return doubt(rule, ['unclosed', opener]);
};

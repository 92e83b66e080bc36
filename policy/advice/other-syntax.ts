// Patterns in the syntax of another tool, or of another of our languages.
import { unescapeValue } from '../../config/values.js';
import { parseSpec } from '../../matcher/spec.js';
import { SpecError } from '../../matcher/spec-error.js';
import {
  anyOf,
  escapeRegex,
  escapeWildcard,
  groupable,
  mask,
  outsideGroups,
  replaceAt,
  splitAt,
  unescape,
} from '../pattern-text.js';
import { doubt, isException, isForPaths, nameKeyOf, pathKeyOf, type Check, type KeyedRule } from './doubt.js';

const REGEX = { patternType: 'regex' } as const;
const WILDCARD = { patternType: 'wildcard' } as const;

export const quotes: Check = (rule) => {
  const inside = /^["'`‘“„](.+)["'`’”“]$/s.exec(rule.pattern)?.[1];
  if (inside === undefined || !/[\p{L}\p{N}~#]/u.test(inside) || /["'`]/.test(inside)) return undefined;
  return doubt(rule, 'matches only names that have these quotes in them.', { pattern: inside });
};

/** A space before or after `*`, or at the end of a substring, is there on purpose. */
export const blankEnds: Check = (rule) => {
  const { pattern, patternType } = rule;
  const blanks =
    patternType === 'wildcard' ? /^[\s\u200b]+|[\s\u200b]+$/g : /^\s+(?=\^)|(?<=\$)\s+$|^\ufeff/g;
  const trimmed = replaceAt(pattern, mask(pattern), blanks, () => '');
  if (trimmed === pattern || !/[\p{L}\p{N}~#]/u.test(trimmed) || /^\*?icon\r$/i.test(pattern))
    return undefined;
  const effect = 'starts or ends with a space or an invisible character, which a name must then have too.';
  return doubt(rule, effect, { pattern: trimmed });
};

export const wholeSpec: Check = (rule) => {
  if (!/^(?:[rws][cie]?[=!]|[rws][cie]|w)\\t./.test(rule.pattern) || rule.patternType !== 'wildcard')
    return undefined;
  try {
    const effect = 'is a spec, but is read as one pattern, options and all.';
    return doubt(rule, effect, ...parseSpec(unescapeValue(rule.pattern)));
  } catch (error) {
    if (error instanceof SpecError) return undefined;
    throw error;
  }
};

/** Of Mercurial, Syncthing, rsync, tar and grep. */
const PREFIXES: readonly [RegExp, Partial<KeyedRule>][] = [
  [/^(?:re|regexp?):\s*(?=\S)/, REGEX],
  [/^glob:\s*(?=\S)/, WILDCARD],
  [/^\(\?i\)(?=.)/, { charHandling: 'case-insensitive' }],
  [/^\(\?d\)(?=.)/, {}],
  [/^(?:- (?=\*\.|\S+\/)|--(?:exclude|ignore|hide)[= ](?=.))/, {}],
];

export const prefix: Check = (rule) => {
  for (const [start, change] of PREFIXES) {
    const found = start.exec(rule.pattern)?.[0];
    if (found === undefined || rule.patternType === 'substring') continue;
    const effect = `matches only names that have "${found}" in them: that prefix means nothing here.`;
    return doubt(rule, effect, { ...change, pattern: rule.pattern.slice(found.length) });
  }
  return undefined;
};

/** git's `!keep`, rsync's `+ keep` and zsh's `^*.c`. */
export const negation: Check = (rule) => {
  const { key, pattern, patternType } = rule;
  if (patternType === 'wildcard' && /^\^\*./.test(pattern)) {
    const effect = 'matches only names that start with "^", which negates nothing here.';
    return doubt(rule, effect, { pattern: pattern.slice(1), expectMatch: !rule.expectMatch });
  }
  const sign = /^(?:!(?![(!]|\**$)|\+ (?=\*\.|\S+\/))/.exec(pattern)?.[0];
  if (sign === undefined || patternType === 'substring') return undefined;
  const opposite = isException(key) ? 'globalHiddenFileSpec' : 'shownFileSpec';
  return doubt(rule, `makes no exception: it looks for a "${sign[0]}" in the name.`, {
    key: isForPaths(key) ? pathKeyOf(opposite) : nameKeyOf(opposite),
    pattern: pattern.slice(sign.length),
  });
};

/** Whether a wildcard or a substring has what only a regular expression would. */
function looksLikeRegex(pattern: string): boolean {
  const masked = mask(pattern);
  const escapes: string[] = pattern.match(/\\./gs) ?? [];
  const hasWildcardStar = /(?<![.\])\ue000])\*/.test(masked) || pattern.startsWith('\\.*');
  if (/^\^[^*]/.test(masked)) return true;
  if (hasWildcardStar) return false;
  return (
    /[^$]\$$|\.\+(?![(+])|\]\+(?![(+])|[\]\ue000.]\{\d+(?:,\d*)?\}|\(\?[:=!]/.test(masked) ||
    escapes.includes('\\.') ||
    /\\[dws](?![a-z])/i.test(pattern)
  );
}

/** JavaScript's, Perl's and sed's `/…/`. */
export const delimiters: Check = (rule) => {
  const [, inside, flags] = /^m?\/(.+)\/([gimsux]{0,4})$/s.exec(rule.pattern) ?? [];
  if (inside === undefined || rule.patternType === 'substring') return undefined;
  if (isForPaths(rule.key) ? !/^\^|\$$/.test(mask(inside)) : mask(inside).includes('/')) return undefined;
  if (rule.patternType === 'wildcard' && !looksLikeRegex(inside)) return undefined;
  return doubt(rule, 'can match nothing: the slashes around a regular expression are taken as part of it.', {
    ...REGEX,
    pattern: inside,
    ...(flags.includes('i') && { charHandling: 'case-insensitive' }),
  });
};

/** `Icon\r`, and the other ways to write a character that cannot be typed. */
export const characterCode: Check = (rule) => {
  if (rule.patternType === 'regex') return undefined;
  const pattern = rule.pattern.replace(
    /(?<=^\*?icon)(?:\^M|\$'\\r'|\\015|%0D|\\\\r|\\r\\r|\[\\r\])$/i,
    '\\r',
  );
  const parts = pattern.split(/(\\(?:[rnt](?![a-z]{2})|x[\da-f]{2}|u[\da-f]{4})|\\?.)/isu).filter(Boolean);
  const isCode = (part: string): boolean => /^\\[rntxu]/.test(part) && !/^\\[xu]$/.test(part);
  if (!parts.some(isCode)) return undefined;
  const isWildcard = rule.patternType === 'wildcard';
  const effect = `matches no control character: only a regular expression knows escapes such as "\\r".`;
  if (isWildcard && /[[(]/.test(mask(pattern))) return doubt(rule, effect);
  const regex = parts.map((part) => {
    if (isCode(part)) return part.length === 2 ? part : `\\x${part.slice(2).padStart(4, '0')}`;
    if (!isWildcard) return escapeRegex(part);
    return { '*': '.*', '?': '.' }[part] ?? escapeRegex(unescape(part));
  });
  return doubt(rule, effect, { ...REGEX, pattern: isWildcard ? `^${regex.join('')}$` : regex.join('') });
};

export const regexAsWildcard: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'wildcard') return undefined;
  if (/^\*.*[\w~]\$$/s.test(mask(pattern))) {
    const effect = 'matches only names that end in "$". A wildcard needs no anchor.';
    return doubt(rule, effect, { pattern: pattern.slice(0, -1) });
  }
  // Windows names its administrative shares C$, and DOS its temporary files *.$$$.
  if (!looksLikeRegex(pattern) || /^[A-Z]+\$$|^\/[^\\^]*\/\w+\$$/.test(pattern)) return undefined;
  const isAnchored = /^\^|\$$/.test(mask(pattern)) || /^\\\.\w+$/.test(pattern);
  return doubt(rule, 'looks like a regular expression, but is read as a wildcard for the whole name.', {
    ...REGEX,
    pattern: isAnchored ? pattern : `^${mask(pattern).includes('|') ? `(?:${pattern})` : pattern}$`,
  });
};

export const patternAsSubstring: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'substring' || !/[\p{L}\p{N}]|^\*~$|^#\*#$|^\.\*$/u.test(pattern)) return undefined;
  const effect = 'matches only names with this very text in them: a substring has no special characters.';
  if (looksLikeRegex(pattern) || /\w\|\.?\w|.\.\*./.test(pattern)) return doubt(rule, effect, REGEX);
  if (pattern.includes('*')) return doubt(rule, effect, WILDCARD);
  if (/\[\w-\w\]|\{[^{}]*,[^{}]*\}|\w\?+\.\w|\.\w*\?/.test(pattern))
    return doubt(rule, effect, { ...WILDCARD, pattern: `*${pattern}*` });
  return undefined;
};

export const wildcardAsRegex: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'regex') return undefined;
  if (/^\.\w+\$?$/.test(pattern)) {
    const effect = `also matches "x${pattern.slice(1).replace('$', '')}": in a regular expression, "." is any character.`;
    return doubt(rule, effect, { pattern: `\\${pattern}` });
  }
  const masked = mask(pattern);
  const isWildcard =
    /[^.\])\ue000]\*(?:$|\.\w+$)|^#\*#$|\/\*+\//.test(masked) && !/^\^|\$$|[\ue000(|+{]/.test(masked);
  if (!isWildcard) return undefined;
  const effect =
    'looks like a wildcard, but is read as a regular expression, where "*" repeats the character before it.';
  return doubt(rule, effect, WILDCARD);
};

const OTHER_ESCAPES: Readonly<Record<string, string>> = {
  '\\A': '^',
  '\\z': '$',
  '\\Z': '$',
  '\\<': '\\b',
  '\\>': '\\b',
  '\\h': '\\s',
  '\\u': '\\x',
};

/** Of Perl, JavaScript, grep and Vim. */
export const otherRegexDialect: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'regex') return undefined;
  if (/\w\\\|(?:\\\.|\^)?\w|\$\\\||\\\{\d+,?\d*\\\}|[\].]\\\+/.test(pattern) && !pattern.includes('\\\\')) {
    const effect =
      'is written for grep or sed. Here a backslash makes "|", "+", "(" and "{" plain characters.';
    return doubt(rule, effect, { pattern: pattern.replace(/\\([|(){}+])/g, '$1') });
  }
  const escapes: string[] = pattern.match(/\\./gs) ?? [];
  const unknown =
    escapes.find((escape) => /\\[^abBdDfnrsStvwWx\d\W_]/.test(escape)) ?? /\\<(?=\w)/.exec(pattern)?.[0];
  if (unknown === undefined) return undefined;
  const effect = `takes "${unknown}" for a plain "${unknown[1]}": this dialect has no such escape.`;
  if (!(unknown in OTHER_ESCAPES)) return doubt(rule, effect);
  return doubt(rule, effect, {
    pattern: pattern.replace(/\\./gs, (escape) => OTHER_ESCAPES[escape] ?? escape),
  });
};

const MOST_IN_RANGE = 100;

function rangeOf(inside: string): string | undefined {
  const [, low, high] = /^(\d+)\.\.(\d+)$/.exec(inside) ?? /^([a-z])\.\.([a-z])$/i.exec(inside) ?? [];
  if (low === undefined) return undefined;
  if (low.length === 1 && high.length === 1) return `[${low}-${high}]`;
  const length = Number(high) - Number(low) + 1;
  if (length < 1 || length > MOST_IN_RANGE) return '+([0-9])';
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
      const items = splitAt(inside, outsideGroups(mask(inside)), /, ?|\|/g);
      return items.length > 1 ? anyOf(items.map(groupable)) : (rangeOf(inside) ?? part);
    });
  }
  if (pattern === rule.pattern) return undefined;
  return doubt(rule, 'matches only names with these braces in them. Alternatives are written @(a|b).', {
    pattern,
  });
};

export const alternatives: Check = (rule) => {
  if (rule.patternType !== 'wildcard') return undefined;
  const masked = mask(rule.pattern);
  const bars = (part: string): string => `(${part.slice(1, -1).replace(/ ?[,;|] ?/g, '|')})`;
  const repairs: [string, RegExp, (part: string) => string][] = [
    [
      'has parentheses with no "@" before them, which a name must then have too.',
      /(?<![?*+@!])\([^()]*\|[^()]*\)/g,
      (part) => `@${part}`,
    ],
    [
      'has one alternative, with a "," or ";" in it. Alternatives are separated by "|".',
      /(?<=[@!])\([^()| ]+(?:[,;] ?[^()|,; ]+)\)/g,
      bars,
    ],
    [
      'has square brackets, which stand for one character. Alternatives are written @(a|b).',
      /\[\ue000+\]/g,
      (part) => (/^\[\w{2,}(?:[,|] ?\w+)+\]$/.test(part) ? `@${bars(part)}` : part),
    ],
  ];
  for (const [effect, found, by] of repairs) {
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
  const opener = /(?<=\.\w*)\[(?=[\w!^-]+$)|(?<=[@!+])\((?=[^\ue000)])/.exec(masked)?.[0];
  if (opener === undefined) return undefined;
  return doubt(rule, `has a "${opener}" that is never closed, which a name must then have too.`, {
    pattern: rule.pattern + (opener === '[' ? ']' : ')'),
  });
};

/** Those that are seldom a whole name too, as `.log` and `.tmp` are. */
const EXTENSIONS =
  /^\.(?:o|obj|so|pyc|pyo|class|bak|orig|rej|swp|part|crdownload|aux|exe|dll|txt|pdf|jpe?g|png|srt|nfo|xmp)$/i;

/** make's and SQL's `%.o`, and a bare `.o`. */
export const extension: Check = (rule) => {
  const { key, pattern, patternType } = rule;
  if (patternType !== 'wildcard' || isForPaths(key)) return undefined;
  if (/^%[.~]\w*$|^%[a-z]+%$/.test(pattern))
    return doubt(rule, 'matches only this very name: "%" is no wildcard.', {
      pattern: pattern.replaceAll('%', '*'),
    });
  if (!EXTENSIONS.test(pattern) || key === 'hiddenDirectorySpec') return undefined;
  return doubt(rule, 'matches only this very name, not the names that end in it.', {
    pattern: `*${pattern}`,
  });
};

export const backslashes: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'wildcard' || !/\\[\p{L}\p{N}]|\\$/u.test(pattern.replaceAll('\\\\', '')))
    return undefined;
  const effect = 'has a backslash that escapes nothing special. Folders are separated by "/".';
  if (/^[a-z]:\\/i.test(pattern)) return doubt(rule, effect);
  return doubt(rule, effect, { pattern: pattern.replace(/\\\\?/g, '/') });
};

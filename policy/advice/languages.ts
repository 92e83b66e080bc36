// Patterns in another language than the rule's, or in another dialect of it.
import { escapeRegex, mask, unescape } from '../rule-text/pattern-text.js';
import { doubt, isForPaths, REGEX, WILDCARD, type Check } from './finding.js';

/** Whether a wildcard or a substring has what only a regular expression would. */
export function looksLikeRegex(pattern: string): boolean {
  const masked = mask(pattern);
  const escapes: string[] = pattern.match(/\\./gs) ?? [];
  const hasWildcardStar = /(?<![.\])\ue000])\*/.test(masked) || pattern.startsWith('\\.*');
  if (/^\^[^*]/.test(masked)) return true;
  if (hasWildcardStar) return false;
  return (
    /[^$]\$$|\.\+(?![(+])|\]\+(?![(+])|[\]\ue000.]\{\d+(?:,\d*)?\}|\(\?[:=!]/.test(masked) ||
    escapes.includes('\\.') ||
    /\\[dws](?![a-z])|^\\b.+\\b$/i.test(pattern)
  );
}

/** `Icon\r`, and the other ways to write a character that cannot be typed. */
export const characterCode: Check = (rule) => {
  if (rule.patternType === 'regex') return undefined;
  const pattern = rule.pattern.replace(
    /(?<=^\*?icon)(?:\^M|\$'\\r'|\\015|%0D|\\\\r|\\r\\r|\[\\r\]|<CR>|␍)$/i,
    '\\r',
  );
  const parts = [...pattern.matchAll(/(\\(?:[rnt](?![a-z]{2})|x[\da-fA-F]{2}|u[\da-fA-F]{4}))|\\?./gsu)];
  if (!parts.some(([, code]) => code)) return undefined;
  const isWildcard = rule.patternType === 'wildcard';
  const kind = 'character code';
  if (isWildcard && /[[(]/.test(mask(pattern))) return doubt(rule, kind);
  const regex = parts.map(([part, code]) => {
    if (code) return part.length === 2 ? part : `\\x${part.slice(2).padStart(4, '0')}`;
    if (!isWildcard) return escapeRegex(part);
    return { '*': '.*', '?': '.' }[part] ?? escapeRegex(unescape(part));
  });
  return doubt(rule, kind, { ...REGEX, pattern: isWildcard ? `^${regex.join('')}$` : regex.join('') });
};

export const regexAsWildcard: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'wildcard') return undefined;
  if (/^\^?\*.*[\w~]\$$/s.test(mask(pattern))) {
    return doubt(rule, 'anchored wildcard', { pattern: pattern.slice(pattern.indexOf('*'), -1) });
  }
  // Windows names its administrative shares C$, and DOS its temporary files *.$$$.
  if (!looksLikeRegex(pattern) || /^[A-Z]+\$$|^\/[^\\^]*\/\w+\$$/.test(pattern)) return undefined;
  const isAnchored = /^\^|\$$/.test(mask(pattern)) || /^\\\.\w+$/.test(pattern);
  return doubt(rule, 'regex as wildcard', {
    ...REGEX,
    pattern: isAnchored ? pattern : `^${mask(pattern).includes('|') ? `(?:${pattern})` : pattern}$`,
  });
};

export const patternAsSubstring: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'substring' || !/[\p{L}\p{N}]|^\*~$|^#\*#$|^\.\*$|^\^\\?\.$/u.test(pattern))
    return undefined;
  const kind = 'pattern as substring';
  if (looksLikeRegex(pattern) || /\w\|\.?\w|.\.\*./.test(pattern)) return doubt(rule, kind, REGEX);
  if (pattern.includes('*')) return doubt(rule, kind, WILDCARD);
  if (/\[\w-\w\]|\{[^{}]*,[^{}]*\}|\?\.\w|\.\w*\?/.test(pattern))
    return doubt(rule, kind, { ...WILDCARD, pattern: `*${pattern}*` });
  return undefined;
};

export const wildcardAsRegex: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'regex') return undefined;
  const [, star, ending, end] = /^(\.\*|\^\*)?\.(\w+|\([\w|]+\))(\$?)$/.exec(pattern) ?? [];
  if (ending !== undefined) {
    return doubt(rule, ['dot in regex', /\w+/.exec(ending)![0]], {
      pattern: `\\.${ending}${star ? '$' : end}`,
    });
  }
  const masked = mask(pattern);
  const isWildcard =
    /[^.\])\ue000]\*(?:$|\.\w+$)|^#\*#$|\/\*+\//.test(masked) && !/^\^|\$$|[\ue000(|+{]/.test(masked);
  if (!isWildcard) return undefined;
  return doubt(rule, 'wildcard as regex', WILDCARD);
};

/** Of Perl, JavaScript, grep and Vim. */
export const otherRegexDialect: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'regex') return undefined;
  if (/\w\\\|(?:\\\.|\^)?\w|\$\\\||\\\{\d+,?\d*\\\}|[\].]\\\+/.test(pattern) && !pattern.includes('\\\\'))
    return doubt(rule, 'grep dialect');
  if (/(?<!\\)\\\\(?:\.[\w(]|[dsw][+*{]|r\$?$)/.test(pattern)) return doubt(rule, 'double backslash');
  if (/icon\^M/i.test(pattern)) return doubt(rule, 'caret M');
  const escapes: string[] = pattern.match(/\\./gs) ?? [];
  const unknown =
    escapes.find((escape) => /\\[^abBdDfnrsStvwWx\d\W_]/.test(escape)) ?? /\\<(?=\w)/.exec(pattern)?.[0];
  if (unknown === undefined) return undefined;
  return doubt(rule, ['unknown escape', unknown]);
};

/** Those that are seldom a whole name too, as `.log` and `.tmp` are. */
export const EXTENSIONS =
  /^\.(?:o|obj|so|pyc|pyo|class|bak|orig|rej|swp|part|crdownload|aux|exe|dll|txt|pdf|jpe?g|png|srt|nfo|xmp|zip|rar|7z|tar|gz|tgz|xz|bz2|zst|iso|img|deb|rpm|apk|jar|mp[34]|mkv|avi|mov|webm|flac|wav|ogg|gif|svg|webp|heic|raw|docx?|xlsx?|pptx?|od[tsp]|csv|html?|lnk|torrent|old)$/i;

/** make's and SQL's `%.o`, and a bare `.o`. */
export const extension: Check = (rule, { hasEnding, isStanding }) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'wildcard' || isForPaths(rule)) return undefined;
  if (/^%[.~]\w*$|^%[a-z]+%$/.test(pattern))
    return doubt(rule, 'percent', {
      pattern: pattern.replaceAll('%', '*'),
    });
  // The repair hides far more than the rule does, so it is offered only to the user who has just typed the rule.
  if (isStanding || rule.files === 'folders' || !/^(?:\.[\w+-]+)+$/.test(pattern)) return undefined;
  if (!EXTENSIONS.test(pattern) && !hasEnding?.(pattern)) return undefined;
  return doubt(rule, 'bare ending', {
    pattern: `*${pattern}`,
  });
};

export const backslashes: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'wildcard' || !/\\[\p{L}\p{N}]|\\$/u.test(pattern.replaceAll('\\\\', '')))
    return undefined;
  return doubt(rule, 'needless backslash');
};

// What other tools, or a paste, put around a pattern that is sound in itself.
import { unescapeValue } from '../../config/values.js';
import { SpecError } from '../../matcher/syntax/spec-error.js';
import { parseSpec } from '../../matcher/syntax/spec.js';
import { mask, replaceAt } from '../rule-text/pattern-text.js';
import { doubt, isForPaths, nameKeyOf, REGEX, WILDCARD, type Check, type KeyedRule } from './finding.js';
import { looksLikeRegex } from './languages.js';

export const quotes: Check = (rule) => {
  const inside = /^(?:[r$](?=["']))?["'`‘“„](.+)["'`’”“]$/s.exec(rule.pattern)?.[1];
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

/** Of Mercurial, Borg, Syncthing, Nextcloud, zsh, Vim, rsync, find, tar and grep, and a comment. */
const AFFIXES: readonly [RegExp, Partial<KeyedRule>][] = [
  [/^(?:re|regexp?):\s*(?=\S)/, REGEX],
  [/^(?:glob|path|fm|sh):\s*(?=\S)/, WILDCARD],
  [/^(?:\(\?i\)|\(#i\)|-iname )(?=.)/, { charHandling: 'case-insensitive' }],
  [/^(?:\(\?d\)(?=.)|\](?=[*.~\w][^[\]]+$)|\\v(?=[\\^(]))/, {}],
  [/^(?:- (?=\*\.|\S+\/)|(?:--(?:exclude|ignore|hide)[= ]|-name )(?=.))/, {}],
  [/(?<=^\*\.\w+) +# .*|(?<=^"[^"]+"): *true,?$/, {}],
];

export const affix: Check = (rule) => {
  for (const [spelling, change] of AFFIXES) {
    const found = spelling.exec(rule.pattern)?.[0];
    if (found === undefined || (rule.patternType === 'substring' && found !== ']')) continue;
    const effect = `takes "${found}" for a part of the name: it has no other meaning here.`;
    return doubt(rule, effect, { ...change, pattern: rule.pattern.replace(spelling, '') });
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
  const sign = /^(?:!(?![(!]|[*$]*$)|\+ (?=\*\.|\S+\/))/.exec(pattern)?.[0];
  if (sign === undefined || patternType === 'substring') return undefined;
  const effect = `negates nothing: it looks for a "${sign[0]}" in the name. --show makes an exception, and --invert holds for what does not match.`;
  if (!rule.expectMatch || nameKeyOf(key) !== 'globalHiddenFileSpec') return doubt(rule, effect);
  return doubt(rule, effect, {
    key: isForPaths(key) ? 'shownPathSpec' : 'shownFileSpec',
    pattern: pattern.slice(sign.length),
  });
};

/** JavaScript's, Perl's and sed's `/…/`. */
export const delimiters: Check = (rule) => {
  const [, inside, flags] = /^(?:m|qr)?\/(.+)\/([gimsux]{0,4})$/s.exec(rule.pattern) ?? [];
  if (inside === undefined || rule.patternType === 'substring') return undefined;
  if (isForPaths(rule.key) ? !/^\^|\$$/.test(mask(inside)) : mask(inside).includes('/')) return undefined;
  if (rule.patternType === 'wildcard' && !looksLikeRegex(inside)) return undefined;
  return doubt(rule, 'can match nothing: the slashes around a regular expression are taken as part of it.', {
    ...REGEX,
    pattern: inside,
    ...(flags.includes('i') && { charHandling: 'case-insensitive' }),
  });
};

// What other tools, or a paste, put around a pattern that is sound in itself.
import type { FileRule } from '../model/file-rule.js';
import { unescapeValue } from '../../config/values.js';
import { SpecError } from '../../matcher/syntax/spec-error.js';
import { parseSpec } from '../../matcher/syntax/spec.js';
import { mask, replaceAt } from '../rule-text/pattern-text.js';
import { doubt, isForPaths, isGeneral, REGEX, WILDCARD, type Check } from './finding.js';
import { looksLikeRegex } from './languages.js';

export const quotes: Check = (rule) => {
  const inside = /^(?:[r$](?=["']))?["'`‘“„](.+)["'`’”“]$/s.exec(rule.pattern)?.[1];
  if (inside === undefined || !/[\p{L}\p{N}~#]/u.test(inside) || /["'`]/.test(inside)) return undefined;
  return doubt(rule, 'quotes', { pattern: inside });
};

/** A space before or after `*`, or at the end of a substring, is there on purpose. */
export const blankEnds: Check = (rule) => {
  const { pattern, patternType } = rule;
  const blanks =
    patternType === 'wildcard' ? /^[\s\u200b]+|[\s\u200b]+$/g : /^\s+(?=\^)|(?<=\$)\s+$|^\ufeff/g;
  const trimmed = replaceAt(pattern, mask(pattern), blanks, () => '');
  if (trimmed === pattern || !/[\p{L}\p{N}~#]/u.test(trimmed) || /^\*?icon\r$/i.test(pattern))
    return undefined;
  return doubt(rule, 'blank ends', { pattern: trimmed });
};

export const wholeSpec: Check = (rule) => {
  if (!/^(?:[rws][cie]?[=!]|[rws][cie]|w)\\t./.test(rule.pattern) || rule.patternType !== 'wildcard')
    return undefined;
  try {
    return doubt(rule, 'whole spec', ...parseSpec(unescapeValue(rule.pattern)));
  } catch (error) {
    if (error instanceof SpecError) return undefined;
    throw error;
  }
};

/** Of Mercurial, Borg, Syncthing, Nextcloud, zsh, Vim, rsync, find, tar and grep, and a comment. */
const AFFIXES: readonly [RegExp, Partial<FileRule>][] = [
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
    return doubt(rule, ['affix', found], { ...change, pattern: rule.pattern.replace(spelling, '') });
  }
  return undefined;
};

/** git's `!keep`, rsync's `+ keep` and zsh's `^*.c`. */
export const negation: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (patternType === 'wildcard' && /^\^\*./.test(pattern)) {
    return doubt(rule, 'caret negation', { pattern: pattern.slice(1), expectMatch: !rule.expectMatch });
  }
  const sign = /^(?:!(?![(!]|[*$]*$)|\+ (?=\*\.|\S+\/))/.exec(pattern)?.[0];
  if (sign === undefined || patternType === 'substring') return undefined;
  const kind = ['negation', sign[0]] as const;
  if (!rule.expectMatch || !isGeneral(rule)) return doubt(rule, kind);
  return doubt(rule, kind, {
    action: 'show',
    pattern: pattern.slice(sign.length),
  });
};

/** JavaScript's, Perl's and sed's `/…/`. */
export const delimiters: Check = (rule) => {
  const [, inside, flags] = /^(?:m|qr)?\/(.+)\/([gimsux]{0,4})$/s.exec(rule.pattern) ?? [];
  if (inside === undefined || rule.patternType === 'substring') return undefined;
  if (isForPaths(rule) ? !/^\^|\$$/.test(mask(inside)) : mask(inside).includes('/')) return undefined;
  if (rule.patternType === 'wildcard' && !looksLikeRegex(inside)) return undefined;
  return doubt(rule, 'delimiters', {
    ...REGEX,
    pattern: inside,
    ...(flags.includes('i') && { charHandling: 'case-insensitive' }),
  });
};

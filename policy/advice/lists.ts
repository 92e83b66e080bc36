// Several patterns in one, as other programs take them. Names have spaces, commas and colons too, so
// this goes by what the parts look like.
import type { FileRule } from '../model/file-rule.js';
import { mask, outsideGroups, splitAt } from '../rule-text/pattern-text.js';
import { doubt, isForPaths, type Check } from './finding.js';
import { EXTENSIONS } from './languages.js';
import { isSystemFolder } from './slashes.js';

const WELL_KNOWN =
  /^(?:node_modules|__pycache__|__MACOSX|[Tt]humbs\.db|[Dd]esktop\.ini|lost\+found|\.DS_Store|\.Trash\S*|\$RECYCLE\.BIN|@eaDir|CVS|RCS|Makefile|snap|vendor|core|build|dist|target|venv|tmp|obj|bin)\/?$/;

/** Whole names, though they look like endings. */
const DOTFILES = /^\.(?:git\w*|svn|hg|env|idea|vscode|cache|config|local|venv|hidden|directory|\w+rc)$/;

/** No part of a name looks like this. */
const isPattern = (item: string): boolean =>
  /^(?:\*\*?\/|![*.]|\*\.\S+$|\.[a-z_*]\S*$|\*~$|#\*#$|~\$?\*|[\w.-]+\/$)/.test(item);
const isFileName = (item: string): boolean => /^[\w*-]+\.[a-z][a-z\d]{0,4}$/.test(item);
const isWhole = (item: string): boolean => isPattern(item) || isFileName(item) || WELL_KNOWN.test(item);
const isWord = (item: string): boolean => /^[\p{L}_][\p{L}\p{N}_-]*$/u.test(item);
const hasStar = (item: string): boolean => /^\*\S|\S\*$/.test(item);

const isJoiningWord = (item: string): boolean => /^(?:and|or)$/i.test(item);

function isSpacedList(items: readonly string[]): boolean {
  const [first, second] = items;
  const endsInStar = (item: string): boolean => item.endsWith('*');
  const isProse = items.some((item) => /^(?:\P{L}+|[a-z]{1,3})$/u.test(item) && !hasStar(item));
  return (
    items.every(isWhole) ||
    items.filter(isPattern).length > 1 ||
    (items.filter(isWhole).length > 1 && !isProse) ||
    (endsInStar(first) &&
      (isPattern(second) || /^\*[^*]/.test(second)) &&
      items.every((item) => isWhole(item) || hasStar(item))) ||
    items.every((item) => /^[^*(]+\*$/.test(item))
  );
}

function isList(separator: string, items: readonly string[], isSpaced: boolean): boolean {
  if (items.some((item) => !/[^*?\s]/.test(item))) return false;
  if (items.length === 1) return separator !== ' ' && isPattern(items[0]);
  if (separator === ' ') return isSpacedList(items);
  if (separator === '+' || separator === '&') return items.every(isPattern);
  const later = items.slice(1);
  // A title, as in "Fwd: *.eml" and "Earth, Wind, Fire".
  if (isSpaced && /^[,:]$/.test(separator) && /^\p{Lu}\p{Ll}+$/u.test(items[0]) && !isWhole(items[0]))
    return false;
  if (separator === '\n' || later.some(isPattern) || items.every(isWhole)) return true;
  // RCS's a.c,v and ISO 9660's A.TXT;1
  if (later.some((item) => /^(?:v|\d+)$/.test(item))) return false;
  if (items.every((item) => hasStar(item) && !item.includes(' ')) && /^\*[\w.]{2}|\*$/.test(items[0]))
    return true;
  if (isSpaced) return items.length > 2 ? items.every(isWord) : false;
  if (separator === '|' || separator === ';') return true;
  return items.every(isWord) || (separator === ',' && isWhole(items[0]) && later.every(isWord));
}

type Separator = readonly [sign: string, withBlanks: RegExp];

const SEPARATORS: readonly Separator[] = [
  ['\n', /\r?\n/g],
  ['|', / *\|+ */g],
  [';', / *; */g],
  [',', / *[,，、] */g],
  [':', / *: */g],
  [' ', / +/g],
  ['+', /\+(?=\*\.)/g],
  ['&', /&+(?=\*\.)/g],
];

/** In `*.jpg,png` the later items are endings too. So are all of `.aux .log .out`, as soon as one surely is. */
function completed(items: readonly string[]): readonly string[] {
  const isEnding = (item: string): boolean =>
    /^\.[a-z\d_]{1,12}(?:\.[a-z\d]{1,3})?$/.test(item) && !DOTFILES.test(item);
  if (items.some((item) => isEnding(item) && EXTENSIONS.test(item)))
    return items.map((item) => (isEnding(item) ? `*${item}` : item));
  const isShort = (item: string): boolean => /^[a-z\d]{1,4}$/i.test(item) && !WELL_KNOWN.test(item);
  if (!/^\*\.\w+$/.test(items[0])) return items;
  return items.map((item) => (isShort(item) ? `*.${item}` : item));
}

function regexItems(separator: string, items: readonly string[]): string[] | undefined {
  const masks = items.map(mask);
  if (separator === '|' || items.length < 2 || masks.some((item) => /^[^(]*\)|\([^)]*$/.test(item)))
    return undefined;
  const areAnchored = masks.every((item) => item.endsWith('$')) || masks.every((item) => item[0] === '^');
  return areAnchored || items.every(isWhole) ? [items.join('|')] : undefined;
}

const arePaths = (items: readonly string[]): boolean =>
  items.length > 1 && items.every((item) => /^(?:\/|~\/|\$HOME\/|\*+\/)./.test(item));

function nameItems(rule: FileRule, masked: string, [separator, found]: Separator): string[] | undefined {
  const { pattern, patternType } = rule;
  // In a path, only the last name is looked at: a folder's may be anything.
  const start = isForPaths(rule) ? masked.lastIndexOf('/') + 1 : 0;
  const folder = pattern.slice(0, start);
  const names = pattern.slice(start);
  const items = splitAt(names, masked.slice(start), found).filter(Boolean);
  if (items.length === 0 || items[0] === names) return undefined;
  if (isForPaths(rule) && !/[*;|]/.test(masked.slice(start))) return undefined;
  if (patternType === 'substring' && separator === ' ' && !items.every(isPattern)) return undefined;
  if (!isList(separator, items, names.includes(`${separator} `))) return undefined;
  return completed(items.filter((item) => separator !== ' ' || !isJoiningWord(item))).map(
    (item) => folder + item,
  );
}

export const joined: Check = (rule) => {
  const { pattern, patternType } = rule;
  const masked = patternType === 'substring' ? pattern : outsideGroups(mask(pattern));
  for (const [separator, found] of SEPARATORS) {
    if (masked.search(found) < 0) continue;
    const whole = splitAt(pattern, masked, found).filter(Boolean);
    const items =
      patternType === 'regex'
        ? regexItems(separator, whole)
        : isForPaths(rule) && arePaths(whole)
          ? whole
          : nameItems(rule, masked, [separator, found]);
    if (!items) continue;
    return doubt(rule, ['joined list', separator], ...items.map((item) => ({ pattern: item })));
  }
  return undefined;
};

/** JSON's `["*.o", "*.a"]`, a shell's `"*.o" "*.a"`, and a file dialog's `Images (*.png *.jpg)`. */
export const wrapped: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (patternType === 'regex') return undefined;
  const quoted = /"[^"]+"|'[^']+'/g;
  const isQuoted = /^(?:\[ *\0(?:,? *\0)*,? *\]|\0(?:[,;]? *\0)+,?|\0,)$/.test(pattern.replace(quoted, '\0'));
  const items = isQuoted
    ? pattern.match(quoted)!.map((item) => item.slice(1, -1))
    : /^[\w ]*\((\*\.\w+(?:[ ;,]+\*\.\w+)*)\)$/.exec(pattern)?.[1].split(/[ ;,]+/);
  if (!items?.every((item) => /[\p{L}\p{N}*]/u.test(item))) return undefined;
  return doubt(rule, 'quoted list', ...items.map((item) => ({ pattern: item })));
};

/** Samba's `hide files = /*.tmp/Thumbs.db/`, unless that is a path. */
export const samba: Check = (rule, { exists }) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'wildcard' || isForPaths(rule) || !pattern.includes('/')) return undefined;
  const items = pattern.split('/').filter(Boolean);
  const isFile = (item: string): boolean =>
    /^\*\.\w+$|^\*~$|^(?:thumbs\.db|desktop\.ini|\.DS_Store)$/i.test(item);
  const isEnclosed = /^(?:\/[^/]+)+\/$/.test(pattern);
  if (!isEnclosed && !(items.length > 1 && items.every(isFile))) return undefined;
  if (items.includes('**') || isSystemFolder(items[0])) return undefined;
  if (exists?.(`/${items[0]}/${items[1] ?? ''}`)) return undefined;
  return doubt(rule, 'samba list', ...items.map((item) => ({ pattern: item })));
};

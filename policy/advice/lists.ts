// Several patterns in one, as other programs take them. Names have spaces, commas and colons too, so
// this goes by what the parts look like.
import { mask, outsideGroups, splitAt } from '../pattern-text.js';
import { doubt, isForPaths, type Check } from './doubt.js';

const WELL_KNOWN =
  /^(?:node_modules|__pycache__|__MACOSX|[Tt]humbs\.db|[Dd]esktop\.ini|lost\+found|\.DS_Store|\.Trash\S*|CVS|core|build|dist|target|venv|tmp|obj|bin)\/?$/;

/** No part of a name looks like this. */
const isPattern = (item: string): boolean =>
  /^(?:\*\*?\/|!\*|\*\.\S+$|\.[a-z_*]\S*$|\*~$|#\*#$|~\$?\*|[\w.-]+\/$)/.test(item);
const isFileName = (item: string): boolean => /^[\w*-]+\.[a-z][a-z\d]{0,4}$/.test(item);
const isWhole = (item: string): boolean => isPattern(item) || isFileName(item) || WELL_KNOWN.test(item);
const isWord = (item: string): boolean => /^[\p{L}_][\p{L}\p{N}_-]*$/u.test(item);
const hasStar = (item: string): boolean => /^\*\S|\S\*$/.test(item);

function isSpacedList(items: readonly string[]): boolean {
  const [first, second] = items;
  return (
    items.every(isWhole) ||
    items.filter(isPattern).length > 1 ||
    (first.endsWith('*') &&
      (isPattern(second) || (items.every((item) => item.endsWith('*')) && second[0] === '*')))
  );
}

function isList(separator: string, items: readonly string[], isSpaced: boolean): boolean {
  if (items.some((item) => !/[^*?\s]/.test(item))) return false;
  if (items.length === 1) return separator !== ' ' && isPattern(items[0]);
  if (separator === ' ') return isSpacedList(items);
  const later = items.slice(1);
  if (separator === '\n' || later.some(isPattern) || items.every(isWhole)) return true;
  // RCS's a.c,v and ISO 9660's A.TXT;1
  if (later.some((item) => /^(?:v|\d+)$/.test(item))) return false;
  if (items.every((item) => hasStar(item) && !item.includes(' ')) && /\*$/.test(items[0])) return true;
  if (isSpaced) return items.length > 2 ? items.every(isWord) : false;
  if (separator === '|' || separator === ';') return true;
  return items.every(isWord) || (separator === ',' && isWhole(items[0]) && later.every(isWord));
}

const SEPARATORS: readonly [string, RegExp][] = [
  ['\n', /\r?\n/g],
  ['|', / *\|+ */g],
  [';', / *; */g],
  [',', / *, */g],
  [':', / *: */g],
  [' ', / +/g],
];

/** In `*.jpg,png` the later items are extensions too. */
function completed(items: readonly string[]): readonly string[] {
  const isShort = (item: string): boolean => /^[a-z\d]{1,4}$/i.test(item) && !WELL_KNOWN.test(item);
  if (!/^\*\.\w+$/.test(items[0])) return items;
  return items.map((item) => (isShort(item) ? `*.${item}` : item));
}

export const joined: Check = (rule) => {
  const { key, pattern, patternType } = rule;
  const masked = patternType === 'substring' ? pattern : outsideGroups(mask(pattern));
  for (const [separator, found] of SEPARATORS) {
    const at = masked.search(found);
    if (at < 0 || (patternType !== 'wildcard' && (separator === ' ' || separator === '|'))) continue;
    const name = separator === ' ' ? 'a space' : separator === '\n' ? 'a newline' : `"${separator}"`;
    const effect = `is one pattern, not a list: it matches only what has ${name} at that place.`;
    const whole = splitAt(pattern, masked, found).filter(Boolean);
    if (patternType === 'regex') {
      const isAnchored = (item: string): boolean => /^\^|\$$/.test(mask(item));
      if (
        whole.length < 2 ||
        !whole.every(isAnchored) ||
        /^\^.*[^$]$/.test(whole[0]) !== /^\^/.test(whole[1]) ||
        /[()]/.test(masked)
      )
        continue;
      return doubt(rule, effect, { pattern: whole.join('|') });
    }
    if (
      isForPaths(key) &&
      whole.length > 1 &&
      whole.every((item) => /^(?:\/|~\/|\$HOME\/|\*+\/)./.test(item))
    )
      return doubt(rule, effect, ...whole.map((item) => ({ pattern: item })));

    // In a path, only the last name is looked at: a folder's may be anything.
    const start = isForPaths(key) ? masked.lastIndexOf('/') + 1 : 0;
    const [folder, names] = [pattern.slice(0, start), pattern.slice(start)];
    const items = splitAt(names, masked.slice(start), found).filter(Boolean);
    if (items.length === 0 || items[0] === names) continue;
    if (isForPaths(key) && !items.some((item) => item.includes('*'))) continue;
    if (!isList(separator, items, names.includes(`${separator} `))) continue;
    return doubt(rule, effect, ...completed(items).map((item) => ({ pattern: folder + item })));
  }
  return undefined;
};

/** Samba's `hide files = /*.tmp/Thumbs.db/`, unless that is a path. */
export const samba: Check = (rule, { exists }) => {
  const { key, pattern, patternType } = rule;
  if (
    patternType !== 'wildcard' ||
    isForPaths(key) ||
    !/^(?:\/[^/]+){2,}\/$|^\/[^/]*\*[^/]*\/$/.test(pattern)
  )
    return undefined;
  const items = pattern.split('/').filter(Boolean);
  if (items.includes('**') || /^(?:home|mnt|media|usr|var|opt|srv|etc|run)$/.test(items[0])) return undefined;
  if (exists?.(`/${items[0]}/${items[1] ?? ''}`)) return undefined;
  const effect = 'can match nothing: a name has no slash, and here slashes do not separate patterns.';
  return doubt(rule, effect, ...items.map((item) => ({ pattern: item })));
};

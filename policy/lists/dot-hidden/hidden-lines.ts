// Which names a line of a `.hidden` file stands for, however it was typed and saved.
import { isAscii, isUtf8 } from 'node:buffer';
import { rawOf, type RawPath } from '../../../files/raw-path.js';
import { TextFile } from '../../../files/text-file.js';
import { nameEnd, SLASH } from '../../../matcher/path.js';
import { rawPathOf } from '../../path-text.js';

export const DOT_HIDDEN = rawPathOf('.hidden');

const NUL = 0;
const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
/** No file system takes a longer name, and normalising can take quadratic time. */
const LONGEST_NAME = 1024;
/** In UTF-8, all that NFC changes starts with this byte or a higher one. */
const FIRST_COMBINING_BYTE = 0xcc;
/** The bytes 0x80 to 0x9f. The others are as in Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function hasLoneCr(bytes: Buffer): boolean {
  let at = bytes.indexOf(CR);
  if (at < 0) return false;
  while (at < bytes.length && (bytes[at] !== CR || bytes[at + 1] === LF)) at++;
  return at < bytes.length;
}

/** With no byte-order mark, not in UTF-16, and with the same lines, each ended by LF or CRLF. */
export function plainText(bytes: Buffer): Buffer {
  if (!(bytes[0] >= 0xef || bytes.includes(NUL) || hasLoneCr(bytes))) return bytes;
  const file = new TextFile(bytes);
  const text = file.toBytes(file.units.slice(file.start));
  // In place: `replace` takes ten times a file's size if its lines are short.
  if (file.lineEnd === '\r')
    for (let at = 0; at < text.length; at++) if (text[at] === CR && text[at + 1] !== LF) text[at] = LF;
  return text;
}

export function* linesOf(text: Buffer): Generator<{ number: number; start: number; line: Buffer }> {
  for (let number = 1, start = 0; start < text.length; number++) {
    const line = lineAt(text, start);
    yield { number, start, line };
    start += line.length + 1;
  }
}

export function lineAt(text: Buffer, start: number): Buffer {
  const end = text.indexOf(LF, start);
  return text.subarray(start, end < 0 ? text.length : end);
}

/** The name in NFC, if that differs. */
export function composed(bytes: Buffer, start: number, end: number): Buffer | undefined {
  let at = start;
  while (at < end && bytes[at] < FIRST_COMBINING_BYTE) at++;
  if (at === end || end - start > LONGEST_NAME) return undefined;
  const text = bytes.toString('utf8', start, end);
  const normal = text.normalize('NFC');
  return normal !== text && isUtf8(bytes.subarray(start, end)) ? Buffer.from(normal) : undefined;
}

function asCleanText(name: Buffer): Buffer | undefined {
  if (name.length > LONGEST_NAME || isAscii(name)) return undefined;
  if (isUtf8(name)) return composed(name, 0, name.length);
  return Buffer.from(
    Array.from(name, (byte) => WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte)).join(''),
  );
}

/** The names of a line: first as written, then without blanks at its end, and in composed UTF-8. */
export function namesOnLine(line: Buffer): Buffer[] {
  const written = nameEnd(line, 0, line.at(-1) === CR ? line.length - 1 : line.length);
  let trimmed = written;
  while (line[trimmed - 1] === SPACE || line[trimmed - 1] === TAB) trimmed--;
  trimmed = nameEnd(line, 0, trimmed);
  const names: Buffer[] = [];
  for (const end of trimmed < written ? [written, trimmed] : [written]) {
    if (end === 0) continue;
    const name = end === line.length ? line : line.subarray(0, end);
    const clean = asCleanText(name);
    names.push(name);
    if (clean) names.push(clean);
  }
  return names;
}

/** Where the name on a line ends, if it is plain to see that it has no other spelling. Otherwise -1. */
export function endOfOnlyName(text: Buffer, start: number, end: number, isAllUtf8: boolean): number {
  if (end > start && text[end - 1] === CR) end--;
  if (end > start && (text[end - 1] <= SPACE || text[end - 1] === SLASH)) return -1;
  for (let at = start; at < end; at++) {
    const byte = text[at];
    // NFC changes nothing in basic Cyrillic or in the common Han characters either.
    const isStable = byte < FIRST_COMBINING_BYTE || byte >> 1 === 0xd0 >> 1 || (byte >= 0xe4 && byte <= 0xe9);
    if (byte >= 0x80 && !(isAllUtf8 && isStable)) return -1;
  }
  return end;
}

/** A `(` opens a group only after one of `?*+@!`. */
export const isWildcard = (name: RawPath): boolean => name.search(/[*?[\\]|[+@!]\(/) >= 0;

/** Whether a line of these bytes hides this name and, but for its other compositions, no other. */
export function isExactLine(name: Buffer, hasWildcards: boolean): boolean {
  if (name.length === 0 || !isUtf8(name) || (hasWildcards && isWildcard(rawOf(name)))) return false;
  if ([LF, CR, SLASH].some((byte) => name.includes(byte)) || name.toString().startsWith('\ufeff'))
    return false;
  return name.at(-1) !== SPACE && name.at(-1) !== TAB;
}

export const SUBPATH = 'which hides nothing: a line can only name an entry of its own folder';

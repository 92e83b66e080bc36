// unicode/ knows about single characters. This file has case and the named classes of the pattern languages,
// text.ts the step between bytes and text, and equivalence.ts the `e` option, whose table is loaded on first use.
import { plainest } from './equivalence.js';
import { widthOf } from './text.js';

export type CharHandling = 'case-sensitive' | 'case-insensitive' | 'equivalence';
export type CharTest = (code: number) => boolean;

/** Stands for the character before the first, or after the last. */
export const NO_CHARACTER = -1;

export function codePointBefore(text: string, index: number): number {
  if (index <= 0) return NO_CHARACTER;
  const pair = text.codePointAt(index - 2) ?? 0;
  return pair > 0xffff ? pair : text.charCodeAt(index - 1);
}

/** The simple mapping. The one full mapping that is longer, of `İ`, starts with its simple one. */
const lowerCaseOf = (code: number): number => String.fromCodePoint(code).toLowerCase().codePointAt(0)!;
const lowerCases = new Uint16Array(0x10000);

export function toLower(code: number): number {
  if (code < 0x80) return code >= 0x41 && code <= 0x5a ? code + 0x20 : code;
  return code > 0xffff ? lowerCaseOf(code) : (lowerCases[code] ||= lowerCaseOf(code));
}

export function toUpper(code: number): number {
  const upper = String.fromCodePoint(code).toUpperCase();
  const first = upper.codePointAt(0)!;
  return upper.length === widthOf(first) ? first : code;
}

/** Two characters compare equal when this gives the same for both. */
export function fold(code: number, handling: CharHandling): number {
  if (handling === 'case-sensitive') return code;
  return handling === 'case-insensitive' ? toLower(code) : plainest(code);
}

/** Made on first use: together, these classes would add 2 ms to each start of a program. */
function among(make: () => RegExp): CharTest {
  let characters: RegExp | undefined;
  return (code) => code !== NO_CHARACTER && (characters ??= make()).test(String.fromCodePoint(code));
}

export const isDigit = among(() => /\p{Nd}/u);
export const isSpace = among(() => /[\t-\r\p{Z}]/u);
export const isWord = among(() => /[\p{L}\p{N}_]/u);

const alnum = among(() => /[\p{Alphabetic}\p{Nd}]/u);
const digit = among(() => /[0-9]/);
const space = among(() => /(?![\u00a0\u2007\u202f])[\t-\r\p{Z}]/u);
const print = among(() => /[^\p{Cc}\p{Cs}\p{Cn}\p{Zl}\p{Zp}]/u);
const graph: CharTest = (code) => print(code) && !space(code);

/** `[:name:]` as glibc's C.UTF-8 locale has it, where the digits of other scripts are `alpha`. */
export const POSIX_CLASSES: ReadonlyMap<string, CharTest> = new Map([
  ['alnum', alnum],
  ['alpha', (code) => alnum(code) && !digit(code)],
  ['blank', among(() => /(?![\u00a0\u2007\u202f])[\t\p{Zs}]/u)],
  ['cntrl', among(() => /[\p{Cc}\p{Zl}\p{Zp}]/u)],
  ['digit', digit],
  ['graph', graph],
  ['lower', among(() => /[\p{Lowercase}\u01c5\u01c8\u01cb\u01f2]/u)],
  ['print', print],
  ['punct', (code) => graph(code) && !alnum(code)],
  ['space', space],
  ['upper', among(() => /[\p{Uppercase}\p{Lt}]/u)],
  ['xdigit', among(() => /[0-9a-fA-F]/)],
]);

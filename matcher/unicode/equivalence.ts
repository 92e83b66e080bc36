// The `e` option: which letters and digits count as the same, and what becomes of combining accents.
import { createRequire } from 'node:module';
import { widthOf } from './text.js';

interface Table {
  /** Each character's group, the plainest member first. */
  readonly groups: ReadonlyMap<number, readonly number[]>;
  readonly accents: ReadonlySet<string>;
}

let loaded: Table | undefined;

function table(): Table {
  if (loaded) return loaded;
  const data = createRequire(import.meta.url)('./equivalence-table.json') as Record<
    'groups' | 'accents',
    string
  >;
  const groups = new Map<number, number[]>();
  for (const members of data.groups.split(' ')) {
    const group = Array.from(members, (member) => member.codePointAt(0)!);
    for (const code of group) groups.set(code, group);
  }
  return (loaded = { groups, accents: new Set(data.accents) });
}

/** Every character equivalent to this one, itself included, the plainest first. */
export function equivalents(code: number): readonly number[] {
  return table().groups.get(code) ?? [code];
}

/** The plainest equivalent: `e` for `Ě`. */
export function plainest(code: number): number {
  if (code < 0x80) return code >= 0x41 && code <= 0x5a ? code + 0x20 : code;
  return table().groups.get(code)?.[0] ?? code;
}

// Marks, and the Hangul vowels and finals that join the letter before them.
const COMBINING = /[\p{M}\u1161-\u1175\u11a8-\u11c2]/u;

/** No character below this one combines. */
export const FIRST_COMBINING = 0x300;

const UNTESTED = 0;
const COMBINES = 1;
const STANDS_ALONE = 2;
const combining = new Uint8Array(0x110000);

export function isCombining(code: number): boolean {
  if (code < FIRST_COMBINING) return false;
  if (combining[code] === UNTESTED)
    combining[code] = COMBINING.test(String.fromCodePoint(code)) ? COMBINES : STANDS_ALONE;
  return combining[code] === COMBINES;
}

const widthAt = (text: string, at: number): number => widthOf(text.codePointAt(at)!);

/** In string indices. No file name has a longer one, and sorting the marks takes quadratic time. */
const LONGEST_CLUSTER = 256;

/** Where the character at `start` ends, with the marks that follow it. */
function clusterEnd(text: string, start: number): number {
  let end = start + widthAt(text, start);
  const limit = Math.min(text.length, start + LONGEST_CLUSTER);
  while (end < limit && isCombining(text.codePointAt(end)!)) end += widthAt(text, end);
  return end;
}

/**
 * Composes each letter with its marks, and drops the accents left over. Only such clusters are
 * normalised: NFC over the whole text would also turn the Greek question mark into an ASCII `;`.
 */
export function compose(text: string): string {
  let composed = '';
  let copied = 0;
  for (let start = 0, end; start < text.length; start = end) {
    end = clusterEnd(text, start);
    if (end === start + widthAt(text, start) && !isCombining(text.codePointAt(start)!)) continue;
    composed += text.slice(copied, start) + composeCluster(text, start, end);
    copied = end;
  }
  return composed + text.slice(copied);
}

const MAX_REMEMBERED = 4096;
/** By their two UTF-16 units: most clusters are one letter and one accent, and normalising is slow. */
const pairs = new Map<number, string>();

function composeCluster(text: string, start: number, end: number): string {
  const key = end - start === 2 ? (text.charCodeAt(start) << 16) | text.charCodeAt(start + 1) : undefined;
  let composed = key === undefined ? undefined : pairs.get(key);
  if (composed !== undefined) return composed;

  const { accents } = table();
  composed = '';
  for (const character of text.slice(start, end).normalize('NFC'))
    if (!accents.has(character)) composed += character;
  if (pairs.size === MAX_REMEMBERED) pairs.clear();
  if (key !== undefined) pairs.set(key, composed);
  return composed;
}

/** A surrogate, for where there is no one character to give. */
export const NOT_ONE = 0xd800;
let marked: Uint16Array | undefined;

/** What `compose` makes of an ASCII character and one from U+0300 to U+037F, or `NOT_ONE`. */
export function composePair(base: number, mark: number): number {
  marked ??= new Uint16Array(0x80 * 0x80);
  return (marked[(base << 7) | (mark & 0x7f)] ||= onlyUnitOf(compose(String.fromCharCode(base, mark))));
}

const onlyUnitOf = (text: string): number => (text.length === 1 ? text.charCodeAt(0) : NOT_ONE);

// lf's option hiddenfiles: wildcards with `:` between them, of which the last that matches decides.
// Our wildcards follow the user's own, name whole paths, and only say where the rules depart from hiding dotfiles.
import { dirname, join } from 'node:path';
import type { PathQueries } from '../../editing/paths/path-queries.js';
import { encodeText } from '../../matcher/unicode/text.js';
import {
  exactly,
  isDotfile,
  listingOf,
  patternsToHide,
  type Limits,
  type Listing,
  type Pattern,
} from './listing.js';

/** Stands between the user's wildcards and ours. No name matches it. */
const BORDER = 'tde-hidden/';
/** A wildcard cannot contain `:`, but can say "no other character". */
const COLON = '[^\x01-9;-\u{10ffff}]';
/** lf's server drops a line of 64 KiB. */
const MAX_BYTES = 60_000;

/** lf tries each wildcard on each name several times while it sorts, and meanwhile takes no key. */
const limitsFor = (entries: number): Limits => ({
  patterns: Math.min(400, Math.max(16, Math.floor(200_000 / entries))),
  wildcards: Infinity,
  allowsExceptions: true,
});

const literal = (text: string): string => text.replace(/[*?[\\]/g, '\\$&').replaceAll(':', COLON);

/** In ASCII, on one line. lf reads all the digits after a backslash, so a digit after an escape is escaped too. */
function quoteForLf(text: string): string {
  let quoted = '';
  let isEscaped = false;
  for (const byte of encodeText(text)) {
    const character = String.fromCharCode(byte);
    isEscaped = /[^ -~]|["\\]/.test(character) || (isEscaped && /\d/.test(character));
    quoted += isEscaped ? `\\${byte.toString(8)}` : character;
  }
  return `"${quoted}"`;
}

/** Each item is one wildcard followed by its exceptions, so that a list which is too long never parts the two. */
async function wildcardsOf(queries: PathQueries, listing: Listing, limits: Limits): Promise<string[]> {
  const { folder, hidden, shown } = listing;
  const inside = literal(join(folder, '/'));
  const word = (patterns: Pattern[], sign: string, opposite: string): string[] =>
    patterns.map(({ start, end, except }) =>
      [
        sign + inside + literal(start) + (end === undefined ? '' : `*${literal(end)}`),
        ...except.map((name) => opposite + inside + literal(name)),
      ].join(':'),
    );
  const toHide = hidden.filter((name) => !isDotfile(name));
  return [
    ...word(await patternsToHide(queries, listing, toHide, limits), '', '!'),
    ...word(shown.filter(isDotfile).slice(0, limits.patterns).map(exactly), '!', ''),
  ];
}

/** For the folder and the column to its left. Nothing if `current`, the option's value, is right already. */
export async function commandForLf(queries: PathQueries, folder: string, current: string): Promise<string> {
  const folders = [...new Set([folder, dirname(folder)])];
  const listings = await Promise.all(folders.map((path) => listingOf(queries, path)));
  const entries = listings.reduce((sum, { hidden, shown }) => sum + hidden.length + shown.length, 0);
  const [users] = current.split(`:${BORDER}:`);
  let bytes = quoteForLf(users).length;
  const ours = (
    await Promise.all(listings.map((listing) => wildcardsOf(queries, listing, limitsFor(entries))))
  )
    .flat()
    .filter((wildcards) => (bytes += quoteForLf(wildcards).length) <= MAX_BYTES);
  const value = (ours.length > 0 ? [users, BORDER, ...ours] : [users]).join(':');
  return value === current ? '' : `set hiddenfiles ${quoteForLf(value)}`;
}

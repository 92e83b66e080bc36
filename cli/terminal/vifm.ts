// vifm's :filter, as one POSIX regular expression over whole paths, so that the filter hides nothing in other folders.
import { dirname, join } from 'node:path';
import type { PathQueries } from '../../editing/paths/path-queries.js';
import { isDotfile, listingOf, patternsToHide } from './listing.js';

/** The C library takes seconds for an expression with many thousand names, or with a few hundred wildcards. */
const LIMITS = { patterns: 3000, wildcards: 32, allowsExceptions: false };
/** On vifm's command line, a bare `|` would start the next command. */
const OR = '\\|';
const ANY = '[^/]*';

/** vifm looks for the end of the expression at a blank that is not escaped. */
const literal = (text: string): string =>
  text.replace(/[\\[\](){}+*^$.? \t-\r]/g, '\\$&').replaceAll('|', `[${OR}]`);

/** vifm's macro %d escapes a path for a shell. */
const unescaped = (folder: string): string =>
  folder.replace(/\\(.)|"(\n)"/gs, (_, sign?: string, lineEnd?: string) => sign ?? lineEnd!);

/** Nothing if the rules hide just the dotfiles here. */
export async function commandForVifm(
  queries: PathQueries,
  escapedFolder: string,
  cpoptions: string,
): Promise<string> {
  const listing = await listingOf(queries, unescaped(escapedFolder));
  const { folder, hidden, shown } = listing;
  // To show one dotfile, vifm has to show them all, and the filter has to hide the others.
  const showsDotfiles = shown.some(isDotfile);
  const toHide = showsDotfiles ? hidden : hidden.filter((name) => !isDotfile(name));
  const names = (await patternsToHide(queries, listing, toHide, LIMITS)).map(
    ({ start, end }) => literal(start) + (end === undefined ? '' : ANY + literal(end)),
  );
  if (names.length === 0 && !showsDotfiles) return '';
  // vifm spells an entry of the root with two slashes.
  const inside = (path: string): string => `${literal(join(path, '/'))}+`;
  const paths = [
    ...(names.length > 0 ? [`${inside(folder)}(${names.join(OR)})`] : []),
    // A tree, or the columns at the sides, would show the dotfiles of other folders too.
    ...(showsDotfiles ? [`${inside(folder)}[^/].*/\\.${ANY}`] : []),
    ...(showsDotfiles && folder !== '/' ? [`${inside(dirname(folder))}\\.${ANY}`] : []),
  ];
  return [
    'let $TDE_HIDDEN_FILTERS = 1',
    // vifm would save our filter and the option dotfiles when it ends, and restore both as the user's own choice.
    'set vifminfo-=state',
    ...(showsDotfiles ? ['setlocal dotfiles'] : []),
    // The flag f of cpoptions swaps the meanings of :filter and :filter!.
    `filter${cpoptions.includes('f') ? '' : '!'} //^(${paths.join(OR)})/?$//I`,
  ].join(' | ');
}

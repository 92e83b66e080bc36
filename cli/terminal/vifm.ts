// vifm's :filter, as one POSIX regular expression over whole paths, so that the filter hides nothing in other folders.
import { dirname, join } from 'node:path';
import { groupNames } from '../../editing/files/name-groups.js';
import type { PathQueries } from '../../editing/paths/path-queries.js';
import { isDotfile, listingOf } from './listing.js';

/** The C library takes seconds for an expression with many thousand names, or with a few hundred wildcards. */
const LIMITS = { oneByOne: 1000, patterns: 3000, wildcards: 32, allowsExceptions: false };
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
  const { folder, hidden, shown } = await listingOf(queries, unescaped(escapedFolder));
  // To show one dotfile, vifm has to show them all, and the filter has to hide the others.
  const showsDotfiles = shown.some(isDotfile);
  const toHide = showsDotfiles ? hidden : hidden.filter((name) => !isDotfile(name));
  // No wildcard of the C library matches a byte that is not UTF-8.
  const isOdd = (name: string): boolean => /\p{Cs}/u.test(name);
  const groups = [
    ...groupNames(
      toHide.filter((name) => !isOdd(name)),
      shown,
      LIMITS,
    ),
    ...groupNames(toHide.filter(isOdd), shown, { ...LIMITS, patterns: 1000, wildcards: 0 }),
  ];
  if (groups.length === 0 && !showsDotfiles) return '';
  const names = groups.map(
    ({ start, end }) => literal(start) + (end === undefined ? '' : ANY + literal(end)),
  );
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
    // Or the next start would take our filter, and the dotfiles that we show, for the user's own choice.
    'set vifminfo-=state',
    ...(showsDotfiles ? ['setlocal dotfiles'] : []),
    // The flag f swaps the meanings of :filter and :filter!.
    `filter${cpoptions.includes('f') ? '' : '!'} //^(${paths.join(OR)})/?$//I`,
  ].join(' | ');
}

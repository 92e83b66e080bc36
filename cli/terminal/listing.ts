// terminal/ words a folder's verdicts in the languages of lf and vifm, for the scripts of plugins/terminal/.
import type { PathQueries } from '../../editing/paths/path-queries.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';

export interface Listing {
  readonly folder: string;
  readonly hidden: readonly string[];
  readonly shown: readonly string[];
}

export const isDotfile = (name: string): boolean => name[0] === '.';

/** A folder that cannot be read has no entries. */
export async function listingOf(queries: PathQueries, folder: string): Promise<Listing> {
  const entries = await queries.list(rawPathOf(folder)).catch(() => []);
  const names = (isHidden: boolean): string[] =>
    entries.filter(({ hidden }) => hidden === isHidden).map(({ name }) => textOf(name));
  return { folder, hidden: names(true), shown: names(false) };
}

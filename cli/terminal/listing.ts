// terminal/ words a folder's verdicts in the languages of lf and vifm, for the scripts of plugins/terminal/.
import { join } from 'node:path';
import type { PathQueries } from '../../editing/paths/path-queries.js';
import { shapeOf } from '../../editing/rules/shapes.js';
import { isWellFormed } from '../../matcher/unicode/text.js';
import { ruleIn } from '../../policy/model/reasons.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';

export interface Listing {
  readonly folder: string;
  readonly hidden: readonly string[];
  readonly shown: readonly string[];
}

/** The names that begin and end like this. With no `end`, the one name `start`. */
export interface Pattern {
  readonly start: string;
  readonly end?: string;
  /** Names of the folder that fit the pattern, and are shown all the same. */
  readonly except: readonly string[];
}

/** lf and vifm try every pattern on every name, so they can take only so many. */
export interface Limits {
  /** Exact names and exceptions count as patterns too. */
  readonly patterns: number;
  readonly wildcards: number;
  readonly allowsExceptions: boolean;
}

export const exactly = (name: string): Pattern => ({ start: name, except: [] });

export const isDotfile = (name: string): boolean => name[0] === '.';

/** A folder that cannot be read has no entries. */
export async function listingOf(queries: PathQueries, folder: string): Promise<Listing> {
  const entries = await queries.list(rawPathOf(folder)).catch(() => []);
  const names = (isHidden: boolean): string[] =>
    entries.filter(({ hidden }) => hidden === isHidden).map(({ name }) => textOf(name));
  return { folder, hidden: names(true), shown: names(false) };
}

/**
 * The wildcards such as `*.o` and `tmp*` by which rules hide these names. A rule that needs a neighbour or a folder
 * gives none, since its wildcard would also hide a new file that the rule leaves alone.
 */
async function wildcardsOfRules(
  queries: PathQueries,
  folder: string,
  names: readonly string[],
): Promise<Pattern[]> {
  const explanations = await queries.explain(names.map((name) => rawPathOf(join(folder, name))));
  return [...new Set(explanations)].flatMap((why) => {
    const rule = ruleIn(why);
    if (!rule?.expectMatch || rule.beside !== undefined || rule.files === 'folders' || rule.place === 'path')
      return [];
    const { kind, texts } = shapeOf(rule);
    if (kind === 'ends') return texts.map((end) => ({ start: '', end, except: [] }));
    return kind === 'starts' ? texts.map((start) => ({ start, end: '', except: [] })) : [];
  });
}

/** Exact names if they fit. Otherwise the rules' own wildcards stand for some, and the names beyond the limit stay visible. */
export async function patternsToHide(
  queries: PathQueries,
  { folder, shown }: Listing,
  names: readonly string[],
  limits: Limits,
): Promise<Pattern[]> {
  if (names.length <= limits.patterns) return names.map(exactly);
  const wildcards: Pattern[] = [];
  let left = names;
  let room = limits.patterns;
  for (const { start, end = '' } of await wildcardsOfRules(queries, folder, names)) {
    if (wildcards.length >= limits.wildcards) break;
    const fits = (name: string): boolean => name.startsWith(start) && name.endsWith(end);
    // No wildcard of the C library matches a byte that is not UTF-8.
    const others = left.filter((name) => !fits(name) || !isWellFormed(name));
    const except = shown.filter(fits);
    const cost = 1 + except.length;
    if (cost > room || cost >= left.length - others.length || (cost > 1 && !limits.allowsExceptions))
      continue;
    wildcards.push({ start, end, except });
    left = others;
    room -= cost;
  }
  return [...wildcards, ...left.slice(0, room).map(exactly)];
}

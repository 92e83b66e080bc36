// What a change of the rules does to a folder.
import type { RawPath } from '../../files/raw-path.js';
import { shown } from '../output.js';
import type { PathQueries } from '../paths/path-queries.js';

export interface Effect {
  readonly folder: RawPath;
  readonly entries: number;
  /** The names whose verdict changes. */
  readonly hides: readonly RawPath[];
  readonly shows: readonly RawPath[];
}

/** Call it before the change, and what it returns after. Rejects if the folder cannot be listed. */
export async function observeEffect(
  queries: PathQueries,
  folder: RawPath,
): Promise<(later?: PathQueries) => Promise<Effect>> {
  const { names, paths } = await queries.entriesOf(folder);
  const before = await queries.hidden(paths);
  return async (later = queries) => {
    const after = await later.hidden(paths);
    const [hides, shows] = [1, -1].map((step) => names.filter((_, i) => after[i] - before[i] === step));
    return { folder, entries: names.length, hides, shows };
  };
}

const MOST_NAMES = 8;

export function describeEffect(effect: Effect, verb: 'hides' | 'shows', isDone: boolean): string[] {
  const changed = effect[verb];
  const start = `In ${shown(effect.folder) === '.' ? 'this folder' : shown(effect.folder)} it`;
  const would = `would ${verb.slice(0, -1)}`;
  if (changed.length === 0) return [`${start} ${isDone ? verb : would} nothing more.`];
  const count = `${changed.length} of ${effect.entries} entries:`;
  if (!isDone) return [`${start} ${would} ${count}`, ...changed.map((name) => `  ${shown(name)}`)];
  const more = changed.length > MOST_NAMES ? `, and ${changed.length - MOST_NAMES} more` : '';
  return [`${start} now ${verb} ${count} ${changed.slice(0, MOST_NAMES).map(shown).join(', ')}${more}`];
}

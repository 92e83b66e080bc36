// What a new rule does to a folder, for whoever is watching.
import type { RawPath } from '../../files/raw-path.js';
import { shown } from '../output.js';
import type { PathQueries } from '../paths/path-queries.js';

const MOST_NAMES = 8;

/** Call it before the change, and what it returns after. A folder that cannot be listed gets no words. */
export async function observeEffect(
  queries: PathQueries,
  folder: RawPath,
  verb: 'hides' | 'shows',
): Promise<() => Promise<string[]>> {
  const entries = await queries.entriesOf(folder).catch(() => undefined);
  if (!entries) return () => Promise.resolve([]);
  const before = await queries.hidden(entries.paths);
  return async () => {
    const after = await queries.hidden(entries.paths);
    const changed = entries.names.filter((_, i) => after[i] !== before[i]);
    const place = shown(folder) === '.' ? 'this folder' : shown(folder);
    if (changed.length === 0) return [`In ${place} it ${verb} nothing more.`];
    const names = changed.slice(0, MOST_NAMES).map(shown).join(', ');
    const more = changed.length > MOST_NAMES ? `, and ${changed.length - MOST_NAMES} more` : '';
    return [
      `In ${place} it now ${verb} ${changed.length} of ${entries.names.length} entries: ${names}${more}`,
    ];
  };
}

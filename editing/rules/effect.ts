// What a change of the rules does to a folder.
import type { RawPath } from '../../files/raw-path.js';
import type { Trial } from '../../policy/rules/rules-in-force.js';
import { PathQueries } from '../paths/path-queries.js';
import type { Service } from '../service.js';
import { valuesAfter, type States } from './lists.js';

export interface Effect {
  readonly folder: RawPath;
  readonly entries: number;
  /** The names whose verdict changes. */
  readonly hides: readonly RawPath[];
  readonly shows: readonly RawPath[];
}

/** Call it before the change, and call what it returns afterwards. Rejects if the folder cannot be listed. */
export async function observeEffect(
  service: Service,
  folder: RawPath,
): Promise<(later?: Service) => Promise<Effect>> {
  const queries = new PathQueries(service);
  const { names, paths } = await queries.entriesOf(folder);
  const before = await queries.hidden(paths);
  return async (later = service) => {
    const after = await new PathQueries(later).hidden(paths);
    const [hides, shows] = [1, -1].map((step) => names.filter((_, i) => after[i] - before[i] === step));
    return { folder, entries: names.length, hides, shows };
  };
}

/** What each of the trials would change. They start from the service's own values, as its files may not be ours. */
export async function predictEffects(
  service: Service,
  states: States,
  trials: readonly Trial[],
  folder: RawPath,
): Promise<Effect[]> {
  const now = valuesAfter(states, {});
  const observer = await observeEffect(await service.openTrial(now), folder);
  return Promise.all(trials.map(async (trial) => observer(await service.openTrial({ ...now, ...trial }))));
}

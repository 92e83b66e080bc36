// What the sets, or one change of the rules, would hide below a folder.
import { childOf, parentOf, type RawPath } from '../../files/raw-path.js';
import type { Listing } from '../../files/read-names.js';
import { SET_NAMES, setNamesIn, type SetName } from '../../policy/model/rule-sets.js';
import { readStates, valuesAfter, type RuleChange } from '../rules/lists.js';
import type { Service } from '../service.js';
import { walk, type Walked, type WalkOptions } from './walk.js';

const MAX_EXAMPLES = 5;

/** Counts entries, and keeps the first few as examples. */
export class Tally {
  count = 0;
  readonly examples: RawPath[] = [];

  add(folder: RawPath, name: RawPath): void {
    const { examples } = this;
    if (++this.count <= MAX_EXAMPLES) return void examples.push(childOf(folder, name));
    // Examples from several folders tell more, so a new folder takes the place of a folder's second example.
    if (this.count > 1000 * MAX_EXAMPLES) return;
    const folders = examples.map(parentOf);
    const repeated = folders.map((other, i) => folders.indexOf(other) < i).lastIndexOf(true);
    if (repeated < 0 || folders.includes(folder)) return;
    examples.splice(repeated, 1);
    examples.push(childOf(folder, name));
  }
}

function forEachEntry(listings: readonly Listing[], tallyOf: (index: number) => Tally | undefined): void {
  let index = 0;
  for (const { path, names } of listings) for (const name of names) tallyOf(index++)?.add(path, name);
}

export interface Survey extends Walked {
  readonly sets: readonly { readonly name: SetName; readonly on: boolean; readonly found: Tally }[];
}

/** An entry that one of the user's own rules hides or shows does not count for a set. */
export async function surveySets(
  service: Service,
  folder: RawPath,
  options: WalkOptions<Survey>,
): Promise<Survey> {
  const states = await readStates(service);
  const trial = await service.openTrial({ ...valuesAfter(states, {}), ruleSets: SET_NAMES.join() });
  const on = setNamesIn(states.ruleSets.value);
  const sets = SET_NAMES.map((name) => ({ name, on: on.includes(name), found: new Tally() }));
  const tallies = new Map<string | undefined, Tally>(sets.map(({ name, found }) => [name, found]));
  const visit = async (listings: readonly Listing[]): Promise<Uint8Array> => {
    const judged = await trial.judge(listings);
    forEachEntry(listings, (i) => (judged.hidden[i] === 1 ? tallies.get(judged.sets[i]) : undefined));
    return judged.hidden;
  };
  const onProgress = (walked: Walked): void => options.onProgress?.({ ...walked, sets });
  return { ...(await walk(service, folder, visit, { ...options, onProgress })), sets };
}

export interface Consequences extends Walked {
  readonly hides: Tally;
  readonly shows: Tally;
}

export async function surveyChange(
  service: Service,
  change: RuleChange,
  folder: RawPath,
  options: WalkOptions<Consequences>,
): Promise<Consequences> {
  const states = await readStates(service);
  const now = await service.openTrial(valuesAfter(states, {}));
  const later = await service.openTrial(valuesAfter(states, change));
  const tallies = { hides: new Tally(), shows: new Tally() };
  const visit = async (listings: readonly Listing[]): Promise<Uint8Array> => {
    const { hidden: before } = await now.judge(listings);
    const { hidden: after } = await later.judge(listings);
    forEachEntry(listings, (i) =>
      before[i] === after[i] ? undefined : after[i] === 1 ? tallies.hides : tallies.shows,
    );
    return before.map((isHidden, i) => isHidden | after[i]);
  };
  const onProgress = (walked: Walked): void => options.onProgress?.({ ...walked, ...tallies });
  return { ...(await walk(service, folder, visit, { ...options, onProgress })), ...tallies };
}

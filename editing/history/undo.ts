// Takes a change back by its meaning, so that what others have changed since stays.
import { SaveError } from '../../config/save.js';
import { Refusal } from '../refusal.js';
import type { Service } from '../service.js';
import { withHistory, type Change, type Step } from './history-file.js';
import { bytesBefore, ListError, placeAt, type Place } from './places.js';

/** Why a change can never be taken back. `place` is a key, or the path of a `.hidden`. */
export type Obstacle =
  | { readonly kind: 'too large' | 'folder has gone' | 'changed since'; readonly place: string }
  | { readonly kind: 'cannot change'; readonly place: string; readonly problem: string };

export interface Undone {
  readonly words: string;
  /** The change has been passed over. */
  readonly obstacle?: Obstacle;
  /** What another undo would take back. */
  readonly next?: string;
}

async function hasEffect(place: Place, step: Step): Promise<boolean> {
  const { bytes, items } = await place.read();
  if (bytesBefore(step, bytes)) return true;
  const present = new Set(items);
  return (
    items !== undefined &&
    (step.added.some((item) => present.has(item)) || step.removed.some((item) => !present.has(item)))
  );
}

/** A fault that may pass, such as a full disk, is thrown. A second try then goes on with the steps that are left. */
export async function takeBack(service: Service, { tdeHome, steps }: Change): Promise<Obstacle | undefined> {
  const placeOf = (step: Step): Place => placeAt(step.place, tdeHome);
  const lost = steps.find(({ added, removed, spelling }) => !spelling && added.length + removed.length === 0);
  if (lost) return { kind: 'too large', place: placeOf(lost).name };
  const gone = steps.map(placeOf).find(({ isThere }) => !isThere);
  if (gone) return { kind: 'folder has gone', place: gone.name };
  const effects = await Promise.all(steps.map((step) => hasEffect(placeOf(step), step)));
  if (!effects.includes(true)) return { kind: 'changed since', place: placeOf(steps[0]).name };
  try {
    for (; steps.length > 0; steps.pop())
      if (effects[steps.length - 1]) await placeOf(steps.at(-1)!).takeBack(steps.at(-1)!);
  } catch (error) {
    if (!(error instanceof ListError || (error instanceof SaveError && error.code === 'Locked'))) throw error;
    return { kind: 'cannot change', place: placeOf(steps.at(-1)!).name, problem: error.message };
  } finally {
    await service.call('reload');
  }
  return undefined;
}

/** The last change, or the one with this id. Either way, it leaves the history. */
export function undo(service: Service, id?: string): Promise<Undone> {
  return withHistory(async ({ changes }) => {
    const index = changes.map((change) => id === undefined || change.id === id).lastIndexOf(true);
    if (index < 0) throw new Refusal({ kind: 'nothing to undo' });
    const obstacle = await takeBack(service, changes[index]);
    const [{ words }] = changes.splice(index, 1);
    return { words, obstacle, next: changes.at(-1)?.words };
  });
}

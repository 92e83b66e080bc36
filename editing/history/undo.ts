// Takes a change back by its meaning, so that what others have changed since stays.
import { isKey } from '../../config/keys.js';
import { SaveError } from '../../config/save.js';
import { listIn } from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import { rawPathOf } from '../../policy/path-text.js';
import { isOnDisk } from '../paths/paths.js';
import { Refusal } from '../refusal.js';
import type { Service } from '../service.js';
import { withHistory, type Change, type Step } from './history-file.js';
import { takeBackInEntry, takeBackInList } from './places.js';

/** Why a change, or a step of it, can never be taken back. `list` is the path of a `.hidden`. */
export type Obstacle =
  | { readonly kind: 'damaged' | 'too large' | 'not in force' }
  | { readonly kind: 'locked'; readonly problem: string }
  | { readonly kind: 'folder has gone'; readonly list: string }
  | { readonly kind: 'cannot change'; readonly list: string; readonly problem: string };

export interface Outcome {
  /** Some of the change has been taken back. With no obstacles, all of it has. */
  readonly isTakenBack: boolean;
  readonly obstacles: readonly Obstacle[];
}

const isInList = ({ place }: Step): boolean => !isKey(place);
/** `hide` sets these switches when it writes the first `.hidden`, and later lines need them too. */
const isSwitchForLists = ({ place }: Step): boolean =>
  place === 'readDotHidden' || place === 'dotHiddenWildcards';

/** Says whether the step was in force, or what is in its way. */
async function takeBackStep(step: Step, tdeHome: string): Promise<boolean | Obstacle> {
  if (isKey(step.place))
    return takeBackInEntry(step.place, tdeHome, step).catch((error: unknown): Obstacle => {
      if (error instanceof SyntaxError) return { kind: 'damaged' };
      if (error instanceof SaveError && error.code === 'Locked')
        return { kind: 'locked', problem: error.message };
      throw error;
    });
  const folder = rawPathOf(step.place);
  if (!isOnDisk(folder.concat('/'))) return { kind: 'folder has gone', list: listIn(folder) };
  const { wasInForce, problem } = await takeBackInList(step);
  return problem ? { kind: 'cannot change', list: listIn(folder), problem } : wasInForce;
}

/** A fault that may pass, such as a full disk, is thrown. A second try then passes over the steps that are done. */
export async function takeBack(service: Service, { tdeHome, steps }: Change): Promise<Outcome> {
  const refusal = (kind: 'damaged' | 'too large' | 'not in force') => ({
    isTakenBack: false,
    obstacles: [{ kind }],
  });
  if (steps.length === 0) return refusal('damaged');
  if (steps.some(({ added, removed, spelling }) => !spelling && added.length + removed.length === 0))
    return refusal('too large');
  const obstacles: Obstacle[] = [];
  let isTakenBack = false;
  const lastFirst = steps.slice().reverse();
  try {
    for (const step of [...lastFirst.filter(isInList), ...lastFirst.filter((other) => !isInList(other))]) {
      if (isSwitchForLists(step) && obstacles.some(({ kind }) => kind === 'cannot change')) continue;
      const result = await takeBackStep(step, tdeHome);
      if (typeof result === 'boolean') isTakenBack ||= result;
      else obstacles.push(result);
    }
  } finally {
    await service.call('reload');
  }
  return isTakenBack || obstacles.length > 0 ? { isTakenBack, obstacles } : refusal('not in force');
}

/** Takes back the last change, or the change with this id. Either way, that change leaves the history. */
export function undo(service: Service, id?: string): Promise<Outcome & { words: string; next?: string }> {
  return withHistory(async ({ changes }) => {
    const index = changes.map((change) => id === undefined || change.id === id).lastIndexOf(true);
    if (index < 0) throw new Refusal({ kind: 'nothing to undo' });
    const change = changes[index];
    // The switches stay on for a later change that needs them, and go off when that change is taken back.
    const heir = changes
      .slice(index + 1)
      .find(({ steps }) => steps.some(isInList) || steps.some(isSwitchForLists));
    const bequest = heir && change.steps.some(isInList) ? change.steps.filter(isSwitchForLists) : [];
    const steps = change.steps.filter((step) => !bequest.includes(step));
    const outcome = await takeBack(service, { ...change, steps });
    heir?.steps.unshift(...bequest);
    changes.splice(index, 1);
    return { ...outcome, words: change.words, next: changes.at(-1)?.words };
  });
}

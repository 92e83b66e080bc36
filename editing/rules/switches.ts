// The ready-made sets, and the switches for `.hidden` and for git.
import type { ListKey } from '../../config/keys.js';
import { isSetName, setNamesIn } from '../../policy/model/rule-sets.js';
import { Refusal } from '../refusal.js';
import type { Service } from '../service.js';
import { readState, type States } from './lists.js';

/** The value of ruleSets afterwards. A name that this release does not know stays, unless it is switched off. */
export function withSets(value: string, names: readonly string[], isOn: boolean): string {
  const stored = setNamesIn(value);
  const name = names.find((given) => !isSetName(given) && (isOn || !stored.includes(given)));
  if (name !== undefined) throw new Refusal({ kind: 'unknown set', name });
  return (isOn ? [...new Set([...stored, ...names])] : stored.filter((other) => !names.includes(other))).join(
    ',',
  );
}

export async function switchSets(service: Service, names: readonly string[], isOn: boolean): Promise<void> {
  const { value } = await readState(service, 'ruleSets');
  const changed = withSets(value, names, isOn);
  if (changed !== setNamesIn(value).join(',')) await service.call('setSetting', 'ruleSets', changed);
}

/** With `names`, the lines of a `.hidden` are no wildcards. */
export type DotHidden = 'on' | 'off' | 'names';
/** With `untracked`, what git tracks is shown. */
export type GitIgnore = 'on' | 'off' | 'untracked';

export const dotHiddenIn = ({ readDotHidden, dotHiddenWildcards }: States): DotHidden =>
  readDotHidden.value !== 'true' ? 'off' : dotHiddenWildcards.value === 'true' ? 'on' : 'names';

/** The key that says how each kind of list is read, and its value for the state that hides less than `on`. */
const NARROWING = {
  readDotHidden: { key: 'dotHiddenWildcards', narrow: false },
  readGitIgnore: { key: 'showGitTracked', narrow: true },
} as const;

/** If the narrowing key is locked, `on` leaves that key alone, and the narrower state is refused. */
async function switchList(service: Service, list: ListKey, state: DotHidden | GitIgnore): Promise<void> {
  const { key, narrow } = NARROWING[list];
  const { value, locked } = await readState(service, key);
  const wanted = String(state === 'on' ? !narrow : narrow);
  if (state !== 'off' && value !== wanted && !(state === 'on' && locked))
    await service.call('setSetting', key, wanted);
  await service.call('setSetting', list, String(state !== 'off'));
}

export const switchDotHidden = (service: Service, state: DotHidden): Promise<void> =>
  switchList(service, 'readDotHidden', state);

export const switchGitIgnore = (service: Service, state: GitIgnore): Promise<void> =>
  switchList(service, 'readGitIgnore', state);

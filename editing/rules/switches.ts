// The ready-made sets, and the switches for `.hidden` and for git.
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

export async function switchDotHidden(service: Service, state: DotHidden): Promise<void> {
  const { value, locked } = await readState(service, 'dotHiddenWildcards');
  if (state === 'names' ? value === 'true' : state === 'on' && value === 'false' && !locked)
    await service.call('setSetting', 'dotHiddenWildcards', String(state === 'on'));
  await service.call('setSetting', 'readDotHidden', String(state !== 'off'));
}

export async function switchGitIgnore(service: Service, state: GitIgnore): Promise<void> {
  const { value, locked } = await readState(service, 'showGitTracked');
  if (state === 'untracked' ? value === 'false' : state === 'on' && value === 'true' && !locked)
    await service.call('setSetting', 'showGitTracked', String(state === 'untracked'));
  await service.call('setSetting', 'readGitIgnore', String(state !== 'off'));
}

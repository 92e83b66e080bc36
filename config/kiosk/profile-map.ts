// The map of users and groups to kiosk profiles.
import { thisUser, type Groups } from '../accounts.js';
import { resolveEntry, type LoadedFile, type Setting } from '../cascade.js';
import { parseKdeglobals, type Document } from '../kdeglobals.js';
import type { Problem } from '../keys.js';
import { itemsOf } from './kiosk.js';
import type { Environment } from '../locations.js';

const GROUPS_OF_MAP = ['General', 'Users', 'Groups'] as const;

export interface Profiles {
  /** The strongest first. */
  readonly names: readonly string[];
  readonly lacksGroups: boolean;
}

export const DEFAULT_PROFILES: Profiles = { names: ['default'], lacksGroups: false };

const groupMeantBy = (group = ''): string | undefined =>
  GROUPS_OF_MAP.find((known) => known.toLowerCase() === group.trim().toLowerCase());

export const parseMap = (bytes: Buffer): Document =>
  parseKdeglobals(bytes, (group) => groupMeantBy(group) !== undefined);

export async function profilesIn(
  map: LoadedFile,
  env: Environment,
  groups: Groups,
  problems: Problem[],
): Promise<Profiles> {
  const user = map.document && thisUser();
  if (!user) return DEFAULT_PROFILES;
  for (const { group, line } of map.document.sections) {
    const meant = groupMeantBy(group);
    if (meant && meant !== group)
      problems.push({ file: map.path, line, message: `[${group}] is ignored. Write [${meant}].` });
  }
  const layers = [{ ...map, isUser: false }];
  const entry = (group: (typeof GROUPS_OF_MAP)[number], key: string): Setting =>
    resolveEntry({ layers, ignoresLocks: false }, group, key, env);

  const own = entry('Users', user.username);
  if (own.origin) return { names: itemsOf(own, problems), lacksGroups: false };

  const listed = entry('General', 'groups');
  const { groups: ours, failure } = await groups.among(itemsOf(listed, problems));
  if (failure) {
    const message = `cannot look up these groups (${failure}), so a profile may be missing.`;
    problems.push({ ...listed.origin!, message });
  }
  const names = ours.flatMap((group) => itemsOf(entry('Groups', group), problems));
  return { names: names.length > 0 ? names : DEFAULT_PROFILES.names, lacksGroups: failure !== undefined };
}

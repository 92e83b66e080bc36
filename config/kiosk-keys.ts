// The entries of kdeglobals that decide which files the cascade has.

export const DIRECTORIES = 'Directories';
export const RESTRICTIONS = 'KDE Resource Restrictions';

const OF_A_PROFILE = ['prefixes', 'dir_config'] as const;
const OF_DIRECTORIES = [...OF_A_PROFILE, 'userProfileMapFile', 'profileDirsPrefix', 'kioskAdmin'] as const;

export type KioskKey = (typeof OF_DIRECTORIES)[number] | 'config';

export const groupOfProfile = (profile: string): string => `${DIRECTORIES}-${profile}`;

/** The group as TDE spells it, also for a near miss. */
export function kioskGroupMeantBy(group: string): string | undefined {
  const name = group.trim();
  if (/^[kt]de resource restrictions$/i.test(name)) return RESTRICTIONS;
  return /^directories(-|$)/i.test(name) ? DIRECTORIES + name.slice(DIRECTORIES.length) : undefined;
}

export function kioskKeysOf(group: string): readonly KioskKey[] {
  if (group === RESTRICTIONS) return ['config'];
  return group === DIRECTORIES ? OF_DIRECTORIES : OF_A_PROFILE;
}

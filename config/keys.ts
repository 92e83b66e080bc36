// The entries of kdeglobals that are ours.

export const KEYS = {
  globalHiddenFileSpec: { group: 'General', fallback: 'wc=\t.*' },
  shownFileSpec: { group: 'HiddenFiles', fallback: '' },
  hiddenDirectorySpec: { group: 'HiddenFiles', fallback: '' },
  hiddenPathSpec: { group: 'HiddenFiles', fallback: '' },
  hiddenPlainFileSpec: { group: 'HiddenFiles', fallback: '' },
  shownPathSpec: { group: 'HiddenFiles', fallback: '' },
  hiddenDirectoryPathSpec: { group: 'HiddenFiles', fallback: '' },
  hiddenPlainFilePathSpec: { group: 'HiddenFiles', fallback: '' },
  readDotHidden: { group: 'HiddenFiles', fallback: 'false' },
  readGitIgnore: { group: 'HiddenFiles', fallback: 'false' },
  dotHiddenWildcards: { group: 'HiddenFiles', fallback: 'true' },
} as const;

export type Key = keyof typeof KEYS;
/** The keys that are true or false. The others hold a spec. */
export type SwitchKey = { [K in Key]: (typeof KEYS)[K]['fallback'] extends `${boolean}` ? K : never }[Key];
/** Each switches a kind of per-folder list on. */
export type ListKey = Exclude<SwitchKey, 'dotHiddenWildcards'>;
export type SpecKey = Exclude<Key, SwitchKey>;

export const isSwitch = (key: Key): key is SwitchKey => ['true', 'false'].includes(KEYS[key].fallback);

/** Its rules are tried on whole paths, and not on names. */
export const isForPaths = (key = ''): boolean => key.endsWith('PathSpec');

export const ALL_KEYS = Object.keys(KEYS) as Key[];
export const SWITCH_KEYS = ALL_KEYS.filter(isSwitch);
export const LIST_KEYS = SWITCH_KEYS.filter((key) => key !== 'dotHiddenWildcards');
export const SPEC_KEYS = ALL_KEYS.filter((key) => !isSwitch(key));

/** As TDE spells its switches; `undefined` for anything else. */
export function parseSwitch(value: string): boolean | undefined {
  if (/^(true|on|yes|1)$/i.test(value)) return true;
  return /^(false|off|no|0|)$/i.test(value) ? false : undefined;
}

/** Something wrong with a file, or with one line of it. */
export interface Problem {
  readonly file: string;
  readonly line?: number;
  readonly message: string;
}

// The entries of kdeglobals that are ours.

export const KEYS = {
  globalHiddenFileSpec: { group: 'General', fallback: 'wc=\t.*' },
  shownFileSpec: { group: 'HiddenFiles', fallback: '' },
  hiddenDirectorySpec: { group: 'HiddenFiles', fallback: '' },
  hiddenPathSpec: { group: 'HiddenFiles', fallback: '' },
  hiddenPlainFileSpec: { group: 'HiddenFiles', fallback: '' },
  shownPathSpec: { group: 'HiddenFiles', fallback: '' },
  readDotHidden: { group: 'HiddenFiles', fallback: 'false' },
  readGitIgnore: { group: 'HiddenFiles', fallback: 'false' },
} as const;

export type Key = keyof typeof KEYS;
/** The keys that are true or false. The others hold a spec. */
export type SwitchKey = { [K in Key]: (typeof KEYS)[K]['fallback'] extends 'false' ? K : never }[Key];
export type SpecKey = Exclude<Key, SwitchKey>;

export const isSwitch = (key: Key): key is SwitchKey => KEYS[key].fallback === 'false';

export const ALL_KEYS = Object.keys(KEYS) as Key[];
export const SWITCH_KEYS = ALL_KEYS.filter(isSwitch);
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

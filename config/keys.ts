// The entries of kdeglobals that are ours. This is the only place that knows what each key means.

export type Action = 'hide' | 'show';
/** Which files a rule is for: all, only folders, or all but folders. */
export type FileKind = 'any' | 'folders' | 'others';

/** What the rules of one spec key have in common. */
export interface ListMeaning {
  readonly action: Action;
  readonly files: FileKind;
  /** What its patterns are matched against. */
  readonly subject: 'name' | 'path';
}

/** Exceptions are tried first. Within exceptions, and within all else, the lowest `precedence` decides. */
type Description = { readonly group: string; readonly fallback: string } & (
  | ({ readonly holds: 'spec'; readonly precedence: number } & ListMeaning)
  | {
      readonly holds: 'rules of any kind' | 'names of sets' | 'switch for a list';
      readonly precedence: number;
    }
  | { readonly holds: 'switch' }
);

const OURS = { group: 'HiddenFiles', fallback: '' } as const;
const SPEC = { ...OURS, holds: 'spec' } as const;

// prettier-ignore
export const KEYS = {
  globalHiddenFileSpec: { ...SPEC, action: 'hide', files: 'any', subject: 'name', precedence: 1, group: 'General', fallback: 'wc=\t.*' },
  shownFileSpec: { ...SPEC, action: 'show', files: 'any', subject: 'name', precedence: 2 },
  hiddenDirectorySpec: { ...SPEC, action: 'hide', files: 'folders', subject: 'name', precedence: 2 },
  hiddenPathSpec: { ...SPEC, action: 'hide', files: 'any', subject: 'path', precedence: 4 },
  hiddenPlainFileSpec: { ...SPEC, action: 'hide', files: 'others', subject: 'name', precedence: 3 },
  shownPathSpec: { ...SPEC, action: 'show', files: 'any', subject: 'path', precedence: 1 },
  hiddenDirectoryPathSpec: { ...SPEC, action: 'hide', files: 'folders', subject: 'path', precedence: 5 },
  hiddenPlainFilePathSpec: { ...SPEC, action: 'hide', files: 'others', subject: 'path', precedence: 6 },
  moreRules: { ...OURS, holds: 'rules of any kind', precedence: 7 },
  ruleSets: { ...OURS, holds: 'names of sets', precedence: 8 },
  readDotHidden: { ...OURS, holds: 'switch for a list', fallback: 'false', precedence: 9 },
  readGitIgnore: { ...OURS, holds: 'switch for a list', fallback: 'false', precedence: 10 },
  dotHiddenWildcards: { ...OURS, holds: 'switch', fallback: 'true' },
  showGitTracked: { ...OURS, holds: 'switch', fallback: 'false' },
} as const satisfies Record<string, Description>;

export type Key = keyof typeof KEYS;
type Content = Description['holds'];
type KeyHolding<C extends Content> = { [K in Key]: (typeof KEYS)[K]['holds'] extends C ? K : never }[Key];

export type SpecKey = KeyHolding<'spec'>;
/** The keys in which a rule can be stored. */
export type RuleKey = KeyHolding<'spec' | 'rules of any kind'>;
/** Each switches a kind of per-folder list on. */
export type ListKey = KeyHolding<'switch for a list'>;
/** The keys that are true or false. */
export type SwitchKey = KeyHolding<'switch' | 'switch for a list'>;

export const ALL_KEYS = Object.keys(KEYS) as Key[];

const keysHolding = <C extends Content>(...contents: C[]): KeyHolding<C>[] =>
  ALL_KEYS.filter((key): key is KeyHolding<C> => contents.includes(KEYS[key].holds as C));

export const SPEC_KEYS = keysHolding('spec');
export const RULE_KEYS = keysHolding('spec', 'rules of any kind');
export const LIST_KEYS = keysHolding('switch for a list');
export const SWITCH_KEYS = keysHolding('switch', 'switch for a list');

export const isKey = (name: unknown): name is Key => ALL_KEYS.includes(name as Key);
export const isSpecKey = (key: Key | undefined): key is SpecKey => SPEC_KEYS.includes(key as SpecKey);
export const isSwitch = (key: Key): key is SwitchKey => SWITCH_KEYS.includes(key as SwitchKey);

/** The one key that TDE's own code knows. */
export const TDE_KEY = 'globalHiddenFileSpec';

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

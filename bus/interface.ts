// bus/ speaks D-Bus: the connection, the wire format and this, the interface's one definition.
// The daemon's handlers, the client's calls and the introspection XML all derive from it.

export const BUS_NAME = 'org.trinitydesktop.HiddenFiles1';
export const INTERFACE = BUS_NAME;
export const OBJECT_PATH = '/org/trinitydesktop/HiddenFiles1';
export const PROPERTIES_INTERFACE = 'org.freedesktop.DBus.Properties';
export const INTROSPECTABLE_INTERFACE = 'org.freedesktop.DBus.Introspectable';
export const PEER_INTERFACE = 'org.freedesktop.DBus.Peer';

/** The bus itself, as the target of a call. */
export const BUS_DRIVER = {
  destination: 'org.freedesktop.DBus',
  path: '/org/freedesktop/DBus',
  interface: 'org.freedesktop.DBus',
} as const;

export type Dictionary = Record<string, string | number | boolean | string[]>;

/** Many paths in one buffer, with no string or object for each. */
export interface PathList {
  readonly bytes: Buffer;
  readonly count: number;
  /** The start and the end of each path in turn. */
  readonly bounds: Int32Array;
}

/** An `Explanation` in a row, with the empty string or 0 for what it lacks. `options` carries `set` and `neighbour`. */
export type Reason = [
  hidden: boolean,
  key: string,
  index: number,
  options: string,
  pattern: string,
  file: string,
  line: number,
];

interface Values {
  s: string;
  b: boolean;
  u: number;
  ay: Buffer;
  /** One byte for each. */
  ab: Uint8Array;
  as: PathList;
  au: ArrayLike<number>;
  'a(bsusssu)': Reason[];
  'a(ss)': [string, string][];
  'a{sv}': Dictionary;
}

/** Each as `name:type`. */
export type Arguments = readonly `${string}:${keyof Values}`[];

export interface Method {
  readonly in: Arguments;
  readonly out: Arguments;
  /** Refused on the system bus. */
  readonly changes?: true;
}

export const METHODS = {
  isHidden: { in: ['path:s'], out: ['hidden:b'] },
  areHidden: { in: ['paths:as'], out: ['hidden:ab', 'generation:u'] },
  areHiddenBytes: { in: ['paths:ay'], out: ['hidden:ay', 'generation:u'] },
  areHiddenBytesAt: { in: ['paths:ay', 'wanted:u'], out: ['hidden:ay', 'generation:u'] },
  classify: { in: ['folder:ay', 'names:ay'], out: ['verdicts:ay', 'generation:u'] },
  explain: { in: ['path:s'], out: ['explanation:a{sv}'] },
  explainBytes: { in: ['path:ay'], out: ['explanation:a{sv}'] },
  explainAll: { in: ['paths:ay'], out: ['reasons:a(bsusssu)', 'reason_of_path:au', 'generation:u'] },
  inspectFolder: { in: ['folder:ay', 'names:ay'], out: ['dot_hidden_lines:au', 'problems:s'] },
  followFolder: { in: ['folder:ay'], out: [] },
  unfollowFolder: { in: ['folder:ay'], out: [] },
  matchAny: { in: ['text:s'], out: ['matches:b'] },
  matchAll: { in: ['text:s'], out: ['matches:b'] },
  getMatchSpecString: { in: [], out: ['spec:s'] },
  getMatchSpecs: { in: [], out: ['rules:a(ss)'] },
  getSetting: { in: ['key:s'], out: ['setting:a{sv}'] },
  setMatchSpecString: { in: ['spec:s'], out: [], changes: true },
  setMatchSpecs: { in: ['rules:a(ss)'], out: [], changes: true },
  resetMatchSpecs: { in: [], out: [], changes: true },
  setSetting: { in: ['key:s', 'value:s'], out: [], changes: true },
  resetSetting: { in: ['key:s'], out: [], changes: true },
  addRule: { in: ['key:s', 'options:s', 'pattern:s'], out: [], changes: true },
  removeRule: { in: ['key:s', 'index:u'], out: [], changes: true },
  changeRules: { in: ['key:s', 'remove:a(ss)', 'add:a(ss)'], out: [], changes: true },
  reload: { in: [], out: ['generation:u'], changes: true },
} as const satisfies Record<string, Method>;

export const SIGNALS = {
  patternsChanged: ['spec:s', 'generation:u'],
  directoryChanged: ['directory:s', 'generation:u'],
} as const satisfies Record<string, Arguments>;

export const PROPERTIES = {
  Generation: 'u',
  Source: 's',
  Locked: 'b',
  LastError: 's',
  Warnings: 'as',
  Files: 'as',
  Version: 's',
} as const;

type ValuesOf<A extends Arguments> = {
  -readonly [I in keyof A]: A[I] extends `${string}:${infer Type extends keyof Values}`
    ? Values[Type]
    : never;
};

export type Member = keyof typeof METHODS;
export type In<M extends Member> = ValuesOf<(typeof METHODS)[M]['in']>;
export type Out<M extends Member> = ValuesOf<(typeof METHODS)[M]['out']>;
/** `caller` is the unique name of the connection that asks. A call from within the process has none. */
export type Handlers = {
  readonly [M in Member]: (...args: [...In<M>, caller?: string]) => Out<M> | Promise<Out<M>>;
};
export type Call = <M extends Member>(member: M, ...args: In<M>) => Promise<Out<M>>;
export type SignalEvents = { [S in keyof typeof SIGNALS]: ValuesOf<(typeof SIGNALS)[S]> };
export type Properties = {
  -readonly [P in keyof typeof PROPERTIES]: (Omit<Values, 'as'> & { as: string[] })[(typeof PROPERTIES)[P]];
};

export const SETTING_KEYS = [
  'globalHiddenFileSpec',
  'shownFileSpec',
  'hiddenDirectorySpec',
  'hiddenPathSpec',
  'hiddenPlainFileSpec',
  'shownPathSpec',
  'hiddenDirectoryPathSpec',
  'hiddenPlainFilePathSpec',
  'readDotHidden',
  'readGitIgnore',
  'dotHiddenWildcards',
  'moreRules',
  'ruleSets',
  'showGitTracked',
] as const;

export type SettingKey = (typeof SETTING_KEYS)[number];

/** The verdict on a path and, if a rule decided it, that rule. The default has no `file` and `line`. */
export type Explanation = {
  hidden: boolean;
  key?: SettingKey;
  /** From 0. */
  index?: number;
  options?: string;
  pattern?: string;
  file?: string;
  line?: number;
  /** The ready-made set that the rule belongs to. */
  set?: string;
  /** The entry of the same folder because of which the rule holds. */
  neighbour?: string;
};

/** The value in force for a key. `error` says why the files' value is not. */
export type SettingState = { value: string; locked: boolean; file?: string; line?: number; error?: string };

export const signatureOf = (args: readonly string[]): string =>
  args.map((arg) => arg.slice(arg.indexOf(':') + 1)).join('');

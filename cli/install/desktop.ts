// What each file of desktops/ says about the programs that one plugin serves.
import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { xdgHome, type Environment } from '../../config/locations.js';

export type DesktopFlag = 'gio' | 'tde' | 'qt' | 'menus';

export interface InstallOptions extends Partial<Readonly<Record<DesktopFlag, boolean>>> {
  readonly system?: boolean;
  readonly root?: string;
  /** Further flags for the compiler. */
  readonly flags?: readonly string[];
  /** The Node that the files name, and the package's folder, if they are not those that run now. */
  readonly runsWith?: readonly [node: string, folder: string];
}

export interface NewFile {
  readonly path: string;
  readonly content: Buffer | string;
  readonly isExecutable?: boolean;
  /** It is the user's own, with our part merged in. */
  readonly isMerged?: boolean;
}

/** Takes our part out of a file of the user's. Nothing, if it is ours alone. */
export type Unmerge = (bytes: Buffer) => Buffer | undefined;

export interface Status {
  readonly installed: boolean;
  /** Whether a program that is started with this environment uses it. */
  readonly active: boolean;
  readonly path?: string;
  /** The same in words, with the way out. It is not escaped for a terminal. */
  readonly summary: string;
}

export interface Desktop {
  readonly flag: DesktopFlag;
  /** As `status` calls the plugin. */
  readonly label: string;
  /** Completes "For … to obey". */
  readonly programs: string;
  /** Each with the name of its program. */
  readonly fileManagers: Readonly<Record<string, string>>;
  /** Whether any of them is on this machine. */
  isPresent(env: Environment): boolean;
  /** Builds them, in the order in which to write them. If it cannot, its error says what is missing. */
  files(options: InstallOptions): Promise<NewFile[]>;
  /** Those that may be there, in the order in which to remove them. */
  paths(options: InstallOptions): string[];
  /** The user's own files that it may have a part in. */
  merged?(options: InstallOptions): [path: string, unmerge: Unmerge][];
  /** What the user should do once it is installed. */
  advice(options: InstallOptions): string[];
  status(env: Environment): Status;
}

/** For all users, and not in the home. */
export const isShared = ({ system, root }: InstallOptions): boolean => Boolean(system) || root !== undefined;

/** `/`, unless a setup is being tried without being root. */
export const systemRoot = (env: Environment = process.env): string => resolve(env.TDE_HIDDEN_SYSROOT || '/');

/** Our own folder for one desktop's files. */
export function ownFolder(
  flag: DesktopFlag,
  { system, root }: InstallOptions,
  env: Environment = process.env,
): string {
  if (root !== undefined) return join(resolve(root), 'usr/lib/tde-hidden-files', flag);
  return join(
    system ? join(systemRoot(env), 'usr/local/lib') : xdgHome(env, 'data'),
    'tde-hidden-files',
    flag,
  );
}

/** The same as programs will see it: a staged one has been unpacked by then. */
export const folderInUse = (flag: DesktopFlag, options: InstallOptions): string =>
  ownFolder(flag, options.root === undefined ? options : { root: '/' });

/** That of the user, of the administrator and of a package. */
export const ownFolders = (flag: DesktopFlag, env: Environment): string[] =>
  [{}, { system: true }, { root: systemRoot(env) }].map((options) => ownFolder(flag, options, env));

/** Those that exist of a path in any of a prefix's folders for libraries. */
export function inLibraries(prefix: string, path: string): string[] {
  const lib = resolve(prefix, 'lib');
  const architectures = existsSync(lib) ? readdirSync(lib).filter((name) => name.includes('-linux-')) : [];
  return [...architectures.map((name) => join(lib, name)), `${lib}64`, `${lib}32`, lib]
    .map((folder) => join(folder, path))
    .filter((file) => existsSync(file));
}

export const findProgram = (name: string, env: Environment, ...more: string[]): string | undefined =>
  [...(env.PATH ?? '').split(':').filter(Boolean), ...more]
    .map((folder) => resolve(folder, name))
    .find((path) => existsSync(path));

/** Those of a desktop's that are on this machine. */
export const fileManagersOf = ({ fileManagers }: Desktop, env: Environment): string[] =>
  Object.keys(fileManagers).filter((name) =>
    findProgram(fileManagers[name], env, join(systemRoot(env), 'opt/trinity/bin')),
  );

/** `obstacle` is what keeps a plugin from being active, besides the variable that switches it off. */
export function statusOf(
  { flag, programs }: Desktop,
  env: Environment,
  path?: string,
  obstacle?: string,
): Status {
  if (path === undefined) {
    const summary = `not installed. For ${programs} to obey: tde-hidden install --${flag}`;
    return { installed: false, active: false, summary };
  }
  const variable = `TDE_HIDDEN_${flag.toUpperCase()}_DISABLE`;
  if (env[variable] && env[variable] !== '0') obstacle = `${variable} is set`;
  const summary = obstacle ? `installed, but not active: ${obstacle}` : `installed and active: ${path}`;
  return { installed: true, active: !obstacle, path, summary };
}

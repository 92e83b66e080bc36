// The terms of installing, and where things are on this machine.
import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { xdgHome, type Environment } from '../config/locations.js';

export type DesktopFlag = 'gio' | 'tde' | 'qt' | 'menus' | 'terminal';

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

/** What keeps an installed plugin from being active. */
export type Obstacle =
  | {
      readonly kind:
        'switched off' | 'other modules' | 'awaits login' | 'login missed it' | 'COSMIC overwrites it';
      readonly variable: string;
    }
  | { readonly kind: 'other file system'; readonly value: string }
  | { readonly kind: 'library missing'; readonly library: string }
  | { readonly kind: 'not loaded'; readonly programs: readonly string[] }
  | { readonly kind: 'no worker' };

export interface Status {
  readonly installed: boolean;
  /** Whether a program that is started with this environment uses it. */
  readonly active: boolean;
  readonly path?: string;
  readonly obstacle?: Obstacle;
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

export const findFileManagers = (
  fileManagers: Readonly<Record<string, string>>,
  env: Environment = process.env,
): string[] =>
  Object.keys(fileManagers).filter((name) =>
    findProgram(fileManagers[name], env, join(systemRoot(env), 'opt/trinity/bin')),
  );

/** `obstacle` is what keeps a plugin from being active, besides the variable that switches it off. */
export function statusOf(flag: DesktopFlag, env: Environment, path?: string, obstacle?: Obstacle): Status {
  if (path === undefined) return { installed: false, active: false };
  const variable = `TDE_HIDDEN_${flag.toUpperCase()}_DISABLE`;
  if (env[variable] && env[variable] !== '0') obstacle = { kind: 'switched off', variable };
  return { installed: true, active: !obstacle, path, obstacle };
}

/** One word for a POSIX shell. */
export const quoteForShell = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

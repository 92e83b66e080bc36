// Where the configuration files are, whether or not they exist.
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Layer {
  readonly path: string;
  /** The user's own file: the one that we write, and that locks overrule. */
  readonly isUser: boolean;
}

export const home = (env: Environment): string => env.HOME || homedir();
const expandTilde = (path: string, env: Environment): string =>
  resolve(path.replace(/^~(?=\/|$)/, () => home(env)));

/** `TDE_HIDDEN_SYSROOT` stands in for `/` before the fixed system paths, to try a setup without being root. */
export const systemPath = (path: string, env: Environment): string =>
  resolve(env.TDE_HIDDEN_SYSROOT || '/', path);

export function tdeHome(env: Environment, isRoot = process.getuid?.() === 0): string {
  return expandTilde((isRoot && env.TDEROOTHOME) || env.TDEHOME || '~/.trinity', env);
}

/** An XDG base folder. The specification says to ignore a relative one. */
export function xdgHome(env: Environment, kind: 'config' | 'data'): string {
  const folder = kind === 'config' ? env.XDG_CONFIG_HOME : env.XDG_DATA_HOME;
  return folder && isAbsolute(folder)
    ? folder
    : join(home(env), kind === 'config' ? '.config' : '.local/share');
}

/** The files of the cascade, the strongest first. */
export function cascadeLayers(env: Environment, systemOnly = false): Layer[] {
  const prefixes = (env.TDEDIRS || env.TDEDIR || '').split(':').filter(Boolean);
  const configIn = (prefix: string): string => join(prefix, 'share/config');
  const user = systemOnly ? [] : [configIn(tdeHome(env))];
  const folders = [
    ...user,
    systemPath('etc/trinity', env),
    ...prefixes.map((prefix) => configIn(expandTilde(prefix, env))),
    configIn(systemPath('opt/trinity', env)),
  ];
  const paths = [
    ...folders.map((folder) => join(folder, 'kdeglobals')),
    systemPath('etc/tderc', env),
    ...folders.map((folder) => join(folder, 'system.kdeglobals')),
  ];
  return [...new Set(paths)].map((path, index) => ({ path, isUser: index < user.length }));
}

/** The daemon's own settings, the weakest first. */
export function settingsFiles(env: Environment, systemOnly = false): string[] {
  const folders = [systemPath('etc', env), ...(systemOnly ? [] : [xdgHome(env, 'config')])];
  return folders.map((folder) => join(folder, 'tde-hidden-files/daemon.conf'));
}

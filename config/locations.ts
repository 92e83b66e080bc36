// Where the configuration files are, whether or not they exist.
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { homeOf } from './accounts.js';
import type { Problem } from './keys.js';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Layer {
  readonly path: string;
  /** The user's own file: the one that we write, and that locks overrule. */
  readonly isUser: boolean;
}

/** The folders that the cascade is made from, each list with the strongest first. */
export interface Places {
  /** TDEHOME. The system daemon has none. */
  readonly user: string | undefined;
  /** Each has its files in share/config. */
  readonly prefixes: readonly string[];
  /** Each has its files directly in it. */
  readonly folders: readonly string[];
}

export const home = (env: Environment): string => env.HOME || homedir();

/** The absolute path or, for `~user` with an unknown user, none and a problem. */
function expandTilde(path: string, env: Environment, problems: Problem[]): string | undefined {
  const [, user, rest] = /^~([^/]*)(.*)$/s.exec(path) ?? [];
  if (user === undefined) return resolve(path);
  const folder = user === '' ? home(env) : homeOf(user);
  if (folder !== undefined) return resolve(folder + rest);
  problems.push({ file: path, message: `this folder is passed over: the user "${user}" is unknown.` });
  return undefined;
}

/** `TDE_HIDDEN_SYSROOT` stands in for `/` before the fixed system paths, to try a setup without being root. */
export const systemPath = (path: string, env: Environment): string =>
  resolve(env.TDE_HIDDEN_SYSROOT || '/', path);

export function tdeHome(
  env: Environment,
  isRoot = process.getuid?.() === 0,
  problems: Problem[] = [],
): string {
  for (const path of [isRoot && env.TDEROOTHOME, env.TDEHOME]) {
    const folder = path && expandTilde(path, env, problems);
    if (folder) return folder;
  }
  return resolve(home(env), '.trinity');
}

/** An XDG base folder. The specification says to ignore a relative one. */
export function xdgHome(env: Environment, kind: 'config' | 'data' | 'state'): string {
  const folder = env[`XDG_${kind.toUpperCase()}_HOME`];
  const usual = { config: '.config', data: '.local/share', state: '.local/state' }[kind];
  return folder && isAbsolute(folder) ? folder : join(home(env), usual);
}

/** The places that the environment names. The files in them may add more. */
export function placesIn(env: Environment, systemOnly: boolean, problems: Problem[]): Places {
  const named = (env.TDEDIRS || env.TDEDIR || '').split(':').filter(Boolean);
  return {
    user: systemOnly ? undefined : tdeHome(env, undefined, problems),
    prefixes: [
      ...named.flatMap((prefix) => expandTilde(prefix, env, problems) ?? []),
      systemPath('opt/trinity', env),
    ],
    folders: [],
  };
}

/** The files of the cascade, the strongest first. */
export function cascadeLayers(places: Places, env: Environment): Layer[] {
  const configIn = (prefix: string): string => join(prefix, 'share/config');
  const user = places.user === undefined ? [] : [configIn(places.user)];
  const folders = [
    ...user,
    systemPath('etc/trinity', env),
    ...places.prefixes.map(configIn),
    ...places.folders,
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
  return folders.map((folder) => resolve(folder, 'tde-hidden-files/daemon.conf'));
}

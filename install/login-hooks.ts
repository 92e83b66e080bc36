// The files that add to a variable of each new session, so that its programs load a plugin.
import { join, resolve } from 'node:path';
import { tdeHome, xdgHome, type Environment } from '../config/locations.js';
import {
  quoteForShell,
  systemRoot,
  type DesktopFlag,
  type InstallOptions,
  type NewFile,
  type Obstacle,
} from './desktop.js';
import { hasLoggedInSince, loginFile } from './logins.js';
import type { Note, Offer } from './notes.js';
import { readTemplate } from './service-files.js';

export interface Addition {
  readonly name: string;
  readonly separator: ':' | ',';
  readonly value: string;
}

const userScript = (flag: DesktopFlag): string =>
  join(tdeHome(process.env), `env/tde-hidden-files-${flag}.sh`);

export const sharedScript = (flag: DesktopFlag, { root }: InstallOptions): string =>
  resolve(root ?? systemRoot(), `opt/trinity/env/tde-hidden-files-${flag}.sh`);

/** For systemd, for Trinity and, unless they are the user's own, for any other X session. */
export function hookPaths(flag: DesktopFlag, options: InstallOptions): string[] {
  // Late in the order, so as to add to what the others set.
  const name = `environment.d/90-tde-hidden-files-${flag}.conf`;
  const { system, root } = options;
  if (!system && root === undefined) return [join(xdgHome(process.env, 'config'), name), userScript(flag)];
  const top = resolve(root ?? systemRoot());
  return [
    join(top, root === undefined ? 'etc' : 'usr/lib', name),
    sharedScript(flag, options),
    join(top, `etc/X11/Xsession.d/90tde-hidden-files-${flag}`),
  ];
}

/** environment.d undoes the quotes first, and then expands variables in what is left. */
const escapeForEnvironment = (text: string): string =>
  text.replace(/["\\`]/g, '\\$&').replaceAll('$', '$$$$');

export function renderHook(template: string, { name, separator, value }: Addition): string {
  if (value.includes(separator) || /\p{Cc}/u.test(value))
    throw new Error(`${name} cannot name ${JSON.stringify(value)}; set XDG_DATA_HOME to another folder`);
  const fields: Record<string, string> = {
    VARIABLE: name,
    '@SEPARATOR@': separator,
    '@SHELL_VALUE@': quoteForShell(value),
    '@ENVIRONMENT_VALUE@': escapeForEnvironment(value),
  };
  return readTemplate(`user/${template}`).replace(/VARIABLE|@[A-Z_]+@/g, (field) => fields[field]);
}

export const hookFiles = (
  flag: DesktopFlag,
  additions: readonly Addition[],
  options: InstallOptions,
): NewFile[] =>
  hookPaths(flag, options).map((path) => ({
    path,
    content: additions
      .map((addition) => renderHook(`add-to-variable.${path.endsWith('.conf') ? 'conf' : 'sh'}`, addition))
      .join('\n'),
  }));

/** For a session that neither systemd nor Trinity starts. */
export function loginLine(flag: DesktopFlag): string {
  const script = quoteForShell(userScript(flag));
  return `if [ -r ${script} ]; then . ${script}; fi`;
}

/** Nothing if this session needs no line. */
export function loginOffer(flags: readonly DesktopFlag[]): Offer | undefined {
  const file = loginFile(process.env);
  return file && flags.length > 0 ? { path: file.path, lines: flags.map(loginLine) } : undefined;
}

/** For a plugin at `path` whose variable this session lacks. */
export function notInSession(variable: string, path: string, env: Environment): Obstacle {
  if (variable === 'QT_PLUGIN_PATH' && /(^|:)cosmic(:|$)/i.test(env.XDG_CURRENT_DESKTOP ?? ''))
    return { kind: 'COSMIC overwrites it', variable };
  const hasMissed = hasLoggedInSince([path, loginFile(env)?.path ?? path], env);
  return { kind: hasMissed ? 'login missed it' : 'awaits login', variable };
}

/** `program` is one with which to try the plugin at once. */
export function hookNotes(
  flag: DesktopFlag,
  additions: readonly Addition[],
  { system }: InstallOptions,
  program: string,
): Note[] {
  const variables = additions.map(({ name, separator, value }) => {
    const values = new Set([...(process.env[name] ?? '').split(separator), value]);
    return [name, [...values].filter(Boolean).join(separator)] as const;
  });
  const offer = loginOffer([flag]);
  const forLogin: Note[] = system
    ? [{ kind: 'each user installs' }]
    : offer
      ? [{ kind: 'needs lines', offer }]
      : [];
  return [...forLogin, { kind: 'try at once', variables: Object.fromEntries(variables), program }];
}

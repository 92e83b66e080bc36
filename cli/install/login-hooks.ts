// The files that add to a variable of each new session, so that its programs load a plugin.
import { join, resolve } from 'node:path';
import { tdeHome, xdgHome } from '../../config/locations.js';
import { quote } from '../output.js';
import { systemRoot, type DesktopFlag, type InstallOptions, type NewFile } from './desktop.js';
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
    '@SHELL_VALUE@': quote(value),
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
export function lineForXsessionrc(flag: DesktopFlag): string {
  const script = quote(userScript(flag));
  return `if [ -r ${script} ]; then . ${script}; fi`;
}

/** `trial` is a program with which to try it at once. */
export function hookAdvice(
  flag: DesktopFlag,
  additions: readonly Addition[],
  { system }: InstallOptions,
  trial: string,
): string[] {
  const assignments = additions.map(({ name, separator, value }) => {
    const values = new Set([...(process.env[name] ?? '').split(separator), value]);
    return `${name}=${quote([...values].filter(Boolean).join(separator))}`;
  });
  return [
    ...(system
      ? ['The plugin asks the daemon of the session, so each user also runs: tde-hidden install']
      : [
          'A session that neither systemd nor TDE starts, as is usual for Xfce, MATE and Cinnamon, also needs',
          'this line in ~/.xsessionrc (Debian, Ubuntu) or ~/.xprofile:',
          `  ${lineForXsessionrc(flag)}`,
        ]),
    `To try it at once, run this. Or quit your file manager, and put it in the place of "${trial}":`,
    `  ${assignments.join(' ')} ${trial}`,
  ];
}

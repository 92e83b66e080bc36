// The files that add to a variable of each new session, so that its programs load a plugin.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { home, tdeHome, xdgHome } from '../../config/locations.js';
import { bytesOf, joinRaw, rawOf } from '../../files/raw-path.js';
import { rawPathOf } from '../../policy/path-text.js';
import { quote } from '../output.js';
import { systemRoot, type DesktopFlag, type InstallOptions, type NewFile, type Unmerge } from './desktop.js';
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
function lineForXsessionrc(flag: DesktopFlag): string {
  const script = quote(userScript(flag));
  return `if [ -r ${script} ]; then . ${script}; fi`;
}

/** The one that this system's X sessions source comes first. */
export function loginFiles(): string[] {
  const [debians, others] = ['.xsessionrc', '.xprofile'].map((name) => join(home(process.env), name));
  return existsSync(debians) || existsSync('/etc/debian_version') ? [debians, others] : [others, debians];
}

const LINE_MARK = ' # by tde-hidden setup';
const NEW_FILE = '# Made by "tde-hidden setup".\n';
const markedLine = (flag: DesktopFlag): string => lineForXsessionrc(flag) + LINE_MARK;

/** Those that a file lacks. */
export const missingLoginLines = (bytes: Buffer | undefined, flags: readonly DesktopFlag[]): string[] =>
  flags.filter((flag) => !bytes?.includes(lineForXsessionrc(flag))).map(markedLine);

/** A file whose last line has no end stays that way, so that it can be given back as it was. */
export function withLoginLines(bytes: Buffer = Buffer.from(NEW_FILE), lines: readonly string[]): Buffer {
  const isOpen = bytes.length > 0 && bytes.at(-1) !== 0x0a;
  return Buffer.concat([
    bytes,
    Buffer.from(lines.map((line) => (isOpen ? `\n${line}` : `${line}\n`)).join('')),
  ]);
}

export const withoutLoginLines =
  (flags: readonly DesktopFlag[]): Unmerge =>
  (bytes) => {
    const ours = flags.map((flag) => rawPathOf(markedLine(flag)));
    const rest = bytesOf(
      joinRaw(
        rawOf(bytes)
          .split('\n')
          .filter((line) => !ours.includes(line)),
        '\n',
      ),
    );
    return rest.toString() === NEW_FILE ? undefined : rest;
  };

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

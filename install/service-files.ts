// The files of systemd/: where each goes, and what it says for this installation.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { BUS_NAME } from '../bus/interface.js';
import { tdeHome, xdgHome } from '../config/locations.js';
import { packageFile } from '../program/package-info.js';
import { systemRoot, type InstallOptions } from './desktop.js';

/** Every template says this in a comment, which tells our files from an administrator's own. */
export const MARK = 'Written by "tde-hidden install"';
export const INTERFACE_FILE = `${BUS_NAME}.xml`;

/** Each template's destination. */
export function destinations({ system, root }: InstallOptions): Map<string, string> {
  const isStaged = root !== undefined;
  const prefix = isStaged ? '/usr' : '/usr/local';
  const isShared = system || isStaged;
  const data = isShared ? `${prefix}/share` : xdgHome(process.env, 'data');
  const places: Record<string, string> = system
    ? {
        'system/tde-hiddend.service': `${prefix}/lib/systemd/system/tde-hiddend.service`,
        [`system/${BUS_NAME}.service`]: `${data}/dbus-1/system-services/${BUS_NAME}.service`,
        [`system/${BUS_NAME}.conf`]: `${isStaged ? data : '/etc'}/dbus-1/system.d/${BUS_NAME}.conf`,
        'system/sysusers.conf': `${isStaged ? '/usr/lib' : '/etc'}/sysusers.d/tde-hidden-files.conf`,
      }
    : {
        'user/tde-hiddend.service': `${isStaged ? '/usr/lib' : data}/systemd/user/tde-hiddend.service`,
        [`user/${BUS_NAME}.service`]: `${data}/dbus-1/services/${BUS_NAME}.service`,
        'user/tde-hidden-files.sh': `${isStaged ? '/opt/trinity' : tdeHome(process.env)}/env/tde-hidden-files.sh`,
      };
  const all = { ...places, [INTERFACE_FILE]: `${data}/dbus-1/interfaces/${INTERFACE_FILE}` };
  const top = resolve(root ?? (system ? systemRoot() : '/'));
  return new Map(Object.entries(all).map(([template, path]) => [template, join(top, path)]));
}

/** Node and one program's script. One that lies in the staging folder is named as it will be once unpacked. */
export function commandLine(program: 'daemon' | 'cli', { root, runsWith }: InstallOptions): string[] {
  if (runsWith) return [runsWith[0], `${runsWith[1]}/dist/${program}/bin.cjs`];
  const stage = root === undefined ? '' : resolve(root);
  return [process.execPath, packageFile(`dist/${program}/bin.cjs`)].map((path) => {
    if (/\p{Cc}/u.test(path))
      throw new Error(`a service file cannot name ${JSON.stringify(path)}; install elsewhere`);
    return path.startsWith(`${stage}/`) ? path.slice(stage.length) : path;
  });
}

/** systemd expands `%` everywhere, and `$` in all but the program's own path. */
function quoteForSystemd(word: string, index: number): string {
  return `"${word.replace(/["\\]/g, '\\$&').replace(index === 0 ? /%/g : /[%$]/g, '$&$&')}"`;
}

/** Its reader undoes the escapes of a key file first, and then splits the line as a shell would. */
export function quoteForKeyFile(word: string): string {
  return `"${word.replace(/["\\$`]/g, '\\$&')}"`.replaceAll('\\', '\\\\');
}

/** Nothing if the file cannot be read. */
export function contentOf(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

export const isOurs = (path: string): boolean => contentOf(path)?.includes(MARK) === true;

/** A file of the package, with each `@NAME@` replaced. */
export const fillTemplate = (path: string, fields: Readonly<Record<string, string>>): string =>
  readFileSync(packageFile(path), 'utf8').replace(/@([A-Z]+)@/g, (_, name: string) => fields[name]);

export const readTemplate = (name: string): string => readFileSync(packageFile(`systemd/${name}`), 'utf8');

export function render(template: string, command: readonly string[]): string {
  return readTemplate(template).replace(/@(SYSTEMD|BUS)_COMMAND@/g, (_, kind) =>
    command.map(kind === 'BUS' ? quoteForKeyFile : quoteForSystemd).join(' '),
  );
}

/** Node or the script that the user's installed service names, if that file has gone, as after a change of Node with nvm. */
export function movedProgram(): string | undefined {
  const path = destinations({}).get(`user/${BUS_NAME}.service`)!;
  const line = existsSync(path) ? /^Exec=(.*)/m.exec(readFileSync(path, 'utf8'))?.[1] : undefined;
  const words = line?.replaceAll('\\\\', '\\').match(/"(?:\\.|[^"\\])*"/g) ?? [];
  return words.map((word) => word.slice(1, -1).replace(/\\(.)/g, '$1')).find((file) => !existsSync(file));
}

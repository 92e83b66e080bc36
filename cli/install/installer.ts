// Writes and removes the service files and the GIO module. It needs no systemd and no bus.
import { existsSync } from 'node:fs';
import { chmod, mkdir, rm, rmdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf, readSmallFile, reasonOf } from '../../files/read-file.js';
import { replaceFile } from '../../files/replace-file.js';
import { quote } from '../output.js';
import { buildModule, gioOwnFolder } from './gio-build.js';
import { extraFolder, gioStatus, MODULE_FILE, packagedModules } from './gio-module.js';
import { reloadSystemd, updateDaemon } from './running-daemon.js';
import {
  daemonCommandLine,
  destinations,
  gioHooks,
  INTERFACE_FILE,
  MARK,
  render,
  renderGioHook,
  userGioScript,
  type InstallOptions,
} from './service-files.js';

interface Outcome {
  readonly files: string[];
  /** What the user should know or do next. */
  readonly next: string[];
}

async function ownerOf(path: string): Promise<'us' | 'other' | 'nobody'> {
  const { bytes, problem } = await readSmallFile(path);
  if (bytes && (bytes.includes(MARK) || basename(path) === MODULE_FILE)) return 'us';
  return bytes || problem ? 'other' : 'nobody';
}

function failure(verb: string, path: string, error: unknown): Error {
  return new Error(
    `cannot ${verb} ${path}: ${reasonOf(error)}${codeOf(error) === 'EACCES' ? '. Is this a job for root?' : ''}`,
  );
}

/** The module, and the hooks that make sessions load it. */
async function gioFiles(options: InstallOptions): Promise<[string, Buffer | string][]> {
  const { system, root } = options;
  const folder =
    root === undefined ? extraFolder(process.env, system) : join(resolve(root), await gioOwnFolder());
  const hooks = [...gioHooks(options)].map(([path, template]): [string, string] => [
    path,
    renderGioHook(template, folder),
  ]);
  return [[join(folder, MODULE_FILE), await buildModule()], ...hooks];
}

export async function install(options: InstallOptions): Promise<Outcome> {
  const { system = false, root, gio } = options;
  const command = daemonCommandLine(options);
  const contents = new Map<string, Buffer | string>(gio ? await gioFiles(options) : []);
  for (const [template, path] of destinations(options)) contents.set(path, render(template, command));
  for (const path of contents.keys()) {
    if ((await ownerOf(path)) === 'other')
      throw new Error(`${path} is in the way, and is not ours. Nothing was written.`);
  }
  // The bus and the daemon's user have to be able to read these, whatever root's umask is.
  if (system || root !== undefined) process.umask(0o022);
  for (const [path, content] of contents) {
    try {
      await mkdir(dirname(path), { recursive: true });
      // By rename, so that running programs keep the module that they have loaded.
      await replaceFile(path, Buffer.from(content));
      await chmod(path, 0o644);
    } catch (error) {
      throw failure('write', path, error);
    }
  }

  const files = [...contents.keys()];
  if (root !== undefined) return { files, next: [`The files are staged. They run ${command.join(' ')}`] };
  const done = [...(await reloadSystemd(system, system)), ...(await updateDaemon(system, 'restart'))];
  return { files, next: [...done, ...daemonAdvice(system, command), ...gioAdvice(options)] };
}

function daemonAdvice(system: boolean, command: readonly string[]): string[] {
  if (!system) {
    return [
      'The first query starts the daemon. Try: tde-hidden status',
      'Run "tde-hidden install" again if Node or this package moves.',
    ];
  }
  const unreachable = command.filter((path) => /^\/(home|root|tmp)\//.test(path));
  return [
    ...unreachable.map(
      (path) => `Warning: the system daemon cannot reach ${path}. Install it under /usr or /opt.`,
    ),
    'The first query on the system bus starts the daemon.',
  ];
}

function gioAdvice({ system, gio }: InstallOptions): string[] {
  if (!gio) {
    const hint = 'For GTK file managers and dialogs to obey the rules: tde-hidden install --gio';
    return system || gioStatus().installed ? [] : [hint];
  }
  const folders = [...(process.env.GIO_EXTRA_MODULES ?? '').split(':'), extraFolder(process.env, system)];
  const script = quote(userGioScript());
  return [
    'Log in again, and GTK file managers and dialogs obey the rules.',
    ...(system
      ? ['The module asks the daemon of the session, so each user also runs: tde-hidden install']
      : [
          'A session that neither systemd nor TDE starts, as is usual for Xfce, MATE and Cinnamon, also needs',
          'this line in ~/.xsessionrc (Debian, Ubuntu) or ~/.xprofile:',
          `  if [ -r ${script} ]; then . ${script}; fi`,
        ]),
    'To try it at once, run this. Or quit your file manager, and put it in the place of "gio list":',
    `  GIO_EXTRA_MODULES=${quote([...new Set(folders)].filter(Boolean).join(':'))} gio list`,
  ];
}

function pathsToRemove(options: InstallOptions): string[] {
  const { system, root, gio } = options;
  const places = destinations(options);
  const modules =
    root === undefined ? [join(extraFolder(process.env, system), MODULE_FILE)] : packagedModules(root);
  const ofGio = [...gioHooks(options).keys(), ...modules];
  if (gio) return ofGio;

  // In one staging folder, the session's files and the system's share the interface and the module.
  const [otherUnit] = destinations({ ...options, system: !system }).values();
  if (root === undefined || !existsSync(otherUnit)) return [...places.values(), ...ofGio];
  places.delete(INTERFACE_FILE);
  return [...places.values()];
}

export async function uninstall(options: InstallOptions): Promise<Outcome> {
  const { system = false, root, gio } = options;
  const files: string[] = [];
  const next: string[] = [];
  for (const path of pathsToRemove(options)) {
    const owner = await ownerOf(path);
    if (owner === 'other') next.push(`Left ${path}, which is not ours.`);
    if (owner !== 'us') continue;
    await rm(path).catch((error: unknown) => Promise.reject(failure('remove', path, error)));
    files.push(path);
  }
  if (files.length === 0) return { files, next: [...next, 'Nothing was installed.'] };
  if (root !== undefined) return { files, next };

  const folder = extraFolder(process.env, system);
  for (const ifEmpty of [folder, dirname(folder)]) await rmdir(ifEmpty).catch(() => {});
  next.push(...(await reloadSystemd(system)));
  next.push(
    ...(gio
      ? ['Programs that are running keep the module until they end.']
      : await updateDaemon(system, 'stop')),
  );
  return { files, next: [...next, 'The rules stay.'] };
}

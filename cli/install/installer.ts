// install/ writes and removes the files that start the daemon, and the plugins of desktops/. It needs no systemd and
// no bus. All is built and checked before the first file is written, and only files with our mark are replaced.
import { existsSync } from 'node:fs';
import { chmod, mkdir, rm, rmdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { refuseOthersHome } from '../../config/accounts.js';
import { home } from '../../config/locations.js';
import { codeOf, readSmallFile, reasonOf } from '../../files/read-file.js';
import { replaceFile } from '../../files/replace-file.js';
import { PLUGIN_NAME } from './compiler.js';
import { ownFolder, type Desktop, type InstallOptions, type NewFile } from './desktop.js';
import { DESKTOPS, isWorthMentioning } from './desktops/all.js';
import { reloadSystemd, updateDaemon } from './running-daemon.js';
import { daemonCommandLine, destinations, INTERFACE_FILE, MARK, render } from './service-files.js';

interface Outcome {
  readonly files: string[];
  /** What the user should know or do next. */
  readonly next: string[];
}

async function ownerOf(path: string): Promise<'us' | 'other' | 'nobody'> {
  const { bytes, problem } = await readSmallFile(path);
  if (bytes && (bytes.includes(MARK) || basename(path).startsWith(PLUGIN_NAME))) return 'us';
  return bytes || problem ? 'other' : 'nobody';
}

function failure(verb: string, path: string, error: unknown): Error {
  return new Error(
    `cannot ${verb} ${path}: ${reasonOf(error)}${codeOf(error) === 'EACCES' ? '. Is this a job for root?' : ''}`,
  );
}

const chosenBy = (options: InstallOptions): Desktop[] => DESKTOPS.filter(({ flag }) => options[flag]);

async function writeAll(files: readonly NewFile[], isShared: boolean): Promise<void> {
  for (const { path } of files) {
    if (!isShared) refuseOthersHome(path, home(process.env));
    if ((await ownerOf(path)) === 'other')
      throw new Error(`${path} is in the way, and is not ours. Nothing was written.`);
  }
  // The bus and the daemon's user have to be able to read these, whatever root's umask is.
  if (isShared) process.umask(0o022);
  for (const { path, content } of files) {
    try {
      // As Trinity and the XDG specification make a user's folders.
      await mkdir(dirname(path), { recursive: true, mode: isShared ? 0o755 : 0o700 });
      // By rename, so that running programs keep the plugin that they have loaded.
      await replaceFile(path, Buffer.from(content));
      await chmod(path, 0o644);
    } catch (error) {
      throw failure('write', path, error);
    }
  }
}

export async function install(options: InstallOptions): Promise<Outcome> {
  const { system = false, root } = options;
  const command = daemonCommandLine(options);
  const contents: NewFile[] = [];
  for (const desktop of chosenBy(options)) contents.push(...(await desktop.files(options)));
  for (const [template, path] of destinations(options))
    contents.push({ path, content: render(template, command) });
  await writeAll(contents, system || root !== undefined);

  const files = contents.map(({ path }) => path);
  if (root !== undefined) return { files, next: [`The files are staged. They run ${command.join(' ')}`] };
  const done = [...(await reloadSystemd(system, system)), ...(await updateDaemon(system, 'restart'))];
  return {
    files,
    next: [
      ...done,
      ...daemonAdvice(system, command),
      ...DESKTOPS.flatMap((desktop) => adviceOn(desktop, options)),
    ],
  };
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

function adviceOn(desktop: Desktop, options: InstallOptions): string[] {
  const { flag, programs } = desktop;
  if (options[flag]) return desktop.advice(options);
  const isWanting = !options.system && isWorthMentioning(desktop) && !desktop.status(process.env).installed;
  return isWanting ? [`For ${programs} to obey the rules: tde-hidden install --${flag}`] : [];
}

function pathsToRemove(options: InstallOptions): string[] {
  const { system, root } = options;
  const places = destinations(options);
  const chosen = chosenBy(options);
  const plugins = (chosen.length > 0 ? chosen : DESKTOPS).flatMap((desktop) => desktop.paths(options));
  if (chosen.length > 0) return plugins;

  // In one staging folder, the session's files and the system's share the interface and the plugins.
  const [otherUnit] = destinations({ ...options, system: !system }).values();
  if (root === undefined || !existsSync(otherUnit)) return [...places.values(), ...plugins];
  places.delete(INTERFACE_FILE);
  return [...places.values()];
}

export async function uninstall(options: InstallOptions): Promise<Outcome> {
  const { system = false, root } = options;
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

  const folders = DESKTOPS.map(({ flag }) => ownFolder(flag, options));
  for (const ifEmpty of [join(ownFolder('qt', options), 'generic'), ...folders, dirname(folders[0])])
    await rmdir(ifEmpty).catch(() => {});
  next.push(...(await reloadSystemd(system)));
  next.push(
    ...(chosenBy(options).length > 0
      ? ['Programs that are running keep a plugin until they end.']
      : await updateDaemon(system, 'stop')),
  );
  return { files, next: [...next, 'The rules stay.'] };
}

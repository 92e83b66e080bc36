// install/ writes and removes the files that start the daemon, and the plugins of desktops/. It needs no systemd and
// no bus. All is built and checked before the first file is written, and only files with our mark are replaced.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ownFolder, type Desktop, type InstallOptions, type NewFile } from './desktop.js';
import { DESKTOPS, isWorthMentioning } from './desktops/all.js';
import { loginFiles, withoutLoginLines } from './login-hooks.js';
import { foldersMade, noteOfFolders, ownerOf, removeIfEmpty, takeOut, writeAll } from './placing.js';
import { reloadSystemd, updateDaemon } from './running-daemon.js';
import { commandLine, destinations, INTERFACE_FILE, render } from './service-files.js';

interface Outcome {
  readonly files: string[];
  /** What the user should know or do next. */
  readonly next: string[];
}

const chosenBy = (options: InstallOptions): Desktop[] => DESKTOPS.filter(({ flag }) => options[flag]);

/** Call it before any of the `others` are written. */
export async function serviceFiles(options: InstallOptions, others: readonly NewFile[]): Promise<NewFile[]> {
  const command = commandLine('daemon', options);
  const files = [...destinations(options)].map(([template, path]) => ({
    path,
    content: render(template, command),
  }));
  if (options.root === undefined && !options.system)
    files[0].content += await noteOfFolders(files[0].path, [...others, ...files]);
  return files;
}

export async function install(options: InstallOptions): Promise<Outcome> {
  const { system = false, root } = options;
  const command = commandLine('daemon', options);
  const contents: NewFile[] = [];
  for (const desktop of chosenBy(options)) contents.push(...(await desktop.files(options)));
  contents.push(...(await serviceFiles(options, contents)));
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
  if (options[desktop.flag]) return desktop.advice(options);
  const isWanting = !options.system && isWorthMentioning(desktop) && !desktop.status(process.env).installed;
  const purpose =
    desktop.flag === 'menus' ? 'To hide by right-click' : `For ${desktop.programs} to obey the rules`;
  return isWanting ? [`${purpose}: tde-hidden install --${desktop.flag}`] : [];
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
  const [unit] = destinations(options).values();
  const made = await foldersMade(unit);
  const chosen = chosenBy(options).length > 0 ? chosenBy(options) : DESKTOPS;
  for (const path of pathsToRemove(options)) {
    const owner = await ownerOf(path);
    if (owner === 'other') next.push(`Left ${path}, which is not ours.`);
    if (owner === 'us' && (await takeOut(path))) files.push(path);
  }
  const logins = system || root !== undefined ? [] : loginFiles();
  const merged = [
    ...chosen.flatMap((desktop) => desktop.merged?.(options) ?? []),
    ...logins.map((path) => [path, withoutLoginLines(chosen.map(({ flag }) => flag))] as const),
  ];
  for (const [path, unmerge] of merged)
    if (await takeOut(path, unmerge)) {
      if (existsSync(path)) next.push(`Took our part out of ${path}.`);
      else files.push(path);
    }
  if (files.length === 0) return { files, next: [...next, 'Nothing was installed.'] };
  if (root !== undefined) return { files, next };

  const folders = DESKTOPS.map(({ flag }) => ownFolder(flag, options));
  await removeIfEmpty([...made, join(ownFolder('qt', options), 'generic'), ...folders, dirname(folders[0])]);
  next.push(...(await reloadSystemd(system)));
  next.push(
    ...(chosenBy(options).length > 0
      ? ['Programs that are running keep a plugin until they end.']
      : await updateDaemon(system, 'stop')),
  );
  return { files, next: [...next, 'The rules stay.'] };
}

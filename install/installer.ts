// install/ writes and removes the files that start the daemon, and the plugins of desktops/. It needs no systemd and
// no bus. All is built and checked before the first file is written, and only files with our mark are replaced.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { removeLeftovers } from '../files/replace-file.js';
import { findFileManagers, isShared, ownFolder, type InstallOptions, type NewFile } from './desktop.js';
import { DESKTOPS, isWorthMentioning } from './desktops/all.js';
import type { Desktop } from './desktops/shape.js';
import { loginLine } from './login-hooks.js';
import { loginFiles } from './logins.js';
import type { Consent, Note, Outcome } from './notes.js';
import { offerLines, withoutLines, type OwnLines } from './own-lines.js';
import { foldersMade, noteOfFolders, ownerOf, removeIfEmpty, takeOut, writeAll } from './placing.js';
import { reloadSystemd, updateDaemon } from './running-daemon.js';
import { commandLine, destinations, INTERFACE_FILE, render } from './service-files.js';

const chosenBy = (options: InstallOptions): Desktop[] => DESKTOPS.filter(({ flag }) => options[flag]);

export const offersOf = (desktops: readonly Desktop[]): OwnLines[] =>
  desktops.flatMap((desktop) => desktop.offers?.() ?? []);

/**
 * The files that start the daemon. Call this before the plugins' files, `others`, are written, and write the daemon's
 * files first. The systemd unit lists the folders that installing will make, so that `uninstall` can remove them even
 * if installing is killed halfway.
 */
export async function serviceFiles(
  options: InstallOptions,
  others: readonly { readonly path: string }[],
): Promise<NewFile[]> {
  const command = commandLine('daemon', options);
  const files = [...destinations(options)].map(([template, path]) => ({
    path,
    content: render(template, command),
  }));
  if (!isShared(options)) files[0].content += await noteOfFolders(files[0].path, [...others, ...files]);
  return files;
}

/** Call it once a desktop's files are written. */
export async function removeOutdated(desktop: Desktop, options: InstallOptions): Promise<void> {
  for (const path of desktop.outdated?.(options) ?? []) await takeOut(path);
}

export async function install(options: InstallOptions, consent: Consent): Promise<Outcome> {
  const { system = false, root } = options;
  const command = commandLine('daemon', options);
  const chosen = chosenBy(options);
  const contents: NewFile[] = [];
  for (const desktop of chosen) contents.push(...(await desktop.files(options)));
  const offers = offersOf(chosen);
  const service = await serviceFiles(options, [...contents, ...offers]);
  await writeAll([...service, ...contents], isShared(options));

  const files = [...contents, ...service].map(({ path }) => path);
  if (root !== undefined) return { files, notes: [{ kind: 'staged', command }] };
  const unreachable = system ? command.filter((path) => /^\/(home|root|tmp)\//.test(path)) : [];
  const notes: Note[] = [
    ...(await reloadSystemd(system, system)),
    ...(await updateDaemon(system, 'restart')),
    ...unreachable.map((path): Note => ({ kind: 'unreachable', path })),
    { kind: 'starts on demand', system },
  ];
  const offered = await offerLines(offers, consent);
  const waiting = offered.notes.map((note) => note.kind === 'needs lines' && note.offer.program);
  for (const desktop of DESKTOPS) {
    const { flag, fileManagers } = desktop;
    if (chosen.includes(desktop)) {
      await removeOutdated(desktop, options);
      const programs = findFileManagers(fileManagers).filter((name) => !waiting.includes(name));
      notes.push({ kind: 'installed', flag, isShared: system, programs });
      notes.push(...(desktop.notes?.(options) ?? []));
    } else if (!system && isWorthMentioning(desktop) && !desktop.status(process.env).installed) {
      notes.push({ kind: 'could install', flag });
    }
  }
  return { files: [...files, ...offered.files], notes: [...notes, ...offered.notes] };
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
  const notes: Note[] = [];
  const [unit] = destinations(options).values();
  const made = await foldersMade(unit);
  const chosen = chosenBy(options).length > 0 ? chosenBy(options) : DESKTOPS;
  for (const path of pathsToRemove(options)) {
    const owner = await ownerOf(path);
    if (owner === 'other') notes.push({ kind: 'not ours', path });
    if (owner === 'us' && (await takeOut(path))) files.push(path);
    await removeLeftovers(path).catch(() => {});
  }
  const logins = isShared(options) ? [] : loginFiles(process.env);
  const merged = [
    ...chosen.flatMap((desktop) => desktop.merged?.(options) ?? []),
    ...logins.map(
      (path) => [path, withoutLines({ lines: chosen.map(({ flag }) => loginLine(flag)) })] as const,
    ),
  ];
  for (const [path, unmerge] of merged) {
    await removeLeftovers(path).catch(() => {});
    if (!(await takeOut(path, unmerge))) continue;
    if (existsSync(path)) notes.push({ kind: 'took our part out', path });
    else files.push(path);
  }
  if (root !== undefined)
    return { files, notes: files.length > 0 ? notes : [...notes, { kind: 'nothing installed' }] };

  const folders = DESKTOPS.map(({ flag }) => ownFolder(flag, options));
  await removeIfEmpty([...made, join(ownFolder('qt', options), 'generic'), ...folders, dirname(folders[0])]);
  if (files.length === 0) return { files, notes: [...notes, { kind: 'nothing installed' }] };
  notes.push(...(await reloadSystemd(system)));
  notes.push(
    ...(chosenBy(options).length > 0
      ? [{ kind: 'programs keep plugins' } as const]
      : await updateDaemon(system, 'stop')),
  );
  return { files, notes: [...notes, { kind: 'rules stay' }] };
}

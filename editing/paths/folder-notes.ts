// What a verdict does not tell: names that a `.hidden` lists in vain, and lists that could not be read whole.
import { statSync } from 'node:fs';
import { groupBy } from '../../files/group-by.js';
import { bytesOf, childOf, lastNameOf, parentOf, rawOf, type RawPath } from '../../files/raw-path.js';
import { readSmallFile } from '../../files/read-file.js';
import { DOT_HIDDEN } from '../../policy/lists/dot-hidden/hidden-lines.js';
import { staleNamesIn } from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import { decodeRemarks, type Remark } from '../../policy/problems.js';
import { inParts } from './path-queries.js';
import { absolute, pack } from './paths.js';
import type { Service } from '../service.js';

const MAX_FOLDERS_UP = 4;

type Line = { file: string; line: number } | undefined;

/** GTK and KDE read a `.hidden` by themselves, and GTK hides backups, whose names end in `~`. */
export type HostRule = 'dot-hidden' | 'backup';

export interface FolderNotes {
  /** For each path, the line of a `.hidden` that has it. Unless `always` is given, only while those are switched off. */
  readonly lines: readonly Line[];
  readonly remarks: readonly Remark[];
  /** For a path that no rule of ours decides, what hides it in file managers all the same. */
  readonly byHosts: (index: number) => HostRule | undefined;
}

/** Call it only for a file that the service has just read, whose mount therefore answers. */
async function linesIn(file: string): Promise<RawPath[]> {
  return rawOf((await readSmallFile(bytesOf(rawPathOf(file)))).bytes ?? Buffer.alloc(0)).split('\n');
}

function isBackup(path: RawPath): boolean {
  if (path.search(/~$/) < 0) return false;
  try {
    return statSync(bytesOf(path)).isFile();
  } catch {
    return true;
  }
}

export async function inspectFolders(
  service: Service,
  paths: readonly RawPath[],
  always = false,
): Promise<FolderNotes> {
  const asked = paths
    .map((given, index) => ({ path: absolute(given).replace(/(?<!\/)\/+$/, ''), index }))
    .filter(({ path }) => path.length > 0)
    .map(({ path, index }) => ({ folder: parentOf(path), name: lastNameOf(path), index }));
  const folders = groupBy(asked, ({ folder }) => folder);

  const [{ value }] = await service.call('getSetting', 'readDotHidden');
  const listed = new Array<Line>(paths.length);
  const spelledOut = new Set<number>();
  const remarks = new Map<string, Remark>();
  for (const [folder, entries] of folders) {
    const file = textOf(childOf(folder, DOT_HIDDEN));
    await inParts(value === 'true' && !always ? [] : entries, async (part) => {
      const [lines, report] = await service.call(
        'inspectFolder',
        bytesOf(folder),
        pack(part.map(({ name }) => name)),
      );
      part.forEach(({ index }, i) => (listed[index] = lines[i] > 0 ? { file, line: lines[i] } : undefined));
      for (const remark of decodeRemarks(report)) remarks.set(remark.text, remark);
    });
    const found = always ? [] : entries.filter(({ index }) => listed[index]);
    // GIO and KIO take each line byte for byte.
    const names = new Set(found.length > 0 ? await linesIn(file) : []);
    for (const { name, index } of found) if (names.has(name)) spelledOut.add(index);
  }
  const byHosts = (index: number): HostRule | undefined => {
    if (spelledOut.has(index)) return 'dot-hidden';
    return isBackup(paths[index]) ? 'backup' : undefined;
  };
  return { lines: listed, remarks: [...remarks.values()], byHosts };
}

/** A line in a `.hidden` further up that has the way to this path, as if that would hide it. */
export async function listedAsSubpath(service: Service, given: RawPath): Promise<Line> {
  const path = absolute(given).replace(/(?<!\/)\/+$/, '');
  for (let folder = parentOf(path), left = MAX_FOLDERS_UP; folder.length > 1 && left > 0; left--) {
    folder = parentOf(folder);
    const way = path.slice(folder.length === 1 ? 1 : folder.length + 1);
    const line = (await service.call('inspectFolder', bytesOf(folder), pack([way])))[0][0];
    const file = textOf(childOf(folder, DOT_HIDDEN));
    if (line > 0 && (await linesIn(file))[line - 1]?.search(/\/[^\s/]/) >= 0) return { file, line };
  }
  return undefined;
}

/** The lines of the folder's `.hidden` that name none of its entries. */
export async function staleLinesIn(
  service: Service,
  folder: RawPath,
  names: readonly RawPath[],
): Promise<RawPath[]> {
  const [{ value }] = await service.call('getSetting', 'dotHiddenWildcards');
  return staleNamesIn(absolute(folder), names, value === 'true');
}

// What a verdict does not tell: names that a `.hidden` lists in vain, and lists that could not be read whole.
import { bytesOf, childOf, lastNameOf, parentOf, type RawPath } from '../../files/raw-path.js';
import { withCommands } from '../../policy/advice/commands.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import { inParts } from './path-queries.js';
import { absolute, pack } from './paths.js';
import type { ServiceHandle } from '../service.js';

export interface FolderNotes {
  /** For each path, the line that would hide it if `.hidden` files were not switched off. */
  readonly listed: readonly ({ file: string; line: number } | undefined)[];
  readonly problems: readonly string[];
}

export async function inspectFolders(
  service: ServiceHandle,
  paths: readonly RawPath[],
): Promise<FolderNotes> {
  const folders = new Map<RawPath, { name: RawPath; index: number }[]>();
  paths.forEach((given, index) => {
    const path = absolute(given).replace(/(?<!\/)\/+$/, '');
    if (path.length === 0) return;
    const folder = parentOf(path);
    if (!folders.has(folder)) folders.set(folder, []);
    folders.get(folder)!.push({ name: lastNameOf(path), index });
  });

  const [{ value }] = await service.call('getSetting', 'readDotHidden');
  const listed = new Array<FolderNotes['listed'][number]>(paths.length);
  const problems = new Set<string>();
  for (const [folder, entries] of folders) {
    const file = textOf(childOf(folder, rawPathOf('.hidden')));
    await inParts(value === 'true' ? [] : entries, async (part) => {
      const [lines, report] = await service.call(
        'inspectFolder',
        bytesOf(folder),
        pack(part.map(({ name }) => name)),
      );
      part.forEach(({ index }, i) => (listed[index] = lines[i] > 0 ? { file, line: lines[i] } : undefined));
      for (const problem of report.split('\n')) if (problem !== '') problems.add(problem);
    });
  }
  return { listed, problems: [...problems] };
}

/** Completes "… lists it, but". */
export async function describeSwitchOff(service: ServiceHandle): Promise<string> {
  const [{ locked }] = await service.call('getSetting', 'readDotHidden');
  const state = 'the switch dot-hidden (readDotHidden) is off';
  if (locked) return `${state}, and locked.`;
  return withCommands(`${state}.`, 'To obey .hidden files:', ['tde-hidden rules dot-hidden on']);
}

// Everything that is hidden in one folder, with the reason.
import { childOf, type RawPath } from '../../files/raw-path.js';
import { visitEntries } from '../../files/read-names.js';
import { inspectFolders, staleLinesIn } from '../paths/folder-notes.js';
import { PathQueries } from '../paths/path-queries.js';
import type { Service } from '../service.js';
import type { Cause } from './chosen-files.js';

export interface HiddenEntry {
  readonly name: RawPath;
  readonly path: RawPath;
  readonly isFolder: boolean;
  readonly cause: Cause;
}

/** It includes what file managers hide by themselves, such as the names in a `.hidden` that we do not read. */
export async function reportOnFolder(
  service: Service,
  folder: RawPath,
): Promise<{ entries: number; hidden: HiddenEntry[]; staleNames: RawPath[] }> {
  const queries = new PathQueries(service);
  const { names, paths } = await queries.entriesOf(folder);
  const folders = new Set<RawPath>();
  const [explanations, { byHosts }] = await Promise.all([
    queries.explain(paths),
    inspectFolders(service, paths),
    visitEntries(folder, (name, entry) => {
      if (entry.isDirectory()) folders.add(name);
    }).catch(() => {}),
  ]);
  const hidden = names.flatMap((name, i) => {
    const why = explanations[i];
    const cause = why.hidden ? why : why.key ? undefined : byHosts(i);
    return cause ? { name, path: childOf(folder, name), isFolder: folders.has(name), cause } : [];
  });
  return { entries: names.length, hidden, staleNames: await staleLinesIn(service, folder, names) };
}

// What the user has hidden one by one: the lines that `hide` wrote, and the rules for one path.
import type { RawPath } from '../../files/raw-path.js';
import { mounts } from '../../files/watching/mounts.js';
import { listOf } from '../../policy/model/file-rule.js';
import { rawPathOf } from '../../policy/path-text.js';
import { readHistory } from '../history/history-file.js';
import { inspectFolders } from '../paths/folder-notes.js';
import { PathQueries } from '../paths/path-queries.js';
import { isOnDisk } from '../paths/paths.js';
import { pathsOf } from '../rules/exact-rule.js';
import { readList } from '../rules/lists.js';
import type { Service } from '../service.js';

/** Sorted. Those that have gone, or have been shown again by whatever means, are left out. */
export async function hiddenFiles(service: Service): Promise<RawPath[]> {
  const noted = (await readHistory()).hidden.map(rawPathOf);
  const { lines } = await inspectFolders(service, noted, true);
  const byRule = (await readList(service, listOf({ action: 'hide', files: 'any', place: 'path' })))
    .flatMap(({ rule }) => pathsOf(rule)?.at(-1) ?? [])
    .map(rawPathOf);
  mounts.readIfOld();
  const paths = [...new Set([...noted.filter((_, i) => lines[i]), ...byRule])].filter(
    (path) => path[0] === '/' && (mounts.remoteMountOf(path) !== undefined || isOnDisk(path)),
  );
  const verdicts = await new PathQueries(service).explain(paths);
  return paths.filter((_, i) => verdicts[i].hidden || !verdicts[i].key).sort();
}

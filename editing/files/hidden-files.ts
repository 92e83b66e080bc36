// What the user has hidden one by one: the lines that `hide` wrote, and the rules for one path.
import { homedir } from 'node:os';
import { childOf, lastNameOf, parentOf, type RawPath } from '../../files/raw-path.js';
import { mounts } from '../../files/watching/mounts.js';
import { DOT_HIDDEN } from '../../policy/lists/dot-hidden/hidden-lines.js';
import { namesListedIn } from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import { listOf } from '../../policy/model/file-rule.js';
import { rawPathOf } from '../../policy/path-text.js';
import { readHistory } from '../history/history-file.js';
import { inspectFolders } from '../paths/folder-notes.js';
import { PathQueries } from '../paths/path-queries.js';
import { isOnDisk } from '../paths/paths.js';
import { Refusal } from '../refusal.js';
import { pathsOf } from '../rules/exact-rule.js';
import { readList, readStates, valuesAfter } from '../rules/lists.js';
import type { Service } from '../service.js';
import { walk, type Visit } from '../survey/walk.js';

const SEARCH_MS = 10_000;

const mayBeThere = (path: RawPath): boolean => mounts.remoteMountOf(path) !== undefined || isOnDisk(path);
const nearestFolderTo = (path: RawPath): RawPath =>
  mayBeThere(path) ? path : nearestFolderTo(parentOf(path));

/** Looks for files whose folder has been renamed: by their names, in each `.hidden` near the old place and in the home. */
async function findAgain(service: Service, lost: readonly RawPath[]): Promise<RawPath[]> {
  const wanted = new Set(lost.map(lastNameOf));
  const rules = await service.openTrial(valuesAfter(await readStates(service), {}));
  const found: RawPath[] = [];
  const visit: Visit = async (listings) => {
    for (const { path, names } of listings.filter((listing) => listing.names.includes(DOT_HIDDEN))) {
      const listed = new Set((await namesListedIn(path)).flat());
      for (const name of names) if (wanted.has(name) && listed.has(name)) found.push(childOf(path, name));
    }
    return (await rules.judge(listings)).hidden;
  };
  const deadline = performance.now() + SEARCH_MS;
  for (const start of new Set([
    ...lost.map(nearestFolderTo).filter(({ length }) => length > 1),
    rawPathOf(homedir()),
  ]))
    await walk(service, start, visit, { mostMs: deadline - performance.now() }).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
    });
  return found;
}

/** Sorted, without the files that have gone or are shown again. The search for renamed folders can take seconds. */
export async function hiddenFiles(service: Service, { searches = true } = {}): Promise<RawPath[]> {
  const noted = (await readHistory()).hidden.map(rawPathOf);
  const { lines } = await inspectFolders(service, noted, true);
  mounts.readIfOld();
  // If the file's line is still in its old .hidden, then the file itself has gone, and its folder has not moved.
  const lost = searches ? noted.filter((path, i) => !lines[i] && !mayBeThere(path)) : [];
  const moved = lost.length > 0 ? await findAgain(service, lost) : [];
  const byRule = (await readList(service, listOf({ action: 'hide', files: 'any', place: 'path' })))
    .flatMap(({ rule }) => pathsOf(rule)?.at(-1) ?? [])
    .map(rawPathOf);
  const paths = [...new Set([...noted.filter((_, i) => lines[i]), ...moved, ...byRule])].filter(
    (path) => path[0] === '/' && mayBeThere(path),
  );
  const verdicts = await new PathQueries(service).explain(paths);
  return paths.filter((_, i) => verdicts[i].hidden || !verdicts[i].key).sort();
}

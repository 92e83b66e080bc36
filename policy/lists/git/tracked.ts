// Which names of a folder git tracks, by the index of the folder's work tree.
import type { RawPath } from '../../../files/raw-path.js';
import type { Dependency } from '../../../files/watching/dependency.js';
import type { Entry } from '../../../files/watching/path-tree.js';
import { rawPathOf, textOf } from '../../path-text.js';
import { runInSlices } from '../../time-slicing/in-slices.js';
import type { ListFile, ListFiles } from '../list-files.js';
import { INDEX, type IndexFile } from './index-file.js';

export interface Index {
  readonly top: RawPath;
  /** None before the first `git add`. A split index has two: its own, and the shared one. */
  readonly files: readonly ListFile<IndexFile>[];
}

/** Gives a sentence on what is wrong in the place of an index that cannot be read whole. */
export async function openIndex(
  files: ListFiles,
  user: Dependency,
  top: Entry,
  gitFolder: Entry,
): Promise<Index | string> {
  const found: ListFile<IndexFile>[] = [];
  for (let name: string | undefined = 'index'; name && found.length < 2;) {
    const file: ListFile<IndexFile> | undefined = await files.open(user, gitFolder, rawPathOf(name), INDEX);
    if (!file && found.length > 0) return `${textOf(gitFolder.path)}/${name} is missing`;
    if (!file) break;
    const { flaw = file.flaw, link }: Partial<IndexFile> = file.flaw ? {} : await files.listIn(file);
    if (flaw) return `${textOf(file.path)} ${flaw}`;
    found.push(file);
    name = link && `sharedindex.${link.hash}`;
  }
  return { top: top.path, files: found };
}

/** The names in a folder that are tracked or hold a tracked file. Nothing if the index does not say. */
export async function trackedIn(
  files: ListFiles,
  index: Index,
  folder: RawPath,
): Promise<RawPath[] | undefined> {
  const way = folder.slice(index.top.length === 1 ? 1 : index.top.length + 1);
  const [own, shared]: (IndexFile | undefined)[] = await files.listsIn(index.files);
  if (own?.flaw || shared?.flaw) return undefined;
  const added = own ? await runInSlices(own.namesIn(way)) : [];
  const kept = shared ? await runInSlices(shared.namesIn(way, own.link?.deleted)) : [];
  // An entry that replaces one of the shared index has no path of its own.
  return added && kept && [...added, ...kept].filter((name) => name.length > 0);
}

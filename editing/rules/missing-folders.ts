// Rules whose folder is not there. Nothing removes such a rule by itself, since its disk may only be unplugged.
import { posix } from 'node:path';
import { Disk } from '../../files/watching/disk.js';
import type { FileRule } from '../../policy/model/file-rule.js';
import { rawPathOf } from '../../policy/path-text.js';
import { plainFolderOf } from '../paths/path-patterns.js';
import type { Service } from '../service.js';
import { pathsOf } from './exact-rule.js';
import { listsIn, type States } from './lists.js';

const MAX_FOLDERS = 1000;

/** The spellings of the folder that the rule is limited to. */
function foldersOf(rule: FileRule): readonly string[] {
  if (rule.place !== 'path') return rule.folders;
  if (!rule.expectMatch || rule.charHandling !== 'case-sensitive') return [];
  const plain = rule.patternType === 'wildcard' ? plainFolderOf(rule.pattern) : undefined;
  const folders = plain ? [plain.folder] : (pathsOf(rule) ?? []).map((path) => posix.dirname(path));
  return folders.filter((folder) => folder[0] === '/');
}

/** Names a rule's folder, if that folder is missing. */
export type MissingFolderOf = (rule: FileRule) => string | undefined;

/** A folder that does not answer is not missing. */
export async function findMissingFolders(service: Service, states: States): Promise<MissingFolderOf> {
  const disk = new Disk(service.remote);
  const folders = new Set(
    Object.values(listsIn(states)).flatMap((list) => list.flatMap(({ rule }) => foldersOf(rule))),
  );
  const missing = new Set<string>();
  await Promise.all(
    [...folders].slice(0, MAX_FOLDERS).map(async (folder) => {
      const { kind } = await disk.find(rawPathOf(folder));
      if (kind === 'missing' || kind === 'other') missing.add(folder);
    }),
  );
  return (rule) => {
    const spellings = missing.size > 0 ? foldersOf(rule) : [];
    return spellings.every((folder) => missing.has(folder)) ? spellings.at(0) : undefined;
  };
}

// Rules whose folder is not there. Nothing removes such a rule by itself, since its disk may only be unplugged.
import { posix } from 'node:path';
import { Disk } from '../../files/watching/disk.js';
import type { FileRule } from '../../policy/model/file-rule.js';
import { rawPathOf } from '../../policy/path-text.js';
import { escapeWildcard } from '../../policy/rule-text/pattern-text.js';
import { plainFolderOf, spellingsOf } from '../paths/path-patterns.js';
import type { Service } from '../service.js';
import { exactRule, pathsOf } from './exact-rule.js';
import { allRules, type RuleChange, type States } from './lists.js';

const MAX_FOLDERS = 1000;

/** The spellings of the folder that the rule is limited to. */
export function foldersOfRule(rule: FileRule): readonly string[] {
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
  const folders = new Set(allRules(states).flatMap(({ rule }) => foldersOfRule(rule)));
  const missing = new Set<string>();
  await Promise.all(
    [...folders].slice(0, MAX_FOLDERS).map(async (folder) => {
      const { kind } = await disk.find(rawPathOf(folder));
      if (kind === 'missing' || kind === 'other') missing.add(folder);
    }),
  );
  return (rule) => {
    const spellings = missing.size > 0 ? foldersOfRule(rule) : [];
    return spellings.every((folder) => missing.has(folder)) ? spellings.at(0) : undefined;
  };
}

/** Gives each rule for the folder `from`, or for a folder inside it, the same place under the folder `to`. */
export function relocation(states: States, from: string, to: string): RuleChange {
  const remove = allRules(states).filter(({ rule }) =>
    `${foldersOfRule(rule).at(0)}/`.startsWith(`${from}/`),
  );
  const moved = (path: string): string => posix.join(to, path.slice(from.length));
  const add = remove.map(({ rule }): FileRule => {
    if (rule.place !== 'path') return { ...rule, folders: spellingsOf(moved(rule.folders[0])) };
    const plain = rule.patternType === 'wildcard' ? plainFolderOf(rule.pattern) : undefined;
    if (plain)
      return {
        ...rule,
        pattern: escapeWildcard(moved(plain.folder).replace(/\/$/, '')) + rule.pattern.slice(plain.length),
      };
    return { ...exactRule([moved(pathsOf(rule)![0])], rule.action), files: rule.files };
  });
  return { add, remove };
}

// From a path as a shell user types it to what a path rule needs: absolute, and in each of its spellings.
import { opendirSync } from 'node:fs';
import { homedir } from 'node:os';
import { posix } from 'node:path';
import type { Surroundings } from '../../policy/advice/finding.js';
import { HOME_AT_START } from '../../policy/advice/slashes.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import {
  alternativesOf,
  anyOf,
  escapeWildcard,
  mask,
  outsideGroups,
  unescape,
} from '../../policy/rule-text/pattern-text.js';
import { isAddress, localPath } from './addresses.js';
import { goesUp, isOnDisk, linkedWorkingFolder, realFolderOf, workingFolder } from './paths.js';

const exists = (path: string): boolean => isOnDisk(rawPathOf(path));

const home = (): string => homedir().replace(/\/+$/, '');

const startOf = (relative: string): string =>
  textOf((goesUp(rawPathOf(relative)) ? undefined : linkedWorkingFolder()) ?? workingFolder());

/** Looks at no more names than a person would. */
function hasEnding(ending: string): boolean {
  try {
    const folder = opendirSync('.');
    try {
      for (let entry, left = 5000; left > 0 && (entry = folder.readSync()); left--)
        if (entry.name.endsWith(ending) && entry.name !== ending) return !exists(ending);
    } finally {
      folder.closeSync();
    }
  } catch {
    // Then the folder says nothing about the rule.
  }
  return false;
}

export function surroundings(): Surroundings {
  try {
    return { home: home(), workingFolder: startOf('.'), exists, hasEnding };
  } catch {
    // The working folder has been deleted, which is no reason to refuse a rule.
    return { home: home(), exists };
  }
}

/** A file manager asks about a folder by whichever way the user took to it. */
export function spellingsOf(given: string): string[] {
  const expanded = localPath(given).replace(HOME_AT_START, home) || '/';
  const folder = expanded[0] === '/' ? posix.resolve(expanded) : posix.resolve(startOf(expanded), expanded);
  return [...new Set([folder, textOf(realFolderOf(rawPathOf(folder)))])];
}

const isAbsolute = (wildcard: string): boolean =>
  /^(?:\/|\*(?!\()|\[\/\])/.test(wildcard) || HOME_AT_START.test(wildcard);

function anchored(wildcard: string): string {
  if (HOME_AT_START.test(wildcard))
    return wildcard.replace(HOME_AT_START, () => escapeWildcard(home())) || '/';
  if (isAbsolute(wildcard)) return wildcard;
  const group = /^[?*+@!]\(\ue000*\)/.exec(outsideGroups(mask(wildcard)))?.[0];
  const choices = group ? alternativesOf(wildcard.slice(2, group.length - 1)) : [];
  const isPath = (choice: string): boolean => /^\*?\*?\//.test(choice) || HOME_AT_START.test(choice);
  // In `!(a|*/*)`, the second choice only keeps the first in its folder.
  if (choices.some((choice) => isPath(choice) && choice !== '*/*'))
    return `${wildcard.slice(0, 2)}${choices.map((choice) => choice && anchored(choice)).join('|')}${wildcard.slice(group!.length - 1)}`;
  // These are no relative paths, unless there is such a file. Left as they are, they get advice.
  const isForeign =
    /^(?:![^(/]|~[a-z_][\w-]*\/|\$[A-Z_]+(?:\/|$)|\$\{\w+\}|(?:~|[a-z]:|%\w+%)\\|(["']).*\1$)/.test(
      wildcard,
    ) || /^\^|^\\\.|^\.\*\\\./.test(wildcard);
  if (isForeign && !exists(wildcard.split('/')[0])) return wildcard;
  return posix.resolve(escapeWildcard(startOf(wildcard)), wildcard);
}

/** The folder that a wildcard for a path spells out at its start, and the length of that start. */
export function plainFolderOf(wildcard: string): { folder: string; length: number } | undefined {
  const length = /^(?:\/(?!\.\.?\/)[^/*?[(]+(?=\/))+/.exec(mask(wildcard))?.[0].length;
  return length === undefined ? undefined : { folder: unescape(wildcard.slice(0, length)), length };
}

/** The last name is left alone: a rule for a link hides the link. */
export function pathWildcard(given: string): string {
  // In an address, a star is still a wildcard, and whatever was escaped with % is plain.
  const wildcard = anchored(
    isAddress(given)
      ? localPath(given.replace(/%(?:2a|3f|5b|5c|28|29|7b|7c)/gi, (part) => `%5c${part}`))
      : given,
  );
  const plain = plainFolderOf(wildcard);
  if (!plain) return wildcard;
  const folders = spellingsOf(plain.folder);
  if (folders.length === 1) return wildcard;
  return (
    anyOf(folders.map((folder) => escapeWildcard(folder.replace(/\/$/, '')))) + wildcard.slice(plain.length)
  );
}

// Paths where a name belongs, and path rules that miss how paths are matched: whole, absolute, and with a
// `*` that crosses `/`.
import { posix } from 'node:path';
import { Rule } from '../../matcher/rules/rule.js';
import { toPathRule } from '../rule-text/folder-rule.js';
import {
  escapeRegex,
  escapeWildcard,
  mask,
  outsideGroups,
  replaceAt,
  unescape,
} from '../rule-text/pattern-text.js';
import {
  doubt,
  isException,
  isForPaths,
  nameKeyOf,
  pathKeyOf,
  type Check,
  type KeyedRule,
  type Surroundings,
} from './finding.js';

export const HOME_AT_START = /^(?:~|\$HOME|\$\{HOME\})(?=\/|$)/;

export const isSystemFolder = (name: string): boolean =>
  /^(?:home|mnt|media|usr|var|opt|srv|etc|run)$/.test(name);

const folderKeyOf = ({ key }: KeyedRule): KeyedRule['key'] =>
  isException(key) ? 'shownFileSpec' : 'hiddenDirectorySpec';

/** To a shell and to git, a `*` in the last name stays in that folder. */
function inItsFolder(rule: KeyedRule, path: string): Partial<KeyedRule> {
  const slash = path.lastIndexOf('/');
  const [folder, pattern] = [path.slice(0, slash), path.slice(slash + 1)];
  const isForNames =
    path[0] === '/' && !/[*?[({]/.test(mask(folder)) && /^(?!\*\*$).*\*/s.test(mask(pattern));
  const spec = isForNames && toPathRule({ folders: [unescape(folder) || '/'], names: { ...rule, pattern } });
  return { ...(spec || { pattern: path }), key: pathKeyOf(rule.key) };
}

function withoutSlash(rule: KeyedRule, { home, workingFolder, exists }: Surroundings): Partial<KeyedRule> {
  const { key, pattern } = rule;
  const [, name, tail] = /^(?:\*\*?\/)*([^/]+)(\/+\*{0,2})?$/.exec(pattern) ?? [];
  if (name !== undefined && !HOME_AT_START.test(name) && !/^\.\.?$/.test(name))
    return { pattern: name, key: tail ? folderKeyOf(rule) : key };

  const path = pattern.replace(/(?<=[^/])\/+$/, '');
  if (HOME_AT_START.test(path))
    return inItsFolder(
      rule,
      home === undefined ? path : path.replace(HOME_AT_START, () => escapeWildcard(home)),
    );
  if (path[0] === '/') {
    // To git, a slash at the start is the top of the project.
    const top = path.split('/')[1];
    const isAbsolute = isSystemFolder(top) || exists?.(`/${unescape(top)}`);
    if (isAbsolute || workingFolder === undefined) return inItsFolder(rule, path);
  }
  if (workingFolder !== undefined && /^\.{0,2}\//.test(path))
    return inItsFolder(rule, posix.join(escapeWildcard(workingFolder), path));
  return { key: pathKeyOf(key), pattern: `*/${path.replace(/^(?:\*\*?\/|\.\.?\/)+/, '')}` };
}

/** A name or a path that was pasted as it stands, with what a wildcard takes for special in it. */
export const existingFile: Check = (rule, { workingFolder, exists }) => {
  const { key, pattern, patternType } = rule;
  if (patternType !== 'wildcard' || !exists || isForPaths(key) !== pattern.includes('/')) return undefined;
  const names = pattern.split('/');
  for (let count = names.length; count > 0; count--) {
    const start = names.slice(0, count).join('/');
    if (!/[[(\\]/.test(start)) break;
    if (!exists(posix.resolve(workingFolder ?? '/', start))) continue;
    if (new Rule({ ...rule, pattern: start, expectMatch: true }, 0).holds(start)) break;
    const effect = `does not match "${start}" itself: brackets and backslashes are special in a wildcard.`;
    return doubt(rule, effect, { pattern: escapeWildcard(start) + pattern.slice(start.length) });
  }
  return undefined;
};

export const slashInName: Check = (rule, surroundings) => {
  const { key, pattern, patternType } = rule;
  if (isForPaths(key) || patternType === 'regex' || !pattern.includes('/')) return undefined;
  if (patternType === 'wildcard' && !outsideGroups(mask(pattern)).includes('/')) return undefined;
  const effect = 'can match nothing: it is tried on names, and a name has no slash.';
  if (patternType === 'substring') return doubt(rule, effect, { key: pathKeyOf(key) });
  const meant = /^\/+$|\/\*+\/\*+$/.test(pattern) ? [] : [withoutSlash(rule, surroundings)];
  return { ...doubt(rule, effect, ...meant), isMisplacedPath: true };
};

export const slashInGroup: Check = (rule) => {
  const { key, pattern, patternType } = rule;
  if (isForPaths(key) || patternType !== 'wildcard' || !mask(pattern).includes('/')) return undefined;
  return doubt(rule, 'has an alternative that can match nothing: a name has no slash.');
};

export const home: Check = (rule, surroundings) => {
  const { key, pattern, patternType } = rule;
  if (!isForPaths(key)) return undefined;
  const found =
    patternType === 'wildcard'
      ? /(?<=^|[(|])(?:~|\$HOME|\$\{HOME\})(?=\/|$)/g
      : /(?<=^\^?)(?:~|\\?\$HOME)(?=\/)/g;
  if (pattern.search(found) < 0) return undefined;
  const effect =
    'does not match your home folder: "~" and "$HOME" are plain text in a rule. ' +
    `In a file, write ${key}[$e]= and $HOME.`;
  if (surroundings.home === undefined) return doubt(rule, effect);
  const escape = { wildcard: escapeWildcard, regex: escapeRegex, substring: String }[patternType];
  const folder = escape(surroundings.home.replace(/\/+$/, ''));
  return doubt(rule, effect, { pattern: pattern.replace(found, () => folder) });
};

export const URL_AT_START = /^(?:[a-z]+:\/\/|(?:file|trash|media|system):\/)/;

export const url: Check = (rule) => {
  const { key, pattern, patternType } = rule;
  if (patternType !== 'wildcard' || !isForPaths(key) || !URL_AT_START.test(pattern)) return undefined;
  return doubt(rule, "can match nothing: it is tried on paths, not on URLs. Write the file's path.");
};

export const unusualPath: Check = (rule, { workingFolder, exists }) => {
  const { key, pattern, patternType } = rule;
  if (!isForPaths(key) || patternType !== 'wildcard') return undefined;
  const variable = /^~[a-z_][\w-]*(?=\/)|^\$(?:[A-Z_]+(?=\/|$)|\{\w+\})/.exec(pattern)?.[0];
  if (variable !== undefined)
    return doubt(rule, `can match nothing: "${variable}" is plain text in a rule. Write the folder's path.`);
  const masked = outsideGroups(mask(pattern));
  if (/^(?:[^/*?[@+!]|[@+!](?!\())/.test(masked)) {
    const effect = 'can match nothing: it is tried on the whole path, which starts with "/".';
    if (workingFolder !== undefined && exists?.(posix.join(workingFolder, unescape(pattern))))
      return doubt(rule, effect, { pattern: posix.join(escapeWildcard(workingFolder), pattern) });
    if (!masked.includes('/')) return doubt(rule, effect, { key: nameKeyOf(key) });
    return doubt(rule, effect, { pattern: `*/${pattern.replace(/^(?:\.\.?\/)+/, '')}` });
  }
  if (!/\/(?:\.{1,2}(?:\/|$)|\/|$)/.test(masked) || /^\/+$/.test(pattern)) return undefined;
  const effect =
    'can match nothing: a path is matched with no slash at its end, and with no "//", "." or "..".';
  return doubt(rule, effect, { pattern: posix.normalize(pattern).replace(/(?<=.)\/$/, '') });
};

export const doubleStar: Check = (rule) => {
  const { key, pattern, patternType } = rule;
  if (!isForPaths(key) || patternType !== 'wildcard') return undefined;
  const changed = replaceAt(pattern, mask(pattern), /(?<=\/)(?:\*\*\/)+(?:\*+(?!\()|(?=.))/g, (part) =>
    part.endsWith('*') ? '**' : '?(*/)',
  ).replace(/(?<=\/)\*\*(?=[^/*(])/g, '*');
  if (!mask(pattern).includes('/**/') || changed === pattern) return undefined;
  const effect = 'needs at least one folder in the place of "/**/", so it misses what lies directly there.';
  return doubt(rule, effect, { pattern: changed });
};

/** Whoever opens a folder that such a rule matches finds it empty, or with holes in it. */
export const starInLastName: Check = (rule) => {
  const { key, pattern, patternType } = rule;
  if (key !== 'hiddenPathSpec' || patternType !== 'wildcard' || !rule.expectMatch) return undefined;
  const masked = outsideGroups(mask(pattern));
  const slash = masked.lastIndexOf('/');
  const endsInStar = masked.endsWith('*');
  // `~/src/*.o` is a fair way to say "at any depth".
  if (!(endsInStar || /^[^*(]+\*(?!\()/.test(masked.slice(slash + 1))) || !/[^*/?]/.test(masked))
    return undefined;
  const [folder, name] = [pattern.slice(0, Math.max(0, slash)), pattern.slice(slash + 1)];
  const isOneFolder = slash >= 0 && !/[*?[(]/.test(masked.slice(0, slash));
  const isAnywhere = /^\**$/.test(folder) && slash !== 0;

  if (/^\*+$/.test(name) && (name !== '*' || !isOneFolder))
    return doubt(
      rule,
      'hides all that is inside the folders before its last slash, at any depth, so they look empty. To hide a folder itself, end the pattern with its name.',
    );
  const reach = endsInStar ? 'all that is inside the folders that it matches' : 'names in deeper folders';
  const effect = `also hides ${reach}: in a path, "*" matches "/" too.`;
  if (isAnywhere) return doubt(rule, effect, { key: 'globalHiddenFileSpec', pattern: name });
  return isOneFolder
    ? doubt(rule, effect, inItsFolder(rule, pattern))
    : doubt(rule, `${effect} In its place, !(*/*) stays within one name.`);
};

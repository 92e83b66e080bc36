// Paths where a name belongs, and path rules that miss how paths are matched: whole, absolute, and with a
// `*` that crosses `/`.
import type { FileRule } from '../model/file-rule.js';
import { posix } from 'node:path';
import { Rule } from '../../matcher/rules/rule.js';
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
  FOR_NAMES,
  FOR_PATHS,
  isForPaths,
  isGeneral,
  type Check,
  type Surroundings,
} from './finding.js';

export const HOME_AT_START = /^(?:~|\$HOME|\$\{HOME\})(?=\/|$)/;

export const isSystemFolder = (name: string): boolean =>
  /^(?:home|mnt|media|usr|var|opt|srv|etc|run)$/.test(name);

/** To a shell and to git, a `*` in the last name stays in that folder. */
function inItsFolder(path: string): Partial<FileRule> {
  const slash = path.lastIndexOf('/');
  const folder = path.slice(0, slash);
  const pattern = path.slice(slash + 1);
  const isForNames =
    path[0] === '/' && !/[*?[({]/.test(mask(folder)) && /^(?!\*\*$).*\*/s.test(mask(pattern));
  return isForNames
    ? { place: 'in', folders: [unescape(folder) || '/'], pattern }
    : { ...FOR_PATHS, pattern: path };
}

function withoutSlash(rule: FileRule, { home, workingFolder, exists }: Surroundings): Partial<FileRule> {
  const { pattern } = rule;
  const [, name, tail] = /^(?:\*\*?\/)*([^/]+)(\/+\*{0,2})?$/.exec(pattern) ?? [];
  if (name !== undefined && !HOME_AT_START.test(name) && !/^\.\.?$/.test(name))
    return { pattern: name, files: tail && rule.action === 'hide' ? 'folders' : rule.files };

  const path = pattern.replace(/(?<=[^/])\/+$/, '');
  if (HOME_AT_START.test(path))
    return inItsFolder(home === undefined ? path : path.replace(HOME_AT_START, () => escapeWildcard(home)));
  if (path[0] === '/') {
    // To git, a slash at the start is the top of the project.
    const top = path.split('/')[1];
    const isAbsolute = isSystemFolder(top) || exists?.(`/${unescape(top)}`);
    if (isAbsolute || workingFolder === undefined) return inItsFolder(path);
  }
  if (workingFolder !== undefined && /^\.{0,2}\//.test(path))
    return inItsFolder(posix.join(escapeWildcard(workingFolder), path));
  return { ...FOR_PATHS, pattern: `*/${path.replace(/^(?:\*\*?\/|\.\.?\/)+/, '')}` };
}

/** A name or a path that was pasted as it stands, with what a wildcard takes for special in it. */
export const existingFile: Check = (rule, { workingFolder, exists }) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'wildcard' || !exists || isForPaths(rule) !== pattern.includes('/')) return undefined;
  const names = pattern.split('/');
  for (let count = names.length; count > 0; count--) {
    const start = names.slice(0, count).join('/');
    if (!/[[(\\]/.test(start)) break;
    if (!exists(posix.resolve(workingFolder ?? '/', start))) continue;
    if (new Rule({ ...rule, pattern: start, expectMatch: true }, 0).holds(start)) break;
    return doubt(rule, ['special characters', start], {
      pattern: escapeWildcard(start) + pattern.slice(start.length),
    });
  }
  return undefined;
};

export const slashInName: Check = (rule, surroundings) => {
  const { pattern, patternType } = rule;
  if (isForPaths(rule) || patternType === 'regex' || !pattern.includes('/')) return undefined;
  if (patternType === 'wildcard' && !outsideGroups(mask(pattern)).includes('/')) return undefined;
  const kind = 'slash in name';
  if (patternType === 'substring') return doubt(rule, kind, FOR_PATHS);
  const meant = /^\/+$|\/\*+\/\*+$/.test(pattern) ? [] : [withoutSlash(rule, surroundings)];
  return doubt(rule, kind, ...meant);
};

export const slashInGroup: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (isForPaths(rule) || patternType !== 'wildcard' || !mask(pattern).includes('/')) return undefined;
  return doubt(rule, 'slash in group');
};

export const home: Check = (rule, surroundings) => {
  const { pattern, patternType } = rule;
  if (!isForPaths(rule)) return undefined;
  const found =
    patternType === 'wildcard'
      ? /(?<=^|[(|])(?:~|\$HOME|\$\{HOME\})(?=\/|$)/g
      : /(?<=^\^?)(?:~|\\?\$HOME)(?=\/)/g;
  if (pattern.search(found) < 0) return undefined;
  const kind = 'home as text';
  if (surroundings.home === undefined) return doubt(rule, kind);
  const escape = { wildcard: escapeWildcard, regex: escapeRegex, substring: String }[patternType];
  const folder = escape(surroundings.home.replace(/\/+$/, ''));
  return doubt(rule, kind, { pattern: pattern.replace(found, () => folder) });
};

const URL_AT_START = /^(?:[a-z]+:\/\/|(?:file|trash|media|system):\/)/;

export const url: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (patternType !== 'wildcard' || !isForPaths(rule) || !URL_AT_START.test(pattern)) return undefined;
  return doubt(rule, 'url');
};

export const unusualPath: Check = (rule, { workingFolder, exists }) => {
  const { pattern, patternType } = rule;
  if (!isForPaths(rule) || patternType !== 'wildcard') return undefined;
  const variable = /^~[a-z_][\w-]*(?=\/)|^\$(?:[A-Z_]+(?=\/|$)|\{\w+\})/.exec(pattern)?.[0];
  if (variable !== undefined) return doubt(rule, ['variable', variable]);
  const masked = outsideGroups(mask(pattern));
  if (/^(?:[^/*?[@+!]|[@+!](?!\())/.test(masked)) {
    const kind = 'relative path';
    if (workingFolder !== undefined && exists?.(posix.join(workingFolder, unescape(pattern))))
      return doubt(rule, kind, { pattern: posix.join(escapeWildcard(workingFolder), pattern) });
    if (!masked.includes('/')) return doubt(rule, kind, FOR_NAMES);
    return doubt(rule, kind, { pattern: `*/${pattern.replace(/^(?:\.\.?\/)+/, '')}` });
  }
  if (!/\/(?:\.{1,2}(?:\/|$)|\/|$)/.test(masked) || /^\/+$/.test(pattern)) return undefined;
  return doubt(rule, 'unusual path', { pattern: posix.normalize(pattern).replace(/(?<=.)\/$/, '') });
};

export const doubleStar: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (!isForPaths(rule) || patternType !== 'wildcard') return undefined;
  const changed = replaceAt(pattern, mask(pattern), /(?<=\/)(?:\*\*\/)+(?:\*+(?!\()|(?=.))/g, (part) =>
    part.endsWith('*') ? '**' : '?(*/)',
  ).replace(/(?<=\/)\*\*(?=[^/*(])/g, '*');
  if (!mask(pattern).includes('/**/') || changed === pattern) return undefined;
  return doubt(rule, 'double star', { pattern: changed });
};

/** Whoever opens a folder that such a rule matches finds it empty, or with holes in it. */
export const starInLastName: Check = (rule) => {
  const { pattern, patternType } = rule;
  if (!isForPaths(rule) || !isGeneral(rule) || patternType !== 'wildcard' || !rule.expectMatch)
    return undefined;
  const masked = outsideGroups(mask(pattern));
  const slash = masked.lastIndexOf('/');
  const endsInStar = masked.endsWith('*');
  // `~/src/*.o` is a fair way to say "at any depth".
  if (!(endsInStar || /^[^*(]+\*(?!\()/.test(masked.slice(slash + 1))) || !/[^*/?]/.test(masked))
    return undefined;
  const folder = pattern.slice(0, Math.max(0, slash));
  const name = pattern.slice(slash + 1);
  const isOneFolder = slash >= 0 && !/[*?[(]/.test(masked.slice(0, slash));
  const isAnywhere = /^\**$/.test(folder) && slash !== 0;

  if (/^\*+$/.test(name) && (name !== '*' || !isOneFolder)) return doubt(rule, 'empties folders');
  const kind = ['star crosses slash', endsInStar ? 'content' : 'deeper names'] as const;
  if (isAnywhere) return doubt(rule, kind, { ...FOR_NAMES, pattern: name });
  return doubt(rule, kind, ...(isOneFolder ? [inItsFolder(pattern)] : []));
};

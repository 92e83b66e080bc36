// A rule for the names directly in one folder. It is stored as a path rule, where `*` crosses `/`.
import type { MatchSpec } from '../../matcher/syntax/spec.js';
import {
  anyOf,
  branchesOf,
  escapeRegex,
  escapeWildcard,
  groupable,
  mask,
  splitAt,
  unescape,
  unescapeRegex,
} from './pattern-text.js';

export interface FolderRule {
  /** One folder's absolute path, in each of its spellings. */
  readonly folders: readonly string[];
  readonly names: MatchSpec;
}

const ONE_NAME = '/(?=[^/]+$)';
const ANY_START = '[^/]*';
/** No path is this long, and finding the special characters can take quadratic time. */
const LONGEST = 10_000;

/** Nothing for a regular expression with a `^` that is repeated, or does not start an alternative of the whole. */
export function toPathRule({ folders, names }: FolderRule): MatchSpec | undefined {
  const { patternType, charHandling, expectMatch, pattern } = names;
  const stems = folders.map((folder) => (folder === '/' ? '' : folder));
  if (patternType === 'wildcard') {
    // There is no "and": a name that matches and has no slash is neither a mismatch nor one with a slash.
    const others = expectMatch ? `!(${groupable(pattern)})` : groupable(pattern);
    return { ...names, expectMatch: true, pattern: `${anyOf(stems.map(escapeWildcard))}/!(${others}|*/*)` };
  }
  const branches = branchesOf(patternType === 'regex' ? pattern : escapeRegex(pattern));
  if (branches.some((branch) => /.\^|^\^[*+?{]/s.test(mask(branch)))) return undefined;
  const body = branches.map((branch) => (branch[0] === '^' ? branch.slice(1) : ANY_START + branch)).join('|');
  const test = !expectMatch ? `(?!${body})` : patternType === 'regex' ? `(?:${body})` : body;
  return {
    patternType: 'regex',
    charHandling,
    expectMatch: true,
    pattern: `^(?:${stems.map(escapeRegex).join('|')})${ONE_NAME}${test}`,
  };
}

/** Undoes `toPathRule`, for a rule that it could have made. */
export function toFolderRule(rule: MatchSpec): FolderRule | undefined {
  if (!rule.expectMatch || rule.pattern.length > LONGEST) return undefined;
  return (rule.patternType === 'wildcard' ? readWildcard(rule) : readRegex(rule)).find(
    (guess) =>
      guess.names.pattern !== '' &&
      guess.folders.every((folder) => folder[0] === '/') &&
      toPathRule(guess)?.pattern === rule.pattern,
  );
}

const foldersIn = (alternatives: string, plain = unescape): string[] =>
  splitAt(alternatives, mask(alternatives), /\|/g).map((stem) => plain(stem) || '/');

function readWildcard(rule: MatchSpec): FolderRule[] {
  const at = rule.pattern.indexOf('/!(');
  if (at < 0 || !rule.pattern.endsWith('|*/*)')) return [];
  const folders = foldersIn(rule.pattern.slice(0, at).replace(/^@\((.*)\)$/s, '$1'));
  const others = rule.pattern.slice(at + 3, -5);
  const readings: [string, boolean][] = [
    [others.slice(2, -1), true],
    [others, false],
  ];
  return readings.flatMap(([stored, expectMatch]) =>
    [stored.replace(/\[([|()[])\]/g, '$1'), stored].map((pattern) => ({
      folders,
      names: { ...rule, expectMatch, pattern },
    })),
  );
}

function readRegex(rule: MatchSpec): FolderRule[] {
  const at = rule.pattern.indexOf(`)${ONE_NAME}`);
  if (at < 0 || rule.patternType !== 'regex') return [];
  const folders = foldersIn(rule.pattern.slice(4, at), unescapeRegex);
  const test = rule.pattern.slice(at + 1 + ONE_NAME.length);
  if (test.startsWith(ANY_START))
    return [{ folders, names: { ...rule, patternType: 'substring', pattern: unescapeRegex(test.slice(5)) } }];
  const pattern = branchesOf(test.slice(3, -1))
    .map((branch) => (branch.startsWith(ANY_START) ? branch.slice(ANY_START.length) : `^${branch}`))
    .join('|');
  return [{ folders, names: { ...rule, expectMatch: test[2] === ':', pattern } }];
}

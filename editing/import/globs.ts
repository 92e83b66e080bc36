// From a pattern in git's syntax to a rule. The other formats are translated to that syntax first.
import { RuleSet } from '../../matcher/rules/rule-set.js';
import { formatSpec } from '../../matcher/syntax/spec.js';
import { NEVER } from '../../matcher/syntax/tree.js';
import type { Finding } from '../../policy/advice/finding.js';
import { parseGitPattern } from '../../policy/lists/git/pattern.js';
import { fileRule, type FileRule } from '../../policy/model/file-rule.js';
import {
  anyOf,
  escapeWildcard,
  isStorable,
  mask,
  splitAt,
  unescape,
} from '../../policy/rule-text/pattern-text.js';

/** Why a line is left out. */
export type Omission =
  | 'no text'
  | 'too long'
  | 'matches nothing'
  | 'matches all'
  | 'no known start'
  | 'condition'
  | 'bad value'
  | 'include'
  | 'outside the project'
  | 'dot at the start'
  | 'backslash';

export type LineProblem =
  | { readonly kind: Omission | 'also for files' }
  | { readonly kind: 'overruled' | 'no effect' | 'holds an exception'; readonly otherLine: number }
  | { readonly kind: 'doubt'; readonly finding: Finding };

export interface Line {
  readonly number: number;
  readonly text: string;
  /** None if it is left out. */
  rules: readonly FileRule[];
  problem?: LineProblem;
}

/** The spellings of the folder that a list's paths start from, if that is known. */
export type Start = readonly string[] | undefined;

const MAX_LINE = 4096;
const MAX_EXPANSIONS = 256;

/** In a path, git's wildcards stop at a slash, and ours do not. Git has no groups. */
export function wildcardOf(pattern: string, isPath: boolean): string {
  const token = /\\.|\[[!^]?\]?(?:\[:\w*:\]|\\.|[^\]\\])*\]|(?<=^|\/)\*\*+(?:\/|$)|\*+|[^]/gsu;
  return pattern.replace(token, (part) => {
    if (part[0] === '\\') return escapeWildcard(part.slice(1));
    if (part[0] === '[') return isPath && /^\[[!^]/.test(part) ? `!(!(${part})|/)` : part;
    if (part[0] !== '*') return part === '?' ? (isPath ? '[!/]' : part) : escapeWildcard(part);
    if (!isPath) return '*';
    return part.endsWith('/') ? '?(*/)' : '!(*/*)';
  });
}

const ANYWHERE = '*/';
const wildcardOfFolder = (spellings: readonly string[]): string =>
  `${anyOf(spellings.map((path) => escapeWildcard(path.replace(/\/$/, ''))))}/`;

/** The same rule, for that folder and the folders below it alone. */
export function confined(rule: FileRule, folders: readonly string[]): FileRule | Omission {
  if (rule.place === 'everywhere') return { ...rule, place: 'under', folders };
  if (rule.place !== 'path' || !rule.pattern.startsWith(ANYWHERE)) return rule;
  if (!folders.every(isStorable)) return 'no text';
  return { ...rule, pattern: `${wildcardOfFolder(folders)}?(*/)${rule.pattern.slice(ANYWHERE.length)}` };
}

export function ruleOfGlob(text: string, start: Start): FileRule | Omission {
  const [, not, written, slash] = /^(!?)(.*?)(\/?)$/s.exec(text)!;
  const pattern = written.replace(/^(?:\*\*\/)+(?=[^/]+$)/, '');
  const isPath = pattern.includes('/');
  if (!isStorable(text) || /[\0\ufffd]/.test(text)) return 'no text';
  if (pattern === '' || parseGitPattern(Buffer.from(pattern), isPath).tree === NEVER)
    return 'matches nothing';
  if (/^\*+$/.test(pattern)) return 'matches all';
  const isAnywhere = pattern.startsWith('**/');
  if (isPath && !isAnywhere && !start?.every(isStorable)) return 'no known start';
  const folder = !isPath ? '' : isAnywhere ? ANYWHERE : wildcardOfFolder(start!);
  return fileRule(folder + wildcardOf(pattern.replace(/^(?:\*\*)?\//, ''), isPath), {
    action: not ? 'show' : 'hide',
    files: slash && !not ? 'folders' : 'any',
    place: isPath ? 'path' : 'everywhere',
  });
}

/** A line counts whole or not at all. */
export function lineOf(number: number, text: string, convert: () => readonly (FileRule | Omission)[]): Line {
  const results = text.length > MAX_LINE ? (['too long'] as const) : convert();
  const kind = results.find((result) => typeof result === 'string');
  return kind
    ? { number, text, rules: [], problem: { kind } }
    : { number, text, rules: results as FileRule[] };
}

/** `a.{b,c}` gives `a.b` and `a.c`. Nothing if there would be too many. */
export function withoutBraces(glob: string): string[] | undefined {
  const done: string[] = [];
  for (const open = [glob]; open.length > 0;) {
    if (done.length + open.length > MAX_EXPANSIONS) return undefined;
    const next = open.shift()!;
    const found = /\{[^{}]*\}/.exec(mask(next));
    if (!found) {
      done.push(next);
      continue;
    }
    const end = found.index + found[0].length;
    const choices = splitAt(next.slice(found.index + 1, end - 1), found[0].slice(1, -1), /,/g);
    open.push(...choices.map((choice) => next.slice(0, found.index) + choice + next.slice(end)));
  }
  return [...new Set(done)];
}

/**
 * In these formats the order of the lines decides, and for us an exception does. This finds where that plainly
 * differs. `lines` has the weakest first.
 */
export function markOverruled(lines: readonly Line[]): void {
  const entries = lines.flatMap((line, rank) =>
    line.rules.filter(({ place }) => place === 'everywhere').map((rule) => ({ line, rank, rule })),
  );
  type Entry = (typeof entries)[number];
  const finder = (among: readonly Entry[]): ((entry: Entry) => Entry | undefined) => {
    const set = new RuleSet(formatSpec(among.map(({ rule }) => rule)));
    return ({ rule }) => among[set.firstHolding(unescape(rule.pattern))?.index ?? -1];
  };
  const shown = entries.filter(({ rule }) => rule.action === 'show');
  const hidden = entries.filter(({ rule }) => rule.action === 'hide');
  const strongestHiding = finder(hidden.filter(({ rule }) => rule.files === 'any').reverse());
  for (const entry of shown) {
    const other = strongestHiding(entry);
    if (other && other.rank > entry.rank)
      Object.assign(entry.line, { rules: [], problem: { kind: 'overruled', otherLine: other.line.number } });
    else if (entry.line.text.endsWith('/')) entry.line.problem = { kind: 'also for files' };
  }
  const weakestShowing = finder(shown.filter(({ line }) => line.rules.length > 0));
  for (const entry of hidden) {
    const other = weakestShowing(entry);
    if (other && other.rank < entry.rank)
      entry.line.problem = { kind: 'no effect', otherLine: other.line.number };
  }
}

// From the lines of a file in gitignore's syntax to rules.
import type { SpecKey } from '../../config/keys.js';
import { TextFile } from '../../files/text-file.js';
import { RuleSet } from '../../matcher/rules/rule-set.js';
import { formatSpec } from '../../matcher/syntax/spec.js';
import { NEVER } from '../../matcher/syntax/tree.js';
import { isException, isForPaths, pathKeyOf, type KeyedRule } from '../../policy/advice/finding.js';
import { parseGitPattern } from '../../policy/lists/git/pattern.js';
import { anyOf, escapeWildcard, isStorable, unescape } from '../../policy/rule-text/pattern-text.js';

interface Line {
  readonly number: number;
  readonly text: string;
  rule?: KeyedRule;
  /** Why it is not taken, or not taken whole. */
  problem?: string;
}

/** In a path, git's wildcards stop at a slash, and ours do not. Git has no groups. */
function wildcardOf(pattern: string, isPath: boolean): string {
  const token = /\\.|\[[!^]?\]?(?:\[:\w*:\]|\\.|[^\]\\])*\]|(?<=^|\/)\*\*+(?:\/|$)|\*+|[^]/gsu;
  return pattern.replace(token, (part) => {
    if (part[0] === '\\') return escapeWildcard(part.slice(1));
    if (part[0] === '[') return isPath && /^\[[!^]/.test(part) ? `!(!(${part})|/)` : part;
    if (part[0] !== '*') return part === '?' ? (isPath ? '[!/]' : part) : escapeWildcard(part);
    if (!isPath) return '*';
    return part.endsWith('/') ? '?(*/)' : '!(*/*)';
  });
}

/** Gives a problem in the place of a rule. */
function ruleOf(text: string, folders: readonly string[] | undefined): KeyedRule | string {
  const [, not, written, slash] = /^(!?)(.*?)(\/?)$/s.exec(text)!;
  const pattern = written.replace(/^(?:\*\*\/)+(?=[^/]+$)/, '');
  const isPath = pattern.includes('/');
  if (!isStorable(text) || /[\0\ufffd]/.test(text)) return 'it has a tab, or is no text';
  if (pattern === '' || parseGitPattern(Buffer.from(pattern), isPath).tree === NEVER)
    return 'it can match nothing';
  if (/^\*+$/.test(pattern)) return 'it would hold for every name on the desktop';
  const isAnywhere = pattern.startsWith('**/');
  if (isPath && !isAnywhere && !folders?.every(isStorable))
    return 'it is a path from the top of some project. Use "rules add --path", or "rules git-ignore on"';
  const start = !isPath
    ? ''
    : isAnywhere
      ? '*/'
      : `${anyOf(folders!.map((folder) => escapeWildcard(folder.replace(/\/$/, ''))))}/`;
  const key: SpecKey = not ? 'shownFileSpec' : slash ? 'hiddenDirectorySpec' : 'globalHiddenFileSpec';
  return {
    key: isPath ? pathKeyOf(key) : key,
    patternType: 'wildcard',
    charHandling: 'case-sensitive',
    expectMatch: true,
    pattern: start + wildcardOf(pattern.replace(/^(?:\*\*)?\//, ''), isPath),
  };
}

/** To git the last line that matches decides, and to us an exception. This finds where that plainly differs. */
function markOverruled(lines: readonly Line[]): void {
  const forNames = lines.filter(({ rule }) => rule && !isForPaths(rule.key));
  const [shown, hidden] = [true, false].map((is) =>
    forNames.filter(({ rule }) => isException(rule!.key) === is),
  );
  const finder = (among: readonly Line[]): ((line: Line) => Line | undefined) => {
    const set = new RuleSet(formatSpec(among.map(({ rule }) => rule!)));
    return ({ rule }) => among[set.firstHolding(unescape(rule!.pattern))?.index ?? -1];
  };
  const lastHiding = finder(hidden.filter(({ rule }) => rule!.key !== 'hiddenDirectorySpec').toReversed());
  for (const line of shown) {
    const other = lastHiding(line);
    if (other && other.number > line.number)
      [line.rule, line.problem] = [undefined, `line ${other.number} overrules it`];
    else if (line.text.endsWith('/'))
      line.problem = 'it is taken for files of that name too: an exception cannot tell them from folders';
  }
  const firstShowing = finder(shown.filter(({ rule }) => rule));
  for (const line of hidden) {
    const other = firstShowing(line);
    if (other && other.number < line.number)
      line.problem = `it has no effect: the exception in line ${other.number} goes before it`;
  }
}

/** `folders` are the spellings of the folder that its paths start from, if that is known. */
export function readGitignore(bytes: Buffer, folders: readonly string[] | undefined): Line[] {
  const file = new TextFile(bytes);
  const lines = [...file.lines()].flatMap(({ number, units }): Line | [] => {
    const text = file.toText(units).text.replace(/(?<!\s)(?<!(?<!\\)(?:\\\\)*\\)\s+$|(?<=\\ )\s+$/, '');
    if (text === '' || text[0] === '#') return [];
    const rule = text.length > 4096 ? 'it is too long' : ruleOf(text, folders);
    return typeof rule === 'string' ? { number, text, problem: rule } : { number, text, rule };
  });
  markOverruled(lines);
  return lines;
}

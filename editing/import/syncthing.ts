// Syncthing's `.stignore`. The first line that matches decides, a line for a folder also covers all that is in the
// folder, and a path with no slash at its start holds at any depth.
import type { FileRule } from '../../policy/model/file-rule.js';
import { anyOf } from '../../policy/rule-text/pattern-text.js';
import {
  lineOf,
  markOverruled,
  ruleOfGlob,
  wildcardOf,
  withoutBraces,
  type Line,
  type Omission,
  type Start,
} from './globs.js';

interface Entry {
  readonly number: number;
  readonly text: string;
  readonly isKept: boolean;
  readonly ignoresCase: boolean;
  /** In git's syntax, each with a slash or a double star at its start. None if there would be too many. */
  readonly globs: readonly string[];
}

const ANY_DEPTH = '**/';

function entryOf(number: number, text: string): Entry {
  // (?d) only lets Syncthing delete the file.
  const [, prefixes, written] = /^((?:!|\(\?[di]\))*)(.*)$/s.exec(text)!;
  const glob = written
    .replace(/(?<=[^/])\/\*\*$/, '/')
    .replace(/^\*\*(?=[^/*])|(?<=[^/*\\])\*\*$/g, '*')
    // Elsewhere inside a name, a double star crosses folders.
    .replace(/(?<=[^/*\\])\*\*|\*\*(?=[^/*])/g, '{*,*/**/*}');
  const globs =
    withoutBraces(glob)?.map((each) => (/^(?:\/|\*\*\/)/.test(each) ? each : ANY_DEPTH + each)) ?? [];
  return { number, text, isKept: prefixes.includes('!'), ignoresCase: prefixes.includes('(?i)'), globs };
}

function ruleOf(glob: string, isKept: boolean, ignoresCase: boolean, start: Start): FileRule | Omission {
  const rule = ruleOfGlob((isKept ? '!' : '') + glob, start);
  return typeof rule !== 'string' && ignoresCase ? { ...rule, charHandling: 'case-insensitive' } : rule;
}

/** Exceptions for what the later lines would hide inside a kept folder. Anything else in the folder is left to other rules. */
function keptInside({ globs, ignoresCase }: Entry, later: readonly Entry[], start: Start): FileRule[] {
  const ignoring = later.filter(({ isKept }) => !isKept);
  const wildcards = ignoring
    .flatMap((entry) => entry.globs)
    .filter((glob) => glob.startsWith(ANY_DEPTH) && !/^\*\*\/\*+$/.test(glob))
    .map((glob) => wildcardOf(glob.slice(ANY_DEPTH.length).replace(/\/$/, ''), true));
  if (wildcards.length === 0) return [];
  const isLoose = ignoresCase || ignoring.some((entry) => entry.ignoresCase);
  return globs.flatMap((glob) => {
    const rule = ruleOf(`${glob.replace(/\/$/, '')}/**/x`, true, isLoose, start);
    return typeof rule === 'string' ? [] : { ...rule, pattern: rule.pattern.slice(0, -1) + anyOf(wildcards) };
  });
}

const isInside = (inner: Entry, outer: Entry): boolean =>
  outer.globs.some((folder) =>
    inner.globs.some((glob) => glob.startsWith(`${folder.replace(/\/$/, '')}/`) && glob !== `${folder}/`),
  );

export function readStignore(texts: readonly string[], start: Start): Line[] {
  const entries = texts
    .map((text, i) => entryOf(i + 1, text.trim()))
    .filter(({ text }) => text !== '' && !text.startsWith('//'));
  const lines = entries.map(({ number, text, globs, isKept, ignoresCase }) =>
    lineOf(number, text, () => {
      if (/^#(?:include\s|escape\s*=)/.test(text)) return ['include'];
      return globs.length === 0
        ? ['too long']
        : globs.map((glob) => ruleOf(glob, isKept, ignoresCase, start));
    }),
  );
  markOverruled(lines.slice().reverse());
  entries.forEach((kept, index) => {
    if (!kept.isKept || lines[index].rules.length === 0) return;
    for (let later = index + 1; later < entries.length; later++) {
      const kind = isInside(entries[later], kept)
        ? 'overruled'
        : isInside(kept, entries[later])
          ? 'holds an exception'
          : undefined;
      if (kind && !entries[later].isKept)
        Object.assign(lines[later], { rules: [], problem: { kind, otherLine: kept.number } });
    }
    const taken = entries.filter((_, later) => later > index && lines[later].rules.length > 0);
    lines[index].rules = [...lines[index].rules, ...keptInside(kept, taken, start)];
  });
  return lines;
}

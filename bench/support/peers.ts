// Other ways to match in JavaScript. They cover the shapes in the rule sets, and take `e` for `i`.
import picomatch from 'picomatch';
import { escapeRegexChars } from '../../matcher/index.js';
import type { MatchSpec } from '../../matcher/syntax/spec.js';

export type Test = (name: string) => boolean;

const ignoresCase = (rule: MatchSpec): boolean => rule.charHandling !== 'case-sensitive';

/** `*.o` is `\.o$` and not `^.*\.o$`, as someone who cares for speed would write it. */
export function sourceOf({ patternType, pattern }: MatchSpec): string {
  if (patternType !== 'wildcard') return patternType === 'regex' ? pattern : escapeRegexChars(pattern);
  const wildcards: Partial<Record<string, string>> = { '*': '.*', '?': '.', '@(': '(?:' };
  const body = pattern.replace(/@\(|[*?.$+]/g, (found) => wildcards[found] ?? escapeRegexChars(found));
  return `^${body}$`.replace(/^\^\.\*|(?<!\\)\.\*\$$/g, '');
}

export function joinedRegExp(rules: readonly MatchSpec[]): Test {
  const bothCases = (source: string): string =>
    source.replace(/\\.|\[.*?\]|[a-z]/gi, (found) =>
      found.length > 1 ? found : `[${found.toLowerCase()}${found.toUpperCase()}]`,
    );
  const joined = new RegExp(
    rules.map((rule) => (ignoresCase(rule) ? bothCases(sourceOf(rule)) : sourceOf(rule))).join('|'),
    's',
  );
  return (name) => joined.test(name);
}

export function picomatchByRule(rules: readonly MatchSpec[]): Test {
  // Its matcher functions make an object for each call, and are slower than the expressions inside them.
  const expressions = rules.map((rule) =>
    rule.patternType === 'wildcard'
      ? picomatch.makeRe(rule.pattern, { dot: true, nocase: ignoresCase(rule) })
      : new RegExp(sourceOf(rule), ignoresCase(rule) ? 'i' : ''),
  );
  return (name) => expressions.some((expression) => expression.test(name));
}

/** One lookup for each character, in a table that stays in the cache. */
export function bareTableWalk(): Test {
  const table = Int32Array.from({ length: 16 * 128 }, (_, i) => ((i * 7) % 16) * 128);
  return (name) => {
    let row = 0;
    for (let at = 0; at < name.length; at++) row = table[row + (name.charCodeAt(at) & 127)];
    return row === 0;
  };
}

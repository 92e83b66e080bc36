// Path rules that hold for one file and no other.
import { Rule } from '../../matcher/rules/rule.js';
import type { MatchSpec } from '../../matcher/syntax/spec.js';
import type { Node } from '../../matcher/syntax/tree.js';
import { printable } from '../../matcher/unicode/text.js';
import { doubtAbout } from '../../policy/advice/checker.js';
import { anyOf, escapeRegex, escapeWildcard, isStorable } from '../../policy/rule-text/pattern-text.js';

const EXACT = { charHandling: 'case-sensitive', expectMatch: true } as const;
const MOST_SPELLINGS = 4;

/** A wildcard reads best. A regular expression can spell any character, and looks like no slip. */
export function exactRule(spellings: readonly string[]): MatchSpec {
  const wildcard = {
    ...EXACT,
    patternType: 'wildcard',
    pattern: anyOf(spellings.map(escapeWildcard)),
  } as const;
  const isSpelled =
    spellings.every((path) => printable(path) === path && isStorable(path)) &&
    pathsOf(wildcard) !== undefined;
  if (isSpelled && !doubtAbout({ ...wildcard, key: 'hiddenPathSpec' })) return wildcard;
  return { ...EXACT, patternType: 'regex', pattern: `^(?:${spellings.map(escapeRegex).join('|')})$` };
}

function textsOf(node: Node): string[] | undefined {
  if (node.kind === 'literal') return [String.fromCodePoint(node.folded)];
  if (node.kind === 'capture') return textsOf(node.body);
  if (node.kind !== 'sequence' && node.kind !== 'choice') return undefined;
  let texts = node.kind === 'sequence' ? [''] : [];
  for (const item of node.items) {
    const more = textsOf(item);
    if (!more) return undefined;
    texts =
      node.kind === 'choice' ? [...texts, ...more] : texts.flatMap((text) => more.map((end) => text + end));
    if (texts.length > MOST_SPELLINGS) return undefined;
  }
  return texts;
}

/** The paths that a rule holds for, if it spells out a few and holds for no others. */
export function pathsOf(rule: MatchSpec): string[] | undefined {
  if (rule.charHandling !== EXACT.charHandling || !rule.expectMatch) return undefined;
  return textsOf(new Rule(rule, 0).wholeName);
}

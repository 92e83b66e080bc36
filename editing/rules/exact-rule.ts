// Path rules that hold for one file and no other.
import type { Action } from '../../config/keys.js';
import { Rule } from '../../matcher/rules/rule.js';
import type { Node } from '../../matcher/syntax/tree.js';
import { printable } from '../../matcher/unicode/text.js';
import { doubtAbout } from '../../policy/advice/checker.js';
import { fileRule, type FileRule } from '../../policy/model/file-rule.js';
import { anyOf, escapeRegex, escapeWildcard, isStorable } from '../../policy/rule-text/pattern-text.js';

const MAX_SPELLINGS = 4;

/** A wildcard where that is possible, as it reads best. A regular expression can spell any character, and gets no advice. */
export function exactRule(spellings: readonly string[], action: Action): FileRule {
  const wildcard = fileRule(anyOf(spellings.map(escapeWildcard)), { place: 'path' });
  const isSpelled =
    spellings.every((path) => printable(path) === path && isStorable(path)) &&
    pathsOf(wildcard) !== undefined;
  if (isSpelled && !doubtAbout(wildcard)) return { ...wildcard, action };
  return {
    ...wildcard,
    action,
    patternType: 'regex',
    pattern: `^(?:${spellings.map(escapeRegex).join('|')})$`,
  };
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
    if (texts.length > MAX_SPELLINGS) return undefined;
  }
  return texts;
}

/** The paths that a rule holds for, if it spells out a few and holds for no others. */
export function pathsOf(rule: FileRule): string[] | undefined {
  if (rule.place !== 'path' || !rule.enabled || rule.charHandling !== 'case-sensitive' || !rule.expectMatch)
    return undefined;
  return textsOf(new Rule(rule, 0).wholeName);
}

// Rules from a form, in which a user need not know any syntax.
import { doubtAbout } from '../../policy/advice/checker.js';
import type { Finding } from '../../policy/advice/finding.js';
import { fileRule, type FileRule } from '../../policy/model/file-rule.js';
import { anyOf, groupable } from '../../policy/rule-text/pattern-text.js';
import { surroundings } from '../paths/path-patterns.js';
import { Refusal } from '../refusal.js';
import { newRule, type Draft } from './new-rule.js';
import { wildcardFor, type Shape } from './shapes.js';

export interface FormRules {
  readonly rules: readonly FileRule[];
  /** A plain text has a star or a question mark in it. `meant` takes those for wildcards. */
  readonly doubt?: Pick<Finding, 'meant'> & { readonly kind: Finding['kind'] | 'star in text' };
}

/** In plain text, commas separate the items of a list, and each item gets a rule of its own. Throws a `Refusal`. */
export function rulesOfForm(kind: Shape['kind'], text: string, draft: Draft): FormRules {
  if (kind === 'wildcard' || kind === 'regex') {
    const rule = newRule(text, { ...draft, patternType: kind });
    return { rules: [rule], doubt: doubtAbout(rule, surroundings()) };
  }
  const items = [...new Set(text.split(',').map((item) => item.trim()))].filter(Boolean);
  if (text.includes('/')) throw new Refusal({ kind: 'slash in name', rule: fileRule(text), meant: [] });
  const ruleOf = (wildcards: readonly string[]): FileRule =>
    newRule(anyOf(wildcards), { ...draft, patternType: 'wildcard' });
  const wildcards = items.length > 0 ? items.map((item) => wildcardFor(kind, item)) : [''];
  // Two inverted rules would hold for everything between them.
  const rules =
    draft.expectMatch === false ? [ruleOf(wildcards)] : wildcards.map((wildcard) => ruleOf([wildcard]));
  if (!/[*?]/.test(text)) return { rules };
  // A text with a star at either end is taken for a whole wildcard. Any other text keeps the choice made in the form.
  const asWildcard = (item: string): string =>
    /^\*|\*$/.test(item) ? groupable(item) : wildcardFor(kind, item, groupable);
  const meant = ruleOf(items.map((item) => (/[*?]/.test(item) ? asWildcard(item) : wildcardFor(kind, item))));
  return { rules, doubt: { kind: 'star in text', meant: doubtAbout(meant) ? [] : [meant] } };
}

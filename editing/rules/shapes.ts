// Patterns in terms that need no syntax: a name ends with some text, is that text, contains it or starts with it.
import type { MatchSpec } from '../../matcher/syntax/spec.js';
import {
  alternativesOf,
  escapeWildcard,
  mask,
  outsideGroups,
  unescape,
} from '../../policy/rule-text/pattern-text.js';

export type PlainKind = 'ends' | 'named' | 'contains' | 'starts';

export interface Shape {
  readonly kind: PlainKind | 'wildcard' | 'regex';
  /** Any of these will do. A `wildcard` or a `regex` has its pattern here. */
  readonly texts: readonly string[];
}

const MAX_SHAPED = 1000;

export const wildcardFor = (kind: PlainKind, text: string, escape = escapeWildcard): string =>
  (kind === 'ends' || kind === 'contains' ? '*' : '') +
  escape(text) +
  (kind === 'starts' || kind === 'contains' ? '*' : '');

/** `*.@(a|b)` gives `*.a` and `*.b`. */
function alternativesIn(wildcard: string): string[] {
  const group = /@\(\ue000*\)/.exec(outsideGroups(mask(wildcard)));
  if (!group) return [wildcard];
  const end = group.index + group[0].length;
  return alternativesOf(wildcard.slice(group.index + 2, end - 1)).map(
    (choice) => wildcard.slice(0, group.index) + choice + wildcard.slice(end),
  );
}

function plainShapeOf(wildcard: string): { kind: PlainKind; text: string } | undefined {
  const masked = mask(wildcard);
  const hasStart = /^\*(?!\()/.test(masked);
  const hasEnd = masked.length > 1 && masked.endsWith('*');
  const from = hasStart ? 1 : 0;
  const to = hasEnd ? -1 : undefined;
  if (!/^[^*?[]+$/.test(masked.slice(from, to)) || /[+@!]\(/.test(masked)) return undefined;
  return {
    kind: hasStart ? (hasEnd ? 'contains' : 'ends') : hasEnd ? 'starts' : 'named',
    text: unescape(wildcard.slice(from, to)),
  };
}

export function shapeOf({ patternType, pattern }: MatchSpec): Shape {
  if (patternType !== 'wildcard')
    return { kind: patternType === 'regex' ? 'regex' : 'contains', texts: [pattern] };
  const shapes = pattern.length > MAX_SHAPED ? [undefined] : alternativesIn(pattern).map(plainShapeOf);
  const kind = shapes[0]?.kind;
  return kind && shapes.every((shape) => shape?.kind === kind)
    ? { kind, texts: shapes.map((shape) => shape!.text) }
    : { kind: 'wildcard', texts: [pattern] };
}

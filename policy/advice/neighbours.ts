// Mistakes that only a rule with a neighbour can have.
import { alternativesOf, anyOfWithStem, startsWithStar } from '../rule-text/pattern-text.js';
import { doubt, type Check } from './finding.js';

/** VS Code's way to name the stem, and its likes. */
const STEM_VARIABLE = /^(?:\$\((?:basename|capture)\)|\$\{(?:basename|capture)\}|\$1|\\1)/;
/** Names that start with a dot, and mark a kind of folder. */
const MARKER = /^\.(?:git|hg|svn|bzr|jj|env|idea|venv|npmrc|envrc|tox)$/;

export const stemVariable: Check = (rule) => {
  const variable = STEM_VARIABLE.exec(rule.beside!)?.[0];
  if (variable === undefined) return undefined;
  const repairs = startsWithStar(rule.pattern) ? [{ beside: `*${rule.beside!.slice(variable.length)}` }] : [];
  return doubt(rule, ['stem variable', variable], ...repairs);
};

/** Beside a pattern for an ending, a short name with a dot at its start was meant as an ending too. */
export const endingAsNeighbour: Check = (rule) =>
  /^\*\./.test(rule.pattern) && /^\.\w{1,5}$/.test(rule.beside!) && !MARKER.test(rule.beside!)
    ? { ...doubt(rule, 'bare ending', { beside: `*${rule.beside}` }), isAboutNeighbour: true }
    : undefined;

/** The text before a wildcard's star, and the wildcard from that star on. `@(*.a|*.b)` counts as `*@(.a|.b)`. */
function aroundStar(wildcard: string): { start: string; rest: string } | undefined {
  const group = /^@\(([^()]*)\)$/.exec(wildcard)?.[1];
  const found = /^([^*?[(\\]*)(\*(?:\.|@\(\.)[^*]+)$/.exec(
    group ? anyOfWithStem(alternativesOf(group)) : wildcard,
  );
  return found ? { start: found[1], rest: found[2] } : undefined;
}

export const untiedStars: Check = (rule) => {
  if (startsWithStar(rule.pattern) && startsWithStar(rule.beside)) return undefined;
  const own = aroundStar(rule.pattern);
  const other = aroundStar(rule.beside!);
  if (!own || !other) return undefined;
  const isSameStem = own.start === other.start || own.start === '' || other.start === '';
  return doubt(rule, 'untied stars', ...(isSameStem ? [{ pattern: own.rest, beside: other.rest }] : []));
};

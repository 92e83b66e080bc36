// Rules that hold for every name, or for none, however they are spelled.
import type { FileRule } from '../model/file-rule.js';
import { Rule } from '../../matcher/rules/rule.js';
import { RuleSet } from '../../matcher/rules/rule-set.js';
import { formatSpec } from '../../matcher/syntax/spec.js';
import { accepts, count, forEachNode, growth, shortestMatch, type Node } from '../../matcher/syntax/tree.js';
import { branchesOf, mask, replaceAt } from '../rule-text/pattern-text.js';
import { doubt, isForPaths, type Check } from './finding.js';

// How far a text has got towards being a name, or a path as a file manager spells it. Each is a bit of a set.
const NO_PATH_YET = 1;
const NO_NAME_YET = 2;
const ONE_DOT = 4;
const TWO_DOTS = 8;
const IN_NAME = 16;
const ENDED = 32;

const SLASH = 0x2f;
const DOT = 0x2e;
const SAMPLE_CODES = [...'xX0 _-\x01é¿\u{10fffd}'].map((character) => character.codePointAt(0)!);

/** Characters to try on a set: one of each class, and those that the pattern names. */
function codesFor({ pattern }: FileRule): number[] {
  const escaped = [...pattern.matchAll(/\\x([\da-f]{1,4})|\\0([0-7]{1,3})/gi)].map(([, hex, octal]) =>
    hex ? parseInt(hex, 16) : parseInt(octal, 8),
  );
  const named = Array.from(pattern, (character) => character.codePointAt(0)!);
  const controls = pattern.includes('\\') ? [7, 8, 9, 10, 11, 12, 13] : [];
  return [...new Set([...SAMPLE_CODES, ...named, ...escaped, ...controls])].filter(
    (code) => code !== SLASH && code !== 0,
  );
}

/** False only if it is certain. What cannot be followed, such as a look-ahead, is taken to allow anything. */
function canMatch(tree: Node, codes: readonly number[], isPath: boolean): boolean {
  const start = isPath ? NO_PATH_YET : NO_NAME_YET;
  const inName = NO_NAME_YET | ONE_DOT | TWO_DOTS | IN_NAME;
  const consume = (from: number, slash: boolean, dot: boolean, other: boolean): number =>
    (slash && isPath && from & (NO_PATH_YET | IN_NAME) ? NO_NAME_YET : 0) |
    (dot ? ((from & (NO_NAME_YET | ONE_DOT | TWO_DOTS)) << 1) | (from & IN_NAME) : 0) |
    (other && from & inName ? IN_NAME : 0);
  const anyText = (from: number): number => {
    const next = from | consume(from, true, true, true);
    return next === from ? from : anyText(next);
  };
  // Without this, repeats within repeats would take exponential time.
  const repeats = new Map<Node, number[]>();

  const step = (node: Node, from: number): number => {
    switch (node.kind) {
      case 'literal':
        return consume(
          from,
          node.folded === SLASH,
          node.folded === DOT,
          ![SLASH, DOT, 0].includes(node.folded),
        );
      case 'set':
        return consume(
          from,
          node.has(SLASH),
          node.has(DOT),
          codes.some((code) => code !== DOT && node.has(code)),
        );
      case 'anchor':
        if (node.at === 'end') return from & (IN_NAME | ENDED) ? ENDED : 0;
        return node.at === 'start' ? from & start : from;
      case 'sequence':
        return node.items.reduce((states, item) => step(item, states), from);
      case 'choice':
        return node.items.reduce((states, item) => states | step(item, from), 0);
      case 'capture':
        return step(node.body, from);
      case 'repeat': {
        const known = repeats.get(node) ?? [];
        repeats.set(node, known);
        if (known[from] !== undefined) return known[from];
        let states = step(node.body, from);
        for (let before = -1; node.max > 1 && before !== states;)
          states |= step(node.body, (before = states));
        return (known[from] = states | (node.min === 0 ? from : 0));
      }
      case 'lookahead':
        return from;
      default:
        return anyText(from);
    }
  };
  return (step(tree, start) & (IN_NAME | ENDED)) !== 0;
}

/** A short text that the node is likely to match, made of the given characters where it can choose. */
function exampleOf(node: Node, codes: readonly number[]): string {
  switch (node.kind) {
    case 'literal':
      return String.fromCodePoint(node.folded);
    case 'set':
      return String.fromCodePoint(codes.find((code) => accepts(node, code)) ?? DOT);
    case 'sequence':
      return node.items.map((item) => exampleOf(item, codes)).join('');
    case 'choice':
      return node.items.map((item) => exampleOf(item, codes)).find(Boolean) ?? '';
    case 'repeat':
      return exampleOf(node.body, codes).repeat(node.min);
    case 'capture':
      return exampleOf(node.body, codes);
    default:
      return '';
  }
}

const SAMPLE_NAMES = ['x', '.x', 'Read me.TXT', '0', '-', 'a.tar.gz~', 'é.ж', 'x'.repeat(255)];
const MAX_SAMPLES = 80;

/** Names of all sorts, and those that the rules single out. */
function samplesFor(rules: readonly FileRule[], trees: readonly Node[]): string[] {
  const singledOut = rules.flatMap((rule, i) => {
    const codes = codesFor(rule);
    const examples = [exampleOf(trees[i], codes)];
    forEachNode(trees[i], (node) => {
      if (node.kind === 'complement' || node.kind === 'lookahead') examples.push(exampleOf(node.body, codes));
    });
    return [...examples.slice(0, 8), ...codes.map((code) => String.fromCodePoint(code))];
  });
  const whole = singledOut.filter((text) => text.length > 1);
  const texts = [...SAMPLE_NAMES, whole.join(''), whole.slice().reverse().join(''), ...whole, ...singledOut]
    .slice(0, MAX_SAMPLES)
    .flatMap((text) => [text, `${text}x`, `x${text}`]);
  const samples = isForPaths(rules[0])
    ? texts
        .flatMap((text) => [text, `/${text}`, `/home/me/${text}`])
        .filter((path) => /^\/.*[^/]$/s.test(path))
    : texts.filter((name) => !/^\.{0,2}$|\//.test(name) && name.length <= 255);
  return [...new Set(samples)];
}

/** Whether no sample can be found that all of the rules leave alone. */
export function holdForAll(rules: readonly FileRule[]): boolean {
  const compiled = rules.map((rule) => new Rule(rule, 0));
  const trees = compiled.map((rule) => rule.wholeName);
  const isDear = (tree: Node, i: number): boolean =>
    growth(tree) > 300 || count(tree, 'lookahead') > 4 || /\\[1-9]/.test(rules[i].pattern);
  if (trees.some(isDear)) return false;
  const first = isForPaths(rules[0]) ? '/q' : 'q';
  if (!compiled.some((rule) => rule.holds(first))) return false;
  const set = new RuleSet(formatSpec(rules));
  return samplesFor(rules, trees).every((sample) => set.matchAny(sample));
}

/** `\.o$ | \.a$`, where the rule as a whole can match. */
export const deadAlternative: Check = (rule) => {
  const branches = rule.patternType === 'regex' ? branchesOf(rule.pattern) : [];
  if (branches.length < 2 || /\\[1-9]/.test(rule.pattern)) return undefined;
  const codes = codesFor(rule);
  const dead = branches.find(
    (pattern) =>
      pattern !== '' && !canMatch(new Rule({ ...rule, pattern }, 0).wholeName, codes, isForPaths(rule)),
  );
  // Other tools need a rule for `.`, `..` or the empty name. It does no harm.
  if (dead === undefined || !/[\p{L}\p{N}~#]/u.test(dead)) return undefined;
  return doubt(rule, ['dead alternative', dead]);
};

const LONGEST_NAME = 255;

export const reach: Check = (rule) => {
  const isPath = isForPaths(rule);
  const tree = new Rule(rule, 0).wholeName;
  const shortest = shortestMatch(tree);
  const matchesNone = !canMatch(tree, codesFor(rule), isPath) || (!isPath && shortest > LONGEST_NAME);
  const matchesAll = !matchesNone && shortest <= 2 && holdForAll([{ ...rule, expectMatch: true }]);
  if (!matchesNone && !matchesAll) return undefined;
  const filled = replaceAt(rule.pattern, mask(rule.pattern), /(?<=^|\(|\(\?:|\|)\||\|(?=\)|$)/g, () => '');
  if (rule.patternType === 'regex' && matchesAll && filled !== rule.pattern)
    return doubt(rule, 'empty alternative', { pattern: filled });
  return doubt(rule, matchesAll ? 'every name' : 'no name');
};

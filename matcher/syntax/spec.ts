// Spec strings ↔ lists of rules. The patterns themselves are checked in rules/rule.ts.
import type { CharHandling } from '../unicode/characters.js';
import { SpecError } from './spec-error.js';
import { printable } from '../unicode/text.js';

export type PatternType = 'regex' | 'wildcard' | 'substring';

export interface MatchSpec {
  patternType: PatternType;
  charHandling: CharHandling;
  /** `false` inverts the rule: it holds when the pattern does not match. */
  expectMatch: boolean;
  pattern: string;
}

type Options = Omit<MatchSpec, 'pattern'>;

export const MAX_SPEC_BYTES = 1 << 20;
export const MAX_RULES = 20_000;

const TYPE_LETTERS = { regex: 'r', wildcard: 'w', substring: 's' } as const;
const HANDLING_LETTERS = { 'case-sensitive': 'c', 'case-insensitive': 'i', equivalence: 'e' } as const;
const LETTERS: Readonly<Record<string, Partial<Options>>> = {
  r: { patternType: 'regex' },
  w: { patternType: 'wildcard' },
  s: { patternType: 'substring' },
  c: { charHandling: 'case-sensitive' },
  i: { charHandling: 'case-insensitive' },
  e: { charHandling: 'equivalence' },
  '=': { expectMatch: true },
  '!': { expectMatch: false },
};
const FIRST_OPTIONS: Options = { patternType: 'regex', charHandling: 'case-sensitive', expectMatch: true };

const USE_TABS = 'Separate options and patterns with tabs (\\t in kdeglobals), not with spaces.';

/** A spec is past one of the limits on its size. */
export class SpecLimitError extends SpecError {}

function checkLimits(rules: number, bytes: number): void {
  if (bytes > MAX_SPEC_BYTES) {
    const reason = 'the spec is larger than the limit of 1 MiB';
    throw new SpecLimitError({ ruleIndex: 0, problem: 'is not read', reason });
  }
  if (rules > MAX_RULES) {
    const reason = 'the spec has more rules than the limit of 20,000';
    throw new SpecLimitError({ ruleIndex: MAX_RULES, problem: 'is one too many', reason });
  }
}

function parseOptions(letters: string, inherited: Options, ruleIndex: number): Options {
  let { patternType, charHandling, expectMatch } = inherited;
  for (let offset = 0; offset < letters.length; offset++) {
    const meaning = LETTERS[letters[offset].toLowerCase()];
    if (!meaning) {
      const letter = printable(String.fromCodePoint(letters.codePointAt(offset)!));
      const hint = letter === ' ' ? USE_TABS : 'The options are r, w or s; c, i or e; = or !.';
      const reason = `"${letter}" is not an option`;
      throw new SpecError({ ruleIndex, problem: 'has bad options', reason, text: letters, offset, hint });
    }
    patternType = meaning.patternType ?? patternType;
    charHandling = meaning.charHandling ?? charHandling;
    expectMatch = meaning.expectMatch ?? expectMatch;
  }
  return { patternType, charHandling, expectMatch };
}

function checkPattern(pattern: string, ruleIndex: number): void {
  if (pattern === '') throw new SpecError({ ruleIndex, reason: 'its pattern is empty' });
  const offset = pattern.indexOf('\t');
  if (offset < 0) return;
  const hint = 'A regular expression can match one as \\t.';
  throw new SpecError({ ruleIndex, reason: 'a pattern cannot hold a tab', text: pattern, offset, hint });
}

function missingPattern(field: string, ruleIndex: number): SpecError {
  const spaced = /^[rwscie=!]+ /i.exec(field);
  let hint = 'A rule is options, a tab and a pattern. For a wildcard, the options are "wc=".';
  if (spaced) hint = USE_TABS;
  else if (field === '') hint = 'Remove the tab at the end.';
  const offset = spaced ? spaced[0].length - 1 : field.length;
  const reason = 'expected options, a tab and a pattern';
  return new SpecError({ ruleIndex, problem: 'is incomplete', reason, text: field, offset, hint });
}

/** From [options, pattern] pairs. Options that a rule leaves out are those of the rule before it. */
export function fromPairs(
  pairs: readonly (readonly [options: string, pattern: string])[],
  firstIndex = 0,
): MatchSpec[] {
  checkLimits(pairs.length, 0);
  let options = FIRST_OPTIONS;
  return pairs.map(([letters, pattern], i) => {
    const ruleIndex = firstIndex + i;
    options = parseOptions(letters, options, ruleIndex);
    checkPattern(pattern, ruleIndex);
    const { patternType, charHandling, expectMatch } = options;
    return { patternType, charHandling, expectMatch, pattern };
  });
}

export function toPair({ patternType, charHandling, expectMatch, pattern }: MatchSpec): [string, string] {
  return [TYPE_LETTERS[patternType] + HANDLING_LETTERS[charHandling] + (expectMatch ? '=' : '!'), pattern];
}

/** Cuts a spec into pairs. `read` may refuse one of them, before a last rule that lacks its pattern is refused. */
function readPairs<T>(spec: string, read: (pairs: [string, string][]) => T): T {
  checkLimits(0, Buffer.byteLength(spec));
  const fields = spec === '' ? [] : spec.split('\t');
  const pairs: [string, string][] = [];
  for (let i = 0; i + 1 < fields.length; i += 2) pairs.push([fields[i], fields[i + 1]]);
  checkLimits(pairs.length, 0);
  const result = read(pairs);
  if (fields.length % 2 === 1) throw missingPattern(fields.at(-1)!, pairs.length);
  return result;
}

export const splitSpec = (spec: string): [options: string, pattern: string][] =>
  readPairs(spec, (pairs) => pairs);

export const parseSpec = (spec: string): MatchSpec[] => readPairs(spec, fromPairs);

/** Checks a list that may come from untyped code, and spells out all three options of each rule. */
export function formatSpec(rules: readonly MatchSpec[]): string {
  checkLimits(rules.length, 0);
  return Array.from(rules, (rule, ruleIndex) => {
    const expect = (field: keyof MatchSpec, valid: boolean, expected: string): void => {
      if (valid) return;
      const reason = `expected ${field} to be ${expected}, got ${printable(String(rule?.[field]))}`;
      throw new SpecError({ ruleIndex, reason });
    };
    expect('patternType', Object.hasOwn(TYPE_LETTERS, rule?.patternType), 'regex, wildcard or substring');
    const handlings = 'case-sensitive, case-insensitive or equivalence';
    expect('charHandling', Object.hasOwn(HANDLING_LETTERS, rule.charHandling), handlings);
    expect('expectMatch', typeof rule.expectMatch === 'boolean', 'a boolean');
    expect('pattern', typeof rule.pattern === 'string', 'a string');
    checkPattern(rule.pattern, ruleIndex);
    return toPair(rule).join('\t');
  }).join('\t');
}

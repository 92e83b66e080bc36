// The syntax of moreRules. As in a spec, a rule is options, a tab and a pattern. The options are words:
//
//     wi= folders under="/home/me/My Code" beside=Cargo.toml off<TAB>target
//
// The letters come first, and no rule inherits any. In a word's value, % and two hex digits stand for a byte.
import { SpecError } from '../../matcher/syntax/spec-error.js';
import { fromPairs, splitSpec, toPair, type MatchSpec } from '../../matcher/syntax/spec.js';
import { decodeBytes, encodeText, printable } from '../../matcher/unicode/text.js';
import {
  fileRule,
  neighbourFault,
  type FileRule,
  type ForEachPart,
  type NeighbourFault,
} from './file-rule.js';

export type Pair = [options: string, pattern: string];

/** The words that have no value. */
const FLAGS: Readonly<Record<string, Partial<FileRule>>> = {
  show: { action: 'show' },
  folders: { files: 'folders' },
  files: { files: 'others' },
  path: { place: 'path' },
  off: { enabled: false },
};
const KNOWN_WORDS =
  'After the letters come show, folders, files, path, in=DIR, under=DIR, beside=WILDCARD and off.';

const NEIGHBOUR_FAULTS: Readonly<Record<NeighbourFault, string>> = {
  empty: 'its neighbour is empty',
  'has a slash': 'a neighbour is a name, and has no slash',
  'not a wildcard': 'a rule with a neighbour must be a wildcard',
  inverted: 'a rule with a neighbour cannot be inverted',
  'whole path': 'a rule for the whole path cannot have a neighbour',
};

/** One word with a value, in quotes if the value has a space. */
export function wordOf(name: string, value: string): string {
  const escaped = value.replace(
    /["\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]|%(?=[\da-f]{2})/giu,
    (character) => encodeText(character).toString('hex').replace(/../g, '%$&'),
  );
  return escaped.includes(' ') ? `${name}="${escaped}"` : `${name}=${escaped}`;
}

export const percentDecoded = (text: string): string =>
  decodeBytes(
    Buffer.concat(
      text.split(/%([\da-f]{2})/i).map((part, i) => (i % 2 ? Buffer.from(part, 'hex') : encodeText(part))),
    ),
  );

export interface Word {
  readonly text: string;
  readonly offset: number;
  readonly name: string;
  readonly value?: string;
}

export const wordsIn = (options: string): Word[] =>
  Array.from(options.matchAll(/(\w+)=(?:"([^"]*)"|([^ "]*))(?= |$)|[^ ]+/g), (found) => {
    const [text, name = text, quoted, value = quoted] = found;
    return { text, offset: found.index, name, value: value && percentDecoded(value) };
  });

export function toMorePair(rule: FileRule): Pair {
  const [letters, pattern] = toPair(rule);
  const flagFor = (part: keyof FileRule): string[] =>
    Object.keys(FLAGS).filter((flag) => FLAGS[flag][part] === rule[part]);
  const words: ForEachPart<readonly string[], keyof MatchSpec> = {
    action: flagFor('action'),
    files: flagFor('files'),
    place: flagFor('place'),
    enabled: flagFor('enabled'),
    folders: rule.folders.map((folder) => wordOf(rule.place, folder)),
    beside: rule.beside === undefined ? [] : [wordOf('beside', rule.beside)],
  };
  return [[letters, ...Object.values(words).flat()].join(' '), pattern];
}

/** Throws a `SpecError`. The pattern's own syntax is checked when it is compiled. */
export function fromMorePair([options, pattern]: readonly [string, string], ruleIndex = 0): FileRule {
  const refusal = (reason: string, offset = 0, hint = ''): SpecError =>
    new SpecError({ ruleIndex, problem: 'has bad options', reason, text: options, offset, hint });
  const [letters, ...words] = wordsIn(options);
  if (!/^[rwscie=!]+$/i.test(letters?.text ?? ''))
    throw refusal('they do not start with letters', 0, 'For a wildcard, start with "wc=".');
  let rule = fileRule(pattern, fromPairs([[letters.text, pattern]], ruleIndex)[0]);
  for (const { text, offset, name, value } of words) {
    let parts: Partial<FileRule>;
    if (value === undefined && Object.hasOwn(FLAGS, name)) parts = FLAGS[name];
    else if (value !== undefined && name === 'beside') parts = { beside: value };
    else if (value !== undefined && (name === 'in' || name === 'under')) {
      if (value[0] !== '/') throw refusal("a folder's path must start with a slash", offset);
      parts = { place: name, folders: [...rule.folders, value.replace(/(?<=.)\/+$/, '')] };
    } else throw refusal(`"${printable(text.slice(0, 60))}" is not an option`, offset, KNOWN_WORDS);
    if (parts.place && rule.place !== 'everywhere' && parts.place !== rule.place)
      throw refusal('a rule has only one of path, in and under', offset);
    if (parts.files && rule.files !== 'any')
      throw refusal('a rule has only one of folders and files', offset);
    if (parts.beside !== undefined && rule.beside !== undefined)
      throw refusal('a rule has only one neighbour', offset);
    rule = { ...rule, ...parts };
  }
  const fault = neighbourFault(rule);
  if (fault) throw refusal(NEIGHBOUR_FAULTS[fault], Math.max(0, options.indexOf('beside=')));
  if (rule.beside?.includes('\t')) throw refusal('a neighbour cannot hold a tab');
  return rule;
}

export const parseMoreRules = (value: string): FileRule[] => splitSpec(value).map(fromMorePair);

export const formatMoreRules = (rules: readonly FileRule[]): string => rules.flatMap(toMorePair).join('\t');

/** The same for two rules that are the same. */
export const identityOf = (rule: FileRule): string => toMorePair(rule).join('\t');

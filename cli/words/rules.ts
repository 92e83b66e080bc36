// words/ puts the results of editing/ and install/ into English. This file has rules and verdicts.
import type { Explanation } from '../../bus/interface.js';
import { isSpecKey } from '../../config/keys.js';
import type { Cause } from '../../editing/files/chosen-files.js';
import type { Effect } from '../../editing/rules/effect.js';
import { readState } from '../../editing/rules/lists.js';
import type { Service } from '../../editing/service.js';
import { printable } from '../../matcher/unicode/text.js';
import { withCommands, wordsForList } from '../../policy/advice/commands.js';
import type { FileRule, ForEachPart } from '../../policy/model/file-rule.js';
import { ruleIn } from '../../policy/model/reasons.js';
import type { SetName } from '../../policy/model/rule-sets.js';
import { placeOf } from '../../policy/problems.js';
import { shown } from '../../policy/path-text.js';
import { SET_DATA } from '../../sets/all.js';

const VERBS = {
  wildcard: ['match the wildcard', 'do not match the wildcard'],
  regex: ['match the regular expression', 'do not match the regular expression'],
  substring: ['contain', 'do not contain'],
};
const HANDLINGS = {
  'case-sensitive': '',
  'case-insensitive': ', ignoring case',
  equivalence: ', ignoring case and accents',
};
const NAMES = { any: 'names', folders: 'folders', others: 'files' };
const PATHS = { any: 'paths', folders: 'paths of folders', others: 'paths of files' };
const HOST_RULES = {
  'dot-hidden': 'its line in .hidden, which GTK and KDE programs read by themselves',
  backup: "GTK's own rule for backups, whose names end in ~",
};

/** `names that match the wildcard "*.bak", ignoring case` */
export function describeRule(rule: FileRule): string {
  const { files, place, beside } = rule;
  const phrases: ForEachPart<string, 'action' | 'expectMatch'> = {
    files: (place === 'path' ? PATHS : NAMES)[files],
    place: { in: ' directly in ', under: ' anywhere under ', path: '', everywhere: '' }[place],
    folders: rule.folders[0] ?? '',
    patternType: ` that ${VERBS[rule.patternType][rule.expectMatch ? 0 : 1]}`,
    pattern: ` "${rule.pattern}"`,
    beside: beside === undefined ? '' : `, beside "${beside}"`,
    charHandling: HANDLINGS[rule.charHandling],
    enabled: rule.enabled ? '' : ' (disabled)',
  };
  return printable(Object.values(phrases).join(''));
}

/** The rule that decided, or nothing if none did. */
export function describeCause(why: Cause): string {
  if (typeof why === 'string') return HOST_RULES[why];
  const { key, index = 0, pattern = '', set, neighbour } = why;
  if (!key) return '';
  if (key === 'readDotHidden') return `the line "${printable(pattern)}" of .hidden`;
  if (key === 'readGitIgnore') return `git's ignore pattern "${printable(pattern)}"`;
  const source = isSpecKey(key)
    ? `rule ${index + 1} ${wordsForList(key)}`
    : set
      ? `the set ${set}`
      : 'a rule';
  const cause = neighbour === undefined ? source : `${source}, because of ${printable(neighbour)}`;
  return `${cause}: ${describeRule(ruleIn(why)!)}`;
}

export const describeSource = (
  { file, line }: Pick<Explanation, 'file' | 'line'>,
  otherwise = 'the default',
): string => (file === undefined ? otherwise : placeOf({ file, line }));

/** Completes "… lists it, but". */
export async function describeSwitchOff(service: Service): Promise<string> {
  const state = 'the switch dot-hidden is off';
  if ((await readState(service, 'readDotHidden')).locked) return `${state}, and locked.`;
  return withCommands(`${state}.`, 'To obey .hidden files:', ['tde-hidden rules dot-hidden on']);
}

const MAX_NAMES = 8;

const directlyIn = ({ folder }: Effect): string =>
  `Directly in ${shown(folder) === '.' ? 'this folder' : shown(folder)} it`;

/** Nothing if no entry changes, as a walk then says what changes further down. */
export function describeComingEffect(effect: Effect, verb: 'hides' | 'shows'): string[] {
  const heading = `${directlyIn(effect)} would ${verb.slice(0, -1)} ${effect[verb].length} of ${effect.entries} entries:`;
  return effect[verb].length === 0 ? [] : [heading, ...effect[verb].map((name) => `  ${shown(name)}`)];
}

export function describeEffect(effect: Effect, verb: 'hides' | 'shows'): string {
  const changed = effect[verb];
  if (changed.length === 0) return `${directlyIn(effect)} ${verb} nothing more.`;
  const more = changed.length > MAX_NAMES ? `, and ${changed.length - MAX_NAMES} more` : '';
  const names = changed.slice(0, MAX_NAMES).map(shown).join(', ') + more;
  return `${directlyIn(effect)} now ${verb} ${changed.length} of ${effect.entries} entries: ${names}`;
}

export const describeWork = (set: SetName): string[] =>
  SET_DATA[set].holdsWork
    ? [
        `The files that ${set} hides hold your edits and stay behind when the visible file is moved, so take them along with "tde-hidden mv", or with "Move or Rename with Hidden Files…" in the menu.`,
      ]
    : [];

// The rules in force, for `rules` and `watch`.
import type { SettingState } from '../../bus/interface.js';
import { KEYS, SPEC_KEYS, SWITCH_KEYS, TDE_KEY, type SpecKey, type SwitchKey } from '../../config/keys.js';
import { listsIn, readStates, type States } from '../../editing/rules/lists.js';
import { findMissingFolders, type MissingFolderOf } from '../../editing/rules/missing-folders.js';
import type { Service } from '../../editing/service.js';
import { parseSpec, toPair } from '../../matcher/syntax/spec.js';
import { printable } from '../../matcher/unicode/text.js';
import { listFlagsOf } from '../../policy/advice/commands.js';
import { setNamesIn } from '../../policy/model/rule-sets.js';
import { fromSpec } from '../../policy/model/storage.js';
import { bold, complain, dim, report } from '../output.js';
import { describeRule, describeSource } from './rules.js';

const SWITCHES: Record<SwitchKey, string> = {
  readDotHidden: 'Hide what .hidden files list',
  readGitIgnore: 'Hide what git ignores',
  dotHiddenWildcards: 'Take the lines of .hidden files as names, not as wildcards',
  showGitTracked: 'Show what git tracks, even if it is ignored',
};

/** The flags of `rules` that pick a list. */
export function flagsOfList(list: SpecKey): string[] {
  const { action, files, subject } = KEYS[list];
  return listFlagsOf({ action, files, place: subject === 'path' ? 'path' : 'everywhere' });
}

function headingOf(list: SpecKey): string {
  const { action, files, subject } = KEYS[list];
  const kind = { any: '', folders: 'folders', others: 'all but folders' }[files];
  const things = [subject === 'path' && 'paths', kind].filter(Boolean).join(' of ');
  const flags = flagsOfList(list).join(' ');
  return [action === 'hide' ? 'Hide' : 'Always show', things, flags && `(${flags})`]
    .filter(Boolean)
    .join(' ');
}

/** Each key's state. A key that holds rules also has its `rules`, numbered as `rules remove` takes them. */
function statesAsJson(states: States, missingFolderOf: MissingFolderOf): object {
  const rulesOf = (key: SpecKey): object[] =>
    parseSpec(states[key].value).map((rule, index) => ({
      number: index + 1,
      options: toPair(rule)[0],
      ...rule,
      missingFolder: missingFolderOf(fromSpec(key, rule)),
    }));
  const more = Object.entries(listsIn(states)).flatMap(([list, rules]) =>
    rules.flatMap(({ key, pair, rule }, index) =>
      key === 'moreRules'
        ? { list, number: index + 1, options: pair[0], ...rule, missingFolder: missingFolderOf(rule) }
        : [],
    ),
  );
  return {
    ...states,
    ...Object.fromEntries(SPEC_KEYS.map((key) => [key, { ...states[key], rules: rulesOf(key) }])),
    moreRules: { ...states.moreRules, rules: more },
  };
}

export function statesAsLines(states: States, missingFolderOf?: MissingFolderOf): string[] {
  const heading = (title: string, state: SettingState, isLocked = state.locked): string =>
    `${bold(title)}, ${dim(`from ${describeSource(state)}${isLocked ? ', locked' : ''}`)}`;
  const lists = listsIn(states);
  const rules = SPEC_KEYS.flatMap((list) => {
    const lines = lists[list].map(
      ({ rule }, index) =>
        `  ${index + 1}. ${describeRule(rule)}${missingFolderOf?.(rule) ? ' (its folder is missing)' : ''}`,
    );
    if (lines.length === 0 && list !== TDE_KEY) return [];
    const state = states[lists[list].at(0)?.key ?? list];
    return [
      heading(headingOf(list), state, state.locked || states[list].locked),
      ...(lines.length > 0 ? lines : ['  nothing']),
    ];
  });
  const sets = setNamesIn(states.ruleSets.value);
  const switches = SWITCH_KEYS.filter((key) => states[key].value !== KEYS[key].fallback);
  return [
    ...rules,
    ...(sets.length > 0
      ? [heading('Sets that are on', states.ruleSets), `  ${printable(sets.join(', '))}`]
      : []),
    ...switches.map((key) => heading(SWITCHES[key], states[key])),
  ];
}

/** Every subcommand of `rules` ends by showing the rules. */
export async function showRules(service: Service, options: { json?: boolean }): Promise<States> {
  const states = await readStates(service);
  for (const { error } of Object.values(states)) if (error) complain(error);
  const missingFolderOf = await findMissingFolders(service, states);
  await report(options, options.json && statesAsJson(states, missingFolderOf), () =>
    statesAsLines(states, missingFolderOf),
  );
  return states;
}

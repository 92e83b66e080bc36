// The rules in force, for `rules` and `watch`.
import type { SettingState } from '../../bus/interface.js';
import { ALL_KEYS, KEYS, SPEC_KEYS, SWITCH_KEYS, type Key, type SpecKey } from '../../config/keys.js';
import { parseSpec, toPair, type MatchSpec } from '../../matcher/syntax/spec.js';
import { bold, complain, dim, report } from '../output.js';
import type { ServiceHandle } from '../service.js';
import { describeRule, describeSource } from './words.js';

export type States = Record<Key, SettingState>;

const HEADINGS: Record<Key, string> = {
  globalHiddenFileSpec: 'Hide',
  shownFileSpec: 'Always show (--show)',
  hiddenDirectorySpec: 'Hide folders (--directory)',
  hiddenPathSpec: 'Hide paths (--path)',
  hiddenPlainFileSpec: 'Hide all but folders (--file)',
  shownPathSpec: 'Always show paths (--show --path)',
  hiddenDirectoryPathSpec: 'Hide paths of folders (--directory --path)',
  hiddenPlainFilePathSpec: 'Hide paths of all but folders (--file --path)',
  readDotHidden: 'Hide what .hidden files list',
  readGitIgnore: 'Hide what git ignores',
  dotHiddenWildcards: 'Take the lines of .hidden files as names, not as wildcards',
};

export async function readStates(service: ServiceHandle): Promise<States> {
  const states = await Promise.all(
    ALL_KEYS.map(async (key) => [key, (await service.call('getSetting', key))[0]]),
  );
  return Object.fromEntries(states) as States;
}

export const readRules = async (service: ServiceHandle, key: SpecKey): Promise<MatchSpec[]> =>
  parseSpec((await service.call('getSetting', key))[0].value as string);

/** Each key's state; a spec's also has its `rules`, numbered as `rules remove` takes them. */
export function statesAsJson(states: States): object {
  const rulesOf = (spec: string): object[] =>
    parseSpec(spec).map((rule, index) => ({ number: index + 1, options: toPair(rule)[0], ...rule }));
  return {
    ...states,
    ...Object.fromEntries(
      SPEC_KEYS.map((key) => [key, { ...states[key], rules: rulesOf(states[key].value) }]),
    ),
  };
}

export function statesAsLines(states: States): string[] {
  const source = (state: SettingState): string =>
    dim(`from ${describeSource(state)}${state.locked ? ', locked' : ''}`);
  const lines = SPEC_KEYS.flatMap((key) => {
    const rules = parseSpec(states[key].value).map(
      (rule, index) => `  ${index + 1}. ${describeRule(key, rule)}`,
    );
    if (rules.length === 0 && key !== 'globalHiddenFileSpec') return [];
    return [`${bold(HEADINGS[key])}, ${source(states[key])}`, ...(rules.length > 0 ? rules : ['  nothing'])];
  });
  const switches = SWITCH_KEYS.filter((key) => states[key].value !== KEYS[key].fallback);
  return [...lines, ...switches.map((key) => `${bold(HEADINGS[key])}, ${source(states[key])}`)];
}

/** Every subcommand of `rules` ends by showing the rules. */
export async function showRules(service: ServiceHandle, options: { json?: boolean }): Promise<States> {
  const states = await readStates(service);
  for (const { error } of Object.values(states)) if (error) complain(error);
  await report(options, statesAsJson(states), () => statesAsLines(states));
  return states;
}

// The rules in force, for `rules` and `watch`.
import type { SettingState } from '../bus/interface.js';
import { ALL_KEYS, SPEC_KEYS, type Key, type SpecKey } from '../config/keys.js';
import { parseSpec, toPair } from '../matcher/spec.js';
import { bold, dim } from './output.js';
import type { ServiceHandle } from './service.js';
import { describeRule, describeSource } from './words.js';

export type States = Record<Key, SettingState>;

const HEADINGS: Record<SpecKey, string> = {
  globalHiddenFileSpec: 'Hide',
  shownFileSpec: 'Always show (--show)',
  hiddenDirectorySpec: 'Hide folders (--directory)',
  hiddenPathSpec: 'Hide paths (--path)',
  hiddenPlainFileSpec: 'Hide all but folders (--file)',
  shownPathSpec: 'Always show paths (--show --path)',
};

export async function readStates(service: ServiceHandle): Promise<States> {
  const states = await Promise.all(
    ALL_KEYS.map(async (key) => [key, (await service.call('getSetting', key))[0]]),
  );
  return Object.fromEntries(states) as States;
}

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
  const { readDotHidden } = states;
  return readDotHidden.value === 'true'
    ? [...lines, `${bold('Hide what .hidden files list')}, ${source(readDotHidden)}`]
    : lines;
}

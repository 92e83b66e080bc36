// An explanation as a row of `explainAll`, and back. The row has no fields for a set and a neighbour, so those
// travel as further words of its options.
import type { Explanation, Reason, SettingKey } from '../../bus/interface.js';
import { isSwitch } from '../../config/keys.js';
import type { FileRule } from './file-rule.js';
import { wordOf, wordsIn } from './more-rules.js';
import { fromPair } from './storage.js';

export function toReason(explanation: Explanation): Reason {
  const {
    hidden,
    key = '',
    index = 0,
    options = '',
    pattern = '',
    file = '',
    line = 0,
    set,
    neighbour,
  } = explanation;
  const words = [
    options,
    ...(set ? [wordOf('set', set)] : []),
    ...(neighbour ? [wordOf('neighbour', neighbour)] : []),
  ];
  return [hidden, key, index, words.join(' '), pattern, file, line];
}

export function fromReason([hidden, key, index, options, pattern, file, line]: Reason): Explanation {
  if (key === '') return { hidden };
  const added = wordsIn(options).filter(({ name }) => name === 'set' || name === 'neighbour');
  return {
    hidden,
    key: key as SettingKey,
    index,
    options: added.length > 0 ? options.slice(0, added[0].offset - 1) : options,
    pattern,
    ...(file !== '' && { file, line }),
    ...Object.fromEntries(added.map(({ name, value }) => [name, value])),
  };
}

/** Thousands of paths can share one explanation. */
const rules = new WeakMap<Explanation, FileRule>();

/** The rule that has decided, unless a line of a per-folder list has, or nothing. */
export function ruleIn(why: Explanation): FileRule | undefined {
  const { key, options = '', pattern = '' } = why;
  if (key === undefined || isSwitch(key)) return undefined;
  if (!rules.has(why)) rules.set(why, fromPair(key === 'ruleSets' ? 'moreRules' : key, [options, pattern]));
  return rules.get(why);
}

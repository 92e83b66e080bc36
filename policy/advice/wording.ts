// Advice as it is printed: what a rule really does, and then what to run or write in its place.
import type { SpecKey } from '../../config/keys.js';
import { escapeValue } from '../../config/values.js';
import { formatSpec, type MatchSpec } from '../../matcher/syntax/spec.js';
import { printable } from '../../matcher/unicode/text.js';
import { toFolderRule } from '../rule-text/folder-rule.js';
import type { Advice } from './checker.js';
import { addCommand, quote, removeCommand, withCommands } from './commands.js';
import { isForPaths } from './finding.js';

function finding(
  key: SpecKey,
  rules: readonly MatchSpec[],
  { indices, effect }: Advice,
  list: string = key,
): string {
  const numbers = indices.map((index) => index + 1);
  if (numbers.length > 1)
    return `rules ${numbers.slice(0, -1).join(', ')} and ${numbers.at(-1)} of ${list} ${effect}`;
  const rule = rules[indices[0]];
  const { pattern } = (isForPaths(key) ? toFolderRule(rule)?.names : undefined) ?? rule;
  return printable(`rule ${numbers[0]} of ${list}, "${pattern}", ${effect}`);
}

/** Pasted from the top down, the commands of all the messages work: the last rule comes first. */
export function adviceForSaved(
  key: SpecKey,
  rules: readonly MatchSpec[],
  advice: readonly Advice[],
  isLocked: boolean,
): string[] {
  return advice
    .toSorted((a, b) => b.indices[0] - a.indices[0])
    .map((one) => {
      const text = finding(key, rules, one);
      if (isLocked) {
        const entries = one.meant.map(
          (rule) => `in ${rule.key}: ${printable(escapeValue(formatSpec([rule])))}`,
        );
        return entries.length > 0
          ? withCommands(text, 'It is locked. Its author probably meant:', entries)
          : text;
      }
      const removals = one.indices.toReversed().map((index) => removeCommand(key, rules, index));
      const lead = one.meant.length > 0 ? 'You probably meant:' : 'To take it back:';
      return withCommands(text, lead, [...removals, ...one.meant.map(addCommand)]);
    });
}

/** For `--spec`, which can stand in for globalHiddenFileSpec alone. */
export function adviceForTrial(rules: readonly MatchSpec[], advice: readonly Advice[]): string[] {
  const key = 'globalHiddenFileSpec';
  const fitting = advice.filter(({ meant }) => meant.length > 0 && meant.every((rule) => rule.key === key));
  const better = rules.flatMap((rule, index): readonly MatchSpec[] => {
    const about = fitting.find(({ indices }) => indices.includes(index));
    return !about ? [rule] : about.indices[0] === index ? about.meant : [];
  });
  const spec = escapeValue(formatSpec(better));
  return advice.map((one) => {
    const text = finding(key, rules, one, '--spec');
    if (one === fitting.at(-1) && spec.length < 1000)
      return withCommands(text, 'You probably meant:', [`--spec ${quote(spec)}`]);
    if (one.meant.length === 0 || (fitting.includes(one) && spec.length < 1000)) return text;
    return withCommands(text, 'What you probably meant can be saved with:', one.meant.map(addCommand));
  });
}

export function adviceForUnsaved(key: SpecKey, rules: readonly MatchSpec[], advice: Advice): string {
  const text = finding(key, rules, advice).replace(/^rule \d+ of \w+, (".*?"),/, '$1');
  return advice.meant.length > 0
    ? withCommands(text, 'You probably meant:', advice.meant.map(addCommand))
    : text;
}

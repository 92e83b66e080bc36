// Advice as it is printed: what a rule really does, and then what to run or write in its place. The daemon's log and
// its Warnings property have the same text as the command, which is why these words are not in cli/.
import { TDE_KEY } from '../../config/keys.js';
import { escapeValue } from '../../config/values.js';
import { formatSpec } from '../../matcher/syntax/spec.js';
import { printable } from '../../matcher/unicode/text.js';
import { listOf, type FileRule } from '../model/file-rule.js';
import { storedForm } from '../model/storage.js';
import type { Advice } from './checker.js';
import { addCommand, quote, removeCommand, withCommands, wordsForList } from './commands.js';
import { sentenceOn } from './sentences.js';

function finding(rules: readonly FileRule[], advice: Advice, list?: string): string {
  const rule = rules[advice.indices[0]];
  list ??= wordsForList(listOf(rule));
  const numbers = advice.indices.map((index) => index + 1);
  const subject =
    numbers.length > 1
      ? `rules ${numbers.slice(0, -1).join(', ')} and ${numbers.at(-1)} ${list}`
      : `rule ${numbers[0]} ${list}, "${rule.pattern}",`;
  return printable(`${subject} ${sentenceOn(rule, advice)}`);
}

/** Pasted from the top down, the commands of all the messages work if the last rule comes first. */
export const lastRuleFirst = (advice: readonly Advice[]): Advice[] =>
  advice.slice().sort((a, b) => b.indices[0] - a.indices[0]);

/** `rules` is the list that the advice is about. A message about a file's contents names the `key`. */
export function adviceForSaved(
  rules: readonly FileRule[],
  advice: Advice,
  isLocked: boolean,
  key?: string,
): string {
  const text = finding(rules, advice, key && `of ${key}`);
  if (isLocked) {
    const entries = advice.meant
      .map(storedForm)
      .map(({ key, pair }) => `in ${key}: ${printable(escapeValue(pair.join('\t')))}`);
    return entries.length > 0
      ? withCommands(text, 'It is locked. Its author probably meant:', entries)
      : text;
  }
  const removals = advice.indices
    .slice()
    .reverse()
    .map((index) => removeCommand(rules, index));
  const lead = advice.meant.length > 0 ? 'You probably meant:' : 'To take it back:';
  return withCommands(text, lead, [...removals, ...advice.meant.map(addCommand)]);
}

/** For `--spec`, which can stand in for globalHiddenFileSpec alone. */
export function adviceForTrial(rules: readonly FileRule[], advice: readonly Advice[]): string[] {
  const fitting = advice.filter(
    ({ meant }) => meant.length > 0 && meant.every((rule) => storedForm(rule).key === TDE_KEY),
  );
  const better = rules.flatMap((rule, index): readonly FileRule[] => {
    const about = fitting.find(({ indices }) => indices.includes(index));
    return !about ? [rule] : about.indices[0] === index ? about.meant : [];
  });
  const spec = escapeValue(formatSpec(better));
  return advice.map((one) => {
    const text = finding(rules, one, 'of --spec');
    if (one === fitting.at(-1) && spec.length < 1000)
      return withCommands(text, 'You probably meant:', [`--spec ${quote(spec)}`]);
    if (one.meant.length === 0 || (fitting.includes(one) && spec.length < 1000)) return text;
    return withCommands(text, 'What you probably meant can be saved with:', one.meant.map(addCommand));
  });
}

export function adviceForUnsaved(rules: readonly FileRule[], advice: Advice): string {
  const rule = rules[advice.indices[0]];
  const text =
    advice.indices.length > 1
      ? finding(rules, advice)
      : printable(`"${rule.pattern}" ${sentenceOn(rule, advice)}`);
  return advice.meant.length > 0
    ? withCommands(text, 'You probably meant:', advice.meant.map(addCommand))
    : text;
}

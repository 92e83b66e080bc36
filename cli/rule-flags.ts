// The flags of `rules` that stand for the parts of a rule.
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Draft } from '../editing/rules/new-rule.js';
import { isWellFormed } from '../matcher/unicode/text.js';
import type { ForEachPart } from '../policy/model/file-rule.js';

export interface RuleFlags {
  readonly show?: boolean;
  readonly directory?: boolean;
  readonly file?: boolean;
  readonly path?: boolean;
  readonly in?: string;
  readonly under?: string;
  readonly beside?: string;
  readonly regex?: boolean;
  readonly substring?: boolean;
  readonly ignoreCase?: boolean;
  readonly equivalence?: boolean;
  readonly invert?: boolean;
}

export const draftOf = (
  flags: RuleFlags,
): Draft & ForEachPart<unknown, 'pattern' | 'folders' | 'enabled'> => ({
  action: flags.show ? 'show' : 'hide',
  files: flags.directory ? 'folders' : flags.file ? 'others' : 'any',
  place:
    flags.in !== undefined ? 'in' : flags.under !== undefined ? 'under' : flags.path ? 'path' : 'everywhere',
  folder: flags.in ?? flags.under,
  beside: flags.beside,
  patternType: flags.regex ? 'regex' : flags.substring ? 'substring' : 'wildcard',
  charHandling: flags.equivalence ? 'equivalence' : flags.ignoreCase ? 'case-insensitive' : 'case-sensitive',
  expectMatch: !flags.invert,
});

export function storable(text: string): string {
  if (isWellFormed(text)) return text;
  throw new InvalidArgumentError('It is not UTF-8. In a wildcard, ? matches any one such byte.');
}

function oneOf(command: Command, ...flags: [flag: string, description: string][]): Command {
  const options = flags.map(([flag, description]) => new Option(flag, description));
  for (const option of options)
    command.addOption(
      option.conflicts(options.filter((other) => other !== option).map((other) => other.attributeName())),
    );
  return command;
}

const showOption = (description: string): Option =>
  new Option('--show', description).conflicts(['directory', 'file']);

/** They pick one list. */
export const withListFlags = (command: Command): Command =>
  oneOf(
    command.addOption(showOption('the exceptions: for names or, with --path, for paths')),
    ['--directory', 'the rules that hide only folders'],
    ['--file', 'the rules that hide anything but folders'],
  ).option('--path', 'the rules for whole paths, and those made with --in or --under');

/** They pick one list, and narrow it down. */
export const withPickingFlags = (command: Command): Command =>
  oneOf(
    withListFlags(command),
    ['--in <dir>', 'the rules made with --in for this folder'],
    ['--under <dir>', 'the rules made with --under for this folder'],
  ).option('--beside <neighbour>', 'the rules made with this neighbour');

export function withRuleFlags(command: Command): Command {
  oneOf(
    command.optionsGroup('What it is for (any name, unless you say otherwise):'),
    ['--directory', 'only folders'],
    ['--file', 'anything but folders'],
  );
  oneOf(
    command,
    ['--in <dir>', 'names directly in this folder, and no deeper'],
    ['--under <dir>', 'names in this folder, and in all below it'],
    ['--path', 'a whole path, which may be relative'],
  )
    .option(
      '--beside <neighbour>',
      'only while another entry of the same folder matches this wildcard',
      storable,
    )
    .addOption(showOption('an exception: show what matches, whatever else says'));
  oneOf(
    command.optionsGroup('How it matches:'),
    ['-w, --wildcard', 'as a wildcard, the whole name (the default)'],
    ['-r, --regex', 'as a regular expression'],
    ['-s, --substring', 'as plain text, anywhere in the name'],
  );
  oneOf(command, ['-i, --ignore-case', 'ignoring case'], ['-e, --equivalence', 'ignoring case and accents']);
  return command.option('--invert', 'the rule holds for what does not match');
}

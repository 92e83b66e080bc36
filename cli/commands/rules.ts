import { Argument, InvalidArgumentError, Option, type Command } from 'commander';
import type { SpecKey } from '../../config/keys.js';
import { parseSpec, toPair } from '../../matcher/spec.js';
import { withSections } from '../../program/manual.js';
import { checkNewRule, newRule, type RuleFlags } from '../new-rule.js';
import { jsonOption, systemOption, type QueryOptions } from '../options.js';
import { complain, report } from '../output.js';
import { readStates, statesAsJson, statesAsLines } from '../rule-list.js';
import { openService, specFromArgument, type ServiceHandle } from '../service.js';

interface ListFlags {
  readonly show?: boolean;
  readonly directory?: boolean;
  readonly path?: boolean;
}

function keyOf({ show, directory, path }: ListFlags): SpecKey {
  if (show) return 'shownFileSpec';
  if (directory) return 'hiddenDirectorySpec';
  return path ? 'hiddenPathSpec' : 'globalHiddenFileSpec';
}

function oneOf(command: Command, ...flags: [flag: string, description: string][]): Command {
  const options = flags.map(([flag, description]) => new Option(flag, description));
  for (const option of options) {
    command.addOption(
      option.conflicts(options.filter((other) => other !== option).map((other) => other.attributeName())),
    );
  }
  return command;
}

const withListFlags = (command: Command): Command =>
  oneOf(
    command,
    ['--show', 'the rules for names that are always shown'],
    ['--directory', 'the rules that hide only folders'],
    ['--path', 'the rules for whole paths'],
  );

function ruleNumber(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number that "tde-hidden rules" shows.');
}

function storable(text: string): string {
  if (text.isWellFormed()) return text;
  throw new InvalidArgumentError('It is not UTF-8. In a wildcard, ? matches any one such byte.');
}

export function addTo(program: Command): void {
  const rules = program
    .command('rules')
    .description('show and edit the rules')
    .addOption(jsonOption())
    .addOption(systemOption());
  rules.configureHelp({ showGlobalOptions: true });
  /** Every subcommand ends by showing the rules. */
  const run = async (change?: (service: ServiceHandle) => Promise<unknown>): Promise<void> => {
    const service = await openService({ quiet: true, system: rules.opts<QueryOptions>().system });
    await change?.(service);
    const states = await readStates(service);
    for (const { error } of Object.values(states)) if (error) complain(error);
    await report(rules.opts(), statesAsJson(states), () => statesAsLines(states));
  };

  rules
    .command('list', { isDefault: true })
    .description('show the rules in force')
    .action(() => run());

  const add = rules
    .command('add')
    .description('add a rule to those in force')
    .argument('<pattern>', 'quote it, or the shell expands it', storable);
  oneOf(
    add,
    ['-w, --wildcard', 'the pattern is a wildcard for the whole name (the default)'],
    ['-r, --regex', 'the pattern is a regular expression'],
    ['-s, --substring', 'the pattern is plain text, anywhere in the name'],
  );
  oneOf(add, ['-i, --ignore-case', 'ignore case'], ['-e, --equivalence', 'ignore case and accents']);
  withListFlags(add.option('--invert', 'the rule holds for what does not match')).action(
    (pattern: string, flags: RuleFlags & ListFlags) => {
      const key = keyOf(flags);
      const rule = newRule(key, pattern, flags);
      return run(async (service) => {
        const [{ value }] = await service.call('getSetting', key);
        checkNewRule(rule, parseSpec(value as string).length);
        await service.call('addRule', key, ...toPair(rule));
      });
    },
  );
  withSections(add, {
    Examples: [
      ["tde-hidden rules add --ignore-case '*.bak'", 'Hide backups.'],
      ['tde-hidden rules add --show .gitignore', 'Show it, whatever else says.'],
      ['tde-hidden rules add --directory build', 'Hide the folder, but not a script of that name.'],
      ['tde-hidden rules add --path ~/snap', 'Hide this one, and no other snap.'],
    ],
  });

  withListFlags(rules.command('remove').description('remove a rule by its number'))
    .argument('<number>', 'as the list shows it', ruleNumber)
    .action((number: number, flags: ListFlags) =>
      run((service) => service.call('removeRule', keyOf(flags), number - 1)),
    );

  withListFlags(rules.command('set').description('replace the rules with a spec string'))
    .argument('<spec>', '\\t stands for a tab', storable)
    .action((spec: string, flags: ListFlags) =>
      run((service) => service.call('setSetting', keyOf(flags), specFromArgument(spec))),
    );

  withListFlags(rules.command('reset').description("go back to the system's rules, or the default")).action(
    (flags: ListFlags) => run((service) => service.call('resetSetting', keyOf(flags))),
  );

  rules
    .command('dot-hidden')
    .description("honour each folder's .hidden file, or stop")
    .addArgument(new Argument('<state>').choices(['on', 'off']))
    .action((state: string) =>
      run((service) => service.call('setSetting', 'readDotHidden', String(state === 'on'))),
    );

  withSections(rules, {
    Examples: [
      ['tde-hidden rules', 'List the rules with their numbers.'],
      ["tde-hidden rules add --regex '~$'", 'Hide names that end in a tilde.'],
      ['tde-hidden rules remove 2', 'Take the second rule away.'],
    ],
  });
}

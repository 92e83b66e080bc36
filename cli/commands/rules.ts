import { Argument, InvalidArgumentError, Option, type Command } from 'commander';
import type { Call } from '../../bus/interface.js';
import { SPEC_KEYS, type SpecKey } from '../../config/keys.js';
import { parseSpec, toPair, type MatchSpec } from '../../matcher/syntax/spec.js';
import { checking, toTheEnd } from '../../policy/advice/checker.js';
import { LIST_FLAGS } from '../../policy/advice/commands.js';
import { adviceForSaved } from '../../policy/advice/wording.js';
import { toFolderRule } from '../../policy/rule-text/folder-rule.js';
import { wildcardAsRegex } from '../../policy/rule-text/pattern-text.js';
import { withSections } from '../../program/manual.js';
import { recording } from '../history/changes.js';
import { jsonOption, systemOption, type QueryOptions } from '../options.js';
import { complain } from '../output.js';
import { addRule, importRules, type AddOptions } from '../rules/adding.js';
import { keyOf, storedWildcard, tooManyPatterns, type ListFlags } from '../rules/new-rule.js';
import { spellingsOf, surroundings } from '../rules/path-patterns.js';
import { readRules, showRules, type States } from '../rules/rule-list.js';
import { openService, specFromArgument, type ServiceHandle } from '../service.js';

function oneOf(command: Command, ...flags: [flag: string, description: string][]): Command {
  const options = flags.map(([flag, description]) => new Option(flag, description));
  for (const option of options) {
    command.addOption(
      option.conflicts(options.filter((other) => other !== option).map((other) => other.attributeName())),
    );
  }
  return command;
}

const showOption = (description: string): Option =>
  new Option('--show', description).conflicts(['directory', 'file']);

const withListFlags = (command: Command): Command =>
  oneOf(
    command.addOption(showOption('the exceptions: for names or, with --path, for paths')),
    ['--directory', 'the rules that hide only folders'],
    ['--file', 'the rules that hide anything but folders'],
  ).option('--path', 'the rules for whole paths, and those made with --in');

function numberOrPattern(text: string): number | string {
  if (!/^\d+$/.test(text)) return text;
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number that "tde-hidden rules" shows.');
}

function storable(text: string): string {
  if (text.isWellFormed()) return text;
  throw new InvalidArgumentError('It is not UTF-8. In a wildcard, ? matches any one such byte.');
}

const open = (command: Command): Promise<ServiceHandle> =>
  openService({ quiet: true, system: command.optsWithGlobals<QueryOptions>().system });

/** Makes one change that `undo` can take back, and shows the rules after it. */
async function change(
  command: Command,
  work: (call: Call, service: ServiceHandle) => Promise<unknown>,
): Promise<States> {
  const service = await open(command);
  await recording(service, (recorder) => work(recorder.call, recorder));
  return showRules(service, command.optsWithGlobals());
}

function placeOfRule(text: string): AddOptions['replace'] {
  const [, name, number] = /^(\w+):([1-9]\d{0,8})$/.exec(text) ?? [];
  const key = SPEC_KEYS.find((known) => known === name);
  if (key) return [key, Number(number) - 1];
  throw new InvalidArgumentError('Give a key and a number, such as globalHiddenFileSpec:2.');
}

function advise(states: States, key: SpecKey): void {
  const rules = parseSpec(states[key].value);
  adviceForSaved(key, rules, toTheEnd(checking(key, rules, surroundings())), states[key].locked).forEach(
    complain,
  );
}

/** The list shows a rule made with --in by the pattern for its names, so that will do too. So does what `add` took. */
function ruleWith(pattern: string, flags: ListFlags, rules: readonly MatchSpec[]): MatchSpec {
  const key = keyOf(flags);
  const folders = flags.in === undefined ? undefined : spellingsOf(flags.in);
  const isThere = (rule: MatchSpec): boolean =>
    !folders || toFolderRule(rule)?.folders.some((folder) => folders.includes(folder)) === true;
  const stored = storedWildcard(pattern, key);
  const ways: ((rule: MatchSpec) => boolean)[] = [
    (rule) => rule.pattern === pattern,
    (rule) => toFolderRule(rule)?.names.pattern === pattern,
    (rule) => rule.pattern === stored,
    (rule) =>
      [rule.pattern, toFolderRule(rule)?.names.pattern].includes(
        wildcardAsRegex(folders ? pattern : stored) ?? '',
      ),
  ];
  const found = ways.map((fits) => rules.filter(isThere).filter(fits)).find((some) => some.length > 0) ?? [];
  if (found.length === 1) return found[0];
  if (found.length > 1)
    throw new Error(
      `rules ${found.map((rule) => rules.indexOf(rule) + 1).join(' and ')} have that pattern. Give a number.`,
    );
  const list = ['tde-hidden rules remove', ...LIST_FLAGS[key]].join(' ');
  throw new Error(
    `no rule of ${key} has the pattern "${pattern}". Give "${list}" a number that "tde-hidden rules" shows.`,
  );
}

async function remove(which: number | string, flags: ListFlags, command: Command): Promise<void> {
  const key = keyOf(flags);
  await change(command, async (call, service) =>
    typeof which === 'number' && flags.in === undefined
      ? call('removeRule', key, which - 1)
      : call('changeRules', key, [toPair(ruleWith(String(which), flags, await readRules(service, key)))], []),
  );
}

function defineAdd(rules: Command): void {
  const command = rules
    .command('add')
    .description('add a rule to those in force')
    .argument('<pattern>', 'quote it, or the shell expands it', storable)
    .allowExcessArguments()
    .action(async (pattern: string, _: unknown, self: Command) => {
      const options = self.optsWithGlobals<AddOptions>();
      if (self.args.length > 1) throw tooManyPatterns(self.args, options);
      await addRule(await open(self), pattern, options);
    })
    .option('-n, --dry-run', 'show what it would change in the current folder, and save nothing')
    .option('--replace <key:number>', 'take this rule away in the same change', placeOfRule);
  oneOf(
    command.optionsGroup('What it is for (any name, unless you say otherwise):'),
    ['--directory', 'only folders'],
    ['--file', 'anything but folders'],
  );
  oneOf(
    command,
    ['--in <dir>', 'names directly in this folder, and no deeper'],
    ['--path', 'a whole path, which may be relative'],
  ).addOption(showOption('an exception: show what matches, whatever else says'));
  oneOf(
    command.optionsGroup('How it matches:'),
    ['-w, --wildcard', 'as a wildcard, the whole name (the default)'],
    ['-r, --regex', 'as a regular expression'],
    ['-s, --substring', 'as plain text, anywhere in the name'],
  );
  oneOf(command, ['-i, --ignore-case', 'ignoring case'], ['-e, --equivalence', 'ignoring case and accents']);
  withSections(command.option('--invert', 'the rule holds for what does not match'), {
    Examples: [
      ["tde-hidden rules add --ignore-case '*.@(bak|old)'", 'Hide backups.'],
      ['tde-hidden rules add --directory build', 'Hide the folder, but not a script of that name.'],
      ["tde-hidden rules add --in ~/Downloads '*.part'", 'Hide them there, and nowhere else.'],
      ['tde-hidden rules add --show .gitignore', 'Show it, though it is a dotfile.'],
    ],
  });
}

function defineSwitches(rules: Command): void {
  rules
    .command('dot-hidden')
    .description("honour each folder's .hidden file: with wildcards (on), without (names), or not at all")
    .addArgument(new Argument('<state>').choices(['on', 'off', 'names']))
    .action(async (state: string, _: unknown, command: Command) => {
      await change(command, async (call) => {
        const [{ value, locked }] = await call('getSetting', 'dotHiddenWildcards');
        if (state === 'names' ? value === 'true' : state === 'on' && value === 'false' && !locked)
          await call('setSetting', 'dotHiddenWildcards', String(state === 'on'));
        await call('setSetting', 'readDotHidden', String(state !== 'off'));
      });
    });
  rules
    .command('git-ignore')
    .description('hide what git ignores, or stop')
    .addArgument(new Argument('<state>').choices(['on', 'off']))
    .action(async (state: string, _: unknown, command: Command) => {
      await change(command, (call) => call('setSetting', 'readGitIgnore', String(state === 'on')));
    });
}

export function addTo(program: Command): void {
  const rules = program
    .command('rules')
    .description('show and edit the rules')
    .addOption(jsonOption())
    .addOption(systemOption());
  rules.configureHelp({ showGlobalOptions: true });

  rules
    .command('list', { isDefault: true })
    .description('show the rules in force')
    .allowExcessArguments()
    .action(async (_: unknown, command: Command) => {
      const [word] = command.args;
      const isRemove = /^(?:del|delete|rm|drop|erase|unset)$/.test(word);
      const verbs = rules.commands.map((verb) => verb.name()).join(', ');
      if (word !== undefined)
        throw new Error(
          `unknown command "rules ${word}". ${isRemove ? 'It is called "rules remove".' : `There are: ${verbs}.`}`,
        );
      const states = await showRules(await open(command), command.optsWithGlobals());
      for (const key of SPEC_KEYS) advise(states, key);
    });

  defineAdd(rules);

  rules
    .command('import')
    .description("add the patterns of a file in gitignore's syntax, as one change")
    .argument('<file>', 'the paths in a .gitignore start from its folder')
    .action(async (file: string, _: unknown, command: Command) =>
      importRules(await open(command), file, command.optsWithGlobals()),
    );

  withListFlags(rules.command('remove').description('remove a rule'))
    .option('--in <dir>', 'the rules made with --in for this folder')
    .argument('<rule>', 'its number or its pattern, as the list shows them', numberOrPattern)
    .action(remove);

  withListFlags(rules.command('set').description('replace the rules with a spec string'))
    .argument('<spec>', '\\t stands for a tab', storable)
    .action(async (spec: string, flags: ListFlags, command: Command) => {
      advise(
        await change(command, (call) => call('setSetting', keyOf(flags), specFromArgument(spec))),
        keyOf(flags),
      );
    });

  withListFlags(rules.command('reset').description("go back to the system's rules, or the default")).action(
    async (flags: ListFlags, command: Command) => {
      await change(command, (call) => call('resetSetting', keyOf(flags)));
    },
  );

  defineSwitches(rules);

  withSections(rules, {
    Examples: [
      ['tde-hidden rules', 'List the rules with their numbers.'],
      ["tde-hidden rules add --regex '~$'", 'Hide names that end in a tilde.'],
      ['tde-hidden rules remove 2', 'Take the second rule away.'],
    ],
  });
}

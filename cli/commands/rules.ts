import { Argument, InvalidArgumentError, Option, type Command } from 'commander';
import { SPEC_KEYS, type SpecKey, type SwitchKey } from '../../config/keys.js';
import { formatSpec, parseSpec, toPair, type MatchSpec } from '../../matcher/syntax/spec.js';
import { checking, doubtAbout, invertedTogether, toTheEnd } from '../../policy/advice/checker.js';
import { LIST_FLAGS } from '../../policy/advice/commands.js';
import type { KeyedRule } from '../../policy/advice/finding.js';
import { adviceForSaved } from '../../policy/advice/wording.js';
import { toFolderRule } from '../../policy/rule-text/folder-rule.js';
import { rawPathOf } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import {
  keyOf,
  newRule,
  storedWildcard,
  tooManyPatterns,
  type ListFlags,
  type RuleFlags,
} from '../rules/new-rule.js';
import { jsonOption, systemOption, type QueryOptions } from '../options.js';
import { complain, onTerminal, printLines, report } from '../output.js';
import { spellingsOf, surroundings } from '../rules/path-patterns.js';
import { PathQueries } from '../paths/path-queries.js';
import { isOnDisk } from '../paths/paths.js';
import { observeEffect } from '../rules/rule-effect.js';
import { readRules, readStates, statesAsJson, statesAsLines, type States } from '../rules/rule-list.js';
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
    ['--path', 'the rules for whole paths, and those made with --in'],
  );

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

/** Every subcommand ends by showing the rules. */
async function showRules(service: ServiceHandle, command: Command): Promise<States> {
  const states = await readStates(service);
  for (const { error } of Object.values(states)) if (error) complain(error);
  await report(command.optsWithGlobals(), statesAsJson(states), () => statesAsLines(states));
  return states;
}

function advise(states: States, key: SpecKey): void {
  const rules = parseSpec(states[key].value);
  adviceForSaved(key, rules, toTheEnd(checking(key, rules, surroundings())), states[key].locked).forEach(
    complain,
  );
}

function adviseOnNew(states: States, rule: KeyedRule): void {
  const rules = parseSpec(states[rule.key].value);
  const index = rules.findIndex((other) => formatSpec([other]) === formatSpec([rule]));
  const doubt = index < 0 ? undefined : doubtAbout(rule, surroundings());
  const advice = doubt
    ? { ...doubt, indices: [index] }
    : !rule.expectMatch && invertedTogether(rule.key, rules);
  if (advice) adviceForSaved(rule.key, rules, [advice], false).forEach(complain);
}

async function add(pattern: string, flags: RuleFlags, command: Command): Promise<void> {
  if (command.args.length > 1) throw tooManyPatterns(command.args, flags);
  const service = await open(command);
  const rule = newRule(pattern, flags, (await readRules(service, keyOf(flags))).length);
  const folder = flags.in === undefined ? undefined : spellingsOf(flags.in);
  const isElsewhere = folder !== undefined && !folder.includes(surroundings().workingFolder ?? '');
  const watched =
    onTerminal && !command.optsWithGlobals<QueryOptions>().json
      ? ['.', ...(isElsewhere ? [folder[0]] : [])]
      : [];
  const queries = new PathQueries(service);
  const effects = await Promise.all(
    watched.map((path) => observeEffect(queries, rawPathOf(path), flags.show ? 'shows' : 'hides')),
  );

  await service.call('addRule', rule.key, ...toPair(rule));
  const states = await showRules(service, command);
  for (const effect of effects) await printLines(await effect());
  if (folder && !isOnDisk(rawPathOf(folder[0]))) complain(`there is no folder ${folder[0]} at present.`);
  adviseOnNew(states, rule);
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
  const [service, key] = [await open(command), keyOf(flags)];
  if (typeof which === 'number' && flags.in === undefined) await service.call('removeRule', key, which - 1);
  else
    await service.call(
      'changeRules',
      key,
      [toPair(ruleWith(String(which), flags, await readRules(service, key)))],
      [],
    );
  await showRules(service, command);
}

function defineAdd(rules: Command): void {
  const command = rules
    .command('add')
    .description('add a rule to those in force')
    .argument('<pattern>', 'quote it, or the shell expands it', storable)
    .allowExcessArguments()
    .action(add);
  oneOf(
    command.optionsGroup('What it is for (any name, unless you say otherwise):'),
    ['--directory', 'only folders'],
    ['--file', 'anything but folders'],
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

function defineSwitch(rules: Command, name: string, key: SwitchKey, description: string): void {
  rules
    .command(name)
    .description(description)
    .addArgument(new Argument('<state>').choices(['on', 'off']))
    .action(async (state: string, _: unknown, command: Command) => {
      const service = await open(command);
      await service.call('setSetting', key, String(state === 'on'));
      await showRules(service, command);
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
    .action(async (_: unknown, command: Command) => {
      const states = await showRules(await open(command), command);
      for (const key of SPEC_KEYS) advise(states, key);
    });

  defineAdd(rules);

  withListFlags(rules.command('remove').description('remove a rule'))
    .addOption(
      new Option('--in <dir>', 'the rules made with --in for this folder').conflicts(['directory', 'file']),
    )
    .argument('<rule>', 'its number or its pattern, as the list shows them', numberOrPattern)
    .action(remove);

  withListFlags(rules.command('set').description('replace the rules with a spec string'))
    .argument('<spec>', '\\t stands for a tab', storable)
    .action(async (spec: string, flags: ListFlags, command: Command) => {
      const service = await open(command);
      await service.call('setSetting', keyOf(flags), specFromArgument(spec));
      advise(await showRules(service, command), keyOf(flags));
    });

  withListFlags(rules.command('reset').description("go back to the system's rules, or the default")).action(
    async (flags: ListFlags, command: Command) => {
      const service = await open(command);
      await service.call('resetSetting', keyOf(flags));
      await showRules(service, command);
    },
  );

  defineSwitch(rules, 'dot-hidden', 'readDotHidden', "honour each folder's .hidden file, or stop");
  defineSwitch(rules, 'git-ignore', 'readGitIgnore', 'hide what git ignores, or stop');

  withSections(rules, {
    Examples: [
      ['tde-hidden rules', 'List the rules with their numbers.'],
      ["tde-hidden rules add --regex '~$'", 'Hide names that end in a tilde.'],
      ['tde-hidden rules remove 2', 'Take the second rule away.'],
    ],
  });
}

// `rules add` and `rules import`.
import { InvalidArgumentError, type Command } from 'commander';
import { SPEC_KEYS, type SpecKey } from '../../config/keys.js';
import { readImport } from '../../editing/import/importing.js';
import { surroundings } from '../../editing/paths/path-patterns.js';
import { planAddition, previewChange } from '../../editing/rules/adding.js';
import type { Effect } from '../../editing/rules/effect.js';
import { changeRules, readStates } from '../../editing/rules/lists.js';
import { rulesMeantBy, wildcardBehind } from '../../editing/rules/new-rule.js';
import { ascii } from '../../files/raw-path.js';
import { addCommand, command, withCommands } from '../../policy/advice/commands.js';
import { adviceForSaved, adviceForUnsaved } from '../../policy/advice/wording.js';
import { textOf } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import { asOneChange, watchFolders } from '../changing.js';
import type { QueryOptions } from '../options.js';
import { complain, printLines, report } from '../output.js';
import { openService } from '../service.js';
import { describeLineProblem } from '../words/refusals.js';
import { showRules } from '../words/rule-list.js';
import { describeEffect, describeRule } from '../words/rules.js';
import { draftOf, storable, withRuleFlags, type RuleFlags } from './rule-flags.js';

interface AddOptions extends RuleFlags, QueryOptions {
  readonly dryRun?: boolean;
  readonly replace?: readonly [list: SpecKey, number: number];
}

const DRY_RUN = [
  '-n, --dry-run',
  'show what it would change in the current folder, and save nothing',
] as const;
const MAX_SPELLED_OUT = 10;

function placeOfRule(text: string): AddOptions['replace'] {
  const [, name, number] = /^(\w+):([1-9]\d{0,8})$/.exec(text) ?? [];
  const key = SPEC_KEYS.find((known) => known === name);
  if (key) return [key, Number(number)];
  throw new InvalidArgumentError('Give a key and a number, such as globalHiddenFileSpec:2.');
}

function describeTooManyPatterns(args: readonly string[], flags: RuleFlags): string {
  const commandsFor = (patterns: readonly string[]): string[] =>
    rulesMeantBy(patterns, draftOf(flags)).map(addCommand);
  const problem = `too many arguments: "rules add" takes one pattern, and got ${args.length}.`;
  if (args.includes('')) return problem;
  if (!args.every(surroundings().exists!)) {
    const separate = withCommands(
      problem,
      'Quote a pattern, so that the shell leaves it alone. For all of these:',
      commandsFor(args),
    );
    if (args.some((arg) => /[*?]/.test(arg)) || flags.regex) return separate;
    return withCommands(separate, 'Or, for one name with spaces in it:', commandsFor([args.join(' ')]));
  }
  const cause = `${problem} They are files, so the shell has probably expanded a wildcard: put it in quotes.`;
  const wildcard = flags.regex || flags.substring ? undefined : wildcardBehind(args);
  const text = wildcard ? withCommands(cause, 'You probably meant:', commandsFor([wildcard])) : cause;
  if (args.length > MAX_SPELLED_OUT) return text;
  return withCommands(text, 'For these files alone:', [command([flags.show ? 'unhide' : 'hide'], ...args)]);
}

const effectAsJson = ({ entries, hides, shows }: Effect): object => ({
  entries,
  hides: hides.map(textOf),
  shows: shows.map(textOf),
});

async function add(pattern: string, _: unknown, self: Command): Promise<void> {
  const options = self.optsWithGlobals<AddOptions>();
  if (self.args.length > 1) throw new Error(describeTooManyPatterns(self.args, options));
  const service = await openService({ quiet: true, system: options.system });
  const addition = await planAddition(service, pattern, draftOf(options), options.replace);
  const { list, advice, missingFolder, foldersToWatch, states } = addition;
  const verb = options.show ? 'shows' : 'hides';
  const remarks = missingFolder === undefined ? [] : [`there is no folder ${missingFolder} at present.`];

  if (options.dryRun) {
    const effects = await Promise.all(
      foldersToWatch.map((folder) => previewChange(service, states, addition, folder)),
    );
    if (advice) remarks.push(adviceForUnsaved(list, advice));
    if (addition.isLocked)
      remarks.push('an administrator has locked rules of this kind, so this rule cannot be saved.');
    await report(options, { ...effectAsJson(effects.at(-1)!), advice: remarks }, () => [
      ...effects.flatMap((effect) => describeEffect(effect, verb, false)),
      'Nothing was saved.',
    ]);
    if (!options.json) remarks.forEach(complain);
    return;
  }
  const effects = await watchFolders(service, foldersToWatch, options);
  await asOneChange(service, (recorder) => changeRules(recorder, addition));
  await showRules(service, options);
  await printLines(await effects(verb));
  [...remarks, ...(advice ? [adviceForSaved(list, advice, false)] : [])].forEach(complain);
}

async function importFile(file: string, _: unknown, self: Command): Promise<void> {
  const options = self.optsWithGlobals<AddOptions>();
  const lines = await readImport(file);
  for (const { number, text, rules, problem } of lines)
    if (problem)
      complain(
        `${file}:${number}: ${rules.length > 0 ? '' : 'left out '}"${text.slice(0, 80)}": ${describeLineProblem(problem, rules[0])}`,
      );
  const change = { add: lines.flatMap(({ rules }) => rules) };
  if (change.add.length === 0)
    throw new Error(`${file} has no pattern that can be taken. Nothing was changed.`);
  const count = `${lines.filter(({ rules }) => rules.length > 0).length} of ${lines.length} patterns`;
  const service = await openService({ quiet: true, system: options.system });

  if (options.dryRun) {
    const effect = await previewChange(service, await readStates(service), change, ascii('.'));
    return report(options, { rules: change.add, ...effectAsJson(effect) }, () => [
      `It would take ${count}:`,
      ...change.add.map((rule) => `  ${rule.action} ${describeRule(rule)}`),
      ...describeEffect(effect, 'hides', false),
      'Nothing was saved.',
    ]);
  }
  await asOneChange(service, (recorder) => changeRules(recorder, change));
  await showRules(service, options);
  if (!options.json) await printLines([`Took ${count}. "tde-hidden undo" takes them all back.`]);
}

export function defineAdding(rules: Command): void {
  const adding = rules
    .command('add')
    .description('add a rule to those in force')
    .argument('<pattern>', 'quote it, or the shell expands it', storable)
    .allowExcessArguments()
    .action(add)
    .option(...DRY_RUN)
    .option('--replace <key:number>', 'take this rule away in the same change', placeOfRule);
  withSections(withRuleFlags(adding), {
    Examples: [
      ["tde-hidden rules add --ignore-case '*.@(bak|old)'", 'Hide backups.'],
      ['tde-hidden rules add --directory build', 'Hide the folder, but not a script of that name.'],
      ["tde-hidden rules add --beside '*.md' '*.html'", 'Hide a.html while a.md is beside it.'],
      ["tde-hidden rules add --in ~/Downloads '*.torrent'", 'Hide them there, and nowhere else.'],
      ['tde-hidden rules add --show .gitignore', 'Show it, though it is a dotfile.'],
    ],
  });
  rules
    .command('import')
    .description(
      "add the patterns of a .gitignore, of Syncthing's .stignore or of VS Code's settings.json, as one change",
    )
    .argument('<file>', "the paths in a project's own list start from that project's folder")
    .option(...DRY_RUN)
    .action(importFile);
}

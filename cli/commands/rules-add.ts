// `rules add` and `rules import`.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { SPEC_KEYS, type SpecKey } from '../../config/keys.js';
import { readImport } from '../../editing/import/importing.js';
import { spellingsOf, surroundings } from '../../editing/paths/path-patterns.js';
import { workingFolder } from '../../editing/paths/paths.js';
import { planAddition, previewChange } from '../../editing/rules/adding.js';
import type { Effect } from '../../editing/rules/effect.js';
import { changeRules, readStates, type RuleChange } from '../../editing/rules/lists.js';
import { rulesMeantBy, wildcardBehind } from '../../editing/rules/new-rule.js';
import type { Service } from '../../editing/service.js';
import { surveyChange, type Consequences } from '../../editing/survey/survey.js';
import { ascii } from '../../files/raw-path.js';
import { printable } from '../../matcher/unicode/text.js';
import { addCommand, command, withCommands } from '../../policy/advice/commands.js';
import { adviceForSaved, adviceForUnsaved } from '../../policy/advice/wording.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import { asOneChange, watchFolders } from '../changing.js';
import type { QueryOptions } from '../options.js';
import { complain, printLines, report } from '../output.js';
import { openService } from '../service.js';
import { describeLineProblem } from '../words/refusals.js';
import { showRules } from '../words/rule-list.js';
import { describeComingEffect, describeRule } from '../words/rules.js';
import { describeConsequences, showingProgress } from '../words/survey.js';
import { draftOf, storable, withRuleFlags, type RuleFlags } from '../rule-flags.js';

interface AddOptions extends RuleFlags, QueryOptions {
  readonly dryRun?: boolean;
  readonly everywhere?: boolean;
  readonly replace?: readonly [list: SpecKey, number: number];
}

const DRY_RUN = [
  '-n, --dry-run',
  'show what it would change in the current folder and below, and save nothing',
] as const;
const MAX_SPELLED_OUT = 10;
const WALK_MS = 20_000;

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

/** Walks the current folder, or the rules' own `folders` where those lie outside it. */
async function tryBelow(
  service: Service,
  change: RuleChange,
  folders: readonly string[],
  verb: 'hides' | 'shows',
) {
  const here = `${textOf(workingFolder()).replace(/\/$/, '')}/`;
  const existing = folders.filter(surroundings().exists!).map((folder) => spellingsOf(folder).at(-1)!);
  const starts = new Set(
    existing.map((folder) => (`${folder}/`.startsWith(here) || here.startsWith(`${folder}/`) ? '.' : folder)),
  );
  const walks: Consequences[] = [];
  for (const start of starts.size > 0 ? starts : ['.'])
    walks.push(
      await showingProgress(WALK_MS, (walking) => surveyChange(service, change, rawPathOf(start), walking)),
    );
  const below = {
    entries: walks.reduce((sum, { entries }) => sum + entries, 0),
    complete: walks.every(({ complete }) => complete),
    count: walks.reduce((sum, found) => sum + found[verb].count, 0),
    examples: walks.flatMap((found) => found[verb].examples.map(textOf)),
  };
  return { below, lines: walks.flatMap((found) => describeConsequences(found, verb)) };
}

async function add(pattern: string, _: unknown, self: Command): Promise<void> {
  const options = self.optsWithGlobals<AddOptions>();
  if (self.args.length > 1) throw new Error(describeTooManyPatterns(self.args, options));
  const service = await openService({ quiet: true, system: options.system });
  const addition = await planAddition(service, pattern, draftOf(options), options.replace);
  const { list, advice, missingFolder, foldersToWatch, states } = addition;
  const verb = options.show ? 'shows' : 'hides';
  const remarks = missingFolder === undefined ? [] : [`there is no folder ${missingFolder} at present.`];

  if (options.dryRun) {
    const { below, lines } = await tryBelow(service, addition, addition.rule.folders.slice(0, 1), verb);
    const effect = await previewChange(service, states, addition, foldersToWatch.at(-1)!);
    if (advice) remarks.push(adviceForUnsaved(list, advice));
    if (addition.isLocked)
      remarks.push('an administrator has locked rules of this kind, so this rule cannot be saved.');
    await report(options, { ...effectAsJson(effect), below, advice: remarks }, () => [
      ...describeComingEffect(effect, verb),
      ...lines,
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
  const { lines, folders } = await readImport(file, options);
  for (const { number, text, rules, problem } of lines)
    if (problem)
      complain(
        `${file}:${number}: ${rules.length > 0 ? '' : 'left out '}"${text.slice(0, 80)}": ${describeLineProblem(problem, rules[0])}`,
      );
  const change = { add: lines.flatMap(({ rules }) => rules) };
  if (change.add.length === 0)
    throw new Error(`${file} has no pattern that can be taken. Nothing was changed.`);
  const count = `${lines.filter(({ rules }) => rules.length > 0).length} of ${lines.length} patterns`;
  const reach =
    folders.length === 0
      ? 'The rules hold everywhere. --under DIR would limit them to one folder.'
      : `The rules hold only under ${printable(folders.join(', '))}. --everywhere would apply them to all folders.`;
  const service = await openService({ quiet: true, system: options.system });

  if (options.dryRun) {
    const found = await tryBelow(service, change, folders, 'hides');
    const effect = await previewChange(service, await readStates(service), change, ascii('.'));
    return report(options, { rules: change.add, ...effectAsJson(effect), below: found.below }, () => [
      `It would take ${count}:`,
      ...change.add.map((rule) => `  ${rule.action} ${describeRule(rule)}`),
      reach,
      ...describeComingEffect(effect, 'hides'),
      ...found.lines,
      'Nothing was saved.',
    ]);
  }
  await asOneChange(service, (recorder) => changeRules(recorder, change));
  await showRules(service, options);
  if (!options.json) await printLines([`Took ${count}. "tde-hidden undo" takes them all back.`, reach]);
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
    .argument('<file>', "a project's own list holds under that project, and any other list everywhere")
    .option('--under <dir>', 'have the list hold in this folder, and in all below it')
    .addOption(new Option('--everywhere', 'have the list hold in all folders').conflicts('under'))
    .option(...DRY_RUN)
    .action(importFile);
}

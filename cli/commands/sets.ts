import type { Command } from 'commander';
import { Refusal } from '../../editing/refusal.js';
import { readState } from '../../editing/rules/lists.js';
import { switchSets } from '../../editing/rules/switches.js';
import type { Service } from '../../editing/service.js';
import { ascii } from '../../files/raw-path.js';
import { isSetName, rulesOfSet, SET_NAMES, setNamesIn, type SetName } from '../../policy/model/rule-sets.js';
import { withSections } from '../../program/manual.js';
import { SET_DATA } from '../../sets/all.js';
import { asOneChange, serviceFor, watchFolders } from '../changing.js';
import { jsonOption, systemOption, type QueryOptions } from '../options.js';
import { bold, complain, dim, green, printLines, report } from '../output.js';
import { describeRule, describeSource, describeWork } from '../words/rules.js';

const NAME_WIDTH = Math.max(...SET_NAMES.map((name) => name.length)) + 2;

const aboutSet = (name: SetName) => ({
  name,
  title: SET_DATA[name].title,
  description: SET_DATA[name].description,
  holdsWork: SET_DATA[name].holdsWork ?? false,
});

async function listSets(service: Service, options: QueryOptions): Promise<void> {
  const state = await readState(service, 'ruleSets');
  const names = setNamesIn(state.value);
  const sets = SET_NAMES.map((name) => ({
    ...aboutSet(name),
    on: names.includes(name),
    locked: state.locked,
  }));
  await report(options, sets, () => [
    ...sets.map(
      ({ name, description, on }) =>
        `${name.padEnd(NAME_WIDTH)}${on ? green('on ') : dim('off')}  ${description}`,
    ),
    ...(state.locked ? ['An administrator has locked this choice.'] : []),
  ]);
  const unknown = names.filter((name) => !isSetName(name));
  if (unknown.length > 0)
    complain(
      `${describeSource(state)} also names sets that this release does not know: ${unknown.join(', ')}`,
    );
}

async function switchTo(isOn: boolean, names: string[], command: Command): Promise<void> {
  const options = command.optsWithGlobals<QueryOptions>();
  const service = await serviceFor(command);
  const effects = await watchFolders(service, [ascii('.')], options);
  await asOneChange(service, (recorder) => switchSets(recorder, names, isOn));
  await listSets(service, options);
  await printLines(await effects(isOn ? 'hides' : 'shows'));
  const warnings = isOn ? names.filter(isSetName).flatMap(describeWork) : [];
  if (options.json) warnings.forEach(complain);
  else await printLines(warnings);
}

function show(name: string, _: unknown, command: Command): Promise<void> {
  if (!isSetName(name)) throw new Refusal({ kind: 'unknown set', name });
  const set = { ...aboutSet(name), rules: rulesOfSet(name) };
  return report(command.optsWithGlobals(), set, () => [
    `${bold(set.title)}: ${set.description}`,
    ...set.rules.map((rule, index) => `  ${index + 1}. ${describeRule(rule)}`),
  ]);
}

export function addTo(program: Command): void {
  const sets = program
    .command('sets')
    .description('list the ready-made sets of rules, and switch them')
    .addOption(jsonOption())
    .addOption(systemOption());
  sets.configureHelp({ showGlobalOptions: true });
  sets
    .command('list', { isDefault: true })
    .description('show each set, and whether it is on')
    .allowExcessArguments()
    .action(async (_: unknown, command: Command) => {
      if (command.args.length > 0)
        throw new Error(`unknown command "sets ${command.args[0]}". There are: list, on, off, show.`);
      await listSets(await serviceFor(command), command.optsWithGlobals());
    });
  for (const state of ['on', 'off'])
    sets
      .command(state)
      .description(`switch these sets ${state}`)
      .argument('<name...>', SET_NAMES.join(', '))
      .action((names: string[], _: unknown, command: Command) => switchTo(state === 'on', names, command));
  sets.command('show').description('print the rules of a set').argument('<name>').action(show);
  withSections(sets, {
    Examples: [
      ['tde-hidden sets on latex', 'Hide paper.aux and paper.log, but only beside paper.tex.'],
      ['tde-hidden sets show latex', 'See what that hides.'],
    ],
  });
}

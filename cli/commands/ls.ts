import type { Command } from 'commander';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import { jsonOption, specOption, systemOption, type QueryOptions } from '../options.js';
import { dim, printPaths, report, shown } from '../output.js';
import { PathQueries } from '../path-queries.js';
import { openService } from '../service.js';
import { describeCause } from '../words.js';

export function addTo(program: Command): void {
  const command = program
    .command('ls')
    .description('list a folder as a file manager would')
    .argument('[dir]', 'the folder', '.')
    .option('-a, --all', 'list hidden entries too, each with its rule')
    .addOption(specOption())
    .addOption(systemOption())
    .addOption(jsonOption())
    .action(ls);
  withSections(command, { Examples: [['tde-hidden ls -a ~', 'See what is hidden at home, and by what.']] });
}

async function ls(folder: string, options: QueryOptions & { all?: boolean }): Promise<void> {
  const queries = new PathQueries(await openService(options));
  const entries = (await queries.list(rawPathOf(folder))).filter(({ hidden }) => options.all || !hidden);
  if (!options.all && !options.json)
    return printPaths(
      entries.map(({ name }) => name),
      '\n',
    );

  const explanations = (
    await queries.explain(entries.filter(({ hidden }) => hidden).map(({ path }) => path))
  ).reverse();
  const rows = entries.map(({ name, hidden }) => ({ name, why: hidden ? explanations.pop()! : { hidden } }));
  await report(
    options,
    rows.map(({ name, why }) => ({ name: textOf(name), ...why })),
    () =>
      rows.map(({ name, why }) =>
        why.hidden ? dim(`${shown(name)}  (hidden by ${describeCause(why)})`) : shown(name),
      ),
  );
}

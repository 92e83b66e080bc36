import type { Command } from 'commander';
import { withSections } from '../../daemon/manual.js';
import { Asker } from '../asker.js';
import { openBackend } from '../backend.js';
import { jsonOption, specOption, type QueryOptions } from '../options.js';
import { dim, printPaths, report, shown } from '../output.js';
import { rawPathOf, textOf } from '../raw-paths.js';
import { describeCause } from '../words.js';

export function addTo(program: Command): void {
  const command = program
    .command('ls')
    .description('list a folder as a file manager would')
    .argument('[dir]', 'the folder', '.')
    .option('-a, --all', 'list hidden entries too, each with its rule')
    .addOption(specOption())
    .addOption(jsonOption())
    .action(ls);
  withSections(command, { Examples: [['tde-hidden ls -a ~', 'See what is hidden at home, and by what.']] });
}

async function ls(folder: string, options: QueryOptions & { all?: boolean }): Promise<void> {
  const asker = new Asker(await openBackend(options));
  const entries = (await asker.list(rawPathOf(folder))).filter(({ hidden }) => options.all || !hidden);
  if (!options.all && !options.json)
    return printPaths(
      entries.map(({ name }) => name),
      '\n',
    );

  const explanations = (
    await asker.explain(entries.filter(({ hidden }) => hidden).map(({ path }) => path))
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

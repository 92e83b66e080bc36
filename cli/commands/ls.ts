import type { Command } from 'commander';
import type { Explanation } from '../../bus/interface.js';
import { printable } from '../../matcher/unicode/text.js';
import { rawPathOf, textOf, shown } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import { inspectFolders, staleLinesIn } from '../../editing/paths/folder-notes.js';
import { jsonOption, specOption, systemOption, type QueryOptions } from '../options.js';
import { complain, dim, printLines, printPaths, report } from '../output.js';
import { localPath } from '../../editing/paths/addresses.js';
import { PathQueries } from '../../editing/paths/path-queries.js';
import { openService } from '../service.js';
import { describeSwitchOff, describeCause } from '../words/rules.js';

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
  const service = await openService(options);
  const queries = new PathQueries(service);
  const path = rawPathOf(localPath(folder));
  const { names, paths } = await queries.entriesOf(path);
  const [explanations, { lines: listed, remarks, byHosts }] = await Promise.all([
    options.all
      ? queries.explain(paths)
      : queries
          .hidden(paths)
          .then((hidden) => Array.from(hidden, (byte): Explanation => ({ hidden: byte === 1 }))),
    inspectFolders(service, paths),
  ]);
  const rows = names
    .map((name, i) => ({
      name,
      why: explanations[i],
      listedIn: explanations[i].hidden ? undefined : listed[i],
    }))
    .filter(({ why }) => options.all || !why.hidden);

  // Many entries are hidden for the same reason, which is put into words once.
  const causes = new Map<Explanation, string>();
  const causeOf = (why: Explanation): string =>
    causes.get(why) ?? causes.set(why, describeCause(why)).get(why)!;
  if (options.all || options.json) {
    await report(
      options,
      options.json &&
        rows.map(({ name, why }) => ({ name: textOf(name), ...(why.hidden ? why : { hidden: false }) })),
      () =>
        rows.map(({ name, why }) =>
          why.hidden ? dim(`${shown(name)}  (hidden by ${causeOf(why)})`) : shown(name),
        ),
    );
  } else {
    await printPaths(
      rows.map(({ name }) => name),
      '\n',
    );
  }

  if (options.all && !options.json) {
    const stale = await staleLinesIn(service, path, names);
    await printLines(
      stale.map((name) =>
        dim(`${shown(name)}  (gone, but still listed in .hidden; "unhide" removes the line)`),
      ),
    );
  }

  for (const { text, isNote } of remarks) if (!isNote) complain(text);
  const overlooked = rows.flatMap(({ listedIn }) => listedIn ?? []);
  if (overlooked.length > 0)
    complain(
      `${printable(overlooked[0].file)} lists ${overlooked.length} of these, but ${await describeSwitchOff(service)}`,
    );
  if (listed.some((line, i) => line && !explanations[i].hidden && byHosts(i)))
    complain('GTK and KDE programs read that file by themselves, and hide its names all the same.');
}

import type { Command } from 'commander';
import { withSections } from '../../program/manual.js';
import { nullOption, specOption, terminatorOf, systemOption, type QueryOptions } from '../options.js';
import { printPaths } from '../output.js';
import { PathQueries } from '../../editing/paths/path-queries.js';
import { answerStdin, parentsOption, type ParentsOption } from '../stdin-list.js';
import { openService } from '../service.js';

export function addTo(program: Command): void {
  const command = program
    .command('filter')
    .description('copy the paths that are not hidden from stdin to stdout')
    .addOption(nullOption())
    .addOption(parentsOption())
    .addOption(specOption())
    .addOption(systemOption())
    .action(filter);
  withSections(command, {
    Examples: [
      ['find . -print0 | tde-hidden filter -z', 'Each path is judged by its last component alone.'],
      ['find . | tde-hidden filter --parents', 'Leaves out .git/config too.'],
    ],
  });
}

async function filter(options: QueryOptions & ParentsOption): Promise<void> {
  const queries = new PathQueries(await openService(options));
  const terminator = terminatorOf(options);
  await answerStdin(
    terminator,
    (paths) => queries.hidden(paths, options),
    ({ lines, terminated }, hidden) =>
      printPaths(
        lines.filter((_, i) => hidden[i] === 0),
        terminator,
        terminated ? terminator : '',
      ),
  );
}

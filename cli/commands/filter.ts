import type { Command } from 'commander';
import { withSections } from '../../program/manual.js';
import { nullOption, specOption, terminatorOf, systemOption, type QueryOptions } from '../options.js';
import { printPaths } from '../output.js';
import { PathQueries } from '../path-queries.js';
import { readPaths } from '../paths.js';
import { openService } from '../service.js';

export function addTo(program: Command): void {
  const command = program
    .command('filter')
    .description('copy the paths that are not hidden from stdin to stdout')
    .addOption(nullOption())
    .addOption(specOption())
    .addOption(systemOption())
    .action(filter);
  withSections(command, {
    Examples: [['find . -print0 | tde-hidden filter -z', 'Each path is judged by its last component alone.']],
  });
}

async function filter(options: QueryOptions): Promise<void> {
  const queries = new PathQueries(await openService(options));
  const terminator = terminatorOf(options);
  for await (const { paths, terminated } of readPaths(terminator)) {
    const hidden = await queries.hidden(paths);
    await printPaths(
      paths.filter((_, i) => hidden[i] === 0),
      terminator,
      terminated ? terminator : '',
    );
  }
}

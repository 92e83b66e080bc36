import type { Command } from 'commander';
import { withSections } from '../../daemon/manual.js';
import { Asker } from '../asker.js';
import { openBackend } from '../backend.js';
import { nullOption, specOption, terminatorOf, type QueryOptions } from '../options.js';
import { printPaths } from '../output.js';
import { readPaths } from '../raw-paths.js';

export function addTo(program: Command): void {
  const command = program
    .command('filter')
    .description('copy the paths that are not hidden from stdin to stdout')
    .addOption(nullOption())
    .addOption(specOption())
    .action(filter);
  withSections(command, {
    Examples: [['find . -print0 | tde-hidden filter -z', 'Each path is judged by its last component alone.']],
  });
}

async function filter(options: QueryOptions): Promise<void> {
  const asker = new Asker(await openBackend(options));
  const terminator = terminatorOf(options);
  for await (const { paths, terminated } of readPaths(terminator)) {
    const hidden = await asker.hidden(paths);
    await printPaths(
      paths.filter((_, i) => hidden[i] === 0),
      terminator,
      terminated ? terminator : '',
    );
  }
}

import type { Command } from 'commander';
import { rawPathOf } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import { jsonOption, NONE_HIDDEN_STATUS, specOption, systemOption, type QueryOptions } from '../options.js';
import { green, red, report, shown } from '../output.js';
import { PathQueries } from '../path-queries.js';
import { openService } from '../service.js';
import { describeCause, describeSource } from '../words.js';

export function addTo(program: Command): void {
  const command = program
    .command('explain')
    .description('say whether each path is hidden, by which rule, and where that rule stands')
    .argument('<path...>')
    .addOption(specOption())
    .addOption(systemOption())
    .addOption(jsonOption())
    .action(explain);
  withSections(command, {
    Examples: [['tde-hidden explain ~/snap build/', 'A trailing slash marks a folder.']],
  });
}

async function explain(args: string[], options: QueryOptions): Promise<void> {
  const paths = args.map(rawPathOf);
  const explanations = await new PathQueries(await openService(options)).explain(paths);
  const lines = (): string[] =>
    explanations.flatMap((why, i) => {
      const verdict = `${shown(paths[i])}: ${why.hidden ? red('hidden') : green('shown')}`;
      if (!why.key) return `${verdict}, as no rule hides it`;
      const source = describeSource(why, options.spec === undefined ? undefined : '--spec');
      return [`${verdict} by ${describeCause(why)}`, `  from ${source}`];
    });
  await report(
    options,
    explanations.map((why, i) => ({ path: args[i], ...why })),
    lines,
  );
  if (!explanations.some((why) => why.hidden)) process.exitCode = NONE_HIDDEN_STATUS;
}

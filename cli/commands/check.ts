import type { Command } from 'commander';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import {
  jsonOption,
  NONE_HIDDEN_STATUS,
  nullOption,
  specOption,
  terminatorOf,
  systemOption,
  type QueryOptions,
} from '../options.js';
import { printPaths, toJson, write } from '../output.js';
import { localPath } from '../../editing/paths/addresses.js';
import { PathQueries } from '../../editing/paths/path-queries.js';
import { answerStdin, parentsOption, type ParentsOption, type PathGroup } from '../stdin-list.js';
import { openService } from '../service.js';

export function addTo(program: Command): void {
  const command = program
    .command('check')
    .description('print the paths that are hidden')
    .argument('[path...]')
    .option('--stdin', 'read the paths from stdin')
    .addOption(nullOption())
    .addOption(parentsOption())
    .addOption(specOption())
    .addOption(systemOption())
    .addOption(jsonOption())
    .action(check);
  withSections(command, {
    Examples: [
      ['tde-hidden check .bashrc notes.txt', 'Prints .bashrc.'],
      ["tde-hidden check --spec 'wc=\\t*.o' *", 'See what a rule would hide.'],
    ],
  });
}

async function check(
  args: string[],
  options: QueryOptions & ParentsOption & { stdin?: boolean },
): Promise<void> {
  if (args.length > 0 === Boolean(options.stdin)) throw new Error('give either some paths or --stdin');
  const queries = new PathQueries(await openService(options));
  const terminator = terminatorOf(options);
  let found = 0;
  const print = async ({ lines, paths }: PathGroup, answers: Buffer): Promise<void> => {
    const hidden = (options.json ? paths : lines).filter((_, i) => answers[i] === 1);
    if (options.json)
      await write(hidden.map((path, i) => (found + i > 0 ? ',' : '[') + toJson(textOf(path))).join(''));
    else await printPaths(hidden, terminator);
    found += hidden.length;
  };
  const given = args.map(localPath).map(rawPathOf);
  if (options.stdin) await answerStdin(terminator, (paths) => queries.hidden(paths, options), print);
  else await print({ lines: given, paths: given, terminated: true }, await queries.hidden(given, options));
  if (options.json) await write(found > 0 ? ']\n' : '[]\n');
  if (found === 0) process.exitCode = NONE_HIDDEN_STATUS;
}

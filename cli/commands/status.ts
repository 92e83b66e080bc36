import type { Command } from 'commander';
import { readSmallFile } from '../../files/read-file.js';
import { printable } from '../../matcher/text.js';
import { withSections } from '../../program/manual.js';
import { jsonOption, systemOption, type QueryOptions } from '../options.js';
import { dim, printableLines, red, report } from '../output.js';
import { openService } from '../service.js';

export function addTo(program: Command): void {
  const command = program
    .command('status')
    .description('show the daemon, the configuration files, and what is wrong with them')
    .addOption(jsonOption())
    .addOption(systemOption())
    .action(status);
  withSections(command, { Examples: [['tde-hidden status', 'Start here when a rule has no effect.']] });
}

async function status(options: QueryOptions): Promise<void> {
  const service = await openService({ quiet: true, system: options.system });
  const { Generation, Source, Locked, LastError, Warnings, Files, Version } = await service.properties();
  const files = await Promise.all(
    Files.map(async (path) => {
      const { bytes, problem } = await readSmallFile(path);
      return {
        path,
        state: path === Source ? 'in force' : bytes ? 'present' : problem ? 'unreadable' : 'missing',
      };
    }),
  );
  const running = service.absence === undefined;
  const daemon = running ? { running, version: Version, generation: Generation } : { running };
  const json = { daemon, source: Source, locked: Locked, lastError: LastError, warnings: Warnings, files };

  const row = (label: string, text: string): string =>
    label.padEnd(12) + text.replaceAll('\n', `\n${' '.repeat(12)}`);
  await report(options, json, () => [
    row('Daemon:', service.absence ?? `running, version ${printable(Version)}, generation ${Generation}`),
    row('Rules from:', Source === '' ? 'the default' : printable(Source)),
    row('Locked:', Locked ? 'yes' : 'no'),
    row('Last error:', LastError === '' ? 'none' : red(printableLines(LastError))),
    ...Warnings.map((warning) => row('Warning:', printableLines(warning))),
    'Files, the strongest first:',
    ...files.map(({ path, state }) =>
      (state === 'missing' ? dim : String)(`  ${state.padEnd(11)}${printable(path)}`),
    ),
  ]);
}

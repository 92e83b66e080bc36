import type { Command } from 'commander';
import { printable } from '../../matcher/unicode/text.js';
import { withSections } from '../../program/manual.js';
import { ERROR_STATUS, jsonOption } from '../options.js';
import { bold, printableLines, report } from '../output.js';

export function addTo(program: Command): void {
  const command = program
    .command('setup')
    .description('install all that the desktops on this machine need, and say which programs obey')
    .option('-y, --yes', 'add the line that a login needs to ~/.xsessionrc without asking')
    .addOption(jsonOption())
    .action(setup);
  withSections(command, {
    Examples: [['tde-hidden setup', 'Run it again after an upgrade. It needs no root.']],
  });
}

const HEADINGS = { now: 'obeys now', 'after a new login': 'after a new login', missing: 'missing' };

async function setup(options: { yes?: boolean; json?: boolean }): Promise<void> {
  const { hasFailed, files, next, parts } = await (
    await import('../install/setup.js')
  ).setup(options.yes === true);
  await report(options, { files, next, parts }, () => [
    ...(files.length > 0 ? files.map((path) => `wrote ${printable(path)}`) : ['No file had to be changed.']),
    ...next.map(printable),
    '',
    ...Object.entries(HEADINGS).flatMap(([wanted, heading]) =>
      parts
        .filter(({ state }) => state === wanted)
        .flatMap(({ programs, note }) => [
          bold(heading.padEnd(19)) + programs,
          ...(note
            ? printableLines(note)
                .split('\n')
                .map((line) => ' '.repeat(21) + line)
            : []),
        ]),
    ),
  ]);
  if (hasFailed) process.exitCode = ERROR_STATUS;
}

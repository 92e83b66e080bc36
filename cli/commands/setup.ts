import type { Command } from 'commander';
import type { Note } from '../../install/notes.js';
import { setup, type Part } from '../../install/setup.js';
import { printable } from '../../matcher/unicode/text.js';
import { withSections } from '../../program/manual.js';
import { consentBy } from '../asking.js';
import { ERROR_STATUS, jsonOption } from '../options.js';
import { bold, printableLines, report } from '../output.js';
import { describeNote, describePart } from '../words/install.js';

export function addTo(program: Command): void {
  const command = program
    .command('setup')
    .description('install all that the desktops on this machine need, and say which programs obey')
    .option('-y, --yes', 'add the lines that your login, lf and vifm need to your own files without asking')
    .option('-v, --verbose', 'also list each file that is written')
    .addOption(jsonOption())
    .action(runSetup);
  withSections(command, {
    Examples: [['tde-hidden setup', 'Run it again after an upgrade. It needs no root.']],
  });
}

const HEADINGS = { now: 'Ready:', 'after a new login': 'After a new login:', missing: 'Missing:' };
const HEADING_WIDTH = 20;

function nextStep(parts: readonly Part[], notes: readonly Note[]): string {
  if (parts.some(({ failure }) => failure))
    return 'Some parts could not be set up. Mend what is named below, and run this again.';
  if (notes.some(({ kind }) => kind === 'needs lines'))
    return 'Almost done: a line is still missing in a file of yours, as named below.';
  if (parts.some(({ state }) => state === 'after a new login'))
    return 'Done. Log in again, and then open "Hidden Files" from the applications menu.';
  return parts.some(({ state }) => state === 'missing')
    ? 'Done, except for what is missing below.'
    : 'Done. Open "Hidden Files" from the applications menu.';
}

async function runSetup(options: { yes?: boolean; verbose?: boolean; json?: boolean }): Promise<void> {
  const { files, notes, parts } = await setup(consentBy(options));
  const next = notes.flatMap(describeNote);
  const rows = parts.map((part) => ({ part: part.part, state: part.state, ...describePart(part) }));
  await report(options, { files, next, parts: rows }, () => [
    bold(nextStep(parts, notes)),
    '',
    ...Object.entries(HEADINGS).flatMap(([wanted, heading]) =>
      rows
        .filter(({ state }) => state === wanted)
        .flatMap(({ programs, note }) => [
          heading.padEnd(HEADING_WIDTH) + programs,
          ...(note ? printableLines(note).split('\n') : []).map(
            (line) => ' '.repeat(HEADING_WIDTH + 2) + line,
          ),
        ]),
    ),
    '',
    ...next.map(printable),
    ...(options.verbose ? files.map((path) => `wrote ${printable(path)}`) : []),
    files.length > 0
      ? `Files written: ${files.length}.${options.verbose ? '' : ' --verbose lists them.'}`
      : 'No file had to be changed.',
    'To see which sets would hide something of yours: tde-hidden survey',
  ]);
  if (parts.some(({ failure }) => failure)) process.exitCode = ERROR_STATUS;
}

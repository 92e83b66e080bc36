import { Command } from 'commander';
import load from '../program/load.cjs';
import { withSections } from '../program/manual.js';
import { VERSION } from '../program/package-info.js';
import { printableLines } from './output.js';

const COMMAND_FILES = ['check', 'filter', 'ls', 'explain', 'rules', 'watch', 'status', 'install'];

/** Given the command that is about to run, the others are not loaded. */
export async function program(about?: string): Promise<Command> {
  const root = new Command('tde-hidden')
    .summary('see and change which files are hidden')
    .description(
      "Asks which files are hidden by the Trinity Desktop's rules, and edits those rules. It talks to " +
        'tde-hiddend, or with no daemon reads the same files itself.',
    )
    .version(VERSION)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
    .showHelpAfterError('Add --help for the usage.');
  for (const name of about && COMMAND_FILES.includes(about) ? [about] : COMMAND_FILES) {
    (await load<{ addTo: (program: Command) => void }>(`cli/commands/${name}.js`)).addTo(root);
  }
  return withSections(root, {
    Examples: [
      ["tde-hidden rules add --ignore-case '*.bak'", 'Hide backups too.'],
      ['tde-hidden explain notes.BAK', 'Find out why a file is hidden.'],
    ],
    'Exit status': [
      ['0', 'Success. For check and explain: some path is hidden.'],
      ['1', 'For check and explain: no path is hidden.'],
      ['2', 'An error.'],
    ],
  });
}

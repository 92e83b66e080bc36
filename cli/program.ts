import { Command } from 'commander';
import { withSections } from '../program/manual.js';
import { VERSION } from '../program/package-info.js';
import { refuseSecondValues } from '../program/single-values.js';
import { addTo as check } from './commands/check.js';
import { addTo as explain } from './commands/explain.js';
import { addTo as filter } from './commands/filter.js';
import { addTo as ls } from './commands/ls.js';
import { printableLines } from './output.js';

/** Scripts run these over and over, and they start sooner without the others' code. */
const QUERIES = { check, filter, ls, explain };

/** The commands that have a target for their speed do not wait for the code of the other commands either. */
async function commandsFor(name: string): Promise<Record<string, (program: Command) => void>> {
  if (Object.hasOwn(QUERIES, name)) return QUERIES;
  if (name === 'settings') return { [name]: (await import('./commands/settings.js')).addTo };
  if (name === 'survey') return { [name]: (await import('./commands/survey.js')).addTo };
  if (name === 'mv') return { [name]: (await import('./commands/mv.js')).addMv };
  if (name === 'for-terminal') return { [name]: (await import('./commands/for-terminal.js')).addTo };
  return { ...QUERIES, ...(await import('./commands/others.js')).OTHERS };
}

/** Given the command that is about to run, the others are left out, unless it describes them all. */
export async function program(about = ''): Promise<Command> {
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
  const commands = await commandsFor(about);
  const isAlone = Object.hasOwn(commands, about) && about !== 'completion';
  for (const [name, addTo] of Object.entries(commands)) if (!isAlone || name === about) addTo(root);
  return withSections(refuseSecondValues(root), {
    Examples: [
      ['tde-hidden survey', 'See which sets would hide something of yours.'],
      ['tde-hidden sets on latex', "Hide LaTeX's clutter."],
      ['tde-hidden hide ~/snap', 'Hide this one folder.'],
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

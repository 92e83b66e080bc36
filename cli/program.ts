import { Command } from 'commander';
import { withSections } from '../daemon/manual.js';
import { VERSION } from '../daemon/package-info.js';
import { addCheck } from './commands/check.js';
import { addExplain } from './commands/explain.js';
import { addFilter } from './commands/filter.js';
import { addInstall } from './commands/install.js';
import { addLs } from './commands/ls.js';
import { addRules } from './commands/rules.js';
import { addStatus } from './commands/status.js';
import { addWatch } from './commands/watch.js';
import { printableLines } from './output.js';

export function program(): Command {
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
  for (const add of [addCheck, addFilter, addLs, addExplain, addRules, addWatch, addStatus, addInstall])
    add(root);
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

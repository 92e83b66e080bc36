import { Command } from 'commander';
import { withSections } from '../program/manual.js';
import { VERSION } from '../program/package-info.js';
import { printableLines } from './output.js';

const COMMAND_FILES = new Map<string, () => Promise<{ addTo: (program: Command) => void }>>([
  ['check', () => import('./commands/check.js')],
  ['filter', () => import('./commands/filter.js')],
  ['ls', () => import('./commands/ls.js')],
  ['explain', () => import('./commands/explain.js')],
  ['hide', () => import('./commands/hide.js')],
  ['unhide', () => import('./commands/unhide.js')],
  ['undo', () => import('./commands/undo.js')],
  ['rules', () => import('./commands/rules.js')],
  ['watch', () => import('./commands/watch.js')],
  ['status', () => import('./commands/status.js')],
  ['settings', () => import('./commands/settings.js')],
  ['from-menu', () => import('./commands/from-menu.js')],
  ['setup', () => import('./commands/setup.js')],
  ['install', () => import('./commands/install.js')],
  ['completion', () => import('./commands/completion.js')],
]);

/** Given the command that is about to run, the others are not loaded, unless it describes them all. */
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
  const only = about === 'completion' ? undefined : COMMAND_FILES.get(about);
  for (const load of only ? [only] : COMMAND_FILES.values()) (await load()).addTo(root);
  return withSections(root, {
    Examples: [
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

// The command line of tde-hiddend.
import { Command, Option } from 'commander';
import { LOG_LEVELS, type LogLevel } from '../config/settings.js';
import { withSections } from '../program/manual.js';
import { VERSION } from '../program/package-info.js';
import { refuseSecondValues } from '../program/single-values.js';

export interface DaemonOptions {
  readonly system?: boolean;
  readonly replace?: boolean;
  readonly settings?: string;
  readonly logLevel?: LogLevel;
}

export function daemonCommand(): Command {
  const command = new Command('tde-hiddend')
    .summary('tell programs over D-Bus which files are hidden')
    .description(
      'Reads the rules for hidden files from kdeglobals, follows changes to them, and answers on D-Bus as ' +
        'org.trinitydesktop.HiddenFiles1. It runs in the foreground and logs to stderr.',
    )
    .option('--system', "serve the system bus, read-only and from the system's files alone")
    .option('--replace', 'take the place of a running daemon, which then exits')
    .option('--settings <file>', 'read this file in the place of daemon.conf')
    .addOption(new Option('--log-level <level>', 'how much to log').choices(LOG_LEVELS))
    .version(VERSION);
  return withSections(refuseSecondValues(command), {
    Signals: [
      ['SIGHUP', 'Read daemon.conf and kdeglobals again.'],
      ['SIGTERM, SIGINT', 'Finish any save, and exit with status 0.'],
    ],
    'Exit status': [
      ['0', 'It was stopped by a signal, or replaced.'],
      ['1', 'The bus cannot be reached or was lost, or another daemon has the name.'],
      ['2', 'The command line is wrong.'],
    ],
    Files: [
      [
        '$TDEHOME/share/config/kdeglobals',
        'The user\'s rules. "tde-hidden status" lists the system\'s files too.',
      ],
      ['/etc/tde-hidden-files/daemon.conf', 'Log level, debounce and limits.'],
      ['$XDG_CONFIG_HOME/tde-hidden-files/daemon.conf', "The same for one user, over the system's."],
    ],
  });
}

/** Ends the process after --help, --version or a mistake. */
export function parseOptions(args: readonly string[]): DaemonOptions {
  const command = daemonCommand().exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2));
  return command.parse(args, { from: 'user' }).opts();
}

import type { Command } from 'commander';
import { OutdatedDaemonError, RESTART_ADVICE } from '../../bus/errors.js';
import type { SettingState } from '../../bus/interface.js';
import { ALL_KEYS, KEYS, SPEC_KEYS, TDE_KEY, type Key } from '../../config/keys.js';
import { allRules, type States } from '../../editing/rules/lists.js';
import { findMissingFolders } from '../../editing/rules/missing-folders.js';
import { groupBy } from '../../files/group-by.js';
import { readSmallFile } from '../../files/read-file.js';
import { printable } from '../../matcher/unicode/text.js';
import { withSections } from '../../program/manual.js';
import { DESKTOPS, isWorthMentioning } from '../../install/desktops/all.js';
import { schemasShowingHidden } from '../../install/gtk-dialogs.js';
import { movedProgram } from '../../install/service-files.js';
import { jsonOption, systemOption, type QueryOptions } from '../options.js';
import { dim, printableLines, red, report } from '../output.js';
import { openService, type ServiceHandle } from '../service.js';
import { describeNote, describeStatus, PLUGINS } from '../words/install.js';
import { counted } from '../words/survey.js';

const LABEL_WIDTH = 12;
const EXCEPTIONS = SPEC_KEYS.filter((key) => KEYS[key].action === 'show');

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
  const warnings = [
    ...(options.system ? [] : await desktopWarnings()),
    ...(await ownWarnings(service)),
    ...Warnings,
  ];
  const files = await Promise.all(
    Files.map(async (path) => {
      const { bytes, problem } = await readSmallFile(path);
      return {
        path,
        state: path === Source ? 'in force' : bytes ? 'present' : problem ? 'unreadable' : 'missing',
      };
    }),
  );
  const { absence } = service;
  const daemon =
    absence === undefined
      ? { running: true, version: Version, generation: Generation }
      : { running: false, reason: absence };
  const plugins = DESKTOPS.map((desktop) => ({ desktop, ...desktop.status(process.env) }));
  const byFlag = Object.fromEntries(
    plugins.map(({ desktop, installed, active, path, obstacle }) => [
      desktop.flag,
      { installed, active, path, obstacle },
    ]),
  );
  const json = { daemon, source: Source, locked: Locked, lastError: LastError, warnings, files, ...byFlag };

  await report(options, json, () => [
    row('Daemon:', printable(absence ?? `running, version ${Version}, generation ${Generation}`)),
    ...plugins
      .filter(({ desktop, installed }) => installed || isWorthMentioning(desktop))
      .map(({ desktop, ...status }) => {
        const gaps = desktop.gaps?.(process.env).flatMap(describeNote) ?? [];
        return row(
          `${PLUGINS[desktop.flag].label}:`,
          printable([describeStatus(desktop.flag, status), ...gaps].join('. ')),
        );
      }),
    row('Rules from:', Source === '' ? 'the default' : printable(Source)),
    row('Locked:', Locked ? 'yes' : 'no'),
    row('Last error:', LastError === '' ? 'none' : red(printableLines(LastError))),
    ...warnings.map((warning) => row('Warning:', printableLines(warning))),
    'Files, the strongest first:',
    ...files.map(({ path, state }) =>
      (state === 'missing' ? dim : String)(`  ${state.padEnd(11)}${printable(path)}`),
    ),
  ]);
}

/** Further lines start under the first, so a caret stays under its character. */
const row = (label: string, text: string): string =>
  label.padEnd(LABEL_WIDTH) + text.trimEnd().replace(/\n(?=.)/g, `\n${' '.repeat(LABEL_WIDTH)}`);

async function desktopWarnings(): Promise<string[]> {
  const moved = movedProgram();
  const switchOff = (await schemasShowingHidden()).map(
    (schema) => `  gsettings set ${schema} show-hidden false`,
  );
  return [
    ...(moved
      ? [
          `${moved} has been moved or removed, so the service and the menus cannot start.\nRun "tde-hidden setup" again.`,
        ]
      : []),
    ...(switchOff.length > 0
      ? [["GTK's file dialogs are set to show hidden files. To switch that off:", ...switchOff].join('\n')]
      : []),
  ];
}

async function missingFolderWarnings(service: ServiceHandle, states: States): Promise<string[]> {
  const missingFolderOf = await findMissingFolders(service, states);
  const rules = allRules(states).map(({ rule }) => rule);
  return [...groupBy(rules, missingFolderOf)].flatMap(([folder, { length }]) =>
    folder === undefined
      ? []
      : `the folder ${folder} is missing, so ${counted(length, 'rule')} for it ${length === 1 ? 'has' : 'have'} no effect.\nUnless its disk is only unplugged, choose the folder again in the window, or see "tde-hidden rules".`,
  );
}

/** What the daemon cannot say of itself, or would have to log at every start. */
async function ownWarnings(service: ServiceHandle): Promise<string[]> {
  const states = new Map<Key, SettingState>();
  const ask = async (key: Key): Promise<void> => {
    try {
      // Past the handle, which would cover for an old daemon.
      const [state] = await (service.link ?? service).call('getSetting', key);
      states.set(key, state as SettingState);
    } catch (error) {
      if (!(error instanceof OutdatedDaemonError)) throw error;
    }
  };
  await Promise.all(ALL_KEYS.map(ask));

  const unknown = ALL_KEYS.filter((key) => !states.has(key));
  const warnings =
    unknown.length > 0 ? [] : await missingFolderWarnings(service, Object.fromEntries(states) as States);
  if (unknown.length > 0)
    warnings.push(
      `the running daemon is of an older version, and ignores ${unknown.join(', ')}.\n${RESTART_ADVICE}`,
    );
  const open = EXCEPTIONS.filter((key) => states.get(key)?.locked === false);
  if (states.get(TDE_KEY)?.locked && open.length > 0) {
    warnings.push(
      `globalHiddenFileSpec is locked, but a user's own ${open.join(' or ')} can still overrule it.\n` +
        "To prevent that, add the line [HiddenFiles][$i] to the system's file.",
    );
  }
  return warnings;
}

// What the entries of plugins/menus/ run. There is no terminal, so a failure gets a window of its own.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Argument, type Command } from 'commander';
import { isAddress, localPath } from '../../editing/paths/addresses.js';
import { isOnDisk } from '../../editing/paths/paths.js';
import { findProgram } from '../../install/desktop.js';
import { hasDisplay } from '../../install/window-needs.js';
import { decodeBytes, encodeText } from '../../matcher/unicode/text.js';
import { rawPathOf } from '../../policy/path-text.js';
import { translate } from '../../program/translations.js';
import { askAndHideLike, changeFiles, describeProblem, offerUndo } from '../../gui/backend/menu-actions.js';
import { problemOf, problemOfFailure, WindowError } from '../../gui/backend/for-window.js';
import { askAndMove } from '../../gui/backend/move-answers.js';
import { runWindow } from '../../gui/backend/window-process.js';
import { ERROR_STATUS } from '../options.js';
import { complain, printableLines } from '../output.js';
import { openService } from '../service.js';
import { describeFailure } from '../words/files.js';
import { describeError } from '../words/refusals.js';
import { openSettings } from './settings.js';

const ACTIONS = ['hide', 'unhide', 'like', 'move', 'settings'] as const;
const MAX_TOLD = 12;

export function addTo(program: Command): void {
  program
    .command('from-menu', { hidden: true })
    .addArgument(new Argument('<action>').choices(ACTIONS))
    .argument('[file...]', 'paths or URIs')
    .action(fromMenu);
}

/** Qt passes a byte that is not UTF-8 on as a stand-in. This finds the entry that it stands for, if only one fits. */
function withBytesRestored(path: string): string {
  const blurred = (name: string): string => name.replace(/[\p{Cs}\ufffd\u{10fe00}-\u{10fe7f}]+/gu, '\ufffd');
  if (!blurred(path).includes('\ufffd') || dirname(path) === path || isOnDisk(rawPathOf(path))) return path;
  const folder = withBytesRestored(dirname(path));
  const names = readdirSync(encodeText(folder), 'buffer').map((name) => decodeBytes(name));
  const fitting = names.filter((name) => blurred(name) === blurred(basename(path)));
  return fitting.length === 1 ? join(folder, fitting[0]) : path;
}

/** A remote address stays as it is, and is reported with the other failures. */
const pathOf = (file: string): string =>
  isAddress(file) && !/^file:\/(?:\/\/|[^/]|\/localhost\/)/.test(file)
    ? file
    : withBytesRestored(localPath(file));

/** The scripts of Nautilus and Caja get their files in the environment. */
const fromScript = (name: string): string[] =>
  (process.env[`NAUTILUS_SCRIPT_${name}`] || process.env[`CAJA_SCRIPT_${name}`] || '')
    .split('\n')
    .filter(Boolean);

/** One selected folder is the folder to show. Otherwise it is the one in view. */
function folderFor(paths: readonly string[]): string | undefined {
  const [path, ...others] = paths.filter((given) => !isAddress(given));
  if (path === undefined) return undefined;
  return others.length === 0 && statSync(encodeText(path), { throwIfNoEntry: false })?.isDirectory()
    ? path
    : dirname(path);
}

async function fromMenu(action: (typeof ACTIONS)[number], files: string[]): Promise<void> {
  try {
    const paths = (files.length > 0 ? files : fromScript('SELECTED_URIS')).map(pathOf);
    if (action === 'settings')
      return await openSettings(folderFor(paths.length > 0 ? paths : fromScript('CURRENT_URI').map(pathOf)));
    if (paths.length === 0) throw new WindowError({ kind: 'no selection' });
    const service = await openService({ quiet: true });
    if (action === 'move') return await askAndMove(service, paths);
    const done = await (action === 'like'
      ? askAndHideLike(service, paths)
      : changeFiles(service, action, paths));
    const failed = done.report.failed.slice(0, MAX_TOLD);
    if (failed.length > 0) await tell(failed.map(describeFailure), failed.map(problemOfFailure));
    await offerUndo(service, done);
  } catch (error) {
    await tell([describeError(error)], [problemOf(error)]);
  }
}

/** `forLog` goes to standard error. The user sees the problems through the first program that is there, as text and not as markup. */
async function tell(
  forLog: readonly string[],
  problems: readonly ReturnType<typeof problemOf>[],
): Promise<void> {
  forLog.forEach(complain);
  process.exitCode = ERROR_STATUS;
  const title = translate('Hidden Files');
  const text = printableLines(
    [...new Set(problems.map(describeProblem))].map((line) => line.slice(0, 1000)).join('\n'),
  );
  const markup = text.replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`).replaceAll('\\', '&#92;');
  const dialogs = [
    ['zenity', '--error', `--title=${title}`, '--no-markup', `--text=${text}`],
    ['kdialog', '--title', title, '--error', `<qt>${markup.replaceAll('\n', '<br>')}</qt>`],
  ];
  const show = (commands: string[][]): boolean => {
    const [program, ...args] = commands.find(([name]) => findProgram(name, process.env)) ?? [];
    return program !== undefined && !spawnSync(program, args, { stdio: 'ignore' }).error;
  };
  if (hasDisplay() && show(dialogs)) return;
  await runWindow(['message', text]).catch(() =>
    show([
      ['notify-send', '--urgency=critical', '--', title, markup],
      ['xmessage', ` ${text}`],
    ]),
  );
}

// What the entries of plugins/menus/ run. There is no terminal, so a failure gets a window of its own.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Argument, type Command } from 'commander';
import { decodeBytes, encodeText } from '../../matcher/unicode/text.js';
import { rawPathOf } from '../../policy/path-text.js';
import { recording } from '../history/changes.js';
import { findProgram } from '../install/desktop.js';
import { hasDisplay, runWindow } from '../install/window.js';
import { ERROR_STATUS } from '../options.js';
import { complain, complaints } from '../output.js';
import { isOnDisk } from '../paths/paths.js';
import { openService } from '../service.js';
import { hide, hideLike } from './hide.js';
import { unhide } from './unhide.js';

const TITLE = 'Hidden Files';
const CHANGES = { hide, unhide, like: hideLike };

export function addTo(program: Command): void {
  program
    .command('from-menu', { hidden: true })
    .addArgument(new Argument('<action>').choices([...Object.keys(CHANGES), 'settings']))
    .argument('[file...]', 'paths or URIs')
    .option('--no-dialog')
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

function pathsOf(file: string): string[] {
  if (!/^[a-z][\w+.-]*:\//i.test(file)) return [file];
  const path = /^file:(?:\/\/(?:localhost)?)?(\/(?!\/).*)$/s.exec(file)?.[1];
  const parts = path
    ?.split(/%([\da-f]{2})/i)
    .map((part, i) => (i % 2 ? Buffer.from(part, 'hex') : encodeText(part)));
  if (parts) return [decodeBytes(Buffer.concat(parts))];
  complain(`${file} is not a local file. Only files in folders of this computer can be hidden.`);
  process.exitCode = ERROR_STATUS;
  return [];
}

async function fromMenu(
  action: keyof typeof CHANGES | 'settings',
  files: string[],
  { dialog }: { dialog: boolean },
): Promise<void> {
  try {
    if (action === 'settings') return await runWindow();
    const { NAUTILUS_SCRIPT_SELECTED_URIS, CAJA_SCRIPT_SELECTED_URIS } = process.env;
    const chosen =
      files.length > 0
        ? files
        : (NAUTILUS_SCRIPT_SELECTED_URIS || CAJA_SCRIPT_SELECTED_URIS || '').split('\n').filter(Boolean);
    if (chosen.length === 0) throw new Error('no file is selected.');
    const paths = chosen.flatMap(pathsOf).map(withBytesRestored);
    await recording(await openService({ quiet: true }), (recorder) => CHANGES[action](recorder, paths));
  } catch (error) {
    complain((error as Error).message);
    process.exitCode = ERROR_STATUS;
  }
  if (process.exitCode && dialog) await tell(complaints.map((text) => text.slice(0, 1000)).join('\n'));
}

/** Through the first program that is there. To each it is text, not markup. */
async function tell(text: string): Promise<void> {
  const markup = text.replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`).replaceAll('\\', '&#92;');
  const dialogs = [
    ['zenity', '--error', `--title=${TITLE}`, '--no-markup', `--text=${text}`],
    ['kdialog', '--title', TITLE, '--error', `<qt>${markup.replaceAll('\n', '<br>')}</qt>`],
  ];
  const show = (commands: string[][]): boolean => {
    const [program, ...args] = commands.find(([name]) => findProgram(name, process.env)) ?? [];
    return program !== undefined && !spawnSync(program, args, { stdio: 'ignore' }).error;
  };
  if (hasDisplay() && show(dialogs)) return;
  await runWindow(text).catch(() =>
    show([
      ['notify-send', '--urgency=critical', '--', TITLE, markup],
      ['xmessage', ` ${text}`],
    ]),
  );
}

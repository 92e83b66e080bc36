// Does all that this machine's desktops need, part by part, and says where each stands.
import { createInterface } from 'node:readline/promises';
import { isatty } from 'node:tty';
import { refuseOthersHome } from '../../config/accounts.js';
import { home } from '../../config/locations.js';
import { readSmallFile } from '../../files/read-file.js';
import { printable } from '../../matcher/unicode/text.js';
import { fileManagersOf, systemRoot, type Desktop, type NewFile } from './desktop.js';
import { DESKTOPS } from './desktops/all.js';
import { serviceFiles } from './installer.js';
import { loginFiles, missingLoginLines, withLoginLines } from './login-hooks.js';
import { writeAll } from './placing.js';
import { reloadSystemd, updateDaemon } from './running-daemon.js';
import { canRunWindow, WINDOW_PACKAGES } from './window.js';

export interface Row {
  readonly part: string;
  readonly programs: string;
  readonly state: 'now' | 'after a new login' | 'missing';
  /** What is missing, or what else there is to know. */
  readonly note?: string;
}

const present = (): Desktop[] => DESKTOPS.filter((desktop) => desktop.isPresent(process.env));

function rowOf(desktop: Desktop, failure?: string): Row {
  const { installed, active, summary } = desktop.status(process.env);
  const names = fileManagersOf(desktop, process.env);
  const others = {
    gio: "GTK's dialogs",
    tde: "Trinity's dialogs",
    qt: "KDE's and Qt's dialogs",
    menus: 'the applications menu',
  };
  const programs =
    (desktop.flag === 'menus' ? 'Entries in ' : '') + [...names, others[desktop.flag]].join(', ');
  const awaitsLogin = installed && summary.includes('Log in');
  const state = failure ? 'missing' : active ? 'now' : awaitsLogin ? 'after a new login' : 'missing';
  const note = failure ?? (state === 'missing' ? summary : /Programs of Qt.*/.exec(summary)?.[0]);
  return { part: desktop.flag, programs, state, note };
}

/** With no change to anything. */
export const standing = (): Row[] => present().map((desktop) => rowOf(desktop));

/** Sessions of GNOME and Plasma read environment.d, and Trinity's its own folder. */
const needsLoginLine = ({ XDG_CURRENT_DESKTOP = '' } = process.env): boolean =>
  !/(?:^|:)(?:GNOME|KDE|TDE|Trinity)(?::|$)/i.test(XDG_CURRENT_DESKTOP);

async function agrees(question: string): Promise<boolean> {
  if (!isatty(0) || !isatty(2)) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const ended = new Promise<string>((resolve) => terminal.on('close', () => resolve('no')));
  const answer = await Promise.race([terminal.question(`${question} [Y/n] `).catch(() => 'no'), ended]);
  terminal.close();
  return /^\s*(?:y|$)/i.test(answer);
}

async function offerLoginLines(
  waiting: readonly Desktop[],
  yes: boolean,
): Promise<{ files: string[]; next: string[] }> {
  const [path] = loginFiles();
  const { bytes, problem } = await readSmallFile(path);
  const lines = missingLoginLines(
    bytes,
    waiting.map(({ flag }) => flag),
  );
  if (lines.length === 0 || !needsLoginLine()) return { files: [], next: [] };
  const need = `A session such as Xfce, MATE or Cinnamon loads the plugins only with this in ${path}:`;
  const offer = [need, ...lines.map((line) => `  ${line}`)];
  if (problem || !(yes || (await agrees(`${offer.map(printable).join('\n')}\nAdd it?`))))
    return { files: [], next: [...offer, 'To have it added: tde-hidden setup --yes'] };
  return writeAll([{ path, content: withLoginLines(bytes, lines), isMerged: true }], false).then(
    (files) => ({ files, next: [] }),
    (error: Error) => ({ files: [], next: [error.message, ...offer] }),
  );
}

export async function setup(
  yes: boolean,
): Promise<{ files: string[]; next: string[]; parts: Row[]; hasFailed: boolean }> {
  refuseOthersHome(home(process.env), home(process.env));
  const failures = new Map<string, string>();
  const attempt = <T>(part: string, work: Promise<T[]>): Promise<T[]> =>
    work.catch((error: Error) => (failures.set(part, error.message), []));
  const isPackaged = (desktop: Desktop): boolean =>
    desktop.flag !== 'menus' &&
    desktop.status(process.env).path?.startsWith(`${systemRoot().replace(/\/$/, '')}/usr/`) === true;

  const desktops = present();
  const built = await Promise.all(
    desktops.map((desktop) =>
      attempt<NewFile>(desktop.flag, isPackaged(desktop) ? Promise.resolve([]) : desktop.files({})),
    ),
  );
  const service = await attempt(
    'service',
    serviceFiles({}, built.flat()).then((files) => writeAll(files, false, true)),
  );
  const files = [...service];
  for (const [i, { flag }] of desktops.entries())
    files.push(...(await attempt(flag, writeAll(built[i], false, true))));
  const done = [
    ...(service.length > 0 ? await reloadSystemd(false) : []),
    ...(await updateDaemon(false, 'restart', service.length === 0)),
  ];

  const rows = desktops.map((desktop) => rowOf(desktop, failures.get(desktop.flag)));
  const login = await offerLoginLines(
    desktops.filter((desktop, i) => rows[i].state === 'after a new login' && !isPackaged(desktop)),
    yes,
  );
  const own = (part: string, programs: string, note?: string): Row => ({
    part,
    programs,
    state: note ? 'missing' : 'now',
    note,
  });
  const parts = [
    own('service', 'The service and the command', failures.get('service')),
    ...rows,
    own('window', 'The settings window', canRunWindow() ? undefined : `Install ${WINDOW_PACKAGES}`),
  ];
  return {
    files: [...files, ...login.files],
    next: [...done, ...login.next],
    parts,
    hasFailed: failures.size > 0,
  };
}

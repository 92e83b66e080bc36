// What the tests of the GIO module share.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildModule, MODULE_FILE } from '../../../dist/install/desktops/gio.js';
import { BUS_NAME } from '../../../dist/bus/interface.js';
import { Desktop, kdeglobals, ROOT } from '../../support/desktop.js';
import { needs, PYTHON } from '../../support/needs.js';
import { buildOnce } from '../../support/steered.js';
import { PATIENT, STRICT } from '../compiler-flags.js';

const HOST = join(ROOT, 'test/plugins/gio/host.py');

export const BAK_RULES = kdeglobals('w\t.*\tw\t*.bak');

export const withGio = (...more) => needs('gcc', 'libglib2.0-dev', 'libglib2.0-bin', 'python3-gi', ...more);

/** A folder for GIO_EXTRA_MODULES, with the module built with warnings as errors. */
export const moduleFolder = (flags = PATIENT) =>
  buildOnce(`gio ${flags}`, async (folder) =>
    writeFileSync(join(folder, MODULE_FILE), await buildModule([...STRICT, ...flags])),
  );

/** For a host of a module that is built with AddressSanitizer. Python and gio both leak as they end. */
export const SANITIZER = () => ({
  LD_PRELOAD: execFileSync('cc', ['-print-file-name=libasan.so'], { encoding: 'utf8' }).trim(),
  ASAN_OPTIONS: 'detect_leaks=0',
  G_SLICE: 'always-malloc',
  G_DEBUG: 'fatal-warnings',
});

/** Its programs load the module, and not gvfs or whatever else the machine has. `work` holds a few files. */
export async function gioDesktop(t, { rules = BAK_RULES, settings, flags, daemon = true } = {}) {
  const desktop = new Desktop(t);
  desktop.save(rules);
  if (settings) desktop.write(desktop.settingsFile, settings);
  if (daemon) await desktop.startDaemon();
  desktop.env.GIO_EXTRA_MODULES = await moduleFolder(flags);
  desktop.env.GIO_MODULE_DIR = desktop.folder('no-modules');
  for (const name of ['.dotfile', 'letter.txt', 'old.bak']) desktop.write(`work/${name}`);
  return desktop;
}

export const BY_THE_RULES = ['.dotfile', 'old.bak'];
export const BY_GIO = ['.dotfile'];
export const WITHOUT_MODULE = { GIO_EXTRA_MODULES: '' };

/** `ask` evaluates Python in host.py. */
export function startHost(desktop, { env, prefix = [] } = {}) {
  const [command, ...args] = [...prefix, PYTHON, HOST];
  return desktop.evaluator(command, args, { env, cwd: desktop.root });
}

/** The names that `gio list` shows. */
export async function gioList(desktop, folder = 'work', env = {}) {
  const { stdout, stderr, status } = await desktop.run('gio', ['list', desktop.path(folder)], { env });
  if (status !== 0 || stderr !== '') throw new Error(`gio list ended by ${status}: ${stderr}`);
  return stdout.split('\n').slice(0, -1).sort();
}

/** Returns a function that gives the number of `classify` calls on the bus since it was last called. */
export async function countCalls(desktop) {
  const rule = `type=method_call,interface=${BUS_NAME}`;
  const { stdout } = desktop.spawn('dbus-monitor', ['--address', desktop.address, '--profile', rule]);
  await stdout.next(/NameLost/);
  return async () => {
    await desktop.call('getMatchSpecString');
    let count = 0;
    while ((await stdout.next(/classify|getMatchSpecString/)).endsWith('classify')) count++;
    return count;
  };
}

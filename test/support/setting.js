// What the tests of the command share.
import { existsSync, symlinkSync } from 'node:fs';
import test from 'ava';
import { CLI, Desktop } from './desktop.js';

/** One character for each byte. */
export const bytes = (text) => Buffer.from(text, 'latin1');

/** Runs a script that finds the command by its name. */
export function shell(desktop, script, { program = 'sh', env, ...options } = {}) {
  const bin = desktop.folder('bin');
  if (!existsSync(`${bin}/tde-hidden`)) symlinkSync(CLI, `${bin}/tde-hidden`);
  const PATH = `${bin}:${desktop.env.PATH}`;
  return desktop.run(program, ['-c', script], { env: { PATH, ...env }, ...options });
}

/** The commands that a message offers. */
export const offered = (stderr) => stderr.match(/(?<=^ {4})tde-hidden .*/gm) ?? [];

/** Runs them, as if pasted into a shell. */
export const follow = (desktop, stderr, options) => shell(desktop, offered(stderr).join(' && '), options);

/** Those of the paths that `check` calls hidden. */
export async function hiddenOf(desktop, paths, options) {
  const input = paths.map((path) => `${path}\0`).join('');
  const { stdout } = await desktop.cli(['check', '--stdin', '-z'], { input, ...options });
  return stdout.split('\0').slice(0, -1);
}

/** A test with the daemon, and the same one with no bus. `start` is for when the files are in place. */
export function inBothModes(title, body) {
  test.serial(`${title}, with the daemon`, (t) => {
    const desktop = new Desktop(t);
    return body(t, desktop, () => desktop.startDaemon());
  });
  test.serial(`${title}, with no bus`, (t) => body(t, new Desktop(t), () => {}));
}

/** Gives it GTK and no other desktop, whatever this machine has. */
export async function keepOnlyGtk(desktop) {
  desktop.write('system/usr/lib/libgtk-3.so.0');
  const hidden = '^(dolphin|konqueror|tde-config|lf|vifm)$';
  const linking = `for f in /usr/bin/*; do echo "\${f##*/}" | grep -qE '${hidden}' || echo "$f"; done | xargs -d '\\n' ln -st "$0"`;
  await desktop.run('sh', ['-c', linking, desktop.folder('path')]);
  desktop.env.PATH = desktop.path('path');
}

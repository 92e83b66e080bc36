// Starts the settings window of gui/.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { packageFile } from '../../program/package-info.js';
import { findProgram } from './desktop.js';

export const WINDOW_PACKAGES = 'gjs and GTK 4 (Debian, Ubuntu: apt install gjs gir1.2-gtk-4.0)';

export const hasDisplay = (): boolean => Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

export const canRunWindow = (): boolean =>
  spawnSync('gjs', ['-c', 'imports.gi.versions.Gtk = "4.0"; imports.gi.Gtk'], {
    stdio: 'ignore',
    // Or it would make one in the home.
    env: { ...process.env, XDG_CACHE_HOME: tmpdir() },
  }).status === 0;

/** Resolves when it is closed. With a `message`, the window shows that alone. */
export async function runWindow(...message: string[]): Promise<void> {
  const missing = [
    ...(findProgram('gjs', process.env) && canRunWindow() ? [] : [WINDOW_PACKAGES]),
    ...(hasDisplay() ? [] : ['a display: neither DISPLAY nor WAYLAND_DISPLAY is set']),
  ];
  if (missing.length > 0) throw new Error(`the settings window needs ${missing.join(', and ')}.`);
  const args = [
    '-m',
    packageFile('dist/gui/main.js'),
    process.execPath,
    packageFile('dist/cli/bin.cjs'),
    ...message,
  ];
  const [status] = (await once(spawn('gjs', args, { stdio: 'inherit' }), 'exit')) as [number | null];
  if (status === NO_DISPLAY_STATUS) throw new Error('the settings window cannot open the display.');
  if (status !== 0) throw new Error('the settings window has failed.');
}

/** As gui/main.ts has it. */
const NO_DISPLAY_STATUS = 3;

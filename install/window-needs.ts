// What the window of gui/ needs.
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';

export const WINDOW_PACKAGES =
  'gjs and GTK 4 with libadwaita 1.2 (Debian, Ubuntu: apt install gjs gir1.2-adw-1)';

export const hasDisplay = (): boolean => Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** Whether there is GJS, with libadwaita 1.2 or later. */
export const canRunWindow = (): boolean =>
  spawnSync('gjs', ['-c', 'imports.gi.versions.Adw = "1"; imports.gi.Adw.EntryRow.name'], {
    stdio: 'ignore',
    // Or it would make a cache in the home.
    env: { ...process.env, XDG_CACHE_HOME: tmpdir() },
  }).status === 0;

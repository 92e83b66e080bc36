// Which file of the user's a login reads. That depends on the desktop, the display manager and the distribution.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { home, type Environment } from '../config/locations.js';
import { systemRoot } from './desktop.js';

const BASH_PROFILES = ['.bash_profile', '.bash_login', '.profile'];

export interface LoginFile {
  readonly path: string;
  /** Whether every usual way to start this session reads it. */
  readonly isSure: boolean;
}

/** Its ID, and those of the distributions that it derives from. */
function distributions(env: Environment): string[] {
  const path = [join(systemRoot(env), 'etc/os-release'), '/etc/os-release'].find((file) => existsSync(file));
  const fields = path ? readFileSync(path, 'utf8').match(/(?<=^ID(?:_LIKE)?=).*/gm) : [];
  return fields?.join(' ').match(/[\w-]+/g) ?? [];
}

const zshProfile = (env: Environment): string => resolve(home(env), env.ZDOTDIR ?? '', '.zprofile');

/** bash reads only the first of its three files that exists. For any other shell, SDDM and greetd read `.profile`. */
function shellProfile(env: Environment): string {
  const shell = basename(env.SHELL ?? '');
  if (shell === 'zsh') return zshProfile(env);
  const candidates = shell === 'bash' ? BASH_PROFILES.map((name) => join(home(env), name)) : [];
  return candidates.find((path) => existsSync(path)) ?? join(home(env), '.profile');
}

/** Nothing for a session that reads our own hooks: GNOME and Plasma read environment.d, and Trinity its folder `env`. */
export function loginFile(env: Environment): LoginFile | undefined {
  const desktops = (env.XDG_CURRENT_DESKTOP ?? '').toLowerCase().split(':');
  // Budgie and GNOME Flashback name GNOME too, but systemd does not start them.
  const isGnome =
    desktops.includes('gnome') && !desktops.some((name) => /budgie|flashback|pantheon|unity/.test(name));
  // An older starttde sets only this variable.
  if (env.TDE_FULL_SESSION) return undefined;
  if (isGnome || desktops.some((name) => ['kde', 'tde', 'trinity'].includes(name))) return undefined;
  const isWayland =
    env.XDG_SESSION_TYPE === 'wayland' ||
    Boolean(env.WAYLAND_DISPLAY) ||
    desktops.some((name) => /sway|hyprland|wlroots|labwc|river|niri|wayfire|cosmic/.test(name));
  // SDDM, greetd and a text console read the shell's profile. GDM passes environment.d on. LightDM may do neither.
  if (isWayland) return { path: shellProfile(env), isSure: false };
  const names = distributions(env);
  if (names.includes('debian') || names.includes('ubuntu'))
    return { path: join(home(env), '.xsessionrc'), isSure: true };
  // Their Xsession starts the session through a login shell. Fedora's reads `.profile` too, whatever the shell.
  if (names.some((name) => /fedora|rhel|suse/.test(name)))
    return { path: shellProfile(env), isSure: !names.includes('suse') };
  // GDM, SDDM and LightDM read this one, and startx does not.
  return { path: join(home(env), '.xprofile'), isSure: false };
}

/** All that `loginFile` could have given in another session. */
export const loginFiles = (env: Environment): string[] => [
  ...['.xsessionrc', '.xprofile', ...BASH_PROFILES].map((name) => join(home(env), name)),
  zshProfile(env),
];

const changedAt = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.mtimeMs;

/** Whether this graphical session began after all these files were written. Its display server's socket tells. */
export function hasLoggedInSince(paths: readonly string[], env: Environment): boolean {
  const display = /^:(\d+)/.exec(env.DISPLAY ?? '')?.[1];
  const socket = env.WAYLAND_DISPLAY
    ? resolve(env.XDG_RUNTIME_DIR ?? '/', env.WAYLAND_DISPLAY)
    : display && `/tmp/.X11-unix/X${display}`;
  const login = socket ? changedAt(socket) : undefined;
  return login !== undefined && paths.every((path) => (changedAt(path) ?? 0) < login);
}

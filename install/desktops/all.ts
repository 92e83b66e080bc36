// desktops/ has a file of one shape for each desktop. Installing, removing, the status and the Debian packages
// all go through this list. Only `files` runs other programs.
import type { Desktop } from './shape.js';
import { gio } from './gio.js';
import { menus } from './menus.js';
import { qt } from './qt.js';
import { tde } from './tde.js';
import { terminal } from './terminal.js';

export const DESKTOPS: readonly Desktop[] = [gio, tde, qt, terminal, menus];

/** Nearly every desktop has some program that lists folders through GIO. */
export const isWorthMentioning = (desktop: Desktop): boolean =>
  desktop === gio || desktop.isPresent(process.env);

// Does all that this machine's desktops need, part by part, and says where each stands.
import { refuseOthersHome } from '../config/accounts.js';
import { home } from '../config/locations.js';
import { findFileManagers, systemRoot, type DesktopFlag, type NewFile, type Status } from './desktop.js';
import { DESKTOPS } from './desktops/all.js';
import type { Desktop } from './desktops/shape.js';
import { offersOf, removeOutdated, serviceFiles } from './installer.js';
import { loginOffer } from './login-hooks.js';
import { loginFile } from './logins.js';
import type { Consent, Note, Outcome } from './notes.js';
import { offerLines } from './own-lines.js';
import { writeAll } from './placing.js';
import { reloadSystemd, updateDaemon } from './running-daemon.js';
import { canRunWindow } from './window-needs.js';

export interface Part {
  readonly part: DesktopFlag | 'service' | 'window';
  /** The file managers of this machine that it serves. */
  readonly programs: readonly string[];
  readonly state: 'now' | 'after a new login' | 'missing';
  readonly status?: Status;
  readonly gaps?: readonly Note[];
  /** Why it could not be installed. */
  readonly failure?: Error;
}

const present = (): Desktop[] => DESKTOPS.filter((desktop) => desktop.isPresent(process.env));

function partOf(desktop: Desktop, failure?: Error): Part {
  const status = desktop.status(process.env);
  const state = failure
    ? 'missing'
    : status.active
      ? 'now'
      : status.obstacle?.kind === 'awaits login'
        ? 'after a new login'
        : 'missing';
  return {
    part: desktop.flag,
    programs: findFileManagers(desktop.fileManagers),
    state,
    status,
    gaps: desktop.gaps?.(process.env),
    failure,
  };
}

/** With no change to anything. */
export const standing = (): Part[] => present().map((desktop) => partOf(desktop));

const isPackaged = (desktop: Desktop): boolean =>
  desktop.flag !== 'menus' &&
  desktop.status(process.env).path?.startsWith(`${systemRoot().replace(/\/$/, '')}/usr/`) === true;

/** Whether it is a plugin of the user's own that this session has not loaded. */
function needsLogin(desktop: Desktop): boolean {
  const kind = desktop.status(process.env).obstacle?.kind;
  return (
    (kind === 'awaits login' || kind === 'login missed it') && desktop.flag !== 'tde' && !isPackaged(desktop)
  );
}

async function offerLoginLines(desktops: readonly Desktop[], consent: Consent): Promise<Outcome> {
  const offer = loginOffer(desktops.filter(needsLogin).map(({ flag }) => flag));
  if (!offer) return { files: [], notes: [] };
  const { files, notes } = await offerLines([offer], consent);
  return {
    files,
    notes: loginFile(process.env)!.isSure ? notes : [...notes, { kind: 'login unsure', path: offer.path }],
  };
}

const isBuilt = (desktop: Desktop): boolean =>
  ['gio', 'qt', 'tde'].includes(desktop.flag) &&
  desktop.status(process.env).installed &&
  !desktop.gaps?.(process.env).length;

/** With `keepsPlugins`, a plugin that is installed is not compiled again. */
export async function setup(
  consent: Consent,
  { keepsPlugins = false } = {},
): Promise<Outcome & { parts: Part[] }> {
  refuseOthersHome(home(process.env), home(process.env));
  const failures = new Map<Part['part'], Error>();
  async function attempt<T>(part: Part['part'], work: () => Promise<T[]> | T[]): Promise<T[]> {
    try {
      return await work();
    } catch (error) {
      failures.set(part, error as Error);
      return [];
    }
  }

  const desktops = present();
  const built = await Promise.all(
    desktops.map((desktop) =>
      attempt<NewFile>(desktop.flag, () =>
        isPackaged(desktop) || (keepsPlugins && isBuilt(desktop)) ? [] : desktop.files({}),
      ),
    ),
  );
  const service = await attempt('service', async () =>
    writeAll(await serviceFiles({}, [...built.flat(), ...offersOf(desktops)]), false, true),
  );
  const files = [...service];
  for (const [i, { flag }] of desktops.entries())
    files.push(...(await attempt(flag, () => writeAll(built[i], false, true))));
  const notes = [
    ...(service.length > 0 ? await reloadSystemd(false) : []),
    ...(await updateDaemon(false, 'restart', service.length === 0)),
  ];

  const installed = desktops.filter(({ flag }) => !failures.has(flag));
  for (const desktop of installed) await removeOutdated(desktop, {});
  const login = await offerLoginLines(installed, consent);
  const offered = await offerLines(offersOf(installed), consent);
  const own = (part: Part['part'], isThere: boolean): Part => ({
    part,
    programs: [],
    state: isThere ? 'now' : 'missing',
    failure: failures.get(part),
  });
  return {
    files: [...files, ...login.files, ...offered.files],
    notes: [...notes, ...login.notes, ...offered.notes],
    parts: [
      own('service', !failures.has('service')),
      ...desktops.map((desktop) => partOf(desktop, failures.get(desktop.flag))),
      own('window', canRunWindow()),
    ],
  };
}

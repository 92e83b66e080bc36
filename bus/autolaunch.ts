// The bus of an X session that was started without one. GLib and libdbus have dbus-launch start it on first
// use, and its address is then in no program's environment.
import { readFileSync } from 'node:fs';
import { machineId } from './machine-id.js';

/** As dbus-launch spells a display in a file name. */
const displayName = (display: string): string =>
  display
    .replace(/\.[^:]*$/, '')
    .replace(/^(localhost(\.localdomain)?)?:/, '')
    .replace(/[:/]/g, '_');

/** What dbus-launch noted when it last started a bus for this display. That bus may have ended since. */
export function recordedAddress({ DISPLAY, HOME }: NodeJS.ProcessEnv): string | undefined {
  if (!DISPLAY || !HOME) return undefined;
  try {
    const record = readFileSync(`${HOME}/.dbus/session-bus/${machineId()}-${displayName(DISPLAY)}`, 'utf8');
    return /^DBUS_SESSION_BUS_ADDRESS=(['"]?)(.+)\1$/m.exec(record)?.[2];
  } catch {
    return undefined;
  }
}

/** The display's bus, which dbus-launch starts if there is none. */
export async function launchedAddress(timeoutMs: number, signal?: AbortSignal): Promise<string> {
  const id = machineId();
  if (!process.env.DISPLAY) throw new Error('autolaunch: needs an X display, and DISPLAY is not set');
  if (!id) throw new Error('autolaunch: needs a machine ID, and this machine has none');
  const { execFile } = await import('node:child_process');
  const args = [`--autolaunch=${id}`, '--binary-syntax', '--close-stderr'];
  return new Promise((resolve, reject) =>
    execFile('dbus-launch', args, { timeout: timeoutMs, signal }, (error, stdout, stderr) => {
      if (!error) resolve(stdout.split('\0', 1)[0]);
      else if (error.code === 'ENOENT')
        reject(new Error('autolaunch: needs dbus-launch, which is not installed'));
      else
        reject(new Error(`dbus-launch failed: ${stderr.trim().split('\n', 1)[0] || 'it does not answer'}`));
    }),
  );
}

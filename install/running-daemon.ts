// Brings what is running in line with the service files: systemd, the bus and the daemon.
// None of them has to be there. What cannot be done is left to the user, as a note.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { defaultAddress } from '../bus/address.js';
import { Connection } from '../bus/connection.js';
import { HiddenFilesError } from '../bus/errors.js';
import { BUS_DRIVER, BUS_NAME, type PathList } from '../bus/interface.js';
import { terminateDaemon } from '../bus/name.js';
import { packageFile } from '../program/package-info.js';
import { systemRoot } from './desktop.js';
import type { DaemonAction, Note } from './notes.js';
import { runProgram } from './run-program.js';

const BUS_TIMEOUT_MS = 2000;
const STOP_TIMEOUT_MS = 8000;
const START_TIMEOUT_MS = 30_000;
const UNIT = 'tde-hiddend.service';

/** Whether the process was started before this package was last built or installed. */
function isOutdated(pid: number): boolean {
  try {
    const ticks = Number(readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ')[19]);
    const age = Number.parseFloat(readFileSync('/proc/uptime', 'utf8')) * 1000 - ticks * 10;
    return Date.now() - age < statSync(packageFile('dist/bundled/daemon.cjs')).ctimeMs;
  } catch {
    return true;
  }
}

const systemdRuns = (system: boolean, { XDG_RUNTIME_DIR } = process.env): boolean =>
  system
    ? existsSync(join(systemRoot(), 'run/systemd/system'))
    : !!XDG_RUNTIME_DIR && existsSync(join(XDG_RUNTIME_DIR, 'systemd'));

const systemctl = (system: boolean, ...args: string[]): string[] => [
  'systemctl',
  ...(system ? [] : ['--user']),
  ...args,
];

const attempt = (command: readonly string[]): Promise<Note[]> =>
  runProgram(command, { timeout: START_TIMEOUT_MS }).then(
    () => [],
    (error: Error) => [{ kind: 'command failed', command, problem: error.message.split('\n')[0] }],
  );

/** Returns what was done, and what was not. */
export async function reloadSystemd(system: boolean, makeUser = false): Promise<Note[]> {
  if (!systemdRuns(system)) return makeUser ? [{ kind: 'make system user' }] : [];
  const warnings = [
    ...(makeUser ? await attempt(['systemd-sysusers', 'tde-hidden-files.conf']) : []),
    ...(await attempt(systemctl(system, 'daemon-reload'))),
  ];
  return warnings.length > 0 ? warnings : [{ kind: 'reloaded systemd' }];
}

const ask = async (bus: Connection, member: string, ...names: string[]): Promise<unknown> =>
  (await bus.callBus(member, 's'.repeat(names.length), ...names)).body()[0];

/** Has the bus read the files, and restarts or stops a daemon that runs. Returns what was done, and what was not. */
export async function updateDaemon(
  system: boolean,
  action: DaemonAction,
  onlyIfOutdated = false,
): Promise<Note[]> {
  let bus: Connection | undefined;
  let owner: string | undefined;
  try {
    bus = await Connection.open(defaultAddress(system ? 'system' : 'session'), BUS_TIMEOUT_MS);
    // A bus does not watch a folder of services that was not there when it started.
    await ask(bus, 'ReloadConfig');
    owner = (await ask(bus, 'GetNameOwner', BUS_NAME)) as string;
  } catch (error) {
    // With no bus now, the next one reads the files as it starts.
    if (!(error instanceof HiddenFilesError)) throw error;
  }
  try {
    if (
      onlyIfOutdated &&
      !(owner && isOutdated((await ask(bus!, 'GetConnectionUnixProcessID', owner)) as number))
    )
      return [];
    // It fails if systemd does not know the unit. The bus tells whether the daemon has gone.
    if (systemdRuns(system))
      await attempt(systemctl(system, action === 'stop' ? 'stop' : 'try-restart', UNIT));
    if (bus === undefined || owner === undefined) return [];
    await (action === 'stop' ? stop(bus, owner) : restart(bus, owner));
    return [{ kind: 'daemon updated', action }];
  } catch (error) {
    return [{ kind: 'daemon updated', action, problem: (error as Error).message }];
  } finally {
    bus?.close();
  }
}

async function stop(bus: Connection, owner: string): Promise<void> {
  await terminateDaemon(bus, owner);
  const deadline = performance.now() + STOP_TIMEOUT_MS;
  while (await ask(bus, 'NameHasOwner', owner)) {
    if (performance.now() > deadline) throw new Error('it does not end');
    await sleep(20);
  }
}

async function restart(bus: Connection, owner: string): Promise<void> {
  const { bytes, bounds, count } = (await ask(bus, 'ListActivatableNames')) as PathList;
  const names = Array.from({ length: count }, (_, i) =>
    bytes.toString('utf8', bounds[2 * i], bounds[2 * i + 1]),
  );
  if (!names.includes(BUS_NAME))
    throw new Error('this bus does not read the files, and could not start it again');
  await stop(bus, owner);
  await bus.call(
    { ...BUS_DRIVER, member: 'StartServiceByName', signature: 'su' },
    [BUS_NAME, 0],
    START_TIMEOUT_MS,
  );
}

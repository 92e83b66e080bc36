// A dbus-daemon of our own, for `npm start` with no session bus, the tests and the benchmarks.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { escapeAddressValue } from '../bus/address.js';
import { codeOf } from '../files/read-file.js';

const OPEN_POLICY = `
  <type>session</type>
  <policy context="default">
    <allow send_destination="*" eavesdrop="true"/> <allow eavesdrop="true"/> <allow own="*"/>
  </policy>
  <limit name="max_message_size">134217728</limit>
  <limit name="max_incoming_bytes">1000000000</limit>
  <limit name="max_outgoing_bytes">1000000000</limit>
  <limit name="max_replies_per_connection">50000</limit>`;

export interface PrivateBus {
  readonly address: string;
  readonly process: ChildProcess;
}

export interface BusOptions {
  /** Elements of the configuration, in the place of a session bus's policy. */
  readonly policy?: string;
  /** Further elements. */
  readonly extra?: string;
  readonly env?: NodeJS.ProcessEnv;
}

/** Listens in `folder`. It has a process group of its own, so that Ctrl-C reaches its clients first. */
export async function startPrivateBus(
  folder: string,
  { policy = OPEN_POLICY, extra = '', env }: BusOptions = {},
): Promise<PrivateBus> {
  const address = `unix:path=${escapeAddressValue(join(folder, 'bus'))}`;
  const config = join(folder, 'bus.conf');
  writeFileSync(
    config,
    `<busconfig><listen>${address}</listen><auth>EXTERNAL</auth>${policy}${extra}</busconfig>\n`,
  );
  const args = [`--config-file=${config}`, '--nofork', '--nosyslog', '--print-address'];
  const child = spawn('dbus-daemon', args, { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const kill = (): void => void child.kill();
  process.once('exit', kill);
  child.once('exit', () => process.off('exit', kill));

  let complaints = '';
  child.stderr.on('data', (chunk: Buffer) => (complaints = (complaints + chunk.toString()).slice(-2000)));
  const died = once(child, 'close').then(() =>
    Promise.reject(new Error(`dbus-daemon did not start: ${complaints.trim()}`)),
  );
  try {
    await Promise.race([once(child.stdout, 'data'), died]);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
    throw new Error(
      'dbus-daemon is not installed. Install the package "dbus-daemon" ("dbus" on some systems).',
      { cause: error },
    );
  }
  return { address, process: child };
}

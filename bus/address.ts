// Where a bus listens, by the D-Bus specification's rules for addresses.
import { existsSync, statSync } from 'node:fs';
import { recordedAddress } from './autolaunch.js';
import { HiddenFilesError } from './errors.js';

export type BusKind = 'session' | 'system';
export type Endpoint = { path: string } | { host: string; port: number };

export const escapeAddressValue = (value: string): string =>
  encodeURIComponent(value).replace(/%2F|[!'()~]/g, (found) =>
    found === '%2F' ? '/' : `%${found.charCodeAt(0).toString(16)}`,
  );

export function defaultAddress(kind: BusKind, env: NodeJS.ProcessEnv = process.env): string {
  if (kind === 'system') return env.DBUS_SYSTEM_BUS_ADDRESS || 'unix:path=/run/dbus/system_bus_socket';
  if (env.DBUS_SESSION_BUS_ADDRESS) return env.DBUS_SESSION_BUS_ADDRESS;
  const socket = env.XDG_RUNTIME_DIR && `${env.XDG_RUNTIME_DIR}/bus`;
  const recorded = socket && existsSync(socket) ? undefined : addressOfDisplay(env);
  if (recorded) return recorded;
  if (socket) return `unix:path=${escapeAddressValue(socket)}`;
  const message = 'there is no session bus: neither DBUS_SESSION_BUS_ADDRESS nor XDG_RUNTIME_DIR is set';
  throw new HiddenFilesError('NoBus', message);
}

/** The record outlives the bus, and any user can then make a socket of that name in /tmp. */
export function addressOfDisplay(env: NodeJS.ProcessEnv = process.env): string | undefined {
  const address = recordedAddress(env);
  if (!address?.startsWith('unix:path=')) return address;
  try {
    const { path } = endpointOf(address) as { path: string };
    return statSync(path).uid === process.getuid?.() ? address : undefined;
  } catch {
    return undefined;
  }
}

/** One address of a `;` list. Throws if it is of a kind that cannot be used. */
export function endpointOf(address: string): Endpoint {
  const [, transport, rest = ''] = /^([^:]*):(.*)$/s.exec(address) ?? [];
  const keys = new Map(
    rest.split(',').map((pair) => [pair.split('=')[0], pair.slice(pair.indexOf('=') + 1)]),
  );
  const get = (key: string): string => decodeURIComponent(keys.get(key) ?? '');
  if (transport === 'unix' && keys.has('path')) return { path: get('path') };
  if (transport === 'tcp' && keys.has('port'))
    return { host: get('host') || 'localhost', port: Number(get('port')) };
  if (transport !== 'unix' || !keys.has('abstract'))
    throw new Error('expected unix:path=, unix:abstract=, tcp: or autolaunch:');
  // Before 22, Node pads the name with zeros, which makes it another name.
  if (parseInt(process.versions.node) < 22) throw new Error('an abstract socket needs Node 22 or later');
  return { path: `\0${get('abstract')}` };
}

// Finds the user's DCOP servers, one for each X display on which Trinity runs. A daemon that systemd has
// started knows no display, so it takes them all.
import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { AUTH_NAME } from './ice.js';

/** In the home folder, each server has a file whose name starts so. */
export const SERVER_FILE = '.DCOPserver_';
const LARGEST_FILE = 1 << 20;

export interface Server {
  readonly host: string;
  readonly socket: string;
  readonly cookie: Buffer;
}

type Environment = Readonly<Record<string, string | undefined>>;

async function contentOf(path: string | undefined): Promise<Buffer> {
  try {
    const stats = await stat(path ?? '');
    if (stats.isFile() && stats.size <= LARGEST_FILE) return await readFile(path!);
  } catch {
    // It counts as empty.
  }
  return Buffer.alloc(0);
}

/** An entry is five counted strings: a protocol, its data, an address, a way to authenticate, and the secret. */
export function cookieIn(authority: Buffer, address: string): Buffer | undefined {
  for (let at = 0, entry: Buffer[] = []; at + 2 <= authority.length;) {
    entry.push(authority.subarray(at + 2, (at += 2 + authority.readUInt16BE(at))));
    if (entry.length < 5) continue;
    const [protocol, , server, way] = entry.map(String);
    if (protocol === 'ICE' && server === address && way === AUTH_NAME) return entry[4];
    entry = [];
  }
  return undefined;
}

export async function findServers(home: string, env: Environment): Promise<Server[]> {
  const names = (await readdir(home).catch(() => [])).filter((name) => name.startsWith(SERVER_FILE));
  const lines = await Promise.all(
    [env.DCOPAUTHORITY, ...names.map((name) => join(home, name))].map(contentOf),
  );
  const addresses = [env.DCOPSERVER ?? '', ...lines.map(String)].flatMap((text) =>
    text.split('\n')[0].split(','),
  );
  const authorities = [
    env.ICEAUTHORITY,
    env.XDG_RUNTIME_DIR && join(env.XDG_RUNTIME_DIR, 'ICEauthority'),
    join(home, '.ICEauthority'),
  ];
  const servers: Server[] = [];
  for (const address of new Set(addresses)) {
    const [, host, socket] = /^(?:local|unix)\/([^:]*):(\/.*)/.exec(address) ?? [];
    // The file outlives a server that was killed, and any user can then listen in its place.
    if (!socket || (await stat(socket).catch(() => undefined))?.uid !== process.getuid?.()) continue;
    const cookies = (await Promise.all(authorities.map(contentOf))).map((file) => cookieIn(file, address));
    servers.push({ host, socket, cookie: cookies.find(Boolean) ?? Buffer.alloc(0) });
  }
  return servers;
}

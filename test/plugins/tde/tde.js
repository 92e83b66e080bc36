// What the tests of the stand-in for Trinity's file worker share.
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, writeFileSync } from 'node:fs';
import { createServer, connect } from 'node:net';
import { once } from 'node:events';
import { join } from 'node:path';
import { buildStandIn } from '../../../dist/install/desktops/tde.js';
import { ROOT } from '../../support/desktop.js';
import { Recorder } from '../../support/recorder.js';
import { buildOnce } from '../../support/steered.js';
import { string, u32, url } from '../../support/trinity-wire.js';
import { PATIENT, SANITIZED, STRICT } from '../compiler-flags.js';

export const CONNECT = 52;
export const STAT = 69;
export const LIST = 71;
export const DATA = 100;
export const FINISHED = 104;
export const STAT_ENTRY = 105;
export const LIST_ENTRIES = 106;
export const NAME = 65;
export const HIDDEN = 82;
export const FILE_TYPE = 2050;
export const LINK_TARGET = 4097;

export function frame(command, ...parts) {
  const body = Buffer.concat(parts);
  const hex = (value, width) => value.toString(16).padStart(width);
  return Buffer.concat([Buffer.from(`${hex(body.length, 6)}_${hex(command, 2)}_`), body]);
}

/** Each atom is a kind and a value. */
export const entry = (atoms) =>
  Buffer.concat([
    u32(atoms.length),
    ...atoms.flatMap(([kind, value]) => [u32(kind), kind & 2 ? u32(value) : string(value)]),
  ]);

export const entries = (list) => frame(LIST_ENTRIES, u32(list.length), Buffer.concat(list.map(entry)));

export const plainFile = (name) => [
  [NAME, name],
  [FILE_TYPE, 0o100000],
];

/** The atoms of each entry in some frames. */
export function entriesIn(bytes) {
  const list = [];
  let at = 0;
  const number = () => bytes.readUInt32BE((at += 4) - 4);
  const text = (size = number()) =>
    size === 0xffffffff
      ? null
      : Buffer.from(bytes.subarray(at, (at += size)))
          .swap16()
          .toString('utf16le');
  const atom = (kind = number()) => [kind, kind & 2 ? number() : text()];
  while (at < bytes.length) {
    const [size, command] = bytes
      .toString('latin1', at, (at += 10))
      .split('_')
      .map((field) => parseInt(field, 16));
    const end = at + size;
    for (let count = command === LIST_ENTRIES ? number() : Number(command === STAT_ENTRY); count > 0; count--)
      list.push(Array.from({ length: number() }, () => atom()));
    at = end;
  }
  return list;
}

/** As KFileItem judges. */
export function shownOf(list) {
  const isShown = (atoms) => !(atoms.get(HIDDEN) ?? atoms.get(NAME)[0] === '.');
  return list
    .map((atoms) => new Map(atoms))
    .filter(isShown)
    .map((atoms) => atoms.get(NAME))
    .sort();
}

/** One end of a connection. */
export class End {
  #chunks = new Recorder();

  constructor(socket) {
    this.socket = socket
      .on('error', () => {})
      .on('data', (chunk) => this.#chunks.add(chunk))
      .on('close', () => this.#chunks.add(null));
  }

  /** All that comes until it ends in these bytes, or until the other side hangs up. */
  async receive(last) {
    const chunks = [];
    for (
      let chunk, tail = Buffer.alloc(0);
      !(last && tail.equals(last)) && (chunk = await this.#chunks.next());
    ) {
      chunks.push(chunk);
      tail = Buffer.concat([tail, chunk]).subarray(-(last?.length ?? 1));
    }
    return Buffer.concat(chunks);
  }
}

/** `next` gives an `End` for each connection. */
export async function listen(desktop, name) {
  const ends = new Recorder();
  const path = join(desktop.folder('sockets'), name);
  const server = createServer((socket) => ends.add(new End(socket))).listen(path);
  desktop.onEnd(() => server.close());
  await once(server, 'listening');
  return { path, next: () => ends.next() };
}

async function build(folder, flags) {
  const cc = (name, ...more) =>
    execFileSync('cc', [
      ...STRICT,
      ...flags,
      join(ROOT, 'test/plugins/tde/fake.c'),
      '-o',
      join(folder, name),
      ...more,
    ]);
  cc('launcher', '-DLAUNCHER', '-rdynamic', '-ldl');
  cc('real.so', '-shared', '-fPIC');
  writeFileSync(join(folder, 'stand-in.so'), await buildStandIn([...STRICT, ...flags]));
}

/** Puts a launcher, a real worker and a tde-config under `prefix`. */
export async function fakeTrinity(desktop, flags = PATIENT) {
  const built = await buildOnce(`tde ${flags}`, (folder) => build(folder, flags));
  const copy = (name, path) => copyFileSync(join(built, name), desktop.write(path));
  copy('launcher', 'prefix/lib/launcher');
  copy('real.so', 'prefix/lib/trinity/tdeio_file.so');
  copy('stand-in.so', 'ours/stand-in.so');
  const script = `#!/bin/sh
    case $1 in
      --localprefix) echo "$HOME/.trinity/" ;;
      --path) echo "$HOME/.trinity/lib64/trinity/:${desktop.path('ours')}/:${desktop.path('prefix/lib/trinity')}/:${desktop.path('moved')}/" ;;
    esac\n`;
  chmodSync(desktop.write('prefix/bin/tde-config', script), 0o755);
  desktop.env.PATH = `${desktop.path('prefix/bin')}:${desktop.env.PATH}`;
}

export const SANITIZED_AND_PATIENT = [...PATIENT, ...SANITIZED];

/** Starts the launcher. `sockets` are where the real worker was told to connect. */
export async function launch(desktop, { env, library = desktop.path('ours/stand-in.so') } = {}) {
  const id = Math.random().toString(36).slice(2, 6);
  const pool = await listen(desktop, `pool-${id}`);
  const program = await listen(desktop, `program-${id}`);
  const args = [library, 'file', pool.path, program.path];
  const process = desktop.spawn(desktop.path('prefix/lib/launcher'), args, {
    env: { ASAN_OPTIONS: 'detect_leaks=0', ...env },
  });
  const connectAsWorker = (path) => new End(connect(path.replace('self', process.child.pid)));
  return {
    pool,
    program,
    process,
    connectAsWorker,
    sockets: async () => (await process.stdout.next()).split('\t'),
  };
}

/** Both ends of a stand-in that is serving a program. */
export async function startStandIn(desktop, options) {
  const launched = await launch(desktop, options);
  const sockets = await launched.sockets();
  const worker = launched.connectAsWorker(sockets[1]);
  const program = await launched.program.next();
  /** What the program gets, if the worker answers a command about this path with these frames. */
  async function exchange(command, path, answer) {
    const question = frame(command, Buffer.isBuffer(path) ? path : url(path));
    const end = frame(FINISHED, Buffer.from('the end'));
    program.socket.write(question);
    await worker.receive(question);
    worker.socket.write(Buffer.concat([answer, end]));
    return (await program.receive(end)).subarray(0, -end.length);
  }
  return { ...launched, sockets, worker, program, exchange };
}

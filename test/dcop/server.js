// A DCOP server of our own, which shares no code with the client. It is for a little-endian machine.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Recorder } from '../support/recorder.js';
import { counted, u32, url } from '../support/trinity-wire.js';

export const cString = (text) => counted(Buffer.from(`${text}\0`));
const native = (value) => u32(value).reverse();
const ice = (kind) => Buffer.concat([Buffer.of(0, kind, 0, 0), native(1), Buffer.alloc(8)]);

export const dcop = (kind, body, key = 1) =>
  Buffer.concat([Buffer.of(3, kind, 0, 0), native(body.length), native(key), body]);

export const message = (sender, method, args) =>
  Buffer.concat([...[sender, 'us', 'object', method].map(cString), counted(args)]);

export class DcopServer {
  /** Each as { kind, key, fields }. */
  messages = new Recorder();
  /** The paths of `FilesAdded`. */
  relisted = new Recorder();
  hangUps = new Recorder();
  /** Gives the value of a call, as bytes. With `undefined` the call fails, and with `null` it gets no reply. */
  answer = () => undefined;

  static async start(desktop, { name = 'dcop', authority = 'home/.ICEauthority' } = {}) {
    const self = new DcopServer();
    const address = `local/host:${desktop.path(name)}`;
    const cookie = randomBytes(16);
    const server = createServer((socket) => self.#serve(socket, cookie)).listen(desktop.path(name));
    self.stop = () => {
      server.close();
      self.socket?.destroy();
    };
    desktop.onEnd(self.stop);
    await once(server, 'listening');
    const record = (...fields) =>
      fields.flatMap((field) => [u32(field.length).subarray(2), Buffer.from(field)]);
    const way = 'MIT-MAGIC-COOKIE-1';
    const records = [
      record('ICE', '', 'local/host:/other', way, 'x'),
      record('DCOP', '', address, way, 'y'),
      record('ICE', '', address, way, cookie),
    ];
    desktop.write(authority, Buffer.concat(records.flat()));
    desktop.write('home/.DCOPserver_host__0', `${address}\n4711\n`);
    return self;
  }

  /** Resolves once a client has subscribed to all that it wants. */
  ready() {
    return this.messages.next(({ fields }) => fields[4]?.includes('terminateTDE'));
  }

  send(sender, method, args) {
    this.socket.write(dcop(1, message(sender, method, args)));
  }

  enter(program, ...paths) {
    for (const path of paths) this.send(program, 'enteredDirectory(KURL)', url(path));
  }

  /** Resolves once the client has read all that was sent, with its answer to a call. */
  settle() {
    this.socket.write(dcop(2, message('caller', 'functions()', Buffer.alloc(0)), 4711));
    return this.messages.next(({ key }) => key === 4711);
  }

  #serve(socket, cookie) {
    this.socket = socket.on('error', () => {}).on('close', () => this.hangUps.add(true));
    let rest = Buffer.alloc(0);
    let logins = 0;
    socket.write(Buffer.of(0, 1, 0, 0, 0, 0, 0, 0));
    socket.on('data', (chunk) => {
      for (rest = Buffer.concat([rest, chunk]); rest.length >= 8;) {
        const [major, kind] = rest;
        const size = major === 0 ? 8 + 8 * rest.readUInt32LE(4) : 12 + rest.readUInt32LE(4);
        if (rest.length < size) break;
        const frame = rest.subarray(0, size);
        rest = rest.subarray(size);
        if (major !== 0) this.#record(kind, frame);
        else if (kind === 2 || kind === 7) socket.write(ice(frame.includes('MIT-MAGIC-COOKIE-1') ? 3 : 0));
        else if (kind === 4) socket.write(ice(frame.subarray(16, 32).equals(cookie) ? [6, 8][logins++] : 0));
      }
    });
  }

  #reply(key, [caller, program, object, method, args]) {
    const value = this.answer(...[program, object, method].map((field) => String(field).slice(0, -1)), args);
    const route = [program, caller].map(counted);
    if (value === undefined) this.socket.write(dcop(4, Buffer.concat(route), key));
    else if (value)
      this.socket.write(dcop(3, Buffer.concat([...route, cString('type'), counted(value)]), key));
  }

  #record(kind, frame) {
    const fields = [];
    for (let at = 12; at < frame.length;)
      fields.push(frame.subarray(at + 4, (at += 4 + frame.readUInt32BE(at))));
    this.messages.add({ kind, key: frame.readUInt32LE(8), fields });
    if (kind === 2) this.#reply(frame.readUInt32LE(8), fields);
    // The real programs ignore a sender with no name.
    if (String(fields[3]) !== 'KDirNotify#FilesAdded(KURL)\0' || fields[0].length < 2) return;
    const path = Buffer.from(fields[4].subarray(28, -15)).swap16().toString('utf16le');
    this.relisted.add(url(path).equals(fields[4]) ? path : 'a malformed URL');
  }
}

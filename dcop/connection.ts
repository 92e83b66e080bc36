// dcop/ speaks as much of Trinity's own bus as it takes to hear which folders are open, and to have one listed
// again. This is one connection. It never waits for a reply, and offers no object.
import { EventEmitter } from 'node:events';
import { connect, type Socket } from 'node:net';
import { byteArray, cString, DataReader, fileUrl, MalformedError } from './data-stream.js';
import * as ice from './ice.js';
import type { Server } from './servers.js';

const [SEND, CALL, REPLY_FAILED, FIND] = [1, 2, 4, 7];
/** A program ignores a signal from a sender with no name. */
const NAME = `tde-hiddend-${process.pid}`;
const SHUTDOWN = 'terminateTDE()';
const SIGNALS = ['enteredDirectory(KURL)', 'leftDirectory(KURL)', 'FilesChanged(KURL::List)'];
const HANDSHAKE_MS = 10_000;
/** A server that has stopped reading is given up. */
const MAX_UNSENT_BYTES = 16 << 20;

/** A path is text, as Trinity has decoded it. */
interface DcopEvents {
  ready: [];
  /** A program shows this folder or has it in its cache, or no longer. */
  entered: [program: string, path: string];
  left: [program: string, path: string];
  /** Each program is about to look at this file by itself. */
  changed: [path: string];
  programEnded: [program: string];
  /** The session ends, and the server waits for its clients to leave. */
  shutdown: [];
  /** Also if it never was ready. */
  closed: [reason: string];
}

export class DcopConnection extends EventEmitter<DcopEvents> {
  readonly #socket: Socket;
  readonly #cookie: Buffer;

  constructor({ socket, cookie }: Server) {
    super();
    const framer = new ice.Framer();
    let reason = 'it was closed';
    this.#cookie = cookie;
    this.#socket = connect(socket)
      .setTimeout(HANDSHAKE_MS, () => this.#giveUp('it does not answer'))
      .on('error', ({ message }) => (reason = message))
      .on('close', () => this.emit('closed', reason))
      .on('data', (chunk) => {
        try {
          for (const frame of framer.push(chunk)) this.#onFrame(frame);
        } catch (error) {
          if (!(error instanceof MalformedError)) throw error;
          this.#giveUp(error.message);
        }
      });
    this.#write(ice.greeting());
  }

  /** Every view of the folder lists it again, and every cache forgets it. */
  relist(path: string): void {
    this.#tellServer('emit', 'KDirNotify#FilesAdded(KURL)', fileUrl(path));
  }

  close(): void {
    this.#socket.destroy();
  }

  #giveUp(reason: string): void {
    this.#socket.destroy(new Error(reason));
  }

  #write(bytes: Buffer): void {
    if (this.#socket.writableLength > MAX_UNSENT_BYTES) this.#giveUp('it does not read');
    else this.#socket.write(bytes);
  }

  #tellServer(object: string, method: string, ...args: Buffer[]): void {
    const route = [NAME, 'DCOPServer', object, method].map(cString);
    this.#write(ice.dcopFrame(SEND, Buffer.concat([...route, byteArray(Buffer.concat(args))])));
  }

  #onFrame(frame: ice.Frame): void {
    const { protocol, kind } = frame;
    if (protocol !== ice.ICE) return this.#onMessage(frame);
    if (kind === ice.ERROR) this.#giveUp('it refuses us');
    if (kind === ice.AUTH_REQUIRED) this.#write(ice.authReply(this.#cookie));
    if (kind === ice.CONNECTION_REPLY) this.#write(ice.protocolSetup());
    if (kind === ice.PROTOCOL_REPLY) this.#subscribe();
    if (kind === ice.PING) this.#write(ice.iceFrame(ice.PING_REPLY));
  }

  #subscribe(): void {
    this.#socket.setTimeout(0);
    this.#tellServer('', 'registerAs(TQCString)', cString(NAME));
    // Or the server would stay on for our sake.
    this.#tellServer('', 'setDaemonMode(bool)', Buffer.of(1));
    this.#tellServer('', 'setNotifications(bool)', Buffer.of(1));
    for (const signal of [...SIGNALS, SHUTDOWN]) {
      const args = ['', signal === SHUTDOWN ? '' : 'KDirNotify', signal, 'tde-hiddend', signal].map(cString);
      this.#tellServer('', `connectSignal(${'TQCString,'.repeat(5)}bool)`, ...args, Buffer.of(0));
    }
    this.emit('ready');
  }

  /** Any program can send one, so a malformed one is no reason to hang up. */
  #onMessage({ kind, key, body }: ice.Frame): void {
    try {
      const message = new DataReader(body);
      const [sender, , , method] = Array.from({ length: 4 }, () => message.cString());
      if (kind === CALL || kind === FIND)
        this.#write(ice.dcopFrame(REPLY_FAILED, Buffer.concat([NAME, sender].map(cString)), key));
      if (kind !== SEND) return;
      if (method === SHUTDOWN) this.emit('shutdown');
      const args = new DataReader(message.byteArray());
      if (method === 'applicationRemoved(TQCString)') this.emit('programEnded', args.cString());
      const signal = SIGNALS.indexOf(method);
      for (let count = signal === 2 ? args.u32() : signal < 0 ? 0 : 1; count > 0; count--) {
        const path = args.localPath();
        if (path === undefined) continue;
        if (signal === 2) this.emit('changed', path);
        else this.emit(signal === 0 ? 'entered' : 'left', sender, path);
      }
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
    }
  }
}

// dcop/ speaks as much of Trinity's own bus as it takes to hear which folders are open, and to have one listed
// again. This is one connection. It offers no object.
import { EventEmitter } from 'node:events';
import { connect, type Socket } from 'node:net';
import { byteArray, cString, DataReader, fileUrl, MalformedError } from './data-stream.js';
import * as ice from './ice.js';
import type { Server } from './servers.js';

const SEND = 1;
const CALL = 2;
const REPLY = 3;
const REPLY_FAILED = 4;
const FIND = 7;
/** A program ignores a signal from a sender with no name. */
const NAME = `tde-hiddend-${process.pid}`;
const SHUTDOWN = 'terminateTDE()';
const SIGNALS = ['enteredDirectory(KURL)', 'leftDirectory(KURL)', 'FilesChanged(KURL::List)'];
const HANDSHAKE_MS = 10_000;
/** A server that has stopped reading is given up. */
const MAX_UNSENT_BYTES = 16 << 20;

const messageTo = (program: string, object: string, method: string, args: Buffer[]): Buffer =>
  Buffer.concat([...[NAME, program, object, method].map(cString), byteArray(Buffer.concat(args))]);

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

/** The methods of `DataReader` that read a reply. */
type ReplyType = 'bool' | 'string' | 'strings' | 'cStrings';

export class DcopConnection extends EventEmitter<DcopEvents> {
  readonly #socket: Socket;
  readonly #cookie: Buffer;
  /** The open calls to each program. A program answers its calls in order. */
  readonly #waiting = new Map<string, ((reply?: DataReader) => void)[]>();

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
    this.send('DCOPServer', 'emit', 'KDirNotify#FilesAdded(KURL)', fileUrl(path));
  }

  send(program: string, object: string, method: string, ...args: Buffer[]): void {
    this.#write(ice.dcopFrame(SEND, messageTo(program, object, method, args)));
  }

  /** Gives nothing if the call fails. The promise stays pending while the program hangs, and after the connection has closed. */
  async call<T extends ReplyType>(
    program: string,
    object: string,
    method: string,
    type: T,
    ...args: Buffer[]
  ): Promise<ReturnType<DataReader[T]> | undefined> {
    const reply = await new Promise<DataReader | undefined>((resolve) => {
      this.#waiting.set(program, [...(this.#waiting.get(program) ?? []), resolve]);
      this.#write(ice.dcopFrame(CALL, messageTo(program, object, method, args), ice.CALL_KEY));
    });
    try {
      // Past the caller's name and the name of the type.
      reply?.cString();
      reply?.cString();
      return (reply && new DataReader(reply.byteArray())[type]()) as ReturnType<DataReader[T]> | undefined;
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
      return undefined;
    }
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

  #tellServer(method: string, ...args: Buffer[]): void {
    this.send('DCOPServer', '', method, ...args);
  }

  #onReply(program: string, reply?: DataReader): void {
    const waiting = this.#waiting.get(program);
    waiting?.shift()?.(reply);
    if (waiting?.length === 0) this.#waiting.delete(program);
  }

  /** The server fails the program's open calls too, but does not say whose they were. */
  #onProgramEnded(program: string): void {
    while (this.#waiting.has(program)) this.#onReply(program);
    this.emit('programEnded', program);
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
    this.#tellServer('registerAs(TQCString)', cString(NAME));
    // Or the server would stay on for our sake.
    this.#tellServer('setDaemonMode(bool)', Buffer.of(1));
    this.#tellServer('setNotifications(bool)', Buffer.of(1));
    for (const signal of [...SIGNALS, SHUTDOWN]) {
      const args = ['', signal === SHUTDOWN ? '' : 'KDirNotify', signal, 'tde-hiddend', signal].map(cString);
      this.#tellServer(`connectSignal(${'TQCString,'.repeat(5)}bool)`, ...args, Buffer.of(0));
    }
    this.emit('ready');
  }

  /** Any program can send one, so a malformed one is no reason to hang up. */
  #onMessage({ kind, key, body }: ice.Frame): void {
    try {
      const message = new DataReader(body);
      const sender = message.cString();
      if (kind === REPLY || kind === REPLY_FAILED)
        return this.#onReply(sender, kind === REPLY ? message : undefined);
      const [, , method] = Array.from({ length: 3 }, () => message.cString());
      if (kind === CALL || kind === FIND)
        this.#write(ice.dcopFrame(REPLY_FAILED, Buffer.concat([NAME, sender].map(cString)), key));
      if (kind !== SEND) return;
      if (method === SHUTDOWN) this.emit('shutdown');
      const args = new DataReader(message.byteArray());
      if (method === 'applicationRemoved(TQCString)') this.#onProgramEnded(args.cString());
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

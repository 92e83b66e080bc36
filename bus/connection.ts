// One connection to a bus. Every call ends, by a reply, a timeout or the loss of the bus.
import { EventEmitter } from 'node:events';
import { connect, type Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { endpointOf, type Endpoint } from './address.js';
import { authenticate } from './dbus-next.js';
import { Framer, Message } from './decode.js';
import { encodeMessage } from './encode.js';
import { errorFromBus, hasCode, HiddenFilesError } from './errors.js';
import { BUS_DRIVER } from './interface.js';
import { ERROR, METHOD_CALL, SIGNAL, type Header } from './message.js';

const READ_BUFFER_BYTES = 256 << 10;
const BUS_TIMEOUT_MS = 25_000;

interface ConnectionEvents {
  call: [Message];
  signal: [Message];
  /** Not sent after `close()`. */
  lost: [HiddenFilesError];
}

interface Pending {
  readonly resolve: (reply: Message) => void;
  readonly reject: (error: HiddenFilesError) => void;
  readonly timer: NodeJS.Timeout;
}

export type Target = Pick<Header, 'destination' | 'path' | 'interface' | 'member' | 'signature'>;

export class Connection extends EventEmitter<ConnectionEvents> {
  readonly #socket: Socket;
  readonly #pending = new Map<number, Pending>();
  readonly #framer = new Framer((bytes) => this.#dispatch(new Message(bytes)));
  /** What the handshake reads from, until it is over. */
  #handshake: Duplex | undefined;
  #serial = 0;
  #ended: HiddenFilesError | undefined;

  /** Tries each address of the list in turn. `signal` gives up early. */
  static async open(addresses: string, timeoutMs: number, signal?: AbortSignal): Promise<Connection> {
    let failure = new Error('the address is empty');
    for (const address of addresses.split(';').filter(Boolean)) {
      let connection: Connection | undefined;
      const abort = (): void => connection?.close();
      try {
        signal?.throwIfAborted();
        signal?.addEventListener('abort', abort);
        connection = new Connection(endpointOf(address));
        await connection.#greet(timeoutMs);
        return connection;
      } catch (error) {
        abort();
        failure = error as Error;
      } finally {
        signal?.removeEventListener('abort', abort);
      }
    }
    const code = hasCode(failure, 'Timeout') ? 'Timeout' : 'NoBus';
    const reason = failure.cause instanceof Error ? failure.cause.message : failure.message;
    throw new HiddenFilesError(code, `cannot connect to the bus at ${addresses}: ${reason}`);
  }

  private constructor(endpoint: Endpoint) {
    super();
    const buffer = Buffer.allocUnsafe(READ_BUFFER_BYTES);
    const callback = (length: number): boolean => {
      try {
        if (this.#handshake) this.#handshake.push(Buffer.from(buffer.subarray(0, length)));
        else this.#framer.push(buffer, length);
      } catch (error) {
        this.#lose(error as Error);
      }
      return true;
    };
    this.#socket = connect({ ...endpoint, noDelay: true, onread: { buffer, callback } });
    this.#socket
      .on('error', (error) => this.#lose(error))
      .on('close', () => this.#lose(new Error('it was closed')));
  }

  async #greet(timeoutMs: number): Promise<void> {
    const write = (chunk: Buffer, _: unknown, done: () => void): void => {
      this.#socket.write(chunk);
      done();
    };
    const handshake = (this.#handshake = new Duplex({ read() {}, write }));
    handshake.on('error', (error) => this.#lose(error));
    // Hello is the first message, so its place among the pending calls times the handshake too.
    const hello = { ...BUS_DRIVER, member: 'Hello', type: METHOD_CALL, serial: this.#nextSerial() };
    const reply = this.#replyTo(hello, timeoutMs);
    authenticate(handshake, (error) => {
      this.#handshake = undefined;
      if (error) this.#lose(new Error('it refused to authenticate us'));
      else this.#socket.write(encodeMessage(hello));
    });
    await reply;
  }

  /** Rejects with a `HiddenFilesError`. */
  async call(target: Target, body: readonly unknown[], timeoutMs: number): Promise<Message> {
    if (this.#ended) throw this.#ended;
    const header = { ...target, type: METHOD_CALL, serial: this.#nextSerial() };
    this.#socket.write(encodeMessage(header, body));
    return this.#replyTo(header, timeoutMs);
  }

  /** A method of the bus itself. */
  callBus(member: string, signature: string, ...body: unknown[]): Promise<Message> {
    return this.call({ ...BUS_DRIVER, member, signature }, body, BUS_TIMEOUT_MS);
  }

  /** For replies and signals; it writes the serial into `header`. With the bus gone, nobody is waiting for them. */
  send(header: Omit<Header, 'serial'>, body: readonly unknown[]): void {
    // A copy made by spreading has a new shape each time, and reading it would add a tenth to a round trip.
    if (!this.#ended)
      this.#socket.write(encodeMessage(Object.assign(header, { serial: this.#nextSerial() }), body));
  }

  close(): void {
    this.#end(new HiddenFilesError('Closed', 'the connection has been closed'));
  }

  #nextSerial(): number {
    return (this.#serial = (this.#serial % 0xffffffff) + 1);
  }

  #replyTo({ serial, member }: Header, timeoutMs: number): Promise<Message> {
    return new Promise((resolve, reject) => {
      const expire = (): void =>
        this.#take(serial)?.reject(
          new HiddenFilesError('Timeout', `no reply to ${member} within ${timeoutMs} ms`),
        );
      // If this process was busy, the reply may be waiting in the socket, which is read after the timers.
      this.#pending.set(serial, {
        resolve,
        reject,
        timer: setTimeout(() => setImmediate(expire), timeoutMs),
      });
    });
  }

  #take(serial: number): Pending | undefined {
    const pending = this.#pending.get(serial);
    this.#pending.delete(serial);
    clearTimeout(pending?.timer);
    return pending;
  }

  #dispatch(message: Message): void {
    const { type, replySerial = 0, errorName = '', signature } = message.header;
    if (type === METHOD_CALL) this.emit('call', message);
    else if (type === SIGNAL) this.emit('signal', message);
    else if (type !== ERROR) this.#take(replySerial)?.resolve(message);
    else
      this.#take(replySerial)?.reject(
        errorFromBus(errorName, signature === 's' ? String(message.body()[0]) : errorName),
      );
  }

  #lose(cause: Error): void {
    if (this.#ended) return;
    const error = new HiddenFilesError('Disconnected', `lost the connection to the bus: ${cause.message}`);
    error.cause = cause;
    this.#end(error);
    this.emit('lost', error);
  }

  #end(error: HiddenFilesError): void {
    this.#ended ??= error;
    this.#socket.destroy();
    for (const serial of this.#pending.keys()) this.#take(serial)?.reject(error);
  }
}

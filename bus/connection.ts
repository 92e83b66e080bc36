// One connection to a bus. Every call ends, by a reply, a timeout or the loss of the bus.
import { EventEmitter } from 'node:events';
import { connect, type Socket } from 'node:net';
import { addressOfDisplay, endpointOf, type Endpoint } from './address.js';
import { launchedAddress } from './autolaunch.js';
import { authenticate, HandshakeStream } from './dbus-next.js';
import { Framer, Message } from './decode.js';
import { encodeMessage } from './encode.js';
import { hasCode, HiddenFilesError } from './errors.js';
import { BUS_DRIVER } from './interface.js';
import {
  ERROR,
  METHOD_CALL,
  METHOD_RETURN,
  NO_REPLY_EXPECTED,
  SIGNAL,
  type Header,
  type Target,
} from './message.js';
import { answerAsPeer } from './peer.js';
import { PendingCalls } from './pending-calls.js';

const READ_BUFFER_BYTES = 256 << 10;
const BUS_TIMEOUT_MS = 25_000;

interface ConnectionEvents {
  /** With no listener, the connection answers as one that offers no objects. */
  call: [Message];
  signal: [Message];
  /** Not sent after `close()`. */
  lost: [HiddenFilesError];
}

const wantsReply = ({ flags = 0 }: Header): boolean => (flags & NO_REPLY_EXPECTED) === 0;
const isAutolaunch = (address: string): boolean => address.startsWith('autolaunch:');

/** The record of a running bus saves starting dbus-launch. */
function withRecorded(address: string): string[] {
  const recorded = isAutolaunch(address) && addressOfDisplay();
  return recorded ? [recorded, address] : [address];
}

export class Connection extends EventEmitter<ConnectionEvents> {
  readonly #socket: Socket;
  readonly #pending = new PendingCalls((bytes) => this.#write(bytes));
  readonly #framer = new Framer((bytes) => this.#dispatch(bytes));
  /** What the handshake reads from, until it is over. */
  #handshake: HandshakeStream | undefined;
  /** Messages that wait for the end of the handshake. */
  readonly #early: Buffer[] = [];
  #serial = 0;
  #ended: HiddenFilesError | undefined;

  /** Tries each address of the list in turn. `signal` gives up early. */
  static async open(addresses: string, timeoutMs: number, signal?: AbortSignal): Promise<Connection> {
    let failure = new Error('the address is empty');
    for (const address of addresses.split(';').filter(Boolean).flatMap(withRecorded)) {
      let connection: Connection | undefined;
      const abort = (): void => connection?.close();
      try {
        const found = isAutolaunch(address) ? await launchedAddress(timeoutMs, signal) : address;
        signal?.throwIfAborted();
        signal?.addEventListener('abort', abort);
        connection = new Connection(endpointOf(found));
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
        if (this.#handshake) this.#handshake.push(buffer.subarray(0, length));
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
    const handshake = (this.#handshake = new HandshakeStream((text) => this.#socket.write(text)));
    handshake.on('error', (error) => this.#lose(error));
    // Hello is the first message, so its place among the pending calls times the handshake too.
    const reply = this.call({ ...BUS_DRIVER, member: 'Hello' }, [], timeoutMs);
    authenticate(handshake, (error) => {
      this.#handshake = undefined;
      if (error) this.#lose(new Error('it refused to authenticate us'));
      else for (const bytes of this.#early.splice(0)) this.#write(bytes);
    });
    await reply;
  }

  /** Rejects with a `HiddenFilesError`. */
  async call(target: Target, body: readonly unknown[], timeoutMs: number): Promise<Message> {
    if (this.#ended) throw this.#ended;
    const header = { ...target, type: METHOD_CALL, serial: this.#nextSerial() };
    return this.#pending.add(header, encodeMessage(header, body), timeoutMs);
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

  reply({ header }: Message, signature: string, body: readonly unknown[]): void {
    if (wantsReply(header))
      this.send(
        { type: METHOD_RETURN, replySerial: header.serial, destination: header.sender, signature },
        body,
      );
  }

  refuse({ header }: Message, { dbusName: errorName, message }: HiddenFilesError): void {
    if (wantsReply(header))
      this.send(
        { type: ERROR, replySerial: header.serial, destination: header.sender, errorName, signature: 's' },
        [message],
      );
  }

  /** While paused, messages wait in the bus, which holds their senders to its limits. */
  setPaused(isPaused: boolean): void {
    if (isPaused) this.#socket.pause();
    else this.#socket.resume();
  }

  /** Resolves once all that was sent has left this process. */
  flush(): Promise<void> {
    return new Promise((resolve) => this.#socket.write('', () => resolve()));
  }

  close(): void {
    this.#end(new HiddenFilesError('Closed', 'the connection has been closed'));
  }

  #nextSerial(): number {
    return (this.#serial = (this.#serial % 0xffffffff) + 1);
  }

  #write(bytes: Buffer): void {
    if (this.#handshake) this.#early.push(bytes);
    else this.#socket.write(bytes);
  }

  /** A message of an unknown type is ignored. So is a malformed one: the next starts where its length says. */
  #dispatch(bytes: Buffer): void {
    try {
      const message = new Message(bytes);
      const { type } = message.header;
      if (type === METHOD_RETURN || type === ERROR) this.#pending.onReply(message);
      else if (type === SIGNAL) this.emit('signal', message);
      else if (type === METHOD_CALL && !this.emit('call', message)) void answerAsPeer(this, message);
    } catch (error) {
      if (!hasCode(error, 'InvalidArgs')) throw error;
    }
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
    this.#pending.rejectAll(error);
  }
}

// The way to the daemon: typed calls, signals from the name's owner alone, and coming back after a loss.
import { EventEmitter } from 'node:events';
import { defaultAddress, type BusKind } from '../bus/address.js';
import { Connection } from '../bus/connection.js';
import type { Message } from '../bus/decode.js';
import { hasCode, HiddenFilesError, isStandardError, noDaemon, OutdatedDaemonError } from '../bus/errors.js';
import {
  BUS_DRIVER,
  BUS_NAME,
  INTERFACE,
  METHODS,
  OBJECT_PATH,
  PEER_INTERFACE,
  PROPERTIES_INTERFACE,
  SETTING_KEYS,
  signatureOf,
  SIGNALS,
} from '../bus/interface.js';
import type { In, Member, Out, Properties, SignalEvents } from '../bus/interface.js';
import type { Target } from '../bus/message.js';
import { badArgument, expectString } from '../matcher/rules/arguments.js';
import { Backoff } from './backoff.js';

export interface ConnectOptions {
  /** `'session'` unless given. */
  bus?: BusKind;
  /** A D-Bus address, in the place of the one that the environment names. */
  address?: string;
  /** For each call. Unless given: 5 s, and 15 s for a change, which may have to wait for a lock. */
  timeoutMs?: number;
}

const QUERY_TIMEOUT_MS = 5000;
const CHANGE_TIMEOUT_MS = 15_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const DAEMON = { destination: BUS_NAME, path: OBJECT_PATH, interface: INTERFACE };
const MATCH_RULES = [
  `type='signal',sender='${BUS_NAME}',path='${OBJECT_PATH}',interface='${INTERFACE}'`,
  `type='signal',sender='${BUS_DRIVER.destination}',member='NameOwnerChanged',arg0='${BUS_NAME}'`,
];

export class Link extends EventEmitter<SignalEvents & { down: [HiddenFilesError]; up: [] }> {
  /** Counts the daemons met. Generations of different ones cannot be compared. */
  epoch = 0;
  readonly #address: () => string;
  readonly #timeoutMs: number | undefined;
  readonly #backoff = new Backoff();
  readonly #closing = new AbortController();
  #connection: Connection | undefined;
  #owner: string | undefined;
  #attaching = false;

  static async open(options: ConnectOptions): Promise<Link> {
    const link = new Link(options);
    try {
      await link.#attach();
      return link;
    } catch (error) {
      link.close();
      if (hasCode(error, 'NoBus')) {
        error.message += '. Start a bus, as with "dbus-run-session", and run "tde-hiddend" on it.';
      }
      throw error;
    }
  }

  private constructor(options: ConnectOptions) {
    super();
    if (typeof options !== 'object' || options === null)
      throw badArgument('the options', 'an object', options);
    const { bus = 'session', address, timeoutMs } = options;
    if (bus !== 'session' && bus !== 'system') throw badArgument('bus', "'session' or 'system'", bus);
    if (address !== undefined) expectString('address', address);
    if (
      timeoutMs !== undefined &&
      !(typeof timeoutMs === 'number' && timeoutMs > 0 && timeoutMs <= LONGEST_TIMER_MS)
    ) {
      throw badArgument('timeoutMs', `a number from 1 to ${LONGEST_TIMER_MS}`, timeoutMs);
    }
    this.#address = () => address ?? defaultAddress(bus);
    this.#timeoutMs = timeoutMs;
  }

  get isUp(): boolean {
    return this.#owner !== undefined;
  }

  async call<M extends Member>(member: M, ...args: In<M>): Promise<Out<M>> {
    const method = METHODS[member];
    const target = { ...DAEMON, member, signature: signatureOf(method.in) };
    try {
      const reply = await this.#send(
        target,
        args,
        'changes' in method ? CHANGE_TIMEOUT_MS : QUERY_TIMEOUT_MS,
      );
      return bodyOf(reply, signatureOf(method.out)) as Out<M>;
    } catch (error) {
      if (isStandardError(error, 'UnknownMethod')) throw new OutdatedDaemonError(member, error);
      const key = method.in[0] === 'key:s' && SETTING_KEYS.find((known) => known === args[0]);
      if (key && hasCode(error, 'InvalidArgs')) {
        if (member === 'getSetting') throw new OutdatedDaemonError(key, error);
        // The fault may be in another argument. This throws if it is in the key.
        await this.call('getSetting', key);
      }
      throw error;
    }
  }

  async properties(): Promise<Properties> {
    const target = { ...DAEMON, interface: PROPERTIES_INTERFACE, member: 'GetAll', signature: 's' };
    return bodyOf(await this.#send(target, [INTERFACE]), 'a{sv}')[0] as Properties;
  }

  close(): void {
    this.#closing.abort();
    this.#backoff.reset();
    this.#connection?.close();
    this.#owner = undefined;
  }

  async #send(target: Target, args: readonly unknown[], usualTimeoutMs = QUERY_TIMEOUT_MS): Promise<Message> {
    if (this.#closing.signal.aborted) throw new HiddenFilesError('Closed', 'the client has been closed');
    if (!this.#connection)
      throw new HiddenFilesError('Disconnected', 'the connection to the bus is lost; reconnecting');
    return this.#connection.call(target, args, this.#timeoutMs ?? usualTimeoutMs);
  }

  async #attach(): Promise<void> {
    this.#attaching = true;
    try {
      if (!this.#connection) await this.#connect();
      const { epoch } = this;
      // This starts the daemon if the bus knows how to.
      const reply = await this.#send({ ...DAEMON, interface: PEER_INTERFACE, member: 'Ping' }, []);
      // If the bus has named an owner since, the reply may be from one that was being replaced.
      if (epoch === this.epoch) this.#setOwner(reply.header.sender);
    } catch (error) {
      // The bus's policy or systemd has refused to start the daemon.
      throw hasCode(error, 'AccessDenied') ? noDaemon(error.dbusName!, error.message) : error;
    } finally {
      this.#attaching = false;
    }
  }

  async #connect(): Promise<void> {
    const { signal } = this.#closing;
    const connection = await Connection.open(this.#address(), this.#timeoutMs ?? QUERY_TIMEOUT_MS, signal);
    this.#connection = connection;
    connection.on('signal', (message) => this.#onSignal(message));
    connection.on('lost', (error) => {
      this.#connection = undefined;
      this.#setOwner(undefined, error);
    });
    try {
      await Promise.all(
        MATCH_RULES.map((rule) => this.#send({ ...BUS_DRIVER, member: 'AddMatch', signature: 's' }, [rule])),
      );
    } catch (error) {
      connection.close();
      this.#connection = undefined;
      throw error;
    }
  }

  #onSignal(message: Message): void {
    const { sender, member = '', path, signature } = message.header;
    // Any peer can send us a signal directly, past the match rules; but the bus vouches for `sender`.
    if (sender === BUS_DRIVER.destination && member === 'NameOwnerChanged') {
      const [name, , owner] = message.body() as string[];
      if (name === BUS_NAME) this.#setOwner(owner || undefined);
    } else if (sender === this.#owner && path === OBJECT_PATH && Object.hasOwn(SIGNALS, member)) {
      const signal = member as keyof SignalEvents;
      if (signature === signatureOf(SIGNALS[signal]))
        this.emit(signal, ...(message.body() as [string, number]));
    }
  }

  #setOwner(owner: string | undefined, cause?: HiddenFilesError): void {
    if (this.#closing.signal.aborted) return;
    if (owner === undefined) this.#retry();
    else this.#backoff.reset();
    if (owner === this.#owner) return;
    const wasUp = this.isUp;
    this.#owner = owner;
    this.epoch++;
    if (wasUp)
      this.emit('down', cause ?? new HiddenFilesError('Disconnected', 'the daemon has left the bus'));
    if (owner) this.emit('up');
  }

  #retry(): void {
    if (this.#closing.signal.aborted) return;
    this.#backoff.retry(() => {
      if (this.isUp) return;
      if (this.#attaching) this.#retry();
      else this.#attach().catch(() => this.#retry());
    });
  }
}

function bodyOf(reply: Message, expected: string): unknown[] {
  const { signature = '' } = reply.header;
  if (signature === expected) return reply.body();
  throw new HiddenFilesError('Failed', `expected a reply of the signature "${expected}", got "${signature}"`);
}

// Puts the interface on a connection: dispatch, the standard interfaces, signals and the bus name.
import { readFile } from 'node:fs/promises';
import type { Connection } from './connection.js';
import type { Message } from './decode.js';
import { Departures } from './departures.js';
import { HiddenFilesError, standardError } from './errors.js';
import {
  BUS_NAME,
  INTERFACE,
  OBJECT_PATH,
  PEER_INTERFACE,
  PROPERTIES_INTERFACE,
  signatureOf,
  SIGNALS,
} from './interface.js';
import type { Handlers, Properties, SignalEvents } from './interface.js';
import { DEFINITIONS, introspect, INTROSPECTABLE_INTERFACE } from './introspection.js';
import { ERROR, METHOD_RETURN, NO_REPLY_EXPECTED, SIGNAL } from './message.js';
import { limitExceeded } from './paths.js';

const DO_NOT_QUEUE = 4;
const PRIMARY_OWNER = 1;
/** No valid list of rules is larger on the wire, and nested values are slow to read. */
const MAX_RULE_LIST_BYTES = 2 << 20;

export interface Implementation {
  readonly handlers: Handlers;
  properties(): Properties;
  /** A handler failed in a way that it should not. The caller is told no more than that. */
  onFault(error: unknown): void;
}

type Reply = readonly unknown[] | Promise<readonly unknown[]>;
type Handler = (...args: never[]) => Reply;

interface Entry {
  readonly interface: string;
  readonly in: string;
  readonly out: string;
}

/** By member, as no two of our interfaces share a name and a caller may leave the interface out. */
const ENTRIES = new Map<string, Entry>(
  Object.entries(DEFINITIONS).flatMap(([name, { methods }]) =>
    Object.entries(methods).map(([member, method]) => [
      member,
      { interface: name, in: signatureOf(method.in), out: signatureOf(method.out) },
    ]),
  ),
);

export class Server {
  readonly #connection: Connection;
  readonly #service: Implementation;
  readonly #handlers: Readonly<Record<string, Handler>>;
  readonly #departures: Departures;
  #announced: Properties;

  constructor(connection: Connection, service: Implementation) {
    this.#connection = connection;
    this.#service = service;
    this.#departures = new Departures(connection);
    this.#announced = service.properties();
    this.#handlers = {
      ...service.handlers,
      Get: (name: string, property: string) => [this.#property(name, property)],
      GetAll: (name: string) => [this.#propertiesOf(name)],
      Ping: () => [],
      GetMachineId: async () => [(await readFile('/etc/machine-id', 'utf8')).trim()],
    };
    connection.on('call', (message) => void this.#answer(message));
  }

  /** `false` if another process has it. */
  async takeName(): Promise<boolean> {
    const reply = await this.#connection.callBus('RequestName', 'su', BUS_NAME, DO_NOT_QUEUE);
    return reply.body()[0] === PRIMARY_OWNER;
  }

  signal<S extends keyof SignalEvents>(member: S, ...args: SignalEvents[S]): void {
    this.#emit(INTERFACE, member, signatureOf(SIGNALS[member]), args);
  }

  /** To one connection, which needs no match rule for it. If it has left, nothing happens. */
  signalTo<S extends keyof SignalEvents>(destination: string, member: S, ...args: SignalEvents[S]): void {
    this.#emit(INTERFACE, member, signatureOf(SIGNALS[member]), args, destination);
  }

  /** Calls back once that connection has left the bus, even if it has already. Returns the way to cancel. */
  whenGone(name: string, callback: () => void): () => void {
    return this.#departures.whenGone(name, callback);
  }

  /** Sends `PropertiesChanged` for those that have. */
  announceProperties(): void {
    const before = new Map(Object.entries(this.#announced));
    this.#announced = this.#service.properties();
    const changed = Object.entries(this.#announced).filter(
      ([name, value]) => String(value) !== String(before.get(name)),
    );
    if (changed.length === 0) return;
    this.#emit(PROPERTIES_INTERFACE, 'PropertiesChanged', 'sa{sv}as', [
      INTERFACE,
      Object.fromEntries(changed),
      [],
    ]);
  }

  #emit(
    name: string,
    member: string,
    signature: string,
    args: readonly unknown[],
    destination?: string,
  ): void {
    this.#connection.send(
      {
        type: SIGNAL,
        flags: NO_REPLY_EXPECTED,
        destination,
        path: OBJECT_PATH,
        interface: name,
        member,
        signature,
      },
      args,
    );
  }

  async #answer(message: Message): Promise<void> {
    const { flags = 0, serial: replySerial, sender: destination } = message.header;
    const wanted = (flags & NO_REPLY_EXPECTED) === 0;
    try {
      const entry = entryFor(message);
      const values = await this.#run(message);
      if (wanted)
        this.#connection.send(
          { type: METHOD_RETURN, replySerial, destination, signature: entry.out },
          values,
        );
    } catch (error) {
      const isExpected = error instanceof HiddenFilesError && error.dbusName !== undefined;
      if (!isExpected) this.#service.onFault(error);
      const { dbusName: errorName, message: text } = isExpected
        ? error
        : new HiddenFilesError('Failed', "internal error; see the daemon's log");
      if (wanted)
        this.#connection.send({ type: ERROR, replySerial, destination, errorName, signature: 's' }, [text]);
    }
  }

  #run(message: Message): Reply {
    const { member = '', path = '', sender } = message.header;
    if (member === 'Introspect') return [introspect(path)];
    if (member === 'Set') throw standardError('PropertyReadOnly', 'the properties are read-only');
    if (member === 'setMatchSpecs' && message.bodyBytes > MAX_RULE_LIST_BYTES)
      throw limitExceeded('1 MiB for a spec');
    return this.#handlers[member](...([...message.body(), sender] as never[]));
  }

  #propertiesOf(name: string): Partial<Properties> {
    if (name === INTERFACE || name === '') return this.#service.properties();
    if (Object.hasOwn(DEFINITIONS, name)) return {};
    throw standardError('UnknownInterface', `no such interface; ours is ${INTERFACE}`);
  }

  #property(name: string, property: string): unknown {
    const properties = this.#propertiesOf(name);
    if (Object.hasOwn(properties, property)) return properties[property as keyof Properties];
    throw standardError('UnknownProperty', 'no such property');
  }
}

function entryFor({ header }: Message): Entry {
  const { path, member = '', signature = '' } = header;
  const entry = ENTRIES.get(member);
  const isEverywhere = entry?.interface === PEER_INTERFACE || entry?.interface === INTROSPECTABLE_INTERFACE;
  if (path !== OBJECT_PATH && !isEverywhere)
    throw standardError('UnknownObject', `no such object; ours is ${OBJECT_PATH}`);
  if (!entry || (header.interface ?? entry.interface) !== entry.interface) {
    throw standardError('UnknownMethod', `${header.interface ?? 'the object'} has no method ${member}`);
  }
  if (signature !== entry.in) {
    throw new HiddenFilesError(
      'InvalidArgs',
      `${member} takes the signature "${entry.in}", not "${signature}"`,
    );
  }
  return entry;
}

// Puts the interface on a connection: dispatch, the standard interfaces and signals.
import type { Connection } from './connection.js';
import type { Message } from './decode.js';
import { Departures } from './departures.js';
import { HiddenFilesError, standardError } from './errors.js';
import {
  INTERFACE,
  INTROSPECTABLE_INTERFACE,
  OBJECT_PATH,
  PEER_INTERFACE,
  PROPERTIES_INTERFACE,
  signatureOf,
  SIGNALS,
} from './interface.js';
import type { Handlers, Properties, SignalEvents } from './interface.js';
import { DEFINITIONS, introspect } from './introspection.js';
import { NO_REPLY_EXPECTED, SIGNAL } from './message.js';
import { limitExceeded } from './paths.js';
import { getMachineId } from './peer.js';

/** No valid list of rules is larger on the wire. */
const MAX_RULE_LIST_BYTES = 2 << 20;
/** With this much memory in use for calls, further ones wait in the bus. The system unit allows 1 GiB in all. */
const MAX_LOAD_BYTES = 320 << 20;

/** Answering takes some 30 bytes a path, and a path can be as short as one. */
const loadOf = ({ bytes }: Message): number => bytes + Math.min(32 * bytes, 32 << 20);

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
  #load = 0;
  #onIdle: (() => void) | undefined;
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
      GetMachineId: () => getMachineId(connection),
    };
    connection.on('call', (message) => void this.#answer(message));
  }

  /** Resolves once the calls that have come in are answered. */
  async drain(): Promise<void> {
    if (this.#load > 0) await new Promise<void>((resolve) => (this.#onIdle = resolve));
    await this.#connection.flush();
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
    const header = {
      type: SIGNAL,
      flags: NO_REPLY_EXPECTED,
      destination,
      path: OBJECT_PATH,
      interface: name,
      member,
      signature,
    };
    try {
      this.#connection.send(header, args);
    } catch (error) {
      this.#service.onFault(error);
    }
  }

  async #answer(message: Message): Promise<void> {
    this.#addLoad(loadOf(message));
    try {
      const { out } = entryFor(message);
      this.#connection.reply(message, out, await this.#run(message));
    } catch (error) {
      const isExpected = error instanceof HiddenFilesError && error.dbusName !== undefined;
      if (!isExpected) this.#service.onFault(error);
      this.#connection.refuse(
        message,
        isExpected ? error : new HiddenFilesError('Failed', "internal error; see the daemon's log"),
      );
    } finally {
      this.#addLoad(-loadOf(message));
    }
  }

  #addLoad(bytes: number): void {
    const wasFull = this.#load > MAX_LOAD_BYTES;
    this.#load += bytes;
    if (wasFull !== this.#load > MAX_LOAD_BYTES) this.#connection.setPaused(!wasFull);
    if (this.#load === 0) this.#onIdle?.();
  }

  #run(message: Message): Reply {
    const { member = '', path = '', sender, signature = '' } = message.header;
    if (member === 'Introspect') return [introspect(path)];
    if (member === 'Set') throw standardError('PropertyReadOnly', 'the properties are read-only');
    const ruleLists = signature.split('a(ss)').length - 1;
    if (ruleLists > 0 && message.bodyBytes > ruleLists * MAX_RULE_LIST_BYTES)
      throw limitExceeded('1 MiB for a spec');
    if (signature === 'as')
      return message.paths().then((paths) => this.#handlers[member](...([paths, sender] as never[])));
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

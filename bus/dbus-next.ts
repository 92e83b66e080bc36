// The parts of dbus-next that we use: authentication, and the marshalling of variants. Its
// `MessageBus` cannot notice a lost bus, time a call out or take our socket, and it loads an XML parser.
// These are internal modules, which is why package.json pins the exact version.
import { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

interface Variant {
  readonly signature: string;
  readonly value: unknown;
}

interface Modules {
  handshake: (stream: HandshakeStream, options: object, done: (error: unknown) => void) => void;
  variant: { Variant: new (signature: string, value: unknown) => Variant };
  'dbus-buffer': new (
    bytes: Buffer,
    start: number,
    endianness: number,
  ) => { read(signature: string): unknown[] };
  'marshall-compat': {
    marshallMessage(message: object): [Buffer];
    messageToJsFmt(message: { signature: string; body: unknown[] }): { body: unknown[] };
  };
}

/** On first use, as a plain query needs none of the marshalling. */
const load = <Name extends keyof Modules>(name: Name): Modules[Name] =>
  require(`../bundled/dbus-next-${name}.cjs`) as Modules[Name];

/** As much of a stream as the handshake uses. It reads a byte at a time, which takes a real one 2 ms. */
export class HandshakeStream extends EventEmitter<{ readable: []; error: [Error] }> {
  #unread = Buffer.alloc(0);

  constructor(readonly write: (text: string) => unknown) {
    super();
  }

  push(bytes: Buffer): void {
    this.#unread = Buffer.concat([this.#unread, bytes]);
    this.emit('readable');
  }

  read(count: number): Buffer | null {
    const bytes = this.#unread.subarray(0, count);
    this.#unread = this.#unread.subarray(count);
    return bytes.length > 0 ? bytes : null;
  }
}

export function authenticate(stream: HandshakeStream, done: (error: unknown) => void): void {
  load('handshake')(stream, {}, done);
}

function toVariant(value: unknown): Variant {
  const signatures: Partial<Record<string, string>> = { string: 's', number: 'u', boolean: 'b' };
  return new (load('variant').Variant)(signatures[typeof value] ?? 'as', value);
}

function mapValues(dictionary: unknown, change: (value: unknown) => unknown): object {
  const entries = Object.entries(dictionary as object).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries.map(([key, value]) => [key, change(value)]));
}

/** Applies `change` to each variant among the values, so that no caller has to wrap or unwrap one. */
function mapVariants(
  types: readonly string[],
  values: readonly unknown[],
  change: (value: unknown) => unknown,
): unknown[] {
  return values.map((value, i) => {
    if (types[i] === 'v') return change(value);
    return types[i] === 'a{sv}' ? mapValues(value, change) : value;
  });
}

export function marshalMessage(header: object, types: readonly string[], values: readonly unknown[]): Buffer {
  const message = { ...header, signature: types.join(''), body: mapVariants(types, values, toVariant) };
  return load('marshall-compat').marshallMessage(message)[0];
}

export function unmarshalBody(body: Buffer, endianness: number, types: readonly string[]): unknown[] {
  const signature = types.join('');
  const raw = new (load('dbus-buffer'))(body, 0, endianness).read(signature);
  const values = load('marshall-compat').messageToJsFmt({ signature, body: raw }).body;
  return mapVariants(types, values, (variant) => (variant as Variant).value);
}

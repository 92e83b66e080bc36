// ICE, the X11 protocol that carries DCOP: its frames, and those of the handshake. A server is on this
// machine, so numbers are in this machine's order.
import { endianness } from 'node:os';
import { MalformedError } from './data-stream.js';

/** The first byte of a frame. A side numbers its other protocols from 1, and each has just DCOP. */
export const ICE = 0;
export const DCOP = 1;
export const ERROR = 0;
export const BYTE_ORDER = 1;
export const CONNECTION_SETUP = 2;
export const AUTH_REQUIRED = 3;
export const AUTH_REPLY = 4;
export const CONNECTION_REPLY = 6;
export const PROTOCOL_SETUP = 7;
export const PROTOCOL_REPLY = 8;
export const PING = 9;
export const PING_REPLY = 10;
export const AUTH_NAME = 'MIT-MAGIC-COOKIE-1';

const HEADER_BYTES = 8;
/** DCOP adds a key to the header, and counts its body in bytes where ICE counts in eights. */
const KEY_BYTES = 4;
const LARGEST_FRAME = 16 << 20;
const ORDER = endianness();

export interface Frame {
  readonly protocol: number;
  readonly kind: number;
  /** Ties a reply to its call. */
  readonly key: Buffer;
  readonly body: Buffer;
}

export class Framer {
  #chunks: Buffer[] = [];
  #length = 0;
  #needed = HEADER_BYTES;

  /** The frames that these bytes complete. Throws a `MalformedError` for one that is too large. */
  push(chunk: Buffer): Frame[] {
    this.#chunks.push(chunk);
    if ((this.#length += chunk.length) < this.#needed) return [];
    const frames: Frame[] = [];
    let rest = Buffer.concat(this.#chunks);
    while (rest.length >= (this.#needed = HEADER_BYTES)) {
      const [protocol, kind] = rest;
      const count = rest[`readUInt32${ORDER}`](4);
      const start = HEADER_BYTES + (protocol === ICE ? 0 : KEY_BYTES);
      this.#needed = start + (protocol === ICE ? 8 * count : count);
      if (this.#needed > LARGEST_FRAME) throw new MalformedError('a message is too large');
      if (rest.length < this.#needed) break;
      frames.push({
        protocol,
        kind,
        key: rest.subarray(HEADER_BYTES, start),
        body: rest.subarray(start, this.#needed),
      });
      rest = rest.subarray(this.#needed);
    }
    [this.#chunks, this.#length] = [[rest], rest.length];
    return frames;
  }
}

function numbers(width: 2 | 4, ...values: number[]): Buffer {
  const bytes = Buffer.alloc(width * values.length);
  values.forEach((value, i) => bytes[`writeUInt${ORDER}`](value, width * i, width));
  return bytes;
}

function padded(unit: number, ...parts: Buffer[]): Buffer {
  const bytes = Buffer.concat(parts);
  return Buffer.concat([bytes], Math.ceil(bytes.length / unit) * unit);
}

const text = (value: string): Buffer => padded(4, numbers(2, value.length), Buffer.from(value));

export function iceFrame(kind: number, [first, second] = [0, 0], ...parts: Buffer[]): Buffer {
  const body = padded(8, ...parts);
  return Buffer.concat([Buffer.of(ICE, kind, first, second), numbers(4, body.length / 8), body]);
}

/** The server gives out keys from 42 on. A call with a key of its own waits while the callee is in a call itself. */
export const CALL_KEY = numbers(4, 3);

/** The key 1 says that it is no part of a call. */
export const dcopFrame = (kind: number, body: Buffer, key = numbers(4, 1)): Buffer =>
  Buffer.concat([Buffer.of(DCOP, kind, 0, 0), numbers(4, body.length), key, body]);

/** A vendor, a release, our one way to authenticate, and our one version. */
const offer = (major: number): Buffer[] => [
  text('tde-hiddend'),
  text('1'),
  text(AUTH_NAME),
  numbers(2, major, 0),
];

export const greeting = (): Buffer =>
  Buffer.concat([
    iceFrame(BYTE_ORDER, [ORDER === 'LE' ? 0 : 1, 0]),
    iceFrame(CONNECTION_SETUP, [1, 1], Buffer.alloc(8), ...offer(1)),
  ]);

export const protocolSetup = (): Buffer =>
  iceFrame(PROTOCOL_SETUP, [DCOP, 0], padded(8, Buffer.of(1, 1)), text('DCOP'), ...offer(2));

export const authReply = (cookie: Buffer): Buffer =>
  iceFrame(AUTH_REPLY, undefined, padded(8, numbers(2, cookie.length)), cookie);

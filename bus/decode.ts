// Bytes → messages. The bus has validated them. A body is read only on request, so one that nobody
// wants, however large, costs nothing.
import { unmarshalBody } from './dbus-next.js';
import type { PathList } from './interface.js';
import { align, FIELDS, FIXED_HEADER, LITTLE_ENDIAN, typesOf, type Header } from './message.js';
import { PathListBuilder } from './paths.js';

const FLAT_TYPES = new Set(['s', 'u', 'b', 'ay', 'as']);
/** The specification's limit. */
const MAX_MESSAGE_BYTES = 128 << 20;

const uint32 = (bytes: Buffer, at: number): number =>
  bytes[0] === LITTLE_ENDIAN ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);

const bodyStart = (bytes: Buffer): number => align(FIXED_HEADER + uint32(bytes, 12), 8);

class Reader {
  constructor(
    readonly bytes: Buffer,
    public at: number,
  ) {}

  read(type: string): string | number | boolean | Buffer | PathList {
    const { bytes } = this;
    if (type === 'g') return this.#text(bytes[this.at++]);
    const number = this.#number();
    if (type === 'u') return number;
    if (type === 'b') return number !== 0;
    if (type === 's' || type === 'o') return this.#text(number);
    if (type === 'ay') return bytes.subarray(this.at, (this.at += number));
    if (type !== 'as') throw new Error(`a header field has the unexpected type ${type}`);

    const list = new PathListBuilder();
    for (const end = this.at + number; this.at < end;) {
      const length = this.#number();
      list.add(this.at, this.at + length);
      this.at += length + 1;
    }
    return list.finish(bytes);
  }

  #number(): number {
    this.at = align(this.at, 4) + 4;
    return uint32(this.bytes, this.at - 4);
  }

  #text(length: number): string {
    this.at += length + 1;
    return this.bytes.toString('utf8', this.at - length - 1, this.at - 1);
  }
}

export class Message {
  readonly header: Header;
  readonly #bytes: Buffer;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    const header: Header = { type: bytes[1], flags: bytes[2], serial: uint32(bytes, 8) };
    const reader = new Reader(bytes, FIXED_HEADER);
    for (const end = FIXED_HEADER + uint32(bytes, 12); reader.at < end; reader.at = align(reader.at, 8)) {
      const field = FIELDS.at(bytes[reader.at] - 1);
      const type = String.fromCharCode(bytes[reader.at + 2]);
      reader.at += 4;
      const value = reader.read(type);
      if (field) (header as unknown as Record<string, unknown>)[field[0]] = value;
    }
    this.header = header;
  }

  get bodyBytes(): number {
    return uint32(this.#bytes, 4);
  }

  /** Check the signature first. `as` comes as a `PathList`, and throws past the limits for one. */
  body(): unknown[] {
    const bytes = this.#bytes;
    const types = typesOf(this.header.signature);
    if (!types.every((type) => FLAT_TYPES.has(type)))
      return unmarshalBody(bytes.subarray(bodyStart(bytes)), bytes[0], types);
    const reader = new Reader(bytes, bodyStart(bytes));
    return types.map((type) => reader.read(type));
  }
}

/** Cuts a stream into messages. It copies, so the caller may reuse its buffer. */
export class Framer {
  readonly #onMessage: (bytes: Buffer) => void;
  readonly #fixedHeader = Buffer.alloc(FIXED_HEADER);
  #target = this.#fixedHeader;
  #filled = 0;

  constructor(onMessage: (bytes: Buffer) => void) {
    this.#onMessage = onMessage;
  }

  push(chunk: Buffer, length: number): void {
    for (let at = 0; at < length;) {
      const copied = chunk.copy(this.#target, this.#filled, at, length);
      at += copied;
      this.#filled += copied;
      if (this.#filled < this.#target.length) return;

      const full = this.#target;
      if (full === this.#fixedHeader) {
        const size = bodyStart(full) + uint32(full, 4);
        if (!(size > FIXED_HEADER && size <= MAX_MESSAGE_BYTES)) throw new Error('it does not speak D-Bus');
        this.#target = Buffer.allocUnsafe(size);
        this.#target.set(full);
      } else {
        this.#target = this.#fixedHeader;
        this.#filled = 0;
        this.#onMessage(full);
      }
    }
  }
}

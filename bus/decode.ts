// Bytes → messages. Buses differ in what they check before they pass a message on, so nothing here relies
// on that. A body is read only on request, so one that nobody wants, however large, costs nothing.
import { unmarshalBody } from './dbus-next.js';
import type { PathList } from './interface.js';
import {
  align,
  BIG_ENDIAN,
  FIELDS,
  FIXED_HEADER,
  hasVariant,
  LITTLE_ENDIAN,
  typesOf,
  type Header,
} from './message.js';
import { PathListBuilder } from './paths.js';
import { malformed, Reader, uint32 } from './reader.js';

/** The specification's limit. */
const MAX_MESSAGE_BYTES = 128 << 20;
/** About a millisecond of the shortest strings. */
const SLICE_BYTES = 1 << 20;

const isByteOrder = (mark: number): boolean => mark === LITTLE_ENDIAN || mark === BIG_ENDIAN;
const bodyStart = (bytes: Buffer): number => Math.ceil((FIXED_HEADER + uint32(bytes, 12)) / 8) * 8;

function readHeader(bytes: Buffer): Header {
  const header: Header = { type: bytes[1], flags: bytes[2], serial: uint32(bytes, 8) };
  const end = FIXED_HEADER + uint32(bytes, 12);
  for (
    const reader = new Reader(bytes, FIXED_HEADER, end);
    reader.at < end;
    reader.at = align(reader.at, 8)
  ) {
    const code = reader.byte();
    if (code < 1 || code > FIELDS.length) {
      reader.skipVariant();
      continue;
    }
    const [name, type] = FIELDS[code - 1];
    if (reader.byte() !== 1 || reader.byte() !== type.charCodeAt(0) || reader.byte() !== 0) throw malformed();
    (header as unknown as Record<string, unknown>)[name] = reader.read(type);
  }
  return header;
}

/** What is malformed throws a `HiddenFilesError`: a header at once, a body when it is read. */
export class Message {
  readonly header: Header;
  readonly #bytes: Buffer;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    this.header = readHeader(bytes);
  }

  get bytes(): number {
    return this.#bytes.length;
  }

  get bodyBytes(): number {
    return uint32(this.#bytes, 4);
  }

  /** Check the signature first. `as` comes as a `PathList`, and throws past the limits for one. */
  body(): unknown[] {
    const { signature = '' } = this.header;
    const types = typesOf(signature);
    const reader = this.#bodyReader();
    if (hasVariant(signature)) return this.#bodyWithVariants(types, reader.at);
    return types.map((type) => {
      if (type !== 'as') return reader.read(type);
      const list = new PathListBuilder();
      const end = reader.openArray('s');
      reader.readPaths(list, end, end);
      return list.finish(this.#bytes);
    });
  }

  /** For the signature `as`. Between parts of a long list, other callers get their turn. */
  async paths(): Promise<PathList> {
    const reader = this.#bodyReader();
    const list = new PathListBuilder();
    const end = reader.openArray('s');
    for (;;) {
      reader.readPaths(list, Math.min(end, reader.at + SLICE_BYTES), end);
      if (reader.at === end) return list.finish(this.#bytes);
      await new Promise((resolve) => setImmediate(resolve));
    }
  }

  #bodyReader(): Reader {
    const start = bodyStart(this.#bytes);
    return new Reader(this.#bytes, start, start + this.bodyBytes);
  }

  #bodyWithVariants(types: readonly string[], start: number): unknown[] {
    try {
      return unmarshalBody(this.#bytes.subarray(start), this.#bytes[0], types);
    } catch {
      throw malformed();
    }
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
        if (!(isByteOrder(full[0]) && size > FIXED_HEADER && size <= MAX_MESSAGE_BYTES))
          throw new Error('it does not speak D-Bus');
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

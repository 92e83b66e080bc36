// Message → bytes. The flat types of the queries are written here, because dbus-next takes an object
// or more for each byte and boolean of an array (`npm run bench -- wire`). The rest goes to dbus-next.
import { marshalMessage } from './dbus-next.js';
import { align, FIELDS, FIXED_HEADER, LITTLE_ENDIAN, typesOf, type Header } from './message.js';

const FLAT_TYPES = new Set(['s', 'u', 'b', 'ay', 'ab']);
const PROTOCOL_VERSION = 1;

/** A NUL in a string would cost the connection. So would a lone surrogate, which encoding replaces. */
function withoutNul(value: unknown): unknown {
  if (typeof value === 'string') return value.includes('\0') ? value.replaceAll('\0', '\ufffd') : value;
  if (Array.isArray(value)) return value.map(withoutNul);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, withoutNul(inner)]));
}

function mostBytesFor(type: string, value: unknown): number {
  const PADDING_AND_FRAME = 20;
  if (typeof value === 'string') return PADDING_AND_FRAME + Buffer.byteLength(value);
  return PADDING_AND_FRAME + (value instanceof Uint8Array ? value.length * (type === 'ab' ? 4 : 1) : 0);
}

export function encodeMessage(header: Header, body: readonly unknown[] = []): Buffer {
  const types = typesOf(header.signature);
  const values = body.map(withoutNul);
  if (!types.every((type) => FLAT_TYPES.has(type))) return marshalMessage(header, types, values);

  let size = FIXED_HEADER;
  for (const [name, type] of FIELDS) if (header[name]) size += mostBytesFor(type, header[name]);
  types.forEach((type, i) => (size += mostBytesFor(type, values[i])));
  // Padding has to be zero.
  const bytes = Buffer.allocUnsafe(size).fill(0);

  let at = FIXED_HEADER;
  FIELDS.forEach(([name, type], index) => {
    if (!header[name]) return;
    at = align(at, 8);
    bytes[at] = index + 1;
    bytes[at + 1] = 1;
    bytes[at + 2] = type.charCodeAt(0);
    at = write(bytes, at + 4, type, header[name]);
  });
  bytes.writeUInt32LE(at - FIXED_HEADER, 12);
  const bodyStart = (at = align(at, 8));
  types.forEach((type, i) => (at = write(bytes, at, type, values[i])));

  bytes[0] = LITTLE_ENDIAN;
  bytes[1] = header.type;
  bytes[2] = header.flags ?? 0;
  bytes[3] = PROTOCOL_VERSION;
  bytes.writeUInt32LE(at - bodyStart, 4);
  bytes.writeUInt32LE(header.serial, 8);
  return bytes.subarray(0, at);
}

/** Returns where the value ends. */
function write(bytes: Buffer, offset: number, type: string, value: unknown): number {
  if (type === 'g') {
    bytes[offset] = bytes.write(value as string, offset + 1);
    return offset + bytes[offset] + 2;
  }
  const at = align(offset, 4);
  if (type === 'u' || type === 'b') return bytes.writeUInt32LE(Number(value), at);
  if (type === 's' || type === 'o') {
    const length = bytes.write(value as string, at + 4);
    return bytes.writeUInt32LE(length, at) + length + 1;
  }
  const items = value as Uint8Array;
  if (type === 'ay') bytes.set(items, at + 4);
  else for (let i = 0; i < items.length; i++) bytes[at + 4 + 4 * i] = items[i];
  const length = items.length * (type === 'ay' ? 1 : 4);
  return bytes.writeUInt32LE(length, at) + length;
}

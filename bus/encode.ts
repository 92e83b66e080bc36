// Message → bytes. Only variants go to dbus-next, which takes an object or more for each byte, number and
// boolean of an array (`npm run bench -- wire`).
import { marshalMessage } from './dbus-next.js';
import {
  align,
  FIELDS,
  fieldsOf,
  FIXED_HEADER,
  hasVariant,
  LITTLE_ENDIAN,
  METHOD_CALL,
  typesOf,
  type Header,
} from './message.js';
import { limitExceeded } from './paths.js';
import { asAnswer, asArgument } from './text.js';

const PROTOCOL_VERSION = 1;
/** A system bus drops the sender of more than 32 MiB, and adds a little to the header. */
const MAX_SENT_BYTES = (32 << 20) - 1024;

type Row = readonly unknown[];

/** Throws `LimitsExceeded` for what a bus might not take. */
export function encodeMessage(header: Header, body: readonly unknown[] = []): Buffer {
  const { signature = '' } = header;
  const types = typesOf(signature);
  const carried = header.type === METHOD_CALL ? asArgument : asAnswer;
  const values = body.map((value, i) => (types[i] === 'au' ? value : mapText(value, carried)));
  const bytes = hasVariant(signature) ? marshalMessage(header, types, values) : encode(header, types, values);
  checkSize(bytes.length);
  return bytes;
}

function checkSize(bytes: number): void {
  if (bytes > MAX_SENT_BYTES) throw limitExceeded('32 MiB for a message');
}

function mapText(value: unknown, change: (text: string) => string): unknown {
  if (typeof value === 'string') return change(value);
  if (Array.isArray(value)) return value.map((inner) => mapText(inner, change));
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, mapText(inner, change)]));
}

function mostBytesFor(type: string, value: unknown): number {
  const PADDING_AND_FRAME = 20;
  if (typeof value === 'string') return PADDING_AND_FRAME + Buffer.byteLength(value);
  if (type[0] !== 'a') return PADDING_AND_FRAME;
  const fields = fieldsOf(type);
  if (!fields) return PADDING_AND_FRAME + (value as Row).length * (type === 'ay' ? 1 : 4);
  let size = PADDING_AND_FRAME;
  for (const row of value as Row[]) fields.forEach((field, i) => (size += mostBytesFor(field, row[i])));
  return size;
}

function encode(header: Header, types: readonly string[], values: Row): Buffer {
  let size = FIXED_HEADER;
  for (const [name, type] of FIELDS) if (header[name]) size += mostBytesFor(type, header[name]);
  types.forEach((type, i) => (size += mostBytesFor(type, values[i])));
  checkSize(size);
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
  const fields = fieldsOf(type);
  if (fields) return writeStructs(bytes, at, fields, value as Row[]);

  const items = value as ArrayLike<number>;
  if (type === 'ay') bytes.set(items, at + 4);
  else if (type === 'ab') for (let i = 0; i < items.length; i++) bytes[at + 4 + 4 * i] = items[i];
  else if (type !== 'au') throw new Error(`cannot write the type ${type}`);
  else {
    const view = new DataView(bytes.buffer, bytes.byteOffset + at + 4);
    for (let i = 0; i < items.length; i++) view.setUint32(4 * i, items[i], true);
  }
  const length = items.length * (type === 'ay' ? 1 : 4);
  return bytes.writeUInt32LE(length, at) + length;
}

function writeStructs(
  bytes: Buffer,
  lengthAt: number,
  fields: readonly string[],
  rows: readonly Row[],
): number {
  const start = align(lengthAt + 4, 8);
  let at = start;
  for (const row of rows) {
    at = align(at, 8);
    fields.forEach((field, i) => (at = write(bytes, at, field, row[i])));
  }
  bytes.writeUInt32LE(at - start, lengthAt);
  return at;
}

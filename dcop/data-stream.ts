// TQDataStream, in which DCOP writes its messages and their arguments. Numbers are big-endian.

const NULL_STRING = 0xffffffff;

export class MalformedError extends Error {}

function u32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

export const byteArray = (bytes: Buffer): Buffer => Buffer.concat([u32(bytes.length), bytes]);

export const cString = (text: string): Buffer => byteArray(Buffer.from(`${text}\0`));

export const string = (text: string): Buffer => byteArray(Buffer.from(text, 'utf16le').swap16());

/** A KURL is its protocol, user, password, host, path, encoded path, query and fragment; a flag, and a port. */
export function fileUrl(path: string): Buffer {
  const none = u32(NULL_STRING);
  return Buffer.concat([string('file'), none, none, none, string(path), none, none, none, Buffer.alloc(3)]);
}

export const fromUtf16 = (bytes: Buffer): string =>
  Buffer.from(bytes.subarray(0, bytes.length & ~1))
    .swap16()
    .toString('utf16le');

/** Each method throws a `MalformedError` if the bytes end too soon. */
export class DataReader {
  #rest: Buffer;

  constructor(bytes: Buffer) {
    this.#rest = bytes;
  }

  #take(count: number): Buffer {
    if (count > this.#rest.length) throw new MalformedError('a message is cut short');
    const taken = this.#rest.subarray(0, count);
    this.#rest = this.#rest.subarray(count);
    return taken;
  }

  u32(): number {
    return this.#take(4).readUInt32BE();
  }

  byteArray(): Buffer {
    const length = this.u32();
    return this.#take(length === NULL_STRING ? 0 : length);
  }

  cString(): string {
    return this.byteArray().subarray(0, -1).toString();
  }

  string(): string {
    return fromUtf16(this.byteArray());
  }

  bool(): boolean {
    return this.#take(1)[0] !== 0;
  }

  cStrings(): string[] {
    return this.#list(() => this.cString());
  }

  strings(): string[] {
    return this.#list(() => this.string());
  }

  #list<T>(read: () => T): T[] {
    const items: T[] = [];
    for (let count = this.u32(); count > 0; count--) items.push(read());
    return items;
  }

  /** Reads a KURL. Gives its path, with no slash at the end, if it is that of a local file. */
  localPath(): string | undefined {
    const [protocol, , , , path] = Array.from({ length: 8 }, () => this.string());
    this.#take(3);
    return protocol === 'file' && path[0] === '/' ? withoutEndSlash(path) : undefined;
  }
}

export function withoutEndSlash(path: string): string {
  let end = path.length;
  while (end > 1 && path[end - 1] === '/') end--;
  return path.slice(0, end);
}

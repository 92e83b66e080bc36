// Trinity's way to write values, as its workers and DCOP both use it.
export const u32 = (value) => Buffer.from([24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff));
export const counted = (bytes) => Buffer.concat([u32(bytes.length), bytes]);
export const utf16 = (text) => Buffer.from(text, 'utf16le').swap16();
export const string = (text) => (text === null ? u32(0xffffffff) : counted(utf16(text)));
export const url = (path, protocol = 'file') =>
  Buffer.concat([...[protocol, null, null, null, path, null, null, null].map(string), Buffer.alloc(3)]);

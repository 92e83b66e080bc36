// The parts of a path that rules look at, as offsets into its bytes.

export const SLASH = 0x2f;

/** Where the path ends without its trailing slashes. */
export function nameEnd(bytes: Buffer, start: number, end: number): number {
  while (end > start && bytes[end - 1] === SLASH) end--;
  return end;
}

/** Where the last component starts, given `nameEnd`. */
export function nameStart(bytes: Buffer, start: number, end: number): number {
  while (end > start && bytes[end - 1] !== SLASH) end--;
  return end;
}

/** Where the folder ends, as `directoryChanged` spells it, given the `nameStart` of an absolute path. */
export function folderEnd(bytes: Buffer, start: number, name: number): number {
  return Math.max(start + 1, nameEnd(bytes, start, name));
}

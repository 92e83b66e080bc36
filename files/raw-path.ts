// A path is bytes. Where it has to be a key or be cut up, it is a `RawPath`: at run time a string with one
// character for each byte. The compiler takes it for no string, so that it cannot reach `fs`, a pattern or
// a message as if it were text, nor text be taken for it. Only this file converts.
import { posix } from 'node:path';

declare const raw: unique symbol;

/** Text that is the same as bytes. */
export type Ascii = '' | '/' | '.' | './' | '..' | '\0' | '\n' | '\r';

export interface RawPath {
  readonly [raw]: true;
  readonly length: number;
  readonly [index: number]: string;
  concat(...more: (RawPath | Ascii)[]): RawPath;
  slice(start?: number, end?: number): RawPath;
  split(separator: Ascii): RawPath[];
  includes(part: RawPath | Ascii): boolean;
  startsWith(part: RawPath | Ascii): boolean;
  endsWith(part: RawPath | Ascii): boolean;
  indexOf(part: RawPath | Ascii, from?: number): number;
  lastIndexOf(part: RawPath | Ascii, from?: number): number;
  search(pattern: RegExp): number;
  replace(pattern: RegExp, by: RawPath | Ascii): RawPath;
}

/** For an `fs` function to answer in. Pass its answer through `fromFs`. */
export const RAW_ENCODING = 'latin1';
export const fromFs = (answer: string): RawPath => answer as unknown as RawPath;

const unitsOf = (path: RawPath): string => path as unknown as string;

export const rawOf = (bytes: Buffer, start?: number, end?: number): RawPath =>
  fromFs(bytes.toString(RAW_ENCODING, start, end));

export const bytesOf = (path: RawPath): Buffer => Buffer.from(unitsOf(path), RAW_ENCODING);

export const ascii = (text: Ascii): RawPath => fromFs(text);

export const ROOT = ascii('/');

export const joinRaw = (parts: readonly RawPath[], separator: Ascii): RawPath =>
  fromFs((parts as unknown as string[]).join(separator));

/** Absolute, with no `.`, `..` or needless slash. Links are not looked at. */
export const resolveRaw = (folder: RawPath, path: RawPath = folder): RawPath =>
  fromFs(posix.resolve(unitsOf(folder), unitsOf(path)));

/** The folder may end in a slash. */
export const childOf = (folder: RawPath, name: RawPath): RawPath =>
  folder.endsWith('/') ? folder.concat(name) : folder.concat('/', name);

/** Of an absolute path with no slash at its end. The root is its own parent. */
export const parentOf = (path: RawPath): RawPath => path.slice(0, Math.max(1, path.lastIndexOf('/')));

export const lastNameOf = (path: RawPath): RawPath => path.slice(path.lastIndexOf('/') + 1);

// The command holds a path as a string with one character for each byte: any name survives, and the
// string functions still work.
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkPathLength } from '../bus/paths.js';
import { bytesOf } from '../config/follow-path.js';
import { decodeBytes, encodeText } from '../matcher/text.js';

export type RawPath = string;

export const textOf = (path: RawPath): string => decodeBytes(bytesOf(path));
export const rawPathOf = (argument: string): RawPath => encodeText(argument).toString('latin1');

let workingFolder: RawPath | undefined;

/** A trailing slash stays. The empty path is no path, and stays empty. */
export function absolute(path: RawPath): RawPath {
  if (path === '' || path[0] === '/') return path;
  workingFolder ??= realpathSync.native('.', 'latin1').replace(/\/$/, '');
  const plain = path.startsWith('./') ? path.slice(2) : path;
  if (!/(?:^|\/)\.{0,2}(?:\/|$)/.test(plain)) return `${workingFolder}/${plain}`;
  return resolve(`${workingFolder}/`, path) + (path.endsWith('/') ? '/' : '');
}

/** For `areHiddenBytes`. A NUL inside a line becomes a byte that is no valid character. */
export function pack(paths: readonly RawPath[]): Buffer {
  const clean = paths.some((path) => path.includes('\0'))
    ? paths.map((path) => path.replaceAll('\0', '\xff'))
    : paths;
  return bytesOf(paths.length === 0 ? '' : `${clean.join('\0')}\0`);
}

/** The paths on stdin, in the groups that they arrive in. Only the very last can lack its terminator. */
export async function* readPaths(
  terminator: string,
): AsyncGenerator<{ paths: RawPath[]; terminated: boolean }> {
  let rest = '';
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    const paths = (rest + chunk.toString('latin1')).split(terminator);
    rest = paths.pop()!;
    if (paths.length > 0) yield { paths, terminated: true };
    checkPathLength(rest.length);
  }
  if (rest !== '') yield { paths: [rest], terminated: false };
}

// Paths as a user gives them, in arguments and on stdin.
import { realpathSync } from 'node:fs';
import { checkPathLength } from '../bus/paths.js';
import { ascii, bytesOf, childOf, joinRaw, rawOf, resolveRaw, type RawPath } from '../files/raw-path.js';

export type Terminator = '\0' | '\n';

const NEVER_VALID = rawOf(Buffer.of(0xff));

let workingFolder: RawPath | undefined;

/** A trailing slash stays. The empty path is no path, and stays empty. */
export function absolute(path: RawPath): RawPath {
  if (path.length === 0 || path[0] === '/') return path;
  workingFolder ??= rawOf(realpathSync.native('.', 'buffer'));
  const plain = path.startsWith('./') ? path.slice(2) : path;
  if (plain.search(/(?:^|\/)\.{0,2}(?:\/|$)/) < 0) return childOf(workingFolder, plain);
  return resolveRaw(workingFolder, path).concat(path.endsWith('/') ? '/' : '');
}

/** For `areHiddenBytes`. A NUL inside a line becomes a byte that is no valid character. */
export function pack(paths: readonly RawPath[]): Buffer {
  const clean = paths.some((path) => path.includes('\0'))
    ? paths.map((path) => path.replace(/\0/g, NEVER_VALID))
    : paths;
  return bytesOf(joinRaw(clean, '\0').concat(paths.length === 0 ? '' : '\0'));
}

/** The paths on stdin, in the groups that they arrive in. Only the very last can lack its terminator. */
export async function* readPaths(
  terminator: Terminator,
): AsyncGenerator<{ paths: RawPath[]; terminated: boolean }> {
  let rest = ascii('');
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    const paths = rest.concat(rawOf(chunk)).split(terminator);
    rest = paths.pop()!;
    if (paths.length > 0) yield { paths, terminated: true };
    checkPathLength(rest.length);
  }
  if (rest.length > 0) yield { paths: [rest], terminated: false };
}

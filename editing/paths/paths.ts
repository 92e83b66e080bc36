// Paths as a user gives them.
import { lstatSync, realpathSync } from 'node:fs';
import {
  bytesOf,
  childOf,
  joinRaw,
  lastNameOf,
  parentOf,
  rawOf,
  resolveRaw,
  type RawPath,
} from '../../files/raw-path.js';
import { rawPathOf } from '../../policy/path-text.js';

const NEVER_VALID = rawOf(Buffer.of(0xff));

const realPathOf = (path: RawPath): RawPath => rawOf(realpathSync.native(bytesOf(path), 'buffer'));

/** Absolute, with the links resolved in as much of the folder as exists. */
export function realFolderOf(folder: RawPath): RawPath {
  try {
    return realPathOf(folder);
  } catch {
    const path = folder[0] === '/' ? resolveRaw(folder) : resolveRaw(workingFolder(), folder);
    return childOf(realFolderOf(parentOf(path)), lastNameOf(path));
  }
}

export function isOnDisk(path: RawPath): boolean {
  try {
    return lstatSync(bytesOf(path), { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

let real: RawPath | undefined;
let linked: RawPath | null | undefined;

export const workingFolder = (): RawPath => (real ??= realPathOf(rawPathOf('.')));

/** The working folder as the shell spells it, if `cd` went through a symbolic link. */
export function linkedWorkingFolder(): RawPath | undefined {
  if (linked === undefined) {
    const spelled = rawPathOf(process.env.PWD ?? '');
    try {
      const isLinked = spelled[0] === '/' && spelled !== workingFolder() && resolveRaw(spelled) === spelled;
      linked = isLinked && realPathOf(spelled) === workingFolder() ? spelled : null;
    } catch {
      linked = null;
    }
  }
  return linked ?? undefined;
}

export const goesUp = (path: RawPath): boolean => path.search(/(?:^|\/)\.\.(?:\/|$)/) >= 0;

/** A trailing slash stays. The empty path is no path, and stays empty. */
export function absolute(path: RawPath, from?: RawPath): RawPath {
  if (path.length === 0) return path;
  if (path[0] === '/') return path.search(/\/\.?\//) < 0 ? path : path.replace(/\/(?:\.?\/)+/g, '/');
  const plain = path.startsWith('./') ? path.slice(2) : path;
  if (plain.search(/(?:^|\/)\.{0,2}(?:\/|$)/) < 0) return childOf(from ?? workingFolder(), plain);
  // To the kernel, `..` is the parent of the real folder.
  const folder = from && !goesUp(path) ? from : workingFolder();
  return resolveRaw(folder, path).concat(path.endsWith('/') ? '/' : '');
}

/** For `areHiddenBytes`. A NUL inside a line becomes a byte that is no valid character. */
export function pack(paths: readonly RawPath[]): Buffer {
  const clean = paths.some((path) => path.includes('\0'))
    ? paths.map((path) => path.replace(/\0/g, NEVER_VALID))
    : paths;
  return bytesOf(joinRaw(clean, '\0').concat(paths.length === 0 ? '' : '\0'));
}

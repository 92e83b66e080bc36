// Adds names to a folder's `.hidden` and takes them out, where that affects no other entry and no other byte.
import { isUtf8 } from 'node:buffer';
import { lstat, readdir, rm } from 'node:fs/promises';
import { withLock } from '../../../files/lock.js';
import { bytesOf, childOf, fromFs, RAW_ENCODING, rawOf, type RawPath } from '../../../files/raw-path.js';
import { MAX_FILE_BYTES, readSmallFile, reasonOf } from '../../../files/read-file.js';
import { replaceFile } from '../../../files/replace-file.js';
import { TextFile } from '../../../files/text-file.js';
import {
  composed,
  DOT_HIDDEN,
  isExactLine,
  isWildcard,
  linesOf,
  namesOnLine,
  plainText,
} from './hidden-lines.js';
import { HIDDEN_LIST } from './hidden-list.js';

const PATIENCE_MS = 10_000;

export interface ListEdit {
  /** The names that the list now has, or no longer has. */
  readonly done: ReadonlySet<RawPath>;
  /** Why the file could not be changed. */
  readonly problem?: string;
}

/** One spelling for the names that a line cannot tell apart. */
function formOf(name: RawPath): RawPath {
  const bytes = bytesOf(name);
  return rawOf(composed(bytes, 0, bytes.length) ?? bytes);
}

function* namingLines(bytes: Buffer): Generator<{ number: number; line: Buffer; forms: RawPath[] }> {
  for (const { number, line } of linesOf(plainText(bytes)))
    yield { number, line, forms: namesOnLine(line).map((name) => rawOf(name)) };
}

async function entriesByForm(folder: RawPath): Promise<Map<RawPath, RawPath[]>> {
  const entries = new Map<RawPath, RawPath[]>();
  for (const name of (await readdir(bytesOf(folder), RAW_ENCODING)).map(fromFs)) {
    for (const form of new Set([name, formOf(name)])) entries.set(form, [...(entries.get(form) ?? []), name]);
  }
  return entries;
}

/** Gives a list's new bytes, and writes nothing. An editor may be called several times. */
export type ListEditor = (bytes: Buffer, folder: RawPath) => Promise<{ bytes: Buffer; done: Set<RawPath> }>;

export const listIn = (folder: RawPath): string => `${bytesOf(folder).toString().replace(/\/$/, '')}/.hidden`;

/** For each line of the folder's list, the spellings of its name. */
export async function namesListedIn(folder: RawPath): Promise<RawPath[][]> {
  const { bytes = Buffer.alloc(0) } = await readSmallFile(bytesOf(childOf(folder, DOT_HIDDEN)));
  return Array.from(namingLines(bytes), ({ forms }) => forms).filter((forms) => forms.length > 0);
}

/** The names that the folder's list has, and the folder does not. Such a line would hide the next file of its name. */
export async function staleNamesIn(
  folder: RawPath,
  names: readonly RawPath[],
  hasWildcards: boolean,
): Promise<RawPath[]> {
  const lines = await namesListedIn(folder);
  const present = new Set(lines.length > 0 ? names.flatMap((name) => [name, formOf(name)]) : []);
  const isOfUse = (name: RawPath): boolean =>
    present.has(name) || name.includes('/') || (hasWildcards && isWildcard(name));
  return [...new Set(lines.filter((forms) => !forms.some(isOfUse)).map((forms) => forms.at(-1)!))];
}

/** A list with no bytes is no file. */
export async function editList(folder: RawPath, change: ListEditor): Promise<ListEdit> {
  const path = listIn(folder);
  const attempt = async (save?: (bytes: Buffer) => Promise<void>): Promise<ListEdit | undefined> => {
    const { bytes: old, problem } = await readSmallFile(path);
    if (problem) throw new Error(problem);
    const { bytes, done } = await change(old ?? Buffer.alloc(0), folder);
    if (bytes.equals(old ?? Buffer.alloc(0))) return { done };
    // Other folders may share a linked list, and in a stranger's folder a link may lead to any file of ours.
    const stats = await lstat(path).catch(() => undefined);
    if (stats && (stats.isSymbolicLink() || stats.nlink > 1)) throw new Error('it is a link');
    if (stats && (stats.mode & 0o222) === 0) throw new Error('the file is read-only');
    if (bytes.length > MAX_FILE_BYTES) throw new Error('it would grow past the limit of 16 MiB');
    await save?.(bytes);
    return save && { done };
  };
  // Whoever may list the folder is to read a new list, so it gets the usual mode.
  const save = (bytes: Buffer): Promise<void> =>
    bytes.length === 0 ? rm(path) : replaceFile(path, bytes, 0o666);
  try {
    if (!isUtf8(bytesOf(folder))) return { done: new Set() };
    // A first look without the lock, so that a change of nothing leaves the folder untouched.
    return (
      (await attempt()) ??
      (await withLock(`${path}.tde-hidden`, Date.now() + PATIENCE_MS, () => attempt(save)))!
    );
  } catch (error) {
    return { done: new Set(), problem: reasonOf(error) };
  }
}

export function addingNames(names: readonly RawPath[], hasWildcards: boolean): ListEditor {
  return async (bytes, folder) => {
    const entries = await entriesByForm(folder);
    const exact = names.filter(
      (name) => isExactLine(bytesOf(name), hasWildcards) && entries.get(formOf(name))?.length === 1,
    );
    const listed = new Set([...namingLines(bytes)].flatMap(({ forms }) => forms));
    const added = exact.filter((name) => !listed.has(name) && !listed.has(formOf(name)));
    if (added.length === 0) return { bytes, done: new Set(exact) };

    const file = new TextFile(bytes);
    // GIO takes the CR of a CRLF for part of the name.
    const lineEnd = file.lineEnd === '\r' ? '\r' : '\n';
    const isOpen = file.units !== '' && !file.units.endsWith('\n') && !file.units.endsWith(lineEnd);
    const text = added.map((name) => bytesOf(name).toString() + lineEnd).join('');
    return {
      bytes: file.encode(file.units + (isOpen ? lineEnd : '') + file.fromText(text)),
      done: new Set(exact),
    };
  };
}

/** A line that hides another entry too is left. */
export function removingNames(names: readonly RawPath[], hasWildcards: boolean): ListEditor {
  const targets = new Set(names);
  const byForm = new Map(names.flatMap((name) => [name, formOf(name)].map((form) => [form, name])));
  return async (bytes, folder) => {
    const naming = [...namingLines(bytes)].filter(({ forms }) => forms.some((form) => byForm.has(form)));
    const done = new Set<RawPath>();
    if (naming.length === 0) return { bytes, done };

    const entries = await entriesByForm(folder);
    const numbers = new Set<number>();
    for (const { number, line, forms } of naming) {
      const list = hasWildcards && forms.some(isWildcard) ? await HIDDEN_LIST.parse(line) : undefined;
      const hidden = list
        ? [...entries.values()].flat().filter((name) => list.has(bytesOf(name), 0, name.length))
        : forms.flatMap((form) => entries.get(form) ?? []);
      if (!hidden.every((name) => targets.has(name))) continue;
      numbers.add(number);
      for (const name of [...hidden, ...forms.flatMap((form) => byForm.get(form) ?? [])]) done.add(name);
    }
    const file = new TextFile(bytes);
    const gone = [...file.lines()].filter(({ number }) => numbers.has(number));
    const kept = [...gone, undefined].map((line, i) => file.units.slice(gone[i - 1]?.next ?? 0, line?.start));
    return { bytes: file.encode(kept.join('')), done };
  };
}

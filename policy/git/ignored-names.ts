// What the ignore files above one folder say about the names in it.
import { bytesOf, childOf, ascii, type RawPath } from '../../files/raw-path.js';
import { SLASH } from '../../matcher/path.js';
import { textOf } from '../path-text.js';
import type { Cause, NameList } from '../snapshot.js';
import type { IgnoreFile, IgnoreLine } from './ignore-file.js';
import { FOLDER_MARK } from './pattern.js';

const DOT = 0x2e;
const USUAL_NAME_BYTES = 256;

export interface PlacedList {
  readonly list: IgnoreFile;
  readonly file: RawPath;
  /** The folder that its patterns start from. */
  readonly base: RawPath;
}

export class IgnoredNames implements NameList {
  readonly #levels: readonly (PlacedList & { readonly start: number; readonly slashes: number })[];
  /** The folder's path, and after it the name that is asked about. */
  #path: Buffer;
  readonly #nameStart: number;
  /** Where `#deciding` found its line. */
  #level = 0;

  /** `lists`: the strongest first. */
  constructor(folder: RawPath, lists: readonly PlacedList[]) {
    const prefix = bytesOf(childOf(folder, ascii('')));
    this.#nameStart = prefix.length;
    this.#path = Buffer.concat([prefix], prefix.length + USUAL_NAME_BYTES);
    this.#levels = lists.map(({ list, file, base }) => {
      const start = base.length === 1 ? 1 : base.length + 1;
      let slashes = 0;
      for (let at = start; at < prefix.length; at++) if (prefix[at] === SLASH) slashes++;
      return { list, file, base, start, slashes };
    });
  }

  has(bytes: Buffer, start: number, end: number, isFolder: boolean): boolean {
    const isDots = end - start <= 2 && bytes[start] === DOT && bytes[end - 1] === DOT;
    return !isDots && this.#deciding(bytes, start, end, isFolder)?.isException === false;
  }

  causeOf(name: Buffer, isFolder: boolean): Cause {
    const line = this.#deciding(name, 0, name.length, isFolder)!;
    const { list, file } = this.#levels[this.#level];
    return { index: line.number - 1, pattern: list.textOf(line), file: textOf(file), line: line.number };
  }

  #deciding(bytes: Buffer, start: number, end: number, isFolder: boolean): IgnoreLine | undefined {
    const name = this.#nameStart;
    if (name + end - start >= this.#path.length)
      this.#path = Buffer.concat([this.#path], name + end - start + 1);
    const [path, levels] = [this.#path, this.#levels];
    let at = name;
    while (start < end) path[at++] = bytes[start++];
    if (isFolder) path[at++] = FOLDER_MARK;
    for (let i = 0; i < levels.length; i++) {
      const line = levels[i].list.deciding(path, levels[i].start, name, at, levels[i].slashes);
      this.#level = i;
      if (line) return line;
    }
    return undefined;
  }
}

// What the ignore files above one folder say about the names in it.
import { bytesOf, childOf, ascii, type RawPath } from '../../../files/raw-path.js';
import { textOf } from '../../path-text.js';
import type { Cause, NameList } from '../../rules/snapshot.js';
import { FILE_MARK, FOLDER_MARK, type IgnoreFile, type IgnoreLine } from './ignore-file.js';

const DOT = 0x2e;
const USUAL_NAME_BYTES = 256;

export interface PlacedList {
  readonly list: IgnoreFile;
  readonly file: RawPath;
  /** The folder that the file's patterns start from. */
  readonly base: RawPath;
}

interface Found {
  readonly line: IgnoreLine;
  readonly level: PlacedList;
}

export class IgnoredNames implements NameList {
  readonly #levels: readonly (PlacedList & { readonly start: number | undefined })[];
  /** The folder's path, and after it the name that is asked about. */
  #path: Buffer;
  readonly #nameStart: number;
  /** Where that name ends, and the line that decides about it as a folder. Callers often ask both ways. */
  #nameEnd = 0;
  #asFolder: Found | undefined;

  /** `lists`: the strongest first. */
  constructor(folder: RawPath, lists: readonly PlacedList[]) {
    const prefix = bytesOf(childOf(folder, ascii('')));
    this.#nameStart = prefix.length;
    this.#path = Buffer.concat([prefix], prefix.length + USUAL_NAME_BYTES);
    this.#levels = lists.map(({ list, file, base }) => {
      const start = base.length === 1 ? 1 : base.length + 1;
      const way = start < folder.length ? folder.slice(start).split('/') : [];
      return { list, file, base, start: list.hasPathsIn(way) ? start : undefined };
    });
  }

  has(bytes: Buffer, start: number, end: number, isFolder: boolean): boolean {
    const isDots = end - start <= 2 && bytes[start] === DOT && bytes[end - 1] === DOT;
    return !isDots && this.#deciding(bytes, start, end, isFolder)?.line.isException === false;
  }

  causeOf(name: Buffer, isFolder: boolean): Cause {
    const { line, level } = this.#deciding(name, 0, name.length, isFolder)!;
    const { list, file } = level;
    return { index: line.number - 1, pattern: list.textOf(line), file: textOf(file), line: line.number };
  }

  #deciding(bytes: Buffer, start: number, end: number, isFolder: boolean): Found | undefined {
    const nameEnd = this.#nameStart + end - start;
    if (nameEnd >= this.#path.length) this.#path = Buffer.concat([this.#path], nameEnd + 1);
    const path = this.#path;
    let isNew = nameEnd !== this.#nameEnd;
    for (let at = this.#nameStart; at < nameEnd; at++, start++) {
      isNew ||= path[at] !== bytes[start];
      path[at] = bytes[start];
    }
    if (isNew) {
      // The search may be stopped by a throw.
      this.#nameEnd = 0;
      this.#asFolder = this.#search(nameEnd, FOLDER_MARK);
      this.#nameEnd = nameEnd;
    }
    // A line that matches a file matches a folder of that name too.
    return isFolder || !this.#asFolder?.line.isForFolders ? this.#asFolder : this.#search(nameEnd, FILE_MARK);
  }

  #search(nameEnd: number, mark: number): Found | undefined {
    this.#path[nameEnd] = mark;
    for (const level of this.#levels) {
      const line = level.list.deciding(this.#path, level.start, this.#nameStart, nameEnd + 1);
      if (line) return { line, level };
    }
    return undefined;
  }
}

// The content of one of git's ignore files: the last line that matches decides.
import { SLASH } from '../../matcher/path.js';
import { PatternList } from '../../matcher/pattern-list.js';
import { MAX_RULES, MAX_SPEC_BYTES } from '../../matcher/spec.js';
import { itemsOf, literal, repeat, sequence } from '../../matcher/syntax.js';
import { decodeBytes } from '../../matcher/text.js';
import { lineAt, linesOf } from '../hidden-lines.js';
import { PATTERN_CACHE_BYTES, type ListFormat, type ParsedList } from '../list-files.js';
import { runInSlices } from '../slices.js';
import { FOLDER_MARK, parseGitPattern } from './pattern.js';

const [NUL, CR, SPACE, NOT, COMMENT, BACKSLASH] = Buffer.from('\0\r !#\\');
const BOM = Buffer.from('\ufeff');
const ONLY_FOLDER = literal(FOLDER_MARK, 'case-sensitive');
const FILE_OR_FOLDER = repeat(ONLY_FOLDER, 0, 1);

const parse = (bytes: Buffer): Promise<IgnoreFile> => runInSlices(IgnoreFile.parse(bytes));
export const GITIGNORE: ListFormat<IgnoreFile> = { name: '.gitignore', refusesLinks: true, parse };
export const EXCLUDES: ListFormat<IgnoreFile> = { name: 'git exclude', parse };

export interface IgnoreLine {
  /** From 1. */
  readonly number: number;
  readonly start: number;
  readonly isException: boolean;
}

/** Without the line end, and without spaces before it that no backslash keeps. */
function patternOn(line: Buffer): Buffer {
  let length = line.at(-1) === CR ? line.length - 1 : line.length;
  if (line.includes(NUL)) length = line.indexOf(NUL);
  let end = 0;
  for (let at = 0; at < length; at++) {
    if (line[at] === SPACE) continue;
    if (line[at] === BACKSLASH) at++;
    end = Math.min(length, at + 1);
  }
  return line.subarray(0, end);
}

/** Some of a file's lines, the last first. */
class Lines {
  readonly patterns = new PatternList({ cacheBytes: PATTERN_CACHE_BYTES / 2, byteWise: true });
  readonly lines: IgnoreLine[] = [];

  matching(bytes: Buffer, start: number, end: number): IgnoreLine | undefined {
    const index = this.patterns.firstMatch(bytes, start, end);
    return index < 0 ? undefined : this.lines[index];
  }
}

export class IgnoreFile implements ParsedList {
  flaw: string | undefined;
  readonly #text: Buffer;
  #forNames: Lines | undefined;
  #forPaths: Lines | undefined;
  #mostSlashes = -1;

  private constructor(text: Buffer) {
    this.#text = text;
  }

  static *parse(bytes: Buffer): Generator<void, IgnoreFile> {
    const text = bytes.subarray(BOM.equals(bytes.subarray(0, BOM.length)) ? BOM.length : 0);
    const file = new IgnoreFile(text);
    const lines: IgnoreLine[] = [];
    let patternBytes = 0;
    for (const { number, start, line } of linesOf(text)) {
      yield;
      if (line.length === 0 || line[0] === COMMENT) continue;
      patternBytes += line.length;
      if (lines.length === MAX_RULES || patternBytes > MAX_SPEC_BYTES) {
        file.flaw = `is past the limits of a spec, and counts only up to line ${number - 1}`;
        break;
      }
      lines.push({ number, start, isException: line[0] === NOT });
    }
    for (const line of lines.reverse()) {
      file.#add(line);
      yield;
    }
    return file;
  }

  get bytes(): number {
    const of = (some: Lines | undefined): number => (some ? some.patterns.bytes + 56 * some.lines.length : 0);
    return of(this.#forNames) + of(this.#forPaths);
  }

  /**
   * The line that decides about a path from this file's folder, which has so many `slashes`, and whose last
   * name starts at `name`. A folder's path ends in `FOLDER_MARK`.
   */
  deciding(bytes: Buffer, start: number, name: number, end: number, slashes: number): IgnoreLine | undefined {
    const byName = this.#forNames?.matching(bytes, name, end);
    const byPath = slashes <= this.#mostSlashes ? this.#forPaths!.matching(bytes, start, end) : undefined;
    return byName && byPath && byPath.number > byName.number ? byPath : (byName ?? byPath);
  }

  textOf(line: IgnoreLine): string {
    return decodeBytes(patternOn(lineAt(this.#text, line.start)));
  }

  #add(line: IgnoreLine): void {
    let pattern = patternOn(lineAt(this.#text, line.start)).subarray(line.isException ? 1 : 0);
    const isForFolders = pattern.at(-1) === SLASH;
    if (isForFolders) pattern = pattern.subarray(0, -1);
    const isPath = pattern.includes(SLASH);
    if (pattern[0] === SLASH) pattern = pattern.subarray(1);
    if (pattern.length === 0) return;

    const { tree, mostSlashes } = parseGitPattern(pattern, isPath);
    const some = isPath ? (this.#forPaths ??= new Lines()) : (this.#forNames ??= new Lines());
    some.patterns.add(sequence([...itemsOf(tree), isForFolders ? ONLY_FOLDER : FILE_OR_FOLDER]));
    some.lines.push(line);
    if (isPath) this.#mostSlashes = Math.max(this.#mostSlashes, mostSlashes);
  }
}

// The content of one of git's ignore files: the last line that matches decides.
import { rawOf, type RawPath } from '../../../files/raw-path.js';
import { MAX_FILE_BYTES } from '../../../files/read-file.js';
import { SLASH } from '../../../matcher/path.js';
import { PatternList } from '../../../matcher/rules/pattern-list.js';
import { ANY_CHARACTER, itemsOf, literal, sequence } from '../../../matcher/syntax/tree.js';
import { decodeBytes } from '../../../matcher/unicode/text.js';
import { lineAt, linesOf } from '../dot-hidden/hidden-lines.js';
import { Allowance, LONGEST_PATTERN } from '../allowance.js';
import {
  MAX_LINES,
  PATTERN_CACHE_BYTES,
  tooManyLines,
  type ListFormat,
  type ParsedList,
} from '../list-files.js';
import { runInSlices } from '../../time-slicing/in-slices.js';
import { parseGitPattern, type GitPattern } from './pattern.js';

const [NUL, CR, SPACE, NOT, COMMENT, BACKSLASH] = Buffer.from('\0\r !#\\');
const BOM = Buffer.from('\ufeff');
const IN_ANY_FOLDER = Buffer.from('**/');
/** One of these two marks follows the path in the text that is matched. */
export const FOLDER_MARK = SLASH;
export const FILE_MARK = NUL;
const ONLY_FOLDER = literal(FOLDER_MARK, 'case-sensitive');

const parse = (bytes: Buffer): Promise<IgnoreFile> => runInSlices(IgnoreFile.parse(bytes));
export const GITIGNORE: ListFormat<IgnoreFile> = { name: '.gitignore', refusesLinks: true, parse };
export const EXCLUDES: ListFormat<IgnoreFile> = { name: 'git exclude', parse };

export interface IgnoreLine {
  /** From 1. */
  readonly number: number;
  readonly start: number;
  readonly isException: boolean;
  readonly isForFolders: boolean;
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

interface Pattern extends GitPattern {
  readonly line: IgnoreLine;
  /** Without the marks at its ends. */
  readonly bytes: Buffer;
  readonly isPath: boolean;
}

function patternOf(text: Buffer, number: number, start: number): Pattern {
  const isException = text[0] === NOT;
  let bytes = patternOn(text).subarray(isException ? 1 : 0);
  const isForFolders = bytes.at(-1) === SLASH;
  if (isForFolders) bytes = bytes.subarray(0, -1);
  if (bytes.lastIndexOf(SLASH) === 2 && IN_ANY_FOLDER.equals(bytes.subarray(0, 3))) bytes = bytes.subarray(3);
  const isPath = bytes.includes(SLASH);
  if (bytes[0] === SLASH) bytes = bytes.subarray(1);
  return {
    line: { number, start, isException, isForFolders },
    bytes,
    isPath,
    ...parseGitPattern(bytes, isPath),
  };
}

/** Some of a file's lines, the last first. */
class Lines {
  readonly patterns = new PatternList({ cacheBytes: PATTERN_CACHE_BYTES, byteWise: true });
  readonly lines: IgnoreLine[] = [];

  matching(bytes: Buffer, start: number, end: number): IgnoreLine | undefined {
    const index = this.patterns.firstMatch(bytes, start, end);
    return index < 0 ? undefined : this.lines[index];
  }
}

export class IgnoreFile implements ParsedList {
  flaw: string | undefined;
  /** The share of its limits that the file takes, and its share of the limit on work alone. Each is from 0 to 1. */
  load = 0;
  work = 0;
  /** The file ignores everything, as tools arrange in a folder of theirs, such as a virtual environment. */
  isOnlyStar = false;
  readonly #text: Buffer;
  #forNames: Lines | undefined;
  #forPaths: Lines | undefined;
  #mostSlashes = -1;
  /** The names that the patterns for paths start with, unless one starts with a wildcard. */
  #firstNames: Set<RawPath> | undefined = new Set();

  private constructor(text: Buffer) {
    this.#text = text;
  }

  static *parse(bytes: Buffer): Generator<void, IgnoreFile> {
    const text = bytes.subarray(BOM.equals(bytes.subarray(0, BOM.length)) ? BOM.length : 0);
    const file = new IgnoreFile(text);
    const allowance = new Allowance();
    const patterns: Pattern[] = [];
    for (const { number, start, line } of linesOf(text)) {
      if (number % 64 === 0) yield;
      if (number > MAX_LINES) {
        file.flaw = tooManyLines(MAX_LINES);
        break;
      }
      file.load = number / MAX_LINES;
      if (line.length === 0 || line[0] === COMMENT) continue;
      const pattern = line.length > LONGEST_PATTERN ? undefined : patternOf(line, number, start);
      if (!pattern || !allowance.takes(pattern.tree, line.length)) {
        file.flaw = `is past the limits of a spec, and counts only up to line ${number - 1}`;
        break;
      }
      if (pattern.bytes.length > 0) patterns.push(pattern);
      yield;
    }
    file.load = Math.min(1, Math.max(file.load, allowance.load, bytes.length / MAX_FILE_BYTES));
    file.work = Math.min(1, allowance.work);
    file.isOnlyStar =
      !file.flaw && patterns.length > 0 && patterns.every(({ line }) => file.textOf(line) === '*');
    for (const pattern of patterns.reverse()) {
      yield* file.#add(pattern);
      yield;
    }
    for (const some of [file.#forNames, file.#forPaths]) if (some) yield* some.patterns.prepare();
    return file;
  }

  get bytes(): number {
    const of = (some: Lines | undefined): number => (some ? some.patterns.bytes + 64 * some.lines.length : 0);
    return of(this.#forNames) + of(this.#forPaths) + 64 * (this.#firstNames?.size ?? 0);
  }

  /** Whether a pattern for paths may match in a folder, given as the names on the way from this file's. */
  hasPathsIn(way: readonly RawPath[]): boolean {
    return way.length <= this.#mostSlashes && (way.length === 0 || this.#firstNames?.has(way[0]) !== false);
  }

  /**
   * The line that decides about a name, which stands from `name` to `end` with its mark. Its path from this
   * file's folder stands from `start`, which is left out unless `hasPathsIn` its folder.
   */
  deciding(bytes: Buffer, start: number | undefined, name: number, end: number): IgnoreLine | undefined {
    const byName = this.#forNames?.matching(bytes, name, end);
    const byPath = start === undefined ? undefined : this.#forPaths!.matching(bytes, start, end);
    return byName && byPath && byPath.number > byName.number ? byPath : (byName ?? byPath);
  }

  textOf(line: IgnoreLine): string {
    return decodeBytes(patternOn(lineAt(this.#text, line.start)));
  }

  *#add({ line, bytes, tree, isPath, mostSlashes }: Pattern): Generator<void, void> {
    const some = isPath ? (this.#forPaths ??= new Lines()) : (this.#forNames ??= new Lines());
    yield* some.patterns.adding(
      sequence([...itemsOf(tree), line.isForFolders ? ONLY_FOLDER : ANY_CHARACTER]),
    );
    some.lines.push(line);
    if (!isPath) return;
    this.#mostSlashes = Math.max(this.#mostSlashes, mostSlashes);
    if (mostSlashes === 0) return;
    const [firstName] = rawOf(bytes).split('/');
    if (firstName.search(/[*?[\\]/) >= 0) this.#firstNames = undefined;
    else this.#firstNames?.add(firstName);
  }
}

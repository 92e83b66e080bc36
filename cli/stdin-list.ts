// A list of paths on stdin, as programs and people write one.
import { Option } from 'commander';
import { checkPathLength } from '../bus/paths.js';
import { ascii, rawOf, type RawPath } from '../files/raw-path.js';
import type { Terminator } from './options.js';
import { complain } from './output.js';
import { isOnDisk } from '../editing/paths/paths.js';

export interface ParentsOption {
  readonly parents?: boolean;
}

export const parentsOption = (): Option =>
  new Option('--parents', 'a path is also hidden if a folder in it, as given, is');

export interface PathGroup {
  /** As they came, without the terminator. */
  readonly lines: readonly RawPath[];
  /** What each line names. */
  readonly paths: readonly RawPath[];
  /** Only the very last line can lack its terminator. */
  readonly terminated: boolean;
}

const BOM = rawOf(Buffer.from('\ufeff'));
/** So many lines that all end in CR are no chance. */
const SURELY_CRLF = 16;

/** Throws for a list that would be misjudged from its first line on. */
function checkForm(start: RawPath): void {
  const isWide = start.search(/^(?:\xff\xfe|\xfe\xff|\0\0\xfe\xff)|\0\n|\n\0.\0|^[^\n]*\n\0$/) >= 0;
  if (isWide && start.includes('\0')) {
    const bits = start.includes(ascii('\0').concat('\0', '\0')) ? 32 : 16;
    const isMarked = start.search(/^(?:\0\0)?[\xfe\xff]{2}/) >= 0;
    const isBig = start.indexOf('\n') % 2 === 1;
    const encoding = `UTF-${bits}${isMarked ? '' : isBig ? 'BE' : 'LE'}`;
    throw new Error(`the list on stdin is in ${encoding}. Pipe it through: iconv -f ${encoding} -t UTF-8`);
  }
  if (start.search(/^[^\n]*\0/) >= 0)
    throw new Error('the paths on stdin end in NULs, not in newlines. Add -z.');
}

function checkLineEnds(unterminated: RawPath): void {
  if (unterminated.search(/\r[^\r]/) >= 0 && !isOnDisk(unterminated))
    throw new Error("the lines on stdin end in CR alone. Pipe them through: tr '\\r' '\\n'");
}

/** A name can end in CR, as macOS's `Icon` does. Where the list leaves that open, the disk decides. */
function cleaned(lines: readonly RawPath[]): RawPath[] {
  const isCrlf = lines.length >= SURELY_CRLF && lines.every((line) => line.endsWith('\r'));
  return lines.map((line) => {
    const path = line.startsWith(BOM) && !isOnDisk(line) ? line.slice(BOM.length) : line;
    return path.endsWith('\r') && (isCrlf || !isOnDisk(path)) ? path.replace(/(?<!\r)\r+$/, '') : path;
  });
}

/** The paths on stdin, in the groups that they arrive in. With NULs between them, every byte counts. */
async function* readPaths(terminator: Terminator): AsyncGenerator<PathGroup> {
  const isText = terminator === '\n';
  let rest = ascii('');
  let isFirst = true;
  let hasWarned = false;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    const text = rest.concat(rawOf(chunk));
    if (isText && isFirst) checkForm(text);
    if (isText && !hasWarned && (hasWarned = chunk.includes(0)))
      complain('a line on stdin has a NUL in it, which no path has. If NULs separate the paths, add -z.');
    const lines = text.split(terminator);
    rest = lines.pop()!;
    const isClean = !isText || !(text.includes('\r') || text.includes(BOM));
    if (lines.length > 0) yield { lines, paths: isClean ? lines : cleaned(lines), terminated: true };
    isFirst &&= lines.length === 0;
    if (isText && isFirst && rest.length > 4096) checkLineEnds(rest);
    checkPathLength(rest.length);
  }
  if (isText && isFirst) checkLineEnds(rest);
  if (rest.length > 0) yield { lines: [rest], paths: isText ? cleaned([rest]) : [rest], terminated: false };
}

/** Answers the groups on stdin in their order. The next is read and asked about while the daemon works on one. */
export async function answerStdin(
  terminator: Terminator,
  ask: (paths: readonly RawPath[]) => Promise<Buffer>,
  print: (group: PathGroup, hidden: Buffer) => Promise<void>,
): Promise<void> {
  let printed = Promise.resolve();
  try {
    for await (const group of readPaths(terminator)) {
      const before = printed;
      printed = Promise.all([ask(group.paths), before]).then(([hidden]) => print(group, hidden));
      // A failure must not wait for more input.
      printed.catch(() => process.stdin.destroy());
      await before;
    }
  } finally {
    await printed;
  }
}

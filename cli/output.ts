// Results on stdout, messages on stderr. A name goes into a pipe byte for byte, and to a terminal escaped.
import { once } from 'node:events';
import { isatty } from 'node:tty';
import { bytesOf, joinRaw, type RawPath } from '../files/raw-path.js';
import { printable } from '../matcher/unicode/text.js';
import { shown } from '../policy/path-text.js';
import type { Terminator } from './options.js';

export const onTerminal = isatty(1);
const inColour = onTerminal && !process.env.NO_COLOR && process.env.TERM !== 'dumb';

const style = (code: number) => (text: string) => (inColour ? `\x1b[${code}m${text}\x1b[0m` : text);
export const [bold, dim, red, green] = [1, 2, 31, 32].map(style);

export const printableLines = (text: string): string => text.split('\n').map(printable).join('\n');

export function complain(message: string): void {
  process.stderr.write(`tde-hidden: ${printableLines(message)}\n`);
}

/** Waits while the reader is behind, which keeps a stream's memory constant. */
export async function write(data: string | Buffer): Promise<void> {
  if (data.length > 0 && !process.stdout.write(data)) await once(process.stdout, 'drain');
}

export const printLines = (lines: readonly string[]): Promise<void> =>
  write(lines.map((line) => `${line}\n`).join(''));

/** JSON leaves some control characters as they are; a terminal would obey them. */
export function toJson(value: unknown): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[\p{Cc}\p{Bidi_Control}]/gu, escape);
}

/** Prints `value` as JSON if that was asked for, and else the lines. */
export function report(
  options: { json?: boolean },
  value: unknown,
  lines: () => readonly string[],
): Promise<void> {
  return printLines(options.json ? [toJson(value)] : lines());
}

/** Each path followed by `terminator`; the last by `lastTerminator`. */
export function printPaths(
  paths: readonly RawPath[],
  terminator: Terminator,
  lastTerminator: Terminator | '' = terminator,
): Promise<void> {
  if (paths.length === 0) return Promise.resolve();
  if (onTerminal) return write(paths.map(shown).join(terminator) + lastTerminator);
  return write(bytesOf(joinRaw(paths, terminator).concat(lastTerminator)));
}

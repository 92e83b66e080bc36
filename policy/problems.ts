import type { Problem } from '../config/keys.js';
import type { LogLevel } from '../config/settings.js';
import { printable } from '../matcher/unicode/text.js';

export type Log = Readonly<Record<LogLevel, (message: string) => unknown>>;

/** `FILE:LINE`, or `FILE`. */
export const placeOf = ({ file, line }: { file: string; line?: number }): string =>
  printable(file) + (line === undefined ? '' : `:${line}`);

export const describeProblem = (problem: Problem): string =>
  `${placeOf(problem)}: ${printable(problem.message)}`;

/** What is to be said about a folder's lists. A note is about a list that is left unread by design, not for a flaw. */
export interface Remark {
  readonly text: string;
  readonly isNote?: boolean;
}

/** `inspectFolder` sends one remark a line, and marks a note with this. */
const NOTE_MARK = 'note: ';

export const encodeRemarks = (remarks: readonly Remark[]): string =>
  remarks.map(({ text, isNote }) => (isNote ? NOTE_MARK : '') + printable(text)).join('\n');

export const decodeRemarks = (report: string): Remark[] =>
  (report === '' ? [] : report.split('\n')).map((line) =>
    line.startsWith(NOTE_MARK) ? { text: line.slice(NOTE_MARK.length), isNote: true } : { text: line },
  );

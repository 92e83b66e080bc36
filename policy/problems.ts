import type { Problem } from '../config/keys.js';
import type { LogLevel } from '../config/settings.js';
import { printable } from '../matcher/unicode/text.js';

export type Log = Readonly<Record<LogLevel, (message: string) => unknown>>;

/** `FILE:LINE`, or `FILE`. */
export const placeOf = ({ file, line }: { file: string; line?: number }): string =>
  printable(file) + (line === undefined ? '' : `:${line}`);

export const describeProblem = (problem: Problem): string =>
  `${placeOf(problem)}: ${printable(problem.message)}`;

/** Starts a line about a list that is left unread by design, and not for a flaw. */
export const NOTE = 'note: ';

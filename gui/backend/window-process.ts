// Runs the window of gui/, and answers it through its standard input and output.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Problem, Reply } from '../protocol.js';
import { findProgram } from '../../install/desktop.js';
import { WINDOW_PACKAGES, canRunWindow, hasDisplay } from '../../install/window-needs.js';
import { packageFile } from '../../program/package-info.js';

/** As gui/main.ts has it. */
const NO_DISPLAY_STATUS = 3;

const INTERIM_PAUSE_MS = 200;

/** What an answer gets as `this`. */
export interface Asking<Result> {
  /** Aborts when the window closes. */
  readonly signal: AbortSignal;
  /** Sends the result so far, unless one was sent a moment ago. */
  readonly tell: (result: () => Result) => void;
}

export type Answers<Requests> = {
  readonly [R in keyof Requests]: Requests[R] extends (...args: infer Args) => infer Result
    ? (this: Asking<Result>, ...args: Args) => Promise<Result>
    : never;
};

export interface Server {
  readonly answers: object;
  problemOf(error: unknown): Problem;
}

/** The window cannot be shown on this machine, or in this session. */
export class NoWindowError extends Error {}

/**
 * Resolves when the window is closed. `serve` is called once the window has been started, so that both get ready at
 * the same time. It gets a function that tells the window to read its state again.
 */
export async function runWindow(
  args: readonly string[],
  serve?: (onChange: () => void) => Promise<Server>,
): Promise<void> {
  const missing = [
    ...(findProgram('gjs', process.env) ? [] : [WINDOW_PACKAGES]),
    ...(hasDisplay() ? [] : ['a display: neither DISPLAY nor WAYLAND_DISPLAY is set']),
  ];
  if (missing.length > 0) throw new NoWindowError(`the window needs ${missing.join(', and ')}.`);
  const child = spawn('gjs', ['-m', packageFile('dist/gui/main.js'), ...args], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const ended = once(child, 'close') as Promise<[number | null]>;
  const send = (reply: Reply): void => void child.stdin.write(`${JSON.stringify(reply)}\n`);
  child.stdin.on('error', () => {});

  const serving = serve?.(() => send({}));
  serving?.catch(() => child.kill());
  const closed = new AbortController();
  const pending: Promise<unknown>[] = [];
  const answer = async (line: string): Promise<void> => {
    const [id, name, ...values] = JSON.parse(line) as [number, string, ...unknown[]];
    const server = await serving!;
    const method = (server.answers as Record<string, (...args: unknown[]) => Promise<unknown>>)[name];
    let nextAt = performance.now() + INTERIM_PAUSE_MS;
    const tell = (result: () => unknown): void => {
      if (performance.now() < nextAt) return;
      nextAt = performance.now() + INTERIM_PAUSE_MS;
      send({ id, result: result(), isInterim: true });
    };
    await method
      .apply(
        { signal: closed.signal, tell },
        values.map((value) => value ?? undefined),
      )
      .then(
        (result) => send({ id, result }),
        (error: unknown) => send({ id, problem: server.problemOf(error) }),
      );
  };
  // A library may print a line of its own there.
  createInterface({ input: child.stdout }).on(
    'line',
    (line) => void (/^\[\d+,"/.test(line) && pending.push(answer(line).catch(() => {}))),
  );

  const [status] = await ended;
  closed.abort();
  await Promise.all([serving, ...pending]);
  if (status === NO_DISPLAY_STATUS) throw new NoWindowError('the window cannot open the display.');
  if (status !== 0)
    throw canRunWindow()
      ? new Error('the window has failed.')
      : new NoWindowError(`the window needs ${WINDOW_PACKAGES}.`);
}

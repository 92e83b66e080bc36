// The way to the command that has started this window: requests go to standard output, and replies come on standard input.
import Gio from 'gi://Gio';
import GLib from 'gi://GLib';
import System from 'system';
import type { Changed, LikeRequests, MoveRequests, Problem, Reply, Requests } from './protocol.js';

type AnyRequests = Requests & LikeRequests & MoveRequests;
type Result<R extends keyof AnyRequests> = ReturnType<AnyRequests[R]>;

/** Waits for a request, and then says `done` with a way to undo it, or says what went wrong. */
export type Changer = (request: Promise<Changed | void>, done: string) => Promise<void>;

export class Failure extends Error {
  constructor(readonly problem: Problem) {
    super(problem.kind);
  }
}

type UnixInput = new (properties: { fd: number }) => Gio.InputStream;

/** GLib 2.80 has moved this class to a library of its own, and warns of the old name. */
function unixInputStream(): UnixInput {
  if (GLib.MINOR_VERSION < 80) return (Gio as unknown as { UnixInputStream: UnixInput }).UnixInputStream;
  return (imports.gi as unknown as { GioUnix: { InputStream: UnixInput } }).GioUnix.InputStream;
}

const waiting = new Map<number, (reply: Reply) => void>();
const listeners: (() => void)[] = [];
let requests = 0;

/** Rejects with a `Failure`. */
export const ask = <R extends keyof AnyRequests>(
  name: R,
  ...args: Parameters<AnyRequests[R]>
): Promise<Result<R>> => askAndFollow(() => {}, name, ...args);

/** As `ask`, and `onInterim` gets the results so far. */
export function askAndFollow<R extends keyof AnyRequests>(
  onInterim: (result: Result<R>) => void,
  name: R,
  ...args: Parameters<AnyRequests[R]>
): Promise<Result<R>> {
  return new Promise((resolve, reject) => {
    waiting.set(++requests, ({ result, isInterim, problem }) =>
      problem ? reject(new Failure(problem)) : (isInterim ? onInterim : resolve)(result as Result<R>),
    );
    // In ASCII, so that the locale cannot change it.
    print(
      JSON.stringify([requests, name, ...args]).replace(
        /[^ -~]/g,
        (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
      ),
    );
  });
}

/** Calls back when somebody may have changed the rules or a folder's list. */
export const onChange = (listener: () => void): void => void listeners.push(listener);

/** The window ends with the command, as it can do nothing alone. */
export function listen(): void {
  const stream = new (unixInputStream())({ fd: 0 });
  const input = new Gio.DataInputStream({ base_stream: stream, buffer_size: 1 << 16 });
  const readNext = (): void =>
    input.read_line_async(GLib.PRIORITY_DEFAULT, null, (_, result) => {
      const [line] = input.read_line_finish_utf8(result);
      if (line === null) return System.exit(0);
      const reply = JSON.parse(line) as Reply;
      if (reply.id === undefined) listeners.forEach((listener) => listener());
      else waiting.get(reply.id)?.(reply);
      if (!reply.isInterim) waiting.delete(reply.id ?? 0);
      readNext();
    });
  readNext();
}

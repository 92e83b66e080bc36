// A line on the terminal for work that takes over a second, and Ctrl-C as a request to stop.
import { isatty } from 'node:tty';

const QUIET_MS = 1000;
const PAUSE_MS = 200;

/** `work` calls `show` as often as it likes. The first Ctrl-C aborts `signal`, and a second ends the command. */
export async function withProgress<T>(
  work: (show: (text: () => string) => void, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const stopper = new AbortController();
  const stop = (): void => stopper.abort();
  const draw = (line: string): void =>
    void process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
  let nextAt = isatty(2) ? performance.now() + QUIET_MS : Infinity;
  let isDrawn = false;
  const show = (text: () => string): void => {
    if (performance.now() < nextAt) return;
    nextAt = performance.now() + PAUSE_MS;
    isDrawn = true;
    draw(text());
  };
  process.once('SIGINT', stop);
  try {
    return await work(show, stopper.signal);
  } finally {
    process.off('SIGINT', stop);
    if (isDrawn) draw('');
  }
}

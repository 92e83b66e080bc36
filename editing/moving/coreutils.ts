// Runs mv, cp and their kind, which know links, modes, times, attributes and other file systems.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { bytesOf, joinRaw, type RawPath } from '../../files/raw-path.js';
import { decodeBytes } from '../../matcher/unicode/text.js';

/** xargs takes 128 KiB for one command. */
const MAX_BYTES = 100_000;

/**
 * Node can pass only UTF-8 as an argument, so the paths go through xargs. No shell sees them. `first` comes before the
 * paths in each run. Rejects with what the program complained of.
 */
export async function runOnPaths(
  words: readonly string[],
  paths: readonly RawPath[],
  first?: RawPath,
  signal?: AbortSignal,
): Promise<void> {
  for (let from = 0, to = 0; from < paths.length; from = to) {
    for (let bytes = 0; to < paths.length && bytes < MAX_BYTES; to++) bytes += paths[to].length + 1;
    signal?.throwIfAborted();
    // In a process group of its own, so that stopping xargs stops the program too.
    const child = spawn('xargs', ['-0', '-x', ...words], {
      stdio: ['pipe', 'ignore', 'pipe'],
      detached: signal !== undefined,
    });
    const stop = (): void => void (child.exitCode === null && process.kill(-child.pid!, 'SIGKILL'));
    signal?.addEventListener('abort', stop);
    child.stdin
      .on('error', () => {})
      .end(bytesOf(joinRaw([...(first ? [first] : []), ...paths.slice(from, to)], '\0')));
    const [complaint] = await Promise.all([buffer(child.stderr), once(child, 'close')]).finally(() =>
      signal?.removeEventListener('abort', stop),
    );
    signal?.throwIfAborted();
    if (child.exitCode !== 0)
      throw new Error(decodeBytes(complaint).split('\n')[0] || `${words[0]} has failed`);
  }
}

// An X server of our own, for the tests and the benchmarks.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Resolves once it takes clients. */
export async function startDisplay(): Promise<{ display: string; stop: () => void }> {
  const server = spawn(
    'Xvfb',
    ['-displayfd', '1', '-nolisten', 'tcp', '-noreset', '-screen', '0', '1000x700x24'],
    {
      stdio: ['ignore', 'pipe', 'ignore'],
    },
  );
  const died = once(server, 'close').then(() => Promise.reject(new Error('Xvfb did not start')));
  const [number] = (await Promise.race([once(server.stdout, 'data'), died])) as [Buffer];
  return { display: `:${number.toString().trim()}`, stop: () => void server.kill() };
}

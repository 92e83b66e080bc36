import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 500;
const RETRY_MS = 5;

/** Node 18 has this method, though its types do not. */
const activeResources = (): string[] =>
  (process as unknown as { getActiveResourcesInfo(): string[] }).getActiveResourcesInfo();

/** `process.exit` waits for the I/O threads, and a dead mount never lets go of one. Only a signal ends that. */
export async function exit(status: number): Promise<never> {
  const giveUpAt = performance.now() + PATIENCE_MS;
  while (activeResources().some((name) => name.startsWith('FSReq'))) {
    if (performance.now() > giveUpAt) process.removeAllListeners('SIGTERM').kill(process.pid, 'SIGTERM');
    await sleep(RETRY_MS);
  }
  process.exit(status);
}

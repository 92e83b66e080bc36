// TDE's lock on a configuration file: FILE.lock, holding a process ID, a program name and a host name.
import type { Stats } from 'node:fs';
import { link, lstat, rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, isMissing, readSmallFile } from './read-file.js';

const STALE_AFTER_MS = 30_000;
const RETRY_MS = 15;

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

let temporaries = 0;

export const TEMPORARY_NAME = /\.tde-hidden-(\d+)-\d+$/;
export const temporaryFor = (path: string): string => `${path}.tde-hidden-${process.pid}-${++temporaries}`;

/** Runs `work` under the lock for `path`. Throws if it is still another's at `deadline`. */
export async function withLock<T>(path: string, deadline: number, work: () => Promise<T>): Promise<T> {
  const lock = `${path}.lock`;
  while (!(await tryToTake(lock))) {
    const holder = await liveHolder(lock);
    if (Date.now() >= deadline)
      throw new Error(`${holder ?? 'another program'} holds ${lock}; try again later`);
    if (holder) await sleep(RETRY_MS);
  }
  const ours = await lstat(lock);
  try {
    return await work();
  } finally {
    await removeIfSame(lock, ours);
  }
}

async function tryToTake(lock: string): Promise<boolean> {
  const content = `${process.pid}\ntde-hiddend\n${hostname()}\n`;
  const temporary = temporaryFor(lock);
  try {
    await writeFile(temporary, content, { mode: 0o644 });
    await link(temporary, lock).catch((error: unknown) => {
      const noHardLinks = ['EPERM', 'ENOTSUP', 'ENOSYS'].includes(codeOf(error) ?? '');
      if (!noHardLinks) throw error;
      return writeFile(lock, content, { flag: 'wx', mode: 0o644 });
    });
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  } finally {
    await rm(temporary, { force: true });
  }
}

/** Who holds the lock. A stale one is removed, and has no holder. */
async function liveHolder(lock: string): Promise<string | undefined> {
  const stats = await statOrNothing(lock);
  if (!stats) return undefined;
  const [pid, program, host] = (await readSmallFile(lock)).bytes?.toString().split('\n') ?? [];
  const isKnown = /^[1-9]\d{0,8}$/.test(pid ?? '');
  const isDead = isKnown && host === hostname() && !isRunning(Number(pid));
  // A time far in the future is a clock that was set back since.
  if (!isDead && Math.abs(Date.now() - stats.mtimeMs) < STALE_AFTER_MS) {
    return isKnown ? `${program} (process ${pid})` : 'another program';
  }
  await removeIfSame(lock, stats);
  return undefined;
}

/** Another writer may have broken this lock and taken a new one meanwhile. */
async function removeIfSame(lock: string, expected: Stats): Promise<void> {
  const stats = await statOrNothing(lock);
  if (stats?.ino === expected.ino && stats.mtimeMs === expected.mtimeMs) await rm(lock, { force: true });
}

function statOrNothing(path: string): Promise<Stats | undefined> {
  return lstat(path).catch((error: unknown) => {
    if (isMissing(error)) return undefined;
    throw error;
  });
}

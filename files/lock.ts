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

/** Runs `work` under the lock for `path`. Throws if another program still holds the lock at `deadline`. */
export async function withLock<T>(path: string, deadline: number, work: () => Promise<T>): Promise<T> {
  const lock = `${path}.lock`;
  for (let attempt; (attempt = await tryToTake(lock)) !== 'taken';) {
    const holder = await liveHolder(lock, attempt.now);
    // In a folder that is closed to us, the most we can do is to wait for others.
    if (!holder && attempt.now === undefined) return work();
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

/** `now` is the time by the clock of the lock's file system, if we may make a file there. */
async function tryToTake(lock: string): Promise<'taken' | { now?: number }> {
  const content = `${process.pid}\ntde-hiddend\n${hostname()}\n`;
  const temporary = temporaryFor(lock);
  try {
    await writeFile(temporary, content, { mode: 0o644 });
    await link(temporary, lock).catch((error: unknown) => {
      const noHardLinks = ['EPERM', 'ENOTSUP', 'ENOSYS'].includes(codeOf(error) ?? '');
      if (!noHardLinks) throw error;
      return writeFile(lock, content, { flag: 'wx', mode: 0o644 });
    });
    return 'taken';
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return { now: (await lstat(temporary)).ctimeMs };
    if (codeOf(error) === 'EACCES') return {};
    throw error;
  } finally {
    await rm(temporary, { force: true });
  }
}

/**
 * Who holds the lock. A stale lock is removed, and has no holder.
 *
 * TDE breaks a lock that it has seen unchanged for 30 s. One run of the command does not wait that long, so
 * the file system is asked too: no program can set a ctime, and `now` is from the same clock.
 */
async function liveHolder(lock: string, now: number | undefined): Promise<string | undefined> {
  const stats = await statOrNothing(lock);
  if (!stats) return undefined;
  const [pid, program, host] = (await readSmallFile(lock)).bytes?.toString().split('\n') ?? [];
  const isKnown = /^[1-9]\d{0,8}$/.test(pid ?? '');
  const isDead = isKnown && host === hostname() && !isRunning(Number(pid));
  // A time far in the future is a clock that was set back since.
  const age = now === undefined ? 0 : Math.abs(now - stats.ctimeMs);
  const isOld = Math.max(age, seenFor(lock, stats)) >= STALE_AFTER_MS;
  if (!isDead && !isOld) return isKnown ? `${program} (process ${pid})` : 'another program';
  if (now !== undefined) await removeIfSame(lock, stats);
  return undefined;
}

let lastSeen = { state: '', since: 0 };

/** How long this process has seen the lock unchanged, over any number of saves. */
function seenFor(lock: string, { ino, mtimeMs, ctimeMs }: Stats): number {
  const state = `${ino} ${mtimeMs} ${ctimeMs} ${lock}`;
  if (state !== lastSeen.state) lastSeen = { state, since: performance.now() };
  return performance.now() - lastSeen.since;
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

// Users and groups, from the system's name service: they may be in LDAP, and not in any file here.
import { statSync } from 'node:fs';
import { userInfo, type UserInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { builtIn } from '../files/built-in.js';

const TIMEOUT_MS = 3000;
const GETENT = { encoding: 'utf8', timeout: TIMEOUT_MS, killSignal: 'SIGKILL', maxBuffer: 64 << 20 } as const;
/** getent's status when some key is unknown. */
const NOT_FOUND = 2;
/** After this long, a look-up that failed is worth trying again. */
export const LOOKUP_RETRY_MS = 10_000;

/** Loaded on demand, as few setups need it and every start would pay. */
const processes = () => builtIn('child_process');

let known: UserInfo<string> | undefined;

/** None if our user ID has no name. */
export function thisUser(): UserInfo<string> | undefined {
  try {
    return (known ??= userInfo());
  } catch {
    return undefined;
  }
}

/** This blocks, so it is for the start of a program. */
export function homeOf(name: string): string | undefined {
  if (name === thisUser()?.username) return thisUser()?.homedir;
  const { stdout } = processes().spawnSync('getent', ['--', 'passwd', name], GETENT);
  const [found, , , , , home] = (stdout ?? '').split(':');
  return isAnswerTo(name, found) ? home || undefined : undefined;
}

/** A name service may answer under another spelling. But getent takes a number for an ID, which TDE does not. */
const isAnswerTo = (name: string, found: string): boolean => found === name || !/^\s*[+-]?\d+$/.test(name);

/** Throws if we are root, and the path lies in another user's home: `home`, or the one that its owner has. */
export function refuseOthersHome(path: string, home: string): void {
  if (process.getuid!() !== 0) return;
  const ownerOf = (folder: string): number => {
    try {
      return statSync(folder).uid;
    } catch {
      return ownerOf(dirname(folder));
    }
  };
  const holds = (folder = ''): boolean => folder.length > 1 && `${path}/`.startsWith(join(folder, '/'));
  const owner = ownerOf(dirname(path));
  const ownersHome = (): string =>
    (processes().spawnSync('getent', ['passwd', String(owner)], GETENT).stdout ?? '').split(':')[5];
  if ((holds(home) && ownerOf(home) !== 0) || (owner !== 0 && holds(ownersHome())))
    throw new Error(`${path} is in another user's home, where root leaves no files. Run this without sudo.`);
}

function getGroups(names: readonly string[]): Promise<Map<string, number>> {
  return new Promise((resolve, reject) =>
    processes().execFile('getent', ['--', 'group', ...names], GETENT, (error, stdout) => {
      if (error?.killed) return reject(new Error(`getent gave no answer within ${TIMEOUT_MS / 1000} s`));
      if (error?.code === 'ENOENT') return reject(new Error('getent is not installed'));
      if (error && error.code !== NOT_FOUND)
        return reject(new Error(`getent failed with ${error.code ?? error.signal}`));
      const rows = stdout.split('\n').map((line) => line.split(':', 3));
      resolve(new Map(rows.filter((row) => row.length === 3).map(([name, , id]) => [name, Number(id)])));
    }),
  );
}

async function idsOf(names: readonly string[]): Promise<Map<string, number>> {
  const ids = await getGroups(names);
  if ([...ids.keys()].every((found) => names.includes(found))) return ids;
  // Only asking one at a time tells which name another spelling belongs to.
  for (const name of names.filter((other) => !ids.has(other)))
    for (const [found, id] of await getGroups([name])) if (isAnswerTo(name, found)) ids.set(name, id);
  return ids;
}

export interface Membership {
  /** Of the names asked about, in their order. */
  readonly groups: readonly string[];
  /** Why these are from an earlier look-up, or none. */
  readonly failure?: string;
}

/** Which groups this process is in. It asks again only about other names, after a failure, or after `renew`. */
export class Groups {
  #ids = new Map<string, number>();
  #last: { question: string; failure?: string; validUntil: number } | undefined;

  renew(): void {
    this.#last = undefined;
  }

  async among(names: readonly string[]): Promise<Membership> {
    if (names.length === 0) return { groups: [] };
    const question = names.join('\0');
    let last = this.#last;
    if (last?.question !== question || performance.now() > last.validUntil) {
      try {
        this.#ids = await idsOf(names);
        last = { question, validUntil: Infinity };
      } catch (error) {
        const validUntil = performance.now() + LOOKUP_RETRY_MS / 2;
        last = { question, failure: (error as Error).message, validUntil };
      }
      this.#last = last;
    }
    const ours = [thisUser()?.gid, ...process.getgroups!()];
    const groups = names.filter((name) => this.#ids.has(name) && ours.includes(this.#ids.get(name)));
    return { groups, failure: last.failure };
  }
}

// Node cannot exit while one of its threads waits for a dead mount. So the command leaves such mounts to a second
// process of its own, which is started for the first of them and kills itself when the command ends.
import type { ChildProcess } from 'node:child_process';
import { builtIn } from '../files/built-in.js';
import type { RawPath } from '../files/raw-path.js';
import type { FileAccess } from '../files/watching/mount-queues.js';

export const HELPER_VARIABLE = 'TDE_HIDDEN_IS_MOUNT_HELPER';

type Request = [id: number, job: keyof FileAccess, path: RawPath];

let helper: ChildProcess | undefined;
const waiting = new Map<number, (result: never) => void>();
let requests = 0;

function startHelper(): ChildProcess {
  const child = builtIn('child_process').fork(process.argv[1], {
    env: { ...process.env, [HELPER_VARIABLE]: '1', UV_THREADPOOL_SIZE: '16' },
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    serialization: 'advanced',
  });
  child.on('message', ([id, result]: [number, never]) => {
    waiting.get(id)!(result);
    waiting.delete(id);
  });
  // A helper that fails is a mount that does not answer.
  child.on('error', () => {}).unref();
  child.channel?.unref();
  return child;
}

const ask = <T>(job: keyof FileAccess, path: RawPath): Promise<T> =>
  new Promise((resolve) => {
    waiting.set(++requests, resolve);
    (helper ??= startHelper()).send([requests, job, path] satisfies Request);
  });

export const throughHelper: FileAccess = {
  statusOf: (path) => ask('statusOf', path),
  readNames: (path) => ask('readNames', path),
  list: (path) => ask('list', path),
  read: (path) => ask('read', path),
};

export function serveAsHelper(): void {
  const loading = import('../files/watching/mount-queues.js');
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.on('message', ([id, job, path]: Request) => {
    void loading.then(async ({ DIRECT }) => process.send!([id, await DIRECT[job](path)]));
  });
}

import { watch } from 'node:fs';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { Recorder } from './recorder.js';

/** Takes TDE's lock, has the daemon save `spec`, and resolves once it waits. Removing `lock` lets it go on. */
export async function heldSave(desktop, spec) {
  const lock = desktop.write(`${desktop.userFile}.lock`, `${process.pid}\nkcontrol\n${hostname()}\n`);
  const watcher = watch(dirname(lock));
  desktop.onEnd(() => watcher.close());
  const attempts = Recorder.of(watcher, 'change');
  const saving = desktop.call('setMatchSpecString', spec);
  await attempts.next(([, name]) => name.startsWith('kdeglobals.lock.'));
  return { lock, saving };
}

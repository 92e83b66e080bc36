// Saves one entry to the user's kdeglobals, in turn with TDE's own programs.
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { withLock } from '../files/lock.js';
import { MAX_FILE_BYTES, reasonOf } from '../files/read-file.js';
import { replaceFile } from '../files/replace-file.js';
import { refuseOthersHome } from './accounts.js';
import type { CascadeLoader } from './cascade-loader.js';
import { resolveSetting, type Cascade, type Setting } from './cascade.js';
import { withEntry } from './edit.js';
import { parseKdeglobals } from './kdeglobals.js';
import type { Key } from './keys.js';
import { home, type Environment } from './locations.js';
import type { Unexpanded } from './values.js';

/** The file is as it was. */
export class SaveError extends Error {
  constructor(
    readonly code: 'Locked' | 'WriteFailed',
    message: string,
  ) {
    super(message);
  }
}

/** The new value, given the one in the files; `undefined` to remove the user's entry. It may be called twice. */
export type Change = (current: Setting, cascade: Cascade) => Promise<string | Unexpanded | undefined>;

/** Throws a `SaveError`, or what `change` throws. Waits for another writer until `deadline`. */
export async function saveSetting(
  loader: CascadeLoader,
  env: Environment,
  key: Key,
  change: Change,
  deadline: number,
): Promise<void> {
  const { path } = loader.fixedLayers.find((layer) => layer.isUser)!;
  const failure = (reason: string): SaveError =>
    new SaveError('WriteFailed', `cannot save ${path}: ${reason}`);

  const newContent = async (): Promise<Buffer | undefined> => {
    const cascade = await loader.load();
    if (cascade.restriction) {
      const { file, line } = cascade.restriction;
      throw new SaveError('Locked', `${key} is locked by the restriction on config in ${file}:${line}`);
    }
    const current = resolveSetting(cascade, key, env);
    if (current.lockedBy) throw new SaveError('Locked', `${key} is locked by [$i] in ${current.lockedBy}`);
    const { bytes = Buffer.alloc(0), document = parseKdeglobals(bytes), problem } = cascade.layers[0];
    if (problem) throw failure(problem);
    const changed = withEntry(document, key, await change(current, cascade));
    if (changed.length > MAX_FILE_BYTES) throw failure('it would grow past the limit of 16 MiB');
    return changed.equals(bytes) ? undefined : changed;
  };

  // A first look without the lock, so that a refusal or a change of nothing creates no folder.
  if (!(await newContent())) return;
  let refusal: { error: unknown } | undefined;
  try {
    refuseOthersHome(path, home(env));
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await withLock(path, deadline, async () => {
      const bytes = await newContent().catch((error: unknown) => void (refusal = { error }));
      if (bytes) await replaceFile(path, bytes);
    });
  } catch (error) {
    throw failure(reasonOf(error));
  }
  if (refusal) throw refusal.error;
}

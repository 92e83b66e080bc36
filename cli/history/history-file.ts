// history/ remembers what the command has changed, for `undo` and `hide --list`. No rule depends on it.
// This is its one file: JSON that only its owner can read, in which the oldest entries give way.
import { chmod, mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { refuseOthersHome } from '../../config/accounts.js';
import { home, xdgHome } from '../../config/locations.js';
import { withLock } from '../../files/lock.js';
import { readSmallFile } from '../../files/read-file.js';
import { replaceFile } from '../../files/replace-file.js';

const VERSION = 1;
const [MOST_CHANGES, MOST_HIDDEN] = [100, 10_000];
/** For the changes, and again for the hidden paths. */
const MOST_CHARACTERS = 2 << 20;
const PATIENCE_MS = 20_000;

/** How one thing was before a change, told by its difference from how the change left it. */
export interface Patch {
  /** A key of kdeglobals, or the folder of a `.hidden`. */
  readonly place: string;
  /** A digest. */
  readonly after: string;
  /** So many bytes at the start and at the end were the same. */
  readonly head: number;
  readonly tail: number;
  /** What was between them, in Base64. Left out if that is too much to keep. */
  readonly before?: string;
}

export interface Change {
  /** The command's arguments. */
  readonly words: string;
  readonly tdeHome: string;
  readonly patches: Patch[];
}

export interface History {
  /** The oldest first, as in `hidden`. */
  changes: Change[];
  /** The paths that `hide` was given. They may have been shown again since. */
  hidden: string[];
}

export const historyPath = (): string => join(xdgHome(process.env, 'state'), 'tde-hidden-files/history.json');

const isPatch = ({ place, after, head, tail, before = '' }: Patch): boolean =>
  [place, after, before].every((text) => typeof text === 'string') && [head, tail].every(Number.isInteger);

/** A damaged file counts as none. One of a later version is an error, so that it is not overwritten. */
export async function readHistory(): Promise<History> {
  const { bytes, problem } = await readSmallFile(historyPath());
  if (problem) throw new Error(`cannot read ${historyPath()}: ${problem}`);
  let version = VERSION;
  try {
    const stored = JSON.parse(String(bytes)) as History & { version: number };
    ({ version } = stored);
    const { changes, hidden } = stored;
    const texts = [...hidden, ...changes.flatMap(({ words, tdeHome }) => [words, tdeHome])];
    const isSound =
      texts.every((text) => typeof text === 'string') &&
      changes.every(({ patches }) => patches.every(isPatch));
    if (version === VERSION && isSound) return { changes, hidden };
  } catch {
    // As below.
  }
  if (version > VERSION) throw new Error(`${historyPath()} was written by a later version`);
  return { changes: [], hidden: [] };
}

function latest<T>(items: readonly T[], most: number): T[] {
  let [from, room] = [items.length, MOST_CHARACTERS];
  while (from > 0 && items.length - from < most && (room -= JSON.stringify(items[from - 1]).length) >= 0)
    from--;
  return items.slice(from);
}

/** Saves what `work` makes of the history, even if it throws. Commands that change something take turns here. */
export async function withHistory<T>(work: (history: History) => Promise<T>): Promise<T> {
  const path = historyPath();
  refuseOthersHome(path, home(process.env));
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  return withLock(path, Date.now() + PATIENCE_MS, async () => {
    const history = await readHistory();
    const before = JSON.stringify(history);
    try {
      return await work(history);
    } finally {
      if (JSON.stringify(history) !== before) {
        const newest = history.changes.at(-1);
        if (newest && latest([newest], 1).length === 0)
          history.changes.splice(-1, 1, {
            ...newest,
            patches: [{ ...newest.patches[0], before: undefined }],
          });
        const kept = {
          changes: latest(history.changes, MOST_CHANGES),
          hidden: latest(history.hidden, MOST_HIDDEN),
        };
        await chmod(path, 0o600).catch(() => {});
        await replaceFile(path, Buffer.from(`${JSON.stringify({ version: VERSION, ...kept })}\n`));
      }
    }
  });
}

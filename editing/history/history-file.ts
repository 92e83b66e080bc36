// history/ remembers what has been changed, for `undo` and `hide --list`. No rule depends on it.
// This is its one file: JSON that only its owner can read, in which the oldest entries give way.
import { chmod, mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { refuseOthersHome } from '../../config/accounts.js';
import { isKey } from '../../config/keys.js';
import { home, xdgHome } from '../../config/locations.js';
import { withLock } from '../../files/lock.js';
import { readSmallFile } from '../../files/read-file.js';
import { replaceFile } from '../../files/replace-file.js';

const VERSION = 2;
const MAX_CHANGES = 100;
const MAX_HIDDEN = 10_000;
/** For the changes, and again for the hidden paths. */
const MAX_CHARACTERS = 2 << 20;
const PATIENCE_MS = 20_000;

/** How the bytes were before a step, told by their difference from how the step left them. */
export interface Spelling {
  /** A digest. */
  readonly after: string;
  /** So many bytes at the start and at the end were the same. */
  readonly head: number;
  readonly tail: number;
  /** What was between them, in Base64. */
  readonly before: string;
}

/** What a change did in one place. A step with neither a meaning nor a spelling was too large to keep. */
export interface Step {
  /** A key of kdeglobals, or the folder of a `.hidden`. */
  readonly place: string;
  /** Rules, names of sets, or names of files. A switch has none, and nor has a step that version 1 recorded. */
  readonly added: readonly string[];
  readonly removed: readonly string[];
  /** The fields of a `[$e]` entry that had variables, so that a removed rule comes back with its variables. */
  readonly variables?: string;
  /** If nobody has edited the place since, this brings back its order, its line ends and the like too. */
  readonly spelling?: Spelling;
}

export interface Change {
  /** Lets a notification take back its own change, and not whichever is the last. */
  readonly id?: string;
  /** The command's arguments. */
  readonly words: string;
  readonly tdeHome: string;
  /** None if the entry is damaged. */
  readonly steps: Step[];
}

export interface History {
  /** The oldest first, as in `hidden`. */
  changes: Change[];
  /** The paths that `hide` was given. They may have been shown again since. */
  hidden: string[];
}

export const historyPath = (): string => join(xdgHome(process.env, 'state'), 'tde-hidden-files/history.json');

interface ChangeOfVersion1 extends Omit<Change, 'steps'> {
  readonly patches: readonly (Omit<Spelling, 'before'> & {
    readonly place: string;
    readonly before?: string;
  })[];
}

const fromVersion1 = ({ patches, ...change }: ChangeOfVersion1): Change => ({
  ...change,
  steps: patches.map(({ place, before, ...rest }) => ({
    place,
    added: [],
    removed: [],
    spelling: before === undefined ? undefined : { ...rest, before },
  })),
});

const areTexts = (values: readonly unknown[]): boolean => values.every((value) => typeof value === 'string');

const isStep = ({ place, added, removed, variables = '', spelling }: Step): boolean =>
  areTexts([place, ...added, ...removed, variables]) &&
  (isKey(place) || place[0] === '/') &&
  (!spelling ||
    (areTexts([spelling.after, spelling.before]) && [spelling.head, spelling.tail].every(Number.isInteger)));

function changeIn(entry: unknown, version: number): Change {
  try {
    const change = version === 1 ? fromVersion1(entry as ChangeOfVersion1) : (entry as Change);
    if (areTexts([change.words, change.tdeHome]) && change.steps.every(isStep)) return change;
  } catch {
    // The entry is damaged.
  }
  const words = (entry as Partial<Change> | null)?.words;
  return { words: typeof words === 'string' ? words : '?', tdeHome: '', steps: [] };
}

/** A damaged file counts as none. A file of a later version is an error, so that it is not overwritten. */
export async function readHistory(): Promise<History> {
  const { bytes, problem } = await readSmallFile(historyPath());
  if (problem) throw new Error(`cannot read ${historyPath()}: ${problem}`);
  let version = VERSION;
  try {
    const stored = JSON.parse(String(bytes)) as { version: number; changes: unknown[]; hidden: string[] };
    version = stored.version;
    if (version <= VERSION && Array.isArray(stored.hidden) && areTexts(stored.hidden))
      return { changes: stored.changes.map((entry) => changeIn(entry, version)), hidden: stored.hidden };
  } catch {
    // The file is damaged.
  }
  if (version > VERSION) throw new Error(`${historyPath()} was written by a later version`);
  return { changes: [], hidden: [] };
}

/** A change that is too large gives up its spellings first, and then all but its words. */
function fitting(change: Change): Change {
  const meanings = change.steps.map((step) =>
    step.added.length + step.removed.length > 0 ? { ...step, spelling: undefined } : step,
  );
  const forms = [change, { ...change, steps: meanings }];
  return (
    forms.find((form) => latest([form], 1).length > 0) ?? {
      ...change,
      steps: [{ place: change.steps[0].place, added: [], removed: [] }],
    }
  );
}

function latest<T>(items: readonly T[], most: number): T[] {
  let from = items.length;
  let room = MAX_CHARACTERS;
  while (from > 0 && items.length - from < most && (room -= JSON.stringify(items[from - 1]).length) >= 0)
    from--;
  return items.slice(from);
}

function textOf({ changes, hidden }: History): string {
  const fitted = [...changes.slice(0, -1), ...changes.slice(-1).map(fitting)];
  const kept = { changes: latest(fitted, MAX_CHANGES), hidden: latest(hidden, MAX_HIDDEN) };
  return `${JSON.stringify({ version: VERSION, ...kept })}\n`;
}

/** Saves what `work` makes of the history: on request, and at its end. Commands that change something take turns here. */
export async function withHistory<T>(
  work: (history: History, save: () => Promise<void>) => Promise<T>,
): Promise<T> {
  const path = historyPath();
  refuseOthersHome(path, home(process.env));
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  return withLock(path, Date.now() + PATIENCE_MS, async () => {
    const history = await readHistory();
    let saved = JSON.stringify(history);
    const save = async (): Promise<void> => {
      const now = JSON.stringify(history);
      if (now === saved) return;
      await chmod(path, 0o600).catch(() => {});
      await replaceFile(path, Buffer.from(textOf(history)));
      saved = now;
    };
    return work(history, save).finally(save);
  });
}

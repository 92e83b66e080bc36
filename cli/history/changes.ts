// Notes what a command changes, and takes that back. An entry of kdeglobals and a `.hidden` are both bytes here.
import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { METHODS, type Call } from '../../bus/interface.js';
import { CascadeLoader } from '../../config/cascade-loader.js';
import { resolveSetting, type Setting } from '../../config/cascade.js';
import { ALL_KEYS, type Key } from '../../config/keys.js';
import { saveSetting } from '../../config/save.js';
import type { Unexpanded } from '../../config/values.js';
import type { RawPath } from '../../files/raw-path.js';
import { readSmallFile, reasonOf } from '../../files/read-file.js';
import { editList, listIn } from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import { complain } from '../output.js';
import type { ServiceHandle } from '../service.js';
import { withHistory, type Change, type History, type Patch } from './history-file.js';

const NOTHING = Buffer.alloc(0);
const PATIENCE_MS = 10_000;

const digestOf = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('base64');
const isKey = (place: unknown): place is Key => ALL_KEYS.includes(place as Key);

/** Reads and restores the places of one change. */
class Places {
  readonly #env;
  readonly #loader;

  constructor(readonly tdeHome: string) {
    this.#env = { ...process.env, TDEHOME: tdeHome, TDEROOTHOME: '' };
    this.#loader = new CascadeLoader(this.#env);
  }

  async read(place: string): Promise<Buffer> {
    if (isKey(place)) return this.#ownEntry(resolveSetting(await this.#loader.load(), place, this.#env));
    return (await readSmallFile(listIn(rawPathOf(place)))).bytes ?? NOTHING;
  }

  /** It looks again under the file's lock. */
  async restore({ place, after, head, tail, before }: Patch): Promise<void> {
    const restored = (now: Buffer): Buffer => {
      if (digestOf(now) !== after) throw new Error('it has just been changed by somebody else');
      return Buffer.concat([
        now.subarray(0, head),
        Buffer.from(before!, 'base64'),
        now.subarray(now.length - tail),
      ]);
    };
    if (isKey(place)) {
      const change = (now: Setting): Promise<string | Unexpanded | undefined> => {
        const entry = restored(this.#ownEntry(now)).toString();
        return Promise.resolve(entry === '' ? undefined : (JSON.parse(entry) as string | Unexpanded));
      };
      return saveSetting(this.#loader, this.#env, place, change, Date.now() + PATIENCE_MS);
    }
    const { problem } = await editList(rawPathOf(place), (now) =>
      Promise.resolve({ bytes: restored(now), done: new Set() }),
    );
    if (problem) throw new Error(`cannot change ${nameOf(place)}: ${problem}`);
  }

  #ownEntry({ value, unexpanded, origin }: Setting): Buffer {
    if (origin?.file !== this.#loader.fixedLayers[0].path) return NOTHING;
    return Buffer.from(JSON.stringify(unexpanded === undefined ? value : { unexpanded }));
  }
}

const nameOf = (place: string): string => (isKey(place) ? place : listIn(rawPathOf(place)));

/** As a user would have typed it, also if a menu or the window has run it. */
const wordsOfCommand = (): string =>
  process.argv
    .slice(2)
    .filter((word) => !['from-menu', '--no-dialog', '--'].includes(word))
    .map((word) => (word.startsWith('file://') ? unescape(word.slice('file://'.length)) : word))
    .join(' ')
    .slice(0, 200);

function patchOf(place: string, before: Buffer, after: Buffer): Patch {
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head++;
  while (head + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return {
    place,
    after: digestOf(after),
    head,
    tail,
    before: before.toString('base64', head, before.length - tail),
  };
}

export interface Recorder extends ServiceHandle {
  /** For an edit of the folder's `.hidden`. Calls that change a key are noted by themselves. */
  editing<T>(folder: RawPath, edit: () => Promise<T>): Promise<T>;
  noteHidden(paths: readonly RawPath[]): void;
}

/** Runs `work` as one change for `undo`. If it throws, what it has done so far is taken back. */
export async function recording<T>(
  service: ServiceHandle,
  work: (recorder: Recorder) => Promise<T>,
): Promise<T> {
  // The daemon's, whose environment may not be ours.
  const places = new Places(resolve((await service.properties()).Files[0] ?? '', '../../..'));
  const seen = new Map<string, { before: Buffer; after: Buffer }>();
  const around = async <R>(place: string, edit: () => Promise<R>): Promise<R> => {
    const before = seen.get(place)?.before ?? (await places.read(place));
    const result = await edit();
    seen.set(place, { before, after: await places.read(place) });
    return result;
  };
  const patches = (): Patch[] =>
    [...seen].flatMap(([place, { before, after }]) =>
      before.equals(after) ? [] : patchOf(place, before, after),
    );
  const call: Call = (member, ...args) => {
    const ask = () => service.call(member, ...args);
    return 'changes' in METHODS[member] && isKey(args[0]) ? around(args[0], ask) : ask();
  };

  let outcome: Promise<T> | undefined;
  const run = async (history: History): Promise<void> => {
    const recorder: Recorder = Object.assign(Object.create(service) as ServiceHandle, {
      call,
      editing: <R>(folder: RawPath, edit: () => Promise<R>) => around(textOf(folder), edit),
      noteHidden: (paths: readonly RawPath[]) =>
        void (history.hidden = [...new Set([...history.hidden, ...paths.map(textOf)])]),
    });
    const hasFailed = await (outcome = work(recorder)).then(
      () => false,
      () => true,
    );
    const change = {
      words: wordsOfCommand(),
      tdeHome: places.tdeHome,
      patches: patches(),
    };
    if (change.patches.length === 0) return;
    if (hasFailed) await takeBack(service, change);
    else history.changes.push(change);
  };
  try {
    await withHistory(run);
  } catch (error) {
    if (!outcome) await run({ changes: [], hidden: [] });
    if (patches().length > 0) complain(`"tde-hidden undo" cannot take this back: ${reasonOf(error)}`);
  }
  return outcome!;
}

/** Gives the reason why it can never be taken back, if there is one. Then nothing has been touched. */
export async function takeBack(
  service: ServiceHandle,
  { tdeHome, patches }: Change,
): Promise<string | undefined> {
  const places = new Places(tdeHome);
  for (const { place, after, before } of patches) {
    if (before === undefined) return 'it was too large to remember';
    if (digestOf(await places.read(place)) !== after)
      return `${nameOf(place)} has been changed by somebody else since`;
  }
  try {
    // One that is restored leaves the list, so that a second try goes on from there.
    for (; patches.length > 0; patches.pop()) await places.restore(patches.at(-1)!);
  } finally {
    await service.call('reload');
  }
  return undefined;
}

// Notes what some work changes, as one change for undo.
import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { METHODS, type Call } from '../../bus/interface.js';
import { isKey } from '../../config/keys.js';
import type { RawPath } from '../../files/raw-path.js';
import { reasonOf } from '../../files/read-file.js';
import { textOf } from '../../policy/path-text.js';
import type { Service } from '../service.js';
import { withHistory, type History, type Step } from './history-file.js';
import { placeAt, spellingOf, type Content } from './places.js';
import { takeBack } from './undo.js';

/** A service whose calls that change a key are noted. */
export interface Recorder extends Service {
  /** For an edit of the folder's `.hidden`. */
  editing<T>(folder: RawPath, edit: () => Promise<T>): Promise<T>;
  noteHidden(paths: readonly RawPath[]): void;
}

export interface Recorded<T> {
  readonly result: T;
  /** For `undo`. None if nothing has changed. */
  readonly id?: string;
  /** Why the change could not be noted, if it could not. */
  readonly problem?: string;
}

function stepOf(place: string, before: Content, after: Content): Step {
  const lacking = (from: Content, other: Content): string[] => {
    const others = new Set(other.items);
    return from.items && other.items ? from.items.filter((item) => !others.has(item)) : [];
  };
  const removed = lacking(before, after);
  const fields = removed.length > 0 ? before.unexpanded?.split('\t') : undefined;
  return {
    place,
    added: lacking(after, before),
    removed,
    variables: fields?.filter((field) => field.includes('$')).join('\t'),
    spelling: spellingOf(before.bytes, after.bytes),
  };
}

/** `words` name the change for the user. If `work` throws, what it has done so far is taken back. */
export async function recording<T>(
  service: Service,
  words: string,
  work: (recorder: Recorder) => Promise<T>,
): Promise<Recorded<T>> {
  const tdeHome = resolve((await service.properties()).Files[0] ?? '', '../../..');
  const seen = new Map<string, { before: Content; after: Content }>();
  const around = async <R>(place: string, edit: () => Promise<R>): Promise<R> => {
    const before = seen.get(place)?.before ?? (await placeAt(place, tdeHome).read());
    const result = await edit();
    seen.set(place, { before, after: await placeAt(place, tdeHome).read() });
    return result;
  };
  const call: Call = (member, ...args) => {
    const ask = () => service.call(member, ...args);
    return 'changes' in METHODS[member] && isKey(args[0]) ? around(args[0], ask) : ask();
  };

  let outcome: Promise<T> | undefined;
  let id: string | undefined;
  const run = async (history: History): Promise<void> => {
    const recorder: Recorder = Object.assign(Object.create(service) as Service, {
      call,
      editing: <R>(folder: RawPath, edit: () => Promise<R>) => around(textOf(folder), edit),
      noteHidden: (paths: readonly RawPath[]) =>
        void (history.hidden = [...new Set([...history.hidden, ...paths.map(textOf)])]),
    });
    outcome = work(recorder);
    const [{ status }] = await Promise.allSettled([outcome]);
    const steps = [...seen].flatMap(([place, { before, after }]) =>
      before.bytes.equals(after.bytes) ? [] : stepOf(place, before, after),
    );
    if (steps.length === 0) return;
    id = randomUUID();
    const change = { id, words: words.slice(0, 200), tdeHome, steps };
    if (status === 'rejected') await takeBack(service, change);
    else history.changes.push(change);
  };
  try {
    await withHistory(run);
  } catch (error) {
    if (!outcome) await run({ changes: [], hidden: [] });
    return { result: await outcome!, problem: id && reasonOf(error) };
  }
  return { result: await outcome!, id };
}

// Notes what some work changes, as one change for undo. Each step is worked out from the edit itself, so it holds
// nothing of another program's. It is saved before the edit is made, so a change that is killed can be taken back too.
import { randomUUID } from 'node:crypto';
import type { Call, In, Member } from '../../bus/interface.js';
import type { Key } from '../../config/keys.js';
import type { RawPath } from '../../files/raw-path.js';
import { reasonOf } from '../../files/read-file.js';
import {
  editList,
  type ListEdit,
  type ListEditor,
} from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import { listChangeOf, type ListChange } from '../../policy/model/storage.js';
import { textOf } from '../../policy/path-text.js';
import type { Service } from '../service.js';
import { withHistory, type Change, type History, type Step } from './history-file.js';
import { stepOfEntry, stepOfList, tdeHomeOf } from './places.js';
import { takeBack } from './undo.js';

/** A service whose calls that change a key are noted. */
export interface Recorder extends Service {
  /** Edits the `.hidden` of each folder. */
  editLists(editors: ReadonlyMap<RawPath, ListEditor>): Promise<Map<RawPath, ListEdit>>;
  noteHidden(paths: readonly RawPath[]): void;
}

export interface Recorded<T> {
  readonly result: T;
  /** For `undo`. None if nothing has changed. */
  readonly id?: string;
  /** Why the change could not be noted, if it could not. */
  readonly problem?: string;
}

/** What each method that editing/ calls does to the key in its first argument. */
const EDITS: { readonly [M in Member]?: (...args: In<M>) => string | ListChange | undefined } = {
  setSetting: (_, value) => value,
  resetSetting: () => undefined,
  removeRule: (_, index) => ({ removed: [index], added: [] }),
  changeRules: (_, removed, added) => listChangeOf(removed, added),
};

function recorderFor(
  service: Service,
  change: Change,
  history: History,
  save: () => Promise<void>,
): Recorder {
  const { steps, tdeHome } = change;
  const note = async (planned: readonly (Step | undefined)[]): Promise<void> => {
    for (const step of planned) if (step) steps.push(step);
    // If the history cannot be saved, its last save says so.
    if (steps.length > 0) await save().catch(() => {});
  };
  const withdraw = (step?: Step): void => void (step && steps.splice(steps.indexOf(step), 1));
  const call: Call = async (member, ...args) => {
    const edit = EDITS[member];
    if (!edit) return service.call(member, ...args);
    const step = await stepOfEntry(args[0] as Key, tdeHome, edit(...args));
    await note([step]);
    return service.call(member, ...args).catch((error: unknown) => {
      withdraw(step);
      throw error;
    });
  };
  const editLists: Recorder['editLists'] = async (editors) => {
    const planned = new Map<RawPath, Step | undefined>();
    for (const [folder, editor] of editors) planned.set(folder, await stepOfList(folder, editor));
    await note([...planned.values()]);
    const edits = new Map<RawPath, ListEdit>();
    for (const [folder, editor] of editors) {
      const edit = await editList(folder, editor);
      if (edit.done.size === 0) withdraw(planned.get(folder));
      edits.set(folder, edit);
    }
    return edits;
  };
  const noteHidden = (paths: readonly RawPath[]): void =>
    void (history.hidden = [...new Set([...history.hidden, ...paths.map(textOf)])]);
  return Object.assign(Object.create(service) as Service, { call, editLists, noteHidden });
}

/** For edits that `undo` is not to take back. Only the hidden paths are noted. */
export async function unrecorded(
  service: Service,
  work: (recorder: Recorder) => Promise<void>,
): Promise<void> {
  const change = { words: '', tdeHome: await tdeHomeOf(service), steps: [] };
  await withHistory((history, save) => work(recorderFor(service, change, history, save)));
}

/** `words` name the change for the user. If `work` throws, what it has done so far is taken back. */
export async function recording<T>(
  service: Service,
  words: string,
  work: (recorder: Recorder) => Promise<T>,
): Promise<Recorded<T>> {
  const change = {
    id: randomUUID(),
    words: words.slice(0, 200),
    tdeHome: await tdeHomeOf(service),
    steps: [],
  };
  let outcome: Promise<T> | undefined;
  const run = async (history: History, save: () => Promise<void>): Promise<void> => {
    history.changes.push(change);
    outcome = work(recorderFor(service, change, history, save));
    const [{ status }] = await Promise.allSettled([outcome]);
    if (status === 'rejected' && change.steps.length > 0) await takeBack(service, change);
    if (status === 'rejected' || change.steps.length === 0) history.changes.pop();
  };
  const problem = await withHistory(run).catch(reasonOf);
  if (!outcome) await run({ changes: [], hidden: [] }, () => Promise.resolve());
  const result = await outcome!;
  if (change.steps.length === 0) return { result };
  return problem ? { result, problem } : { result, id: change.id };
}

// The two kinds of place that a change can touch: the user's entry for a key, and a folder's `.hidden`. For each, this
// works out the step that an edit is going to make, and takes a step back.
import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { CascadeLoader } from '../../config/cascade-loader.js';
import { resolveSetting, type Setting } from '../../config/cascade.js';
import { isSwitch, type Key } from '../../config/keys.js';
import { saveSetting } from '../../config/save.js';
import { expandValue, keepingVariables, spelledAs, type Unexpanded } from '../../config/values.js';
import { rawOf, type RawPath } from '../../files/raw-path.js';
import { readSmallFile } from '../../files/read-file.js';
import { SpecError } from '../../matcher/syntax/spec-error.js';
import { linesOf, namesOnLine, plainText } from '../../policy/lists/dot-hidden/hidden-lines.js';
import {
  addingNames,
  editList,
  listIn,
  removingNames,
  type ListEditor,
} from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import { setNamesIn } from '../../policy/model/rule-sets.js';
import { changedValue, rulesIn, type ListChange } from '../../policy/model/storage.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import type { Service } from '../service.js';
import type { Spelling, Step } from './history-file.js';

const PATIENCE_MS = 10_000;
const NOTHING = Buffer.alloc(0);

interface Content {
  /** Of a key, only the user's own entry. */
  readonly bytes: Buffer;
  /** The rules or names that the place holds. Nothing for a switch, and for a broken entry. */
  readonly items?: readonly string[];
  readonly unexpanded?: string;
}

const digestOf = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('base64');

function spellingOf(before: Buffer, after: Buffer): Spelling {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  let tail = 0;
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return {
    after: digestOf(after),
    head,
    tail,
    before: before.toString('base64', head, before.length - tail),
  };
}

/** The bytes before the step, if they are still as the step left them. */
function bytesBefore({ spelling }: Step, now: Buffer): Buffer | undefined {
  if (spelling?.after !== digestOf(now)) return undefined;
  const { head, tail, before } = spelling;
  return Buffer.concat([
    now.subarray(0, head),
    Buffer.from(before, 'base64'),
    now.subarray(now.length - tail),
  ]);
}

function stepBetween(place: string, before: Content, after: Content): Step | undefined {
  if (before.bytes.equals(after.bytes)) return undefined;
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

function isInForce(step: Step, { bytes, items }: Content): boolean {
  const present = new Set(items);
  const hasMeaning =
    step.added.some((item) => present.has(item)) || step.removed.some((item) => !present.has(item));
  return bytesBefore(step, bytes) !== undefined || (items !== undefined && hasMeaning);
}

/** The TDEHOME of the daemon, whose environment may not be ours. */
export const tdeHomeOf = async (service: Service): Promise<string> =>
  resolve((await service.properties()).Files[0] ?? '', '../../..');

function filesIn(tdeHome: string) {
  const env = { ...process.env, TDEHOME: tdeHome, TDEROOTHOME: '' };
  const loader = new CascadeLoader(env);
  return { env, loader, isOwn: ({ origin }: Setting) => origin?.file === loader.fixedLayers[0].path };
}

/** As the user's own file has it, even if it is broken. */
export async function ownValueOf(key: Key, tdeHome: string): Promise<string | undefined> {
  const { env, loader, isOwn } = filesIn(tdeHome);
  const setting = resolveSetting(await loader.load(), key, env);
  return isOwn(setting) ? setting.value : undefined;
}

function entryContent(
  key: Key,
  { value, unexpanded }: Pick<Setting, 'value' | 'unexpanded'>,
  isOwn: boolean,
): Content {
  const bytes = isOwn
    ? Buffer.from(JSON.stringify(unexpanded === undefined ? value : { unexpanded }))
    : NOTHING;
  if (isSwitch(key)) return { bytes };
  try {
    return { bytes, unexpanded, items: key === 'ruleSets' ? setNamesIn(value) : rulesIn(key, value) };
  } catch (error) {
    if (error instanceof SpecError) return { bytes };
    throw error;
  }
}

/** `edit` is a new value, a change to the key's rules, or nothing for a reset. */
export async function stepOfEntry(
  key: Key,
  tdeHome: string,
  edit?: string | ListChange,
): Promise<Step | undefined> {
  const { env, loader, isOwn } = filesIn(tdeHome);
  const cascade = await loader.load();
  const now = resolveSetting(cascade, key, env);
  const before = entryContent(key, now, isOwn(now));
  if (edit === undefined) {
    const layers = cascade.layers.filter(({ isUser }) => !isUser);
    return stepBetween(
      key,
      before,
      entryContent(key, resolveSetting({ ...cascade, layers }, key, env), false),
    );
  }
  if (typeof edit === 'string') return stepBetween(key, before, entryContent(key, { value: edit }, true));
  if (!before.items || isSwitch(key) || key === 'ruleSets') return undefined;
  const next = spelledAs(now, changedValue(key, now.value, edit), env);
  const after =
    typeof next === 'string' ? { value: next } : { ...next, value: expandValue(next.unexpanded, env) };
  return stepBetween(key, before, entryContent(key, after, true));
}

/** Says whether the step was still in force. Throws a `SaveError`. */
export async function takeBackInEntry(key: Key, tdeHome: string, step: Step): Promise<boolean> {
  const { env, loader, isOwn } = filesIn(tdeHome);
  const contentOf = (now: Setting): Content => entryContent(key, now, isOwn(now));
  const valueBefore = (now: Setting): string | Unexpanded | undefined => {
    const { bytes, items, unexpanded } = contentOf(now);
    const exact = bytesBefore(step, bytes);
    if (exact) return exact.length === 0 ? undefined : (JSON.parse(exact.toString()) as string | Unexpanded);
    if (!items) return spelledAs(now, now.value, env);
    const added = new Set(step.added);
    const kept = new Set([...items.filter((item) => !added.has(item)), ...step.removed]);
    const value = [...kept].join(key === 'ruleSets' ? ',' : '\t');
    return keepingVariables(value, [step.variables, unexpanded].filter(Boolean).join('\t'), env);
  };
  if (!isInForce(step, contentOf(resolveSetting(await loader.load(), key, env)))) return false;
  await saveSetting(loader, env, key, (now) => Promise.resolve(valueBefore(now)), Date.now() + PATIENCE_MS);
  return true;
}

const listContent = (bytes: Buffer): Content => ({
  bytes,
  items: [...linesOf(plainText(bytes))].flatMap(({ line }) =>
    namesOnLine(line)
      .slice(-1)
      .map((name) => textOf(rawOf(name))),
  ),
});

export async function stepOfList(folder: RawPath, edit: ListEditor): Promise<Step | undefined> {
  const { bytes = NOTHING } = await readSmallFile(listIn(folder));
  const after = await edit(bytes, folder).catch(() => ({ bytes }));
  return stepBetween(textOf(folder), listContent(bytes), listContent(after.bytes));
}

export async function takeBackInList(step: Step): Promise<{ wasInForce: boolean; problem?: string }> {
  let wasInForce = false;
  const { problem } = await editList(rawPathOf(step.place), async (now, folder) => {
    wasInForce = isInForce(step, listContent(now));
    const exact = bytesBefore(step, now);
    if (exact) return { bytes: exact, done: new Set() };
    const { bytes } = await removingNames(step.added.map(rawPathOf), false)(now, folder);
    return addingNames(step.removed.map(rawPathOf), false)(bytes, folder);
  });
  return { wasInForce, problem };
}

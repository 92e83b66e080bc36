// The two kinds of place that a change can touch: the user's entry for a key, and a folder's `.hidden`.
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { CascadeLoader } from '../../config/cascade-loader.js';
import { resolveSetting, type Setting } from '../../config/cascade.js';
import { isKey, isSwitch, type Key } from '../../config/keys.js';
import type { Environment } from '../../config/locations.js';
import { saveSetting } from '../../config/save.js';
import { keepingVariables, type Unexpanded } from '../../config/values.js';
import { bytesOf, rawOf } from '../../files/raw-path.js';
import { readSmallFile } from '../../files/read-file.js';
import { SpecError } from '../../matcher/syntax/spec-error.js';
import { linesOf, namesOnLine, plainText } from '../../policy/lists/dot-hidden/hidden-lines.js';
import {
  addToList,
  editList,
  listIn,
  removeFromList,
} from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import { setNamesIn } from '../../policy/model/rule-sets.js';
import { pairsIn } from '../../policy/model/storage.js';
import { rawPathOf, textOf } from '../../policy/path-text.js';
import type { Spelling, Step } from './history-file.js';

const PATIENCE_MS = 10_000;
const NOTHING = Buffer.alloc(0);

export interface Content {
  /** Of a key, only the user's own entry. */
  readonly bytes: Buffer;
  /** The rules or names that it stands for. Nothing for a switch, and for a broken entry. */
  readonly items?: readonly string[];
  readonly unexpanded?: string;
}

export interface Place {
  /** The key, or the file's path. */
  readonly name: string;
  readonly isThere: boolean;
  read(): Promise<Content>;
  /** It looks again under the file's lock. */
  takeBack(step: Step): Promise<void>;
}

const digestOf = (bytes: Buffer): string => createHash('sha256').update(bytes).digest('base64');

export function spellingOf(before: Buffer, after: Buffer): Spelling {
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
export function bytesBefore({ spelling }: Step, now: Buffer): Buffer | undefined {
  if (spelling?.after !== digestOf(now)) return undefined;
  const { head, tail, before } = spelling;
  return Buffer.concat([
    now.subarray(0, head),
    Buffer.from(before, 'base64'),
    now.subarray(now.length - tail),
  ]);
}

function itemsIn(key: Key, value: string): string[] | undefined {
  if (isSwitch(key)) return undefined;
  if (key === 'ruleSets') return setNamesIn(value);
  try {
    return pairsIn(key, value).map((pair) => pair.join('\t'));
  } catch (error) {
    if (error instanceof SpecError) return undefined;
    throw error;
  }
}

function entryOf(key: Key, env: Environment): Place {
  const loader = new CascadeLoader(env);
  const contentOf = ({ value, unexpanded, origin }: Setting): Content => {
    const isOwn = origin?.file === loader.fixedLayers[0].path;
    const bytes = isOwn
      ? Buffer.from(JSON.stringify(unexpanded === undefined ? value : { unexpanded }))
      : NOTHING;
    return { bytes, items: itemsIn(key, value), unexpanded };
  };
  const valueBefore = (step: Step, now: Setting): string | Unexpanded | undefined => {
    const { bytes, items, unexpanded } = contentOf(now);
    const exact = bytesBefore(step, bytes);
    if (exact) return exact.length === 0 ? undefined : (JSON.parse(exact.toString()) as string | Unexpanded);
    if (!items) return unexpanded === undefined ? now.value : { unexpanded };
    const added = new Set(step.added);
    const kept = new Set([...items.filter((item) => !added.has(item)), ...step.removed]);
    const value = [...kept].join(key === 'ruleSets' ? ',' : '\t');
    return keepingVariables(value, [step.variables, unexpanded].filter(Boolean).join('\t'), env);
  };
  return {
    name: key,
    isThere: true,
    read: async () => contentOf(resolveSetting(await loader.load(), key, env)),
    takeBack: (step) =>
      saveSetting(
        loader,
        env,
        key,
        (now) => Promise.resolve(valueBefore(step, now)),
        Date.now() + PATIENCE_MS,
      ),
  };
}

/** The folder's `.hidden` cannot be written. */
export class ListError extends Error {}

function listOfFolder(path: string): Place {
  const folder = rawPathOf(path);
  const name = listIn(folder);
  return {
    name,
    get isThere() {
      try {
        return statSync(bytesOf(folder)).isDirectory();
      } catch {
        return false;
      }
    },
    async read() {
      const { bytes = NOTHING } = await readSmallFile(name);
      return {
        bytes,
        items: [...linesOf(plainText(bytes))].flatMap(({ line }) =>
          namesOnLine(line)
            .slice(-1)
            .map((found) => textOf(rawOf(found))),
        ),
      };
    },
    async takeBack(step) {
      let isExact = false;
      const edits = [
        await editList(folder, (now) => {
          const bytes = bytesBefore(step, now);
          isExact = bytes !== undefined;
          return Promise.resolve({ bytes: bytes ?? now, done: new Set() });
        }),
      ];
      if (!isExact)
        edits.push(
          await removeFromList(folder, step.added.map(rawPathOf), false),
          await addToList(folder, step.removed.map(rawPathOf), false),
        );
      const problem = edits.find((edit) => edit.problem)?.problem;
      if (problem) throw new ListError(problem);
    },
  };
}

/** `tdeHome` is the daemon's, whose environment may not be ours. */
export const placeAt = (place: string, tdeHome: string): Place =>
  isKey(place) ? entryOf(place, { ...process.env, TDEHOME: tdeHome, TDEROOTHOME: '' }) : listOfFolder(place);

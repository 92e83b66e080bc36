// config/ is what kdeglobals and daemon.conf say: their syntax, their cascade, and edits to them.
// This decides which file's value counts.
import { readSmallFile, type FileContent } from '../files/read-file.js';
import { entriesOf, parseKdeglobals, sectionsOf, type Document } from './kdeglobals.js';
import { KEYS, type Key, type Problem } from './keys.js';
import type { Environment, Layer } from './locations.js';
import { nearMisses } from './near-misses.js';
import { expandValue } from './values.js';

export interface LoadedLayer extends Layer, FileContent {
  readonly document: Document | undefined;
}

/** The layers as they were at one time, the strongest first. */
export type Cascade = readonly LoadedLayer[];

export interface Origin {
  readonly file: string;
  readonly line: number;
}

export interface Setting {
  readonly value: string;
  /** As the entry spells it, if it has `[$e]`. */
  readonly unexpanded?: string;
  /** None for the default. */
  readonly origin: Origin | undefined;
  /** The file that keeps the user from changing it. */
  readonly lockedBy: string | undefined;
}

/** A file that has not changed since `previous` is not parsed again. */
export function readCascade(layers: readonly Layer[], previous: Cascade = []): Promise<Cascade> {
  return Promise.all(
    layers.map(async (layer, index) => {
      const content = await readSmallFile(layer.path);
      const { bytes } = content;
      const before = previous.at(index);
      return {
        ...layer,
        ...content,
        document: bytes && (before?.bytes?.equals(bytes) ? before.document : parseKdeglobals(bytes)),
      };
    }),
  );
}

/** Reads the layers as TDE does, the weakest first, each overruling the ones before. */
export function resolveSetting(cascade: Cascade, key: Key, env: Environment): Setting {
  const { group, fallback } = KEYS[key];
  let value: string = fallback;
  let spelling: Pick<Setting, 'unexpanded'> = {};
  let origin: Origin | undefined;
  // A stronger system file that sets the key lifts the key's lock. Nothing lifts the group's.
  let keyLockedBy: string | undefined;
  let groupLockedBy: string | undefined;

  for (const { path, isUser, document } of cascade.toReversed()) {
    if (!document) continue;
    for (const section of sectionsOf(document, group)) {
      if (isUser && groupLockedBy) continue;
      if (section.locked) groupLockedBy = path;
      for (const entry of entriesOf(section, key)) {
        if (isUser && keyLockedBy) break;
        keyLockedBy = entry.locked ? path : undefined;
        origin = entry.deleted ? undefined : { file: path, line: entry.line.number };
        spelling = entry.expands && !entry.deleted ? { unexpanded: entry.value } : {};
        if (entry.deleted) value = fallback;
        else value = entry.expands ? expandValue(entry.value, env) : entry.value;
      }
    }
    if (document.locked) return { value, ...spelling, origin, lockedBy: path };
  }
  return { value, ...spelling, origin, lockedBy: keyLockedBy ?? groupLockedBy };
}

export function unreadableLayers(cascade: Cascade): Problem[] {
  return cascade.flatMap(({ path, problem }) =>
    problem ? { file: path, message: `skipped: ${problem}` } : [],
  );
}

export function warningsOf(cascade: Cascade): Problem[] {
  return cascade.flatMap(({ path, document }) => (document ? nearMisses(path, document) : []));
}

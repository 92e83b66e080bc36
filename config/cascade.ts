// config/ is what kdeglobals and daemon.conf say: their syntax, their cascade, and edits to them.
// This decides which file's value counts.
import type { FileContent } from '../files/read-file.js';
import { entriesOf, sectionsOf, type Document } from './kdeglobals.js';
import { KEYS, type Key, type Problem } from './keys.js';
import type { Environment, Layer } from './locations.js';
import { nearMisses } from './near-misses.js';
import { expandValue } from './values.js';

export interface LoadedFile extends FileContent {
  readonly path: string;
  readonly document: Document | undefined;
}

export type LoadedLayer = Layer & LoadedFile;

/** The files as they were at one time. */
export interface Cascade {
  /** The strongest first. */
  readonly layers: readonly LoadedLayer[];
  /** The layers, and the other files that decided which those are. */
  readonly files: readonly LoadedFile[];
  /** The entry that has taken the user's folder out of the layers. */
  readonly restriction: Origin | undefined;
  /** As for a kiosk's administrator. */
  readonly ignoresLocks: boolean;
  /** What was wrong in finding the layers. */
  readonly problems: readonly Problem[];
  /** The layers may be others, once the user's groups can be looked up. */
  readonly lacksGroups: boolean;
}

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

export function resolveSetting(cascade: Cascade, key: Key, env: Environment): Setting {
  const { group, fallback } = KEYS[key];
  const { value, origin, lockedBy, ...spelling } = resolveEntry(cascade, group, key, env);
  return {
    value: origin ? value : fallback,
    ...spelling,
    origin,
    lockedBy: cascade.restriction?.file ?? lockedBy,
  };
}

/** Reads the layers as TDE does, the weakest first, each overruling the ones before. With no entry, the value is empty. */
export function resolveEntry(
  { layers, ignoresLocks }: Pick<Cascade, 'layers' | 'ignoresLocks'>,
  group: string,
  key: string,
  env: Environment,
): Setting {
  let value = '';
  let spelling: Pick<Setting, 'unexpanded'> = {};
  let origin: Origin | undefined;
  // A stronger system file that sets the key lifts the key's lock. Nothing lifts the group's.
  let keyLockedBy: string | undefined;
  let groupLockedBy: string | undefined;
  const locks = ({ locked }: { locked: boolean }): boolean => locked && !ignoresLocks;

  for (const { path, isUser, document } of layers.slice().reverse()) {
    if (!document) continue;
    for (const section of sectionsOf(document, group)) {
      if (isUser && groupLockedBy) continue;
      if (locks(section)) groupLockedBy = path;
      for (const entry of entriesOf(section, key)) {
        if (isUser && keyLockedBy) break;
        keyLockedBy = locks(entry) ? path : undefined;
        origin = entry.deleted ? undefined : { file: path, line: entry.line.number };
        spelling = entry.expands && !entry.deleted ? { unexpanded: entry.value } : {};
        if (entry.deleted) value = '';
        else value = entry.expands ? expandValue(entry.value, env) : entry.value;
      }
    }
    if (locks(document)) return { value, ...spelling, origin, lockedBy: path };
  }
  return { value, ...spelling, origin, lockedBy: keyLockedBy ?? groupLockedBy };
}

export function unreadableLayers({ files }: Cascade): Problem[] {
  return files.flatMap(({ path, problem }) =>
    problem ? { file: path, message: `skipped: ${problem}` } : [],
  );
}

export function warningsOf({ layers, problems }: Cascade): Problem[] {
  return [
    ...layers.flatMap(({ path, document }) => (document ? nearMisses(path, document) : [])),
    ...problems,
  ];
}

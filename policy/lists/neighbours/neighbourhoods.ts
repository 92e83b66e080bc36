// neighbours/ answers the rules that look at a file's neighbours. To the watcher, a folder's names are one more kind
// of list, but they are read only once a rule asks for them. This file keeps those names fresh, and remembers the
// answers that were given from them, so that callers hear of a change only if one of those answers no longer holds.
// pairing.ts applies the rules, and folder-names.ts finds a neighbour.
import type { PathList } from '../../../bus/interface.js';
import { splitPaths } from '../../../bus/paths.js';
import { bytesOf, joinRaw, rawOf, type RawPath } from '../../../files/raw-path.js';
import type { Dependency } from '../../../files/watching/dependency.js';
import { isTooNew } from '../../../files/watching/file-status.js';
import { StalledError, type MountQueues } from '../../../files/watching/mount-queues.js';
import { textOf } from '../../path-text.js';
import type { Neighbourhood, Question } from '../../rules/neighbourhood.js';
import type { RuleSnapshot } from '../../rules/snapshot.js';
import { inSlices } from '../../time-slicing/in-slices.js';
import type { Finder } from '../folder-reader.js';
import { FolderNames } from './folder-names.js';
import { pair } from './pairing.js';

const KEPT_BYTES = 32 << 20;
/** More than the watcher remembers, so no folder that a caller cares about is lost. */
const MAX_FOLDERS = 50_000;
/** Of one folder. With more, any change of its names is reported. */
const MAX_ANSWERS = 150_000;
const BYTES_AN_ANSWER = 100;

/** Reading a folder again takes at most this share of a core, after a first burst. In between, the old names answer. */
const SHARE = 0.03;
const BURST_MS = 150;

interface Known {
  readonly path: RawPath;
  /** None while they are being read for the first time, and after they have been dropped to save memory. */
  names?: FolderNames;
  /** The folder's state when it was last read. `isSure` is false if it could change again and look the same. */
  read?: { readonly stamp: string; readonly isSure: boolean; readonly problem?: string };
  reading?: Promise<void>;
  /** For each name: its outcomes and, four bits higher, those of them that a verdict rests on. */
  answers: Map<RawPath, number>;
  /** The rules that the answers came from. */
  snapshot: RuleSnapshot;
  hasLostAnswers: boolean;
  /** How often an answer has stopped holding. */
  changes: number;
  countedBytes: number;
  /** The time that is left for reading it again, and when that was worked out. */
  allowanceMs: number;
  allowanceAt: number;
}

export class Neighbourhoods {
  readonly #queues: MountQueues;
  readonly #folders = new Map<RawPath, Known>();
  /** Those that hold names or answers, the least recently used first. */
  readonly #kept = new Set<Known>();
  #keptBytes = 0;

  constructor(queues: MountQueues) {
    this.#queues = queues;
  }

  readonly finder: Finder<Neighbourhood> = async (user, { entry, rest }, path) => {
    const real = rest.length === 0 ? entry.path : undefined;
    const known = this.#folders.get(path);
    const isPutOff = known?.read !== undefined && user.whyUnwatched === undefined && putOff(known, user);
    if (real && !isPutOff) entry.watchNames(user, () => this.#folders.has(path));
    if (known && !isPutOff && waitMsOf(known) === 0) await this.#renew(known, real);
    const problem = known?.read?.problem;
    return {
      files: [],
      changes: known?.changes,
      remarks: problem
        ? [`${textOf(path)}: its files have no neighbours, as its names cannot be read: ${problem}`]
        : [],
      toList: () => (question) => this.#answer(path, real, question),
    };
  };

  /** Has every folder read again when it is next asked about. */
  forgetNames(): void {
    for (const known of this.#folders.values()) {
      known.read &&= { ...known.read, isSure: false };
      known.allowanceMs = BURST_MS;
    }
  }

  clear(): void {
    this.#folders.clear();
    this.#kept.clear();
    this.#keptBytes = 0;
  }

  async #answer(
    path: RawPath,
    real: RawPath | undefined,
    { snapshot, names, wanted, pairings }: Question,
  ): Promise<Uint8Array> {
    let known: Known | undefined;
    const readFolder = async (): Promise<FolderNames | undefined> => {
      known = this.#knownAt(path, snapshot);
      await known.reading;
      return known.names ?? (known.read?.problem ? undefined : this.#read(known, real));
    };
    const outcomes = await pair(snapshot.beside!.in(path), names, readFolder, pairings);
    if (known?.snapshot.generation === snapshot.generation)
      await this.#remember(known, names, wanted, outcomes);
    if (known) this.#keep(known);
    return outcomes;
  }

  /** New rules make every caller ask again, so the answers from older rules are of no interest. */
  #knownAt(path: RawPath, snapshot: RuleSnapshot): Known {
    const known = this.#folders.get(path) ?? {
      path,
      answers: new Map(),
      snapshot,
      hasLostAnswers: false,
      changes: 0,
      countedBytes: 0,
      allowanceMs: BURST_MS,
      allowanceAt: 0,
    };
    if (snapshot.generation > known.snapshot.generation)
      Object.assign(known, { snapshot, answers: new Map(), hasLostAnswers: false });
    this.#folders.delete(path);
    this.#folders.set(path, known);
    if (this.#folders.size > MAX_FOLDERS) {
      const [oldest] = this.#folders.values();
      this.#drop(oldest);
      this.#folders.delete(oldest.path);
    }
    return known;
  }

  #remember(
    known: Known,
    { bytes, bounds, count }: PathList,
    wanted: Uint8Array,
    outcomes: Uint8Array,
  ): Promise<void> {
    return inSlices(count, (from, to) => {
      for (let i = from; i < to && !known.hasLostAnswers; i++) {
        const name = rawOf(bytes, bounds[2 * i], bounds[2 * i + 1]);
        known.answers.set(name, ((known.answers.get(name) ?? 0) & 0xf0) | (wanted[i] << 4) | outcomes[i]);
        if (known.answers.size > MAX_ANSWERS)
          Object.assign(known, { answers: new Map(), hasLostAnswers: true });
      }
    });
  }

  /** A read that is given up on as stalled still ends here, where the next try finds the names. */
  async #read(known: Known, real: RawPath | undefined): Promise<FolderNames | undefined> {
    const read = async (): Promise<FolderNames | undefined> => {
      const state = await this.#stateOf(real);
      if (!real) return void Object.assign(known, { names: undefined, read: state });
      return this.#queues.run(real, async (access) => {
        const { names, problem } = await access.readNames(real);
        known.names = names && (await FolderNames.of(names));
        known.read = { ...state, problem };
        return known.names;
      });
    };
    const reading = read();
    known.reading = reading.then(
      () => {},
      () => {},
    );
    return reading;
  }

  async #stateOf(real: RawPath | undefined): Promise<{ stamp: string; isSure: boolean }> {
    const { stamp = '', changedAt = 0 } = real
      ? await this.#queues.run(real, (access) => access.statusOf(real))
      : {};
    return { stamp: `${stamp} ${changedAt}`, isSure: !isTooNew(changedAt) };
  }

  /** Reads the folder again if it may have changed, and counts a change if an answer no longer holds. */
  async #renew(known: Known, real: RawPath | undefined): Promise<void> {
    await known.reading;
    const before = known.read;
    const { stamp } = await this.#stateOf(real);
    if (before?.isSure && before.stamp === stamp) return;
    const start = { wall: performance.now(), cpu: process.cpuUsage() };
    try {
      known.names = undefined;
      const names = await this.#read(known, real);
      const hasChanged = known.hasLostAnswers ? before?.stamp !== stamp : await answerAgain(known, names);
      if (hasChanged) known.changes++;
      this.#keep(known);
    } catch (error) {
      // The folder's files are shown from now on.
      if (error instanceof StalledError) known.hasLostAnswers = true;
      throw error;
    } finally {
      const { user, system } = process.cpuUsage(start.cpu);
      known.allowanceMs -= Math.min(performance.now() - start.wall, (user + system) / 1000);
    }
  }

  /** Counts its memory anew. The last folder that was used stays, however large. */
  #keep(known: Known): void {
    this.#keptBytes -= this.#kept.delete(known) ? known.countedBytes : 0;
    known.countedBytes = 1024 + (known.names?.bytes ?? 0) + BYTES_AN_ANSWER * known.answers.size;
    this.#keptBytes += known.countedBytes;
    for (const other of this.#kept) {
      if (this.#keptBytes <= KEPT_BYTES) break;
      this.#drop(other);
    }
    this.#kept.add(known);
  }

  #drop(known: Known): void {
    this.#keptBytes -= this.#kept.delete(known) ? known.countedBytes : 0;
    Object.assign(known, { names: undefined, answers: new Map(), hasLostAnswers: true });
  }
}

/** How long it is until the folder may be read again. */
function waitMsOf(known: Known): number {
  const now = performance.now();
  known.allowanceMs = Math.min(BURST_MS, known.allowanceMs + (now - known.allowanceAt) * SHARE);
  known.allowanceAt = now;
  return Math.max(0, -known.allowanceMs / SHARE);
}

/** If the folder may not be read now, has `user` outdated as soon as it may. */
function putOff(known: Known, user: Dependency): boolean {
  const waitMs = waitMsOf(known);
  if (waitMs === 0) return false;
  const timer = setTimeout(() => user.outdate(), waitMs).unref();
  user.onRelease(() => clearTimeout(timer));
  return true;
}

/** Puts all remembered questions to the new names, and says whether some verdict differs. */
async function answerAgain(
  { path, answers, snapshot }: Known,
  names: FolderNames | undefined,
): Promise<boolean> {
  const asked = [...answers.keys()];
  const batch = splitPaths(bytesOf(joinRaw(asked, '\0')));
  const outcomes = await pair(snapshot.beside!.in(path), batch, () => Promise.resolve(names));
  let differs = false;
  await inSlices(batch.count, (from, to) => {
    for (let i = from; i < to; i++) {
      const old = answers.get(asked[i])!;
      differs ||= ((deciding(old) ^ deciding(outcomes[i])) & (old >> 4)) !== 0;
      answers.set(asked[i], (old & 0xf0) | outcomes[i]);
    }
  });
  return differs;
}

/** Where an exception holds, the bit for hiding does not count. */
const deciding = (outcomes: number): number => outcomes & 0x0f & ~((outcomes >> 2) & 3);

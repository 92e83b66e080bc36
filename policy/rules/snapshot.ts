// The rules of one generation: whether a path is hidden, and why. It does no I/O and never changes.
import type { Explanation, PathList } from '../../bus/interface.js';
import type { Origin } from '../../config/cascade.js';
import type { SpecKey, ListKey } from '../../config/keys.js';
import { nameEnd, nameStart, SLASH } from '../../matcher/path.js';
import type { RuleSet } from '../../matcher/rules/rule-set.js';
import { toPair } from '../../matcher/syntax/spec.js';
import { decodeBytes } from '../../matcher/unicode/text.js';

export const NO_RULE = 0;
export const HIDDEN = 1;
export const SHOWN = 2;

interface SpecRow {
  readonly key: SpecKey;
  readonly verdict: typeof HIDDEN | typeof SHOWN;
  /** What the rules are matched against. Only an absolute path counts as a path. */
  readonly subject: 'name' | 'path';
  /** If given, the row is only for folders, or only for all else. A trailing slash marks a folder. */
  readonly folders?: boolean;
}

/** Holds for a name in one of its folder's lists. */
interface ListRow {
  readonly key: ListKey;
  readonly verdict: typeof HIDDEN;
}

/** The first row that holds decides. */
const ORDER: readonly (SpecRow | ListRow)[] = [
  { key: 'shownPathSpec', verdict: SHOWN, subject: 'path' },
  { key: 'shownFileSpec', verdict: SHOWN, subject: 'name' },
  { key: 'globalHiddenFileSpec', verdict: HIDDEN, subject: 'name' },
  { key: 'hiddenDirectorySpec', verdict: HIDDEN, subject: 'name', folders: true },
  { key: 'hiddenPlainFileSpec', verdict: HIDDEN, subject: 'name', folders: false },
  { key: 'hiddenPathSpec', verdict: HIDDEN, subject: 'path' },
  { key: 'hiddenDirectoryPathSpec', verdict: HIDDEN, subject: 'path', folders: true },
  { key: 'hiddenPlainFilePathSpec', verdict: HIDDEN, subject: 'path', folders: false },
  { key: 'readDotHidden', verdict: HIDDEN },
  { key: 'readGitIgnore', verdict: HIDDEN },
];

/** The verdict for each number that `decide` gives. */
export const VERDICTS = Uint8Array.of(NO_RULE, ...ORDER.map((row) => row.verdict));

export const GIT_ROW = ORDER.findIndex((row) => row.key === 'readGitIgnore') + 1;

const LIST_ROWS = ORDER.flatMap((row, index) =>
  'subject' in row ? [] : { key: row.key, number: index + 1 },
);

export type Cause = Omit<Explanation, 'hidden' | 'key'>;

/** What a file says about the names in one folder. */
export interface NameList {
  has(bytes: Buffer, start: number, end: number, isFolder: boolean): boolean;
  /** The same list with no line taken for a wildcard, if its format has that choice. */
  readonly withoutWildcards?: NameList;
  /** For a name that it has. */
  causeOf(name: Buffer, isFolder: boolean): Cause;
}

export type FolderListSet = Partial<Record<ListKey, NameList>>;

export interface PlacedRules {
  readonly rules: RuleSet;
  readonly origin: Origin | undefined;
}

/** The paths that a row is tried on at once, and room for their parts. */
const AT_ONCE = 512;
const names = new Int32Array(2 * AT_ONCE);
const subjects = new Int32Array(2 * AT_ONCE);
const indices = new Int32Array(AT_ONCE);
const holds = new Uint8Array(AT_ONCE);

export class RuleSnapshot {
  /** The rows that can hold, so that TDE's rules alone cost one run of the matcher. */
  readonly #rows: readonly { readonly row: SpecRow | ListRow; readonly number: number }[];

  constructor(
    readonly generation: number,
    readonly specs: Readonly<Record<SpecKey, PlacedRules>>,
    /** The switches that are on. */
    readonly switches: readonly ListKey[],
    readonly hasWildcards = true,
  ) {
    this.#rows = ORDER.map((row, index) => ({ row, number: index + 1 })).filter(({ row }) =>
      'subject' in row ? specs[row.key].rules.spec !== '' : switches.includes(row.key),
    );
  }

  inForce(list: NameList | undefined): NameList | undefined {
    return this.hasWildcards ? list : (list?.withoutWildcards ?? list);
  }

  /** The number of the first row whose list has the path at `index`, or 0. Its cause goes to that index of `causes`. */
  lookUp({ bytes, bounds }: PathList, index: number, lists: FolderListSet, causes?: Cause[]): number {
    const end = nameEnd(bytes, bounds[2 * index], bounds[2 * index + 1]);
    const start = nameStart(bytes, bounds[2 * index], end);
    const isFolder = end < bounds[2 * index + 1];
    for (const { key, number } of LIST_ROWS) {
      const list = this.inForce(lists[key]);
      if (!list?.has(bytes, start, end, isFolder)) continue;
      if (causes) causes[index] = list.causeOf(bytes.subarray(start, end), isFolder);
      return number;
    }
    return 0;
  }

  /**
   * Writes for each path of the range the number of the row that decides, from 1. `decided` starts as zeros, and
   * `listed` has what `lookUp` gave for each path.
   */
  decide(paths: PathList, from: number, to: number, listed: Uint8Array, decided: Uint8Array): void {
    const { bytes, bounds } = paths;
    for (let first = from; first < to; first += AT_ONCE) {
      const count = Math.min(AT_ONCE, to - first);
      for (let n = 0, i = first; n < count; n++, i++) {
        names[2 * n + 1] = nameEnd(bytes, bounds[2 * i], bounds[2 * i + 1]);
        names[2 * n] = nameStart(bytes, bounds[2 * i], names[2 * n + 1]);
      }
      for (const { row, number } of this.#rows) {
        const tried = select(row, paths, first, count, decided);
        if ('subject' in row) this.specs[row.key].rules.matchAnyBatch(bytes, subjects, 0, tried, holds);
        else for (let n = 0; n < tried; n++) holds[n] = listed[indices[n]] === number ? 1 : 0;
        for (let n = 0; n < tried; n++) if (holds[n] === 1) decided[indices[n]] = number;
      }
    }
  }

  /** Spells out what `decide` gave for a path. */
  explain(path: Buffer, decided: number, listCause: Cause | undefined): Explanation {
    if (decided === 0) return { hidden: false };
    const row = ORDER[decided - 1];
    const verdict = { hidden: row.verdict === HIDDEN, key: row.key };
    if (!('subject' in row)) return { ...verdict, ...listCause };

    const end = nameEnd(path, 0, path.length);
    const name = path.subarray(nameStart(path, 0, end), end);
    const { rules, origin } = this.specs[row.key];
    const rule = rules.firstHolding(row.subject === 'name' ? decodeBytes(name) : decodeBytes(path, 0, end))!;
    const [options, pattern] = toPair(rule.spec);
    return { ...verdict, index: rule.index, options, pattern, ...origin };
  }
}

/** Fills `subjects` and `indices` with the undecided paths that the row is for, and counts them. */
function select(
  row: Partial<Pick<SpecRow, 'subject' | 'folders'>> & { key: string },
  { bytes, bounds }: PathList,
  first: number,
  count: number,
  decided: Uint8Array,
): number {
  const { folders } = row;
  const isWhole = row.subject === 'path';
  let tried = 0;
  for (let n = 0, i = first; n < count; n++, i++) {
    const end = names[2 * n + 1];
    if (decided[i] !== 0 || names[2 * n] === end) continue;
    if (folders !== undefined && folders !== end < bounds[2 * i + 1]) continue;
    if (isWhole && bytes[bounds[2 * i]] !== SLASH) continue;
    subjects[2 * tried] = isWhole ? bounds[2 * i] : names[2 * n];
    subjects[2 * tried + 1] = end;
    indices[tried++] = i;
  }
  return tried;
}

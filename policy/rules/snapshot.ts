// The rules of one generation: whether a path is hidden, and why. It does no I/O and never changes.
import type { Explanation, PathList } from '../../bus/interface.js';
import type { Origin } from '../../config/cascade.js';
import { KEYS, type FileKind, type ListKey, type SpecKey, type SwitchKey } from '../../config/keys.js';
import { rawOf } from '../../files/raw-path.js';
import { folderEnd, nameEnd, nameStart, SLASH } from '../../matcher/path.js';
import type { RuleSet } from '../../matcher/rules/rule-set.js';
import { toPair } from '../../matcher/syntax/spec.js';
import { decodeBytes } from '../../matcher/unicode/text.js';
import { toMorePair } from '../model/more-rules.js';
import type { FurtherRules } from './further-rules.js';
import { ORDER, SHOWN, VERDICTS, type Row } from './order.js';
import { isForKind, type Group, type Pairing, type RuleGroups, type SourcedRule } from './rule-groups.js';

const LIST_ROWS = ORDER.flatMap((row, index) =>
  row.source === 'list' ? { key: row.key, number: index + 1 } : [],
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

export interface SnapshotParts {
  readonly generation: number;
  readonly specs: Readonly<Record<SpecKey, RuleSet>>;
  readonly further: FurtherRules;
  /** The switches that are on. */
  readonly switches: readonly SwitchKey[];
  readonly origins: Readonly<Partial<Record<Row['key'], Origin>>>;
}

/** The paths that a row is tried on at once, and room for their parts. */
const AT_ONCE = 512;
const names = new Int32Array(2 * AT_ONCE);
const subjects = new Int32Array(2 * AT_ONCE);
const indices = new Int32Array(AT_ONCE);
const holds = new Uint8Array(AT_ONCE);

export class RuleSnapshot {
  readonly generation: number;
  readonly specs: SnapshotParts['specs'];
  readonly origins: SnapshotParts['origins'];
  /** The rules that need a neighbour. */
  readonly beside: RuleGroups | undefined;
  /** The kinds of per-folder list that are on. */
  readonly lists: readonly ListKey[];
  readonly showsGitTracked: boolean;
  readonly #further: FurtherRules;
  readonly #hasWildcards: boolean;
  /** The rows that can hold, so that TDE's rules alone cost one run of the matcher. */
  readonly #rows: readonly { readonly row: Row; readonly number: number }[];

  constructor({ generation, specs, further, switches, origins }: SnapshotParts) {
    this.generation = generation;
    this.specs = specs;
    this.origins = origins;
    this.beside = further.beside;
    this.lists = LIST_ROWS.map(({ key }) => key).filter((key) => switches.includes(key));
    this.#further = further;
    this.showsGitTracked = switches.includes('showGitTracked');
    this.#hasWildcards = switches.includes('dotHiddenWildcards');
    this.#rows = ORDER.map((row, index) => ({ row, number: index + 1 })).filter(({ row }) => {
      if (row.source === 'list') return switches.includes(row.key);
      return row.source === 'spec' ? specs[row.key].spec !== '' : this.#groupsOf(row) !== undefined;
    });
  }

  inForce(list: NameList | undefined): NameList | undefined {
    return this.#hasWildcards ? list : (list?.withoutWildcards ?? list);
  }

  /** The number of the first row whose list has the path at `index`, or 0. Its cause goes to that index of `causes`. */
  lookUp(
    { bytes, bounds }: PathList,
    index: number,
    lists: Partial<Record<ListKey, NameList>>,
    causes?: Cause[],
  ): number {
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
      const count = findNames(paths, first, to);
      for (const { row, number } of this.#rows) {
        const tried = select(row.source === 'spec' ? KEYS[row.key] : ANY_NAME, paths, first, count, decided);
        if (row.source === 'spec') {
          this.specs[row.key].matchAnyBatch(bytes, subjects, 0, tried, holds);
        } else if (row.source === 'list') {
          for (let n = 0; n < tried; n++) holds[n] = listed[indices[n]] === number ? 1 : 0;
        } else {
          const groups = this.#groupsOf(row)!;
          groups.sieve.matchAnyBatch(bytes, subjects, 0, tried, holds);
          for (let n = 0; n < tried; n++)
            if (
              holds[n] === 1 &&
              !groupFor(groups, bytes, bounds[2 * indices[n]], bounds[2 * indices[n] + 1])
            )
              holds[n] = 0;
        }
        for (let n = 0; n < tried; n++) if (holds[n] === 1) decided[indices[n]] = number;
      }
    }
  }

  /** Writes 1 for each path of the range that a rule with a neighbour may be about, unless an exception has decided. */
  findCandidates(
    paths: PathList,
    from: number,
    to: number,
    decided: Uint8Array,
    isCandidate: Uint8Array,
  ): void {
    const mayShow = this.beside!.groups.some(({ conditions }) => conditions.action === 'show');
    for (let first = from; first < to; first += AT_ONCE) {
      const count = findNames(paths, first, to);
      this.beside!.sieve.matchAnyBatch(paths.bytes, names, 0, count, holds);
      for (let n = 0, i = first; n < count; n++, i++)
        isCandidate[i] = decided[i] === 0 || (mayShow && VERDICTS[decided[i]] !== SHOWN) ? holds[n] : 0;
    }
  }

  /** Spells out what `decide` gave for a path. */
  explain(path: Buffer, decided: number, listCause: Cause | undefined): Explanation {
    if (decided === 0) return { hidden: false };
    const row = ORDER[decided - 1];
    const verdict = { hidden: row.action === 'hide', key: row.key };
    if (row.source === 'list') return { ...verdict, ...listCause };

    const end = nameEnd(path, 0, path.length);
    const firstHolding = (rules: RuleSet, isWhole: boolean) =>
      rules.firstHolding(decodeBytes(path, isWhole ? 0 : nameStart(path, 0, end), end))!;
    if (row.source === 'groups') {
      const { rules, matcher, conditions } = groupFor(this.#groupsOf(row)!, path, 0, path.length)!;
      return this.#explainRule(rules[firstHolding(matcher, conditions.place === 'path').index]);
    }
    const rule = firstHolding(this.specs[row.key], KEYS[row.key].subject === 'path');
    const [options, pattern] = toPair(rule.spec);
    return { ...verdict, index: rule.index, options, pattern, ...this.origins[row.key] };
  }

  /** The set that has decided about a path, given what `decide` gave for it. */
  setDeciding(bytes: Buffer, start: number, end: number, decided: number): string | undefined {
    return ORDER[decided - 1]?.key === 'ruleSets'
      ? groupFor(this.#further.sets!, bytes, start, end)!.rules[0].set
      : undefined;
  }

  explainPairing({ group, name, stemLength, neighbour }: Pairing): Explanation {
    const { index } =
      group.afterStem?.firstHolding(decodeBytes(name, stemLength)) ??
      group.matcher.firstHolding(decodeBytes(name))!;
    return { ...this.#explainRule(group.rules[index]), neighbour: decodeBytes(neighbour) };
  }

  #explainRule({ rule, key, index, set }: SourcedRule): Explanation {
    const [options, pattern] = toMorePair(rule);
    return {
      hidden: rule.action === 'hide',
      key,
      index,
      options,
      pattern,
      ...this.origins[key],
      ...(set && { set }),
    };
  }

  #groupsOf({ key, action }: Row): RuleGroups | undefined {
    return key === 'ruleSets' ? this.#further.sets : this.#further.own[action];
  }
}

/** The first group that holds for a path. */
function groupFor(groups: RuleGroups, bytes: Buffer, start: number, pathEnd: number): Group | undefined {
  const end = nameEnd(bytes, start, pathEnd);
  const name = nameStart(bytes, start, end);
  const folder = bytes[start] === SLASH ? rawOf(bytes, start, folderEnd(bytes, start, name)) : undefined;
  return groups
    .in(folder)
    .find(
      ({ conditions, matcher }) =>
        isForKind(conditions.files, end < pathEnd) &&
        matcher.matchAnyBytes(bytes, conditions.place === 'path' ? start : name, end),
    );
}

/** Fills `names` with the bounds of the last names of the paths from `first` on, and counts them. */
function findNames({ bytes, bounds }: PathList, first: number, to: number): number {
  const count = Math.min(AT_ONCE, to - first);
  for (let n = 0, i = first; n < count; n++, i++) {
    names[2 * n + 1] = nameEnd(bytes, bounds[2 * i], bounds[2 * i + 1]);
    names[2 * n] = nameStart(bytes, bounds[2 * i], names[2 * n + 1]);
  }
  return count;
}

const ANY_NAME = { subject: 'name', files: 'any' } as const;

/** Fills `subjects` and `indices` with the undecided paths that the row is for, and counts them. */
function select(
  { subject, files }: { readonly subject: 'name' | 'path'; readonly files: FileKind },
  { bytes, bounds }: PathList,
  first: number,
  count: number,
  decided: Uint8Array,
): number {
  // A trailing slash marks a folder, and only an absolute path counts as a path.
  const folders = files === 'any' ? undefined : files === 'folders';
  const isWhole = subject === 'path';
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

// Queries about whole folders whose names the caller has read itself, as a walk does. No folder is read again.
import type { PathList } from '../../bus/interface.js';
import { ascii, bytesOf, childOf, joinRaw, rawOf, type RawPath } from '../../files/raw-path.js';
import type { Listing } from '../../files/read-names.js';
import type { FolderLists } from '../lists/folder-lists.js';
import { FolderNames } from '../lists/neighbours/folder-names.js';
import { pair } from '../lists/neighbours/pairing.js';
import { stemsOf } from '../lists/neighbours/stems.js';
import { HIDDEN, VERDICTS } from '../rules/order.js';
import { isForKind, type Group, type RuleGroups } from '../rules/rule-groups.js';
import type { RuleSnapshot } from '../rules/snapshot.js';
import { decideAll } from './queries.js';
import type { Query } from './query.js';

/** The entries of all the listings are numbered in one row. */
export interface Judgement {
  /** 1 for each entry that is hidden. */
  readonly hidden: Uint8Array;
  /** For each entry that a set hides: the set's name. */
  readonly sets: readonly (string | undefined)[];
}

/** The full paths, with a slash after each folder, and the same entries as names. */
function pathsOf(listings: readonly Listing[]): Record<'paths' | 'names', PathList> {
  const count = listings.reduce((sum, { names }) => sum + names.length, 0);
  const pathBounds = new Int32Array(2 * count);
  const nameBounds = new Int32Array(2 * count);
  const parts: RawPath[] = [];
  let index = 0;
  let at = 0;
  for (const { path, names, folders } of listings) {
    const prefix = childOf(path, ascii(''));
    const first = index;
    for (const name of names) {
      parts.push(prefix.concat(name));
      pathBounds[2 * index] = at;
      nameBounds[2 * index] = at + prefix.length;
      at += prefix.length + name.length;
      pathBounds[2 * index + 1] = nameBounds[2 * index++ + 1] = at++;
    }
    for (const folder of folders) pathBounds[2 * (first + folder) + 1]++;
  }
  // The slash after each path is a part of it only for a folder.
  const bytes = bytesOf(joinRaw(parts, '/').concat('/'));
  return { paths: { bytes, count, bounds: pathBounds }, names: { bytes, count, bounds: nameBounds } };
}

/** The groups that match some of the names. Most folders are small, so trying every group on each would cost far more. */
function groupsMatching({ groups, sieve }: RuleGroups, { bytes, bounds, count }: PathList): Set<Group> {
  const matches = new Uint8Array(count);
  sieve.matchAnyBatch(bytes, bounds, 0, count, matches);
  const candidates = bounds.filter((_, i) => matches[i >> 1] === 1);
  const hits = new Uint8Array(candidates.length / 2);
  return new Set(
    groups.filter(({ matcher }) => {
      matcher.matchAnyBatch(bytes, candidates, 0, hits.length, hits);
      return hits.includes(1);
    }),
  );
}

export async function judge(
  snapshot: RuleSnapshot,
  lists: FolderLists,
  listings: readonly Listing[],
): Promise<Judgement> {
  const { paths, names } = pathsOf(listings);
  const namesIn = new Map<RawPath, PathList>();
  let first = 0;
  for (const { path, names: own } of listings)
    namesIn.set(path, {
      ...names,
      count: own.length,
      bounds: names.bounds.subarray(2 * first, 2 * (first += own.length)),
    });
  const query: Query = {
    paths,
    snapshot,
    forEachFolder: (folders, visit) => lists.forEach(folders, snapshot.lists, undefined, visit),
    async forEachNeighbourhood(folders, visit) {
      const matching = groupsMatching(snapshot.beside!, names);
      for (const [index, folder] of folders.entries()) {
        const groups = snapshot.beside!.in(folder).filter((group) => matching.has(group));
        const read = (): Promise<FolderNames> => Promise.resolve(new FolderNames(namesIn.get(folder)!));
        await visit(index, {
          neighbours: (question) => pair(groups, question.names, read, question.pairings),
        });
      }
    },
  };
  const sets = new Array<string | undefined>(paths.count);
  const { rows } = await decideAll(query, (i, { group }) => (sets[i] = group.rules[0].set));
  for (let i = 0; i < paths.count; i++) {
    if (rows[i] === 0) continue;
    sets[i] ??= snapshot.setDeciding(paths.bytes, paths.bounds[2 * i], paths.bounds[2 * i + 1], rows[i]);
    rows[i] = Number(VERDICTS[rows[i]] === HIDDEN);
  }
  return { hidden: rows, sets };
}

/** A hidden name, and a neighbour with the same stem. The lengths are those of the stem in each name. */
export interface Ownership {
  readonly companion: RawPath;
  readonly companionStem: number;
  readonly owner: RawPath;
  readonly ownerStem: number;
}

/** Who owns each name that a rule hides beside a neighbour with the same stem. */
export async function ownershipsIn(
  snapshot: RuleSnapshot,
  lists: FolderLists,
  listing: Listing,
): Promise<Ownership[]> {
  const groups =
    snapshot.beside
      ?.in(listing.path)
      .filter(({ afterStem, conditions }) => afterStem && conditions.action === 'hide') ?? [];
  if (groups.length === 0) return [];
  const { hidden } = await judge(snapshot, lists, [listing]);
  const { names } = pathsOf([listing]);
  const folder = new FolderNames(names);
  const folders = new Set(listing.folders);
  const matches = new Uint8Array(names.count);
  const found: Ownership[] = [];
  for (const { matcher, afterStem, neighbour, conditions } of groups) {
    matcher.matchAnyBatch(names.bytes, names.bounds, 0, names.count, matches);
    if (!matches.includes(1)) continue;
    const table = await folder.tableOf(neighbour!);
    listing.names.forEach((companion, i) => {
      if (matches[i] === 0 || hidden[i] === 0 || !isForKind(conditions.files, folders.has(i))) return;
      const name = names.bytes.subarray(names.bounds[2 * i], names.bounds[2 * i + 1]);
      for (const companionStem of stemsOf(name, afterStem))
        for (const owner of table.neighboursOf(name, companionStem, Infinity))
          found.push({ companion, companionStem, owner: rawOf(owner.name), ownerStem: owner.length });
    });
  }
  return found;
}

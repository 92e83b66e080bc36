// queries/ answers the methods that ask about paths. handlers.ts takes their arguments, batches.ts cuts those into
// paths, and this file answers from one snapshot of the rules and the lists of the paths' folders. A batch stays
// in one buffer, so a path costs a few bytes and no object.
import type { Explanation, Reason } from '../../bus/interface.js';
import { toReason } from '../model/reasons.js';
import { matchInSlices } from '../time-slicing/in-slices.js';
import { GIT_ROW, HIDDEN, VERDICTS } from '../rules/order.js';
import type { Pairing } from '../rules/rule-groups.js';
import type { Cause } from '../rules/snapshot.js';
import { decideByNeighbours } from './neighbours.js';
import { byFolder, type Query } from './query.js';

const NOT_LISTED = new Uint8Array(0);
const IS_HIDDEN = VERDICTS.map((verdict) => (verdict === HIDDEN ? 1 : 0));

/** For each path, what `RuleSnapshot.lookUp` gives. One folder's lists are in use at a time, so any number fit. */
async function lookUpLists({ paths, snapshot, forEachFolder }: Query, causes?: Cause[]): Promise<Uint8Array> {
  const listed = new Uint8Array(paths.count);
  const folders = await byFolder(paths);
  const members = [...folders.values()];
  await forEachFolder([...folders.keys()], (folder, lists) =>
    matchInSlices(members[folder].length, (from, to) => {
      for (let n = from; n < to; n++) {
        const i = members[folder][n];
        listed[i] = snapshot.lookUp(paths, i, lists, causes);
      }
    }),
  );
  return listed;
}

/** For each path, what `RuleSnapshot.decide` gives, and what it was given. */
export async function decideAll(
  query: Query,
  onPaired?: (index: number, pairing: Pairing) => void,
): Promise<{ rows: Buffer; listed: Uint8Array }> {
  const { paths, snapshot } = query;
  const listed = snapshot.lists.length > 0 ? await lookUpLists(query) : NOT_LISTED;
  const rows = Buffer.allocUnsafe(paths.count).fill(0);
  await matchInSlices(paths.count, (from, to) => snapshot.decide(paths, from, to, listed, rows));
  if (snapshot.beside) await decideByNeighbours(query, rows, onPaired);
  return { rows, listed };
}

/** One byte for each path: 1 if it is hidden. */
export async function areHidden(query: Query): Promise<Buffer> {
  const { rows } = await decideAll(query);
  for (let i = 0; i < rows.length; i++) rows[i] = IS_HIDDEN[rows[i]];
  return rows;
}

/** For paths in pairs, as a file and as a folder: one byte for each pair, with two bits for each, and two for a link. */
export async function classify(query: Query): Promise<Buffer> {
  const { rows, listed } = await decideAll(query);
  const pairs = rows.length / 2;
  for (let i = 0; i < pairs; i++) {
    const asFolder = rows[2 * i + 1];
    // A link to a folder counts as a folder, but to git, whose row is the last, it is a file.
    const asLink =
      asFolder !== 0 && asFolder !== GIT_ROW ? asFolder : listed === NOT_LISTED ? 0 : listed[2 * i];
    rows[i] = VERDICTS[rows[2 * i]] | (VERDICTS[asFolder] << 2) | (VERDICTS[asLink] << 4);
  }
  return rows.subarray(0, pairs);
}

export async function explainEach(query: Query): Promise<Explanation[]> {
  const { paths, snapshot } = query;
  const { bytes, count, bounds } = paths;
  const causes: Cause[] = [];
  const listed = snapshot.lists.length > 0 ? await lookUpLists(query, causes) : NOT_LISTED;
  const decided = new Uint8Array(count);
  const explanations: Explanation[] = [];
  await matchInSlices(count, (from, to) => {
    snapshot.decide(paths, from, to, listed, decided);
    for (let i = from; i < to; i++)
      explanations[i] = snapshot.explain(
        bytes.subarray(bounds[2 * i], bounds[2 * i + 1]),
        decided[i],
        causes[i],
      );
  });
  if (snapshot.beside)
    await decideByNeighbours(
      query,
      decided,
      (i, pairing) => (explanations[i] = snapshot.explainPairing(pairing)),
    );
  return explanations;
}

/** Each different explanation once, and for each path the index of its own. */
export async function explainAll(query: Query): Promise<[Reason[], number[]]> {
  const reasons: Reason[] = [];
  const known = new Map<string, number>();
  const reasonOfPath = (await explainEach(query)).map((explanation) => {
    const { key, index, file, set, neighbour } = explanation;
    const place = [key, index, file, set, neighbour].join('\0');
    if (!known.has(place)) known.set(place, reasons.push(toReason(explanation)) - 1);
    return known.get(place)!;
  });
  return [reasons, reasonOfPath];
}

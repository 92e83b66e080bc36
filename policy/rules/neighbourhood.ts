// What a query asks of a folder's names, for the rules that need a neighbour.
import type { PathList } from '../../bus/interface.js';
import type { Action } from '../../config/keys.js';
import type { Pairing } from './rule-groups.js';
import type { RuleSnapshot } from './snapshot.js';

/** One bit for each outcome: a rule hides a name or shows it, as a file or as a folder. */
export const outcomeBit = (action: Action, isFolder: boolean): number =>
  (action === 'hide' ? 1 : 4) << (isFolder ? 1 : 0);

export interface Question {
  readonly snapshot: RuleSnapshot;
  readonly names: PathList;
  /** If it is given, it gets for each name the groups that hold, in their order. */
  readonly pairings?: Pairing[][];
}

/** Gives the outcomes for each name. Rejects with a `StalledError` if the folder does not answer. */
export type Neighbourhood = (question: Question) => Promise<Uint8Array>;

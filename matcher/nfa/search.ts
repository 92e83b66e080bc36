// What the two engines that find spans and captures, the NFA and the backtracker, have in common.
import type { Budget } from '../budget.js';
import { UNSET, type Captures } from './captures.js';
import type { Point } from '../syntax/graph.js';

export interface Search {
  readonly text: string;
  readonly from: number;
  /** Where `^` holds; -1 for nowhere. */
  readonly caret: number;
  /** Where a match may start: at `from` or after, at `from` or before (the last wins), or only there. */
  readonly start: 'forward' | 'backward' | 'here';
  /** Which match to take of those that start there. For `any`, only its existence counts. */
  readonly end: 'longest' | 'shortest' | 'any';
  readonly budget: Budget;
}

export interface Match {
  readonly start: number;
  readonly end: number;
  readonly captures: Captures;
}

export interface Result {
  readonly match: Match | undefined;
  /** How far into the text any attempt got. */
  readonly reach: number;
}

export interface Engine {
  find(search: Search): Generator<void, Result>;
}

/** The captures past a point, which is one end of a group. */
export function pastGroupEnd(point: Point, captures: Captures, at: number, budget: Budget): Captures {
  const { node, position } = point;
  if (node.kind !== 'capture') return captures;
  budget.spend(captures.size);
  return position === 0 ? captures.enter(node) : captures.leave(node, at);
}

/** The start and end of the match and then of each group; -1 for a group that holds nothing. */
export function spansOf({ start, end, captures }: Match, groups: number): number[] {
  const spans = [start, end];
  for (let group = 1; group <= groups; group++) spans.push(captures.startOf(group), captures.endOf(group));
  return spans.map((at) => (at === UNSET ? -1 : at));
}

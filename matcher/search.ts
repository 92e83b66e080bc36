// What the two engines that find spans and captures, the NFA and the backtracker, have in common.
import type { Budget } from './budget.js';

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

/** The capture positions that one way through a pattern has noted, newest first. */
export interface Trail {
  /** Twice the group's number at its start, and one more at its end. */
  readonly slot: number;
  readonly at: number;
  readonly older: Trail | undefined;
}

export interface Match {
  readonly start: number;
  readonly end: number;
  readonly trail: Trail | undefined;
}

export interface Result {
  readonly match: Match | undefined;
  /** How far into the text any attempt got. */
  readonly reach: number;
}

export interface Engine {
  find(search: Search): Result;
}

/** The start and end of the match and then of each group; -1 for a group that took no part. */
export function spansOf(match: Match, groups: number): number[] {
  const spans = new Array<number>(2 * (groups + 1)).fill(-1);
  [spans[0], spans[1]] = [match.start, match.end];
  for (let step = match.trail; step; step = step.older) if (spans[step.slot] < 0) spans[step.slot] = step.at;
  return spans;
}

/** Whether the pattern matches anywhere. */
export function occursIn(engine: Engine, text: string, budget: Budget): boolean {
  return engine.find({ text, from: 0, caret: 0, start: 'forward', end: 'any', budget }).match !== undefined;
}

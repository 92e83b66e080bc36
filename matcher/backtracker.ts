// Tries one way through a regular expression after another. Only back-references need this, and it
// always runs on a budget. Its stack is an array, so no name or pattern can overflow the real one.
import { codePointBefore, fold, NO_CHARACTER, type CharHandling } from './characters.js';
import type { Engine, Match, Result, Search, Trail } from './search.js';
import { accepts, anchorHolds, type Node, type Repeat } from './syntax.js';
import { widthOf } from './text.js';

/** What is left to match, as a linked list. */
interface Task {
  readonly node: Node;
  /** The item of a sequence, the option of a choice, the turns a repeat has taken, or 1 to close a capture. */
  readonly progress: number;
  /** Where the capture, or the repeat's latest turn, began. */
  readonly began: number;
  readonly next: Task | undefined;
}

interface Attempt {
  readonly task: Task | undefined;
  readonly at: number;
  readonly trail: Trail | undefined;
}

const task = (node: Node, next: Task | undefined, progress = 0, began = -1): Task => ({
  node,
  progress,
  began,
  next,
});

export class Backtracker implements Engine {
  readonly #tree: Node;

  constructor(tree: Node) {
    this.#tree = tree;
  }

  find(search: Search): Result {
    const { text, start } = search;
    for (let at = search.from; ;) {
      const result = matchAt(this.#tree, at, search);
      if (result.match || start === 'here' || at === (start === 'forward' ? text.length : 0)) return result;
      at += start === 'forward' ? widthOf(text.codePointAt(at)!) : -widthOf(codePointBefore(text, at));
    }
  }
}

function matchAt(tree: Node, start: number, search: Search): Result {
  const { text, caret, end, budget } = search;
  const attempts: Attempt[] = [{ task: task(tree, undefined), at: start, trail: undefined }];
  let match: Match | undefined;
  let reach = start;

  attempts: for (let attempt = attempts.pop(); attempt; attempt = attempts.pop()) {
    let { task: current, at, trail } = attempt;
    while (current) {
      budget.spend();
      const { node, progress, began, next } = current;
      const code = text.codePointAt(at) ?? NO_CHARACTER;
      current = next;
      switch (node.kind) {
        case 'literal':
        case 'set':
          if (!accepts(node, code)) continue attempts;
          at += widthOf(code);
          break;
        case 'backreference':
          at = afterRepetition(search, at, trail, node.index, node.handling);
          if (at < 0) continue attempts;
          break;
        case 'anchor':
          if (!anchorHolds(node, at === caret, codePointBefore(text, at), code)) continue attempts;
          break;
        case 'lookahead':
          if (!matchAt(node.body, at, { ...search, end: 'any' }).match !== node.negated) continue attempts;
          break;
        case 'sequence':
          if (progress < node.items.length)
            current = task(node.items[progress], task(node, next, progress + 1));
          break;
        case 'choice':
          if (progress + 1 < node.items.length)
            attempts.push({ task: task(node, next, progress + 1), at, trail });
          current = task(node.items[progress], next);
          break;
        case 'capture':
          if (progress === 0) current = task(node.body, task(node, next, 1, at));
          else
            trail = {
              slot: 2 * node.index + 1,
              at,
              older: { slot: 2 * node.index, at: began, older: trail },
            };
          break;
        case 'repeat':
          if (isIdleTurn(node, progress, began === at)) continue attempts;
          if (progress === node.max) break;
          if (progress >= node.min) attempts.push({ task: next, at, trail });
          current = task(node.body, task(node, next, progress + 1, at));
          break;
        case 'complement':
          throw new Error('the backtracker cannot run a complement');
      }
      reach = Math.max(reach, at);
    }
    if (!match || (end === 'shortest' ? at < match.end : at > match.end)) match = { start, end: at, trail };
    if (end === 'any' || match.end === (end === 'shortest' ? start : text.length)) break;
  }
  return { match, reach };
}

/** A turn that matched nothing and was not required leads nowhere new. */
const isIdleTurn = (node: Repeat, turns: number, empty: boolean): boolean => empty && turns > node.min;

/** Where the text of a group ends if it comes again at `at`, or -1. As in TQt, an unset group is empty. */
function afterRepetition(
  { text, budget }: Search,
  at: number,
  trail: Trail | undefined,
  group: number,
  handling: CharHandling,
): number {
  for (; trail && trail.slot !== 2 * group + 1; trail = trail.older) budget.spend();
  if (!trail) return at;
  for (let from = trail.older!.at; from < trail.at;) {
    budget.spend();
    const expected = text.codePointAt(from)!;
    const actual = text.codePointAt(at);
    if (actual === undefined || fold(actual, handling) !== fold(expected, handling)) return -1;
    from += widthOf(expected);
    at += widthOf(actual);
  }
  return at;
}

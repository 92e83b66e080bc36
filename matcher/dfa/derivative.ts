// What is left of a pattern after one more character. These residuals are the DFA's states.
import { Budget } from '../budget.js';
import { NO_CHARACTER } from '../unicode/characters.js';
import { ACCEPT, ACCEPT_ANY, enter, newMark, type Point } from '../syntax/graph.js';
import { isDue } from '../pause.js';
import { accepts, anchorHolds, ANY_TEXT, sequence, type Node } from '../syntax/tree.js';

/** A look-ahead that the text so far has not decided. */
interface Guard {
  readonly residual: Residual;
  readonly negated: boolean;
}

/** A way on that counts only if its guards turn out to hold. */
interface Guarded {
  readonly point: Point;
  readonly guards: readonly Guard[];
}

/** A way through `!(…)`, which may go on at `next` wherever `excluded` does not match. */
interface Excluding {
  readonly excluded: Residual;
  readonly next: Point;
}

/** The ways in which the rest of a text can still complete a match. Equal residuals are one object. */
export interface Residual {
  readonly id: number;
  readonly points: readonly Point[];
  readonly guarded: readonly Guarded[];
  readonly excluding: readonly Excluding[];
}

let lastId = 0;

const only = (...points: Point[]): Residual => ({ id: ++lastId, points, guarded: [], excluding: [] });

export const MATCHED = only(ACCEPT_ANY);
export const FAILED = only();

/** The residual before any character. The tree has to match the whole text. */
export const residualOf = (tree: Node): Residual => only(enter(tree));

/** What it costs to follow a complement or a look-ahead, beside the steps inside it. */
const INNER_STEPS = 10;

/** Sorting more ways on than this would take too long, so such a residual is never found again. */
const MAX_INTERNED = 20_000;

const NO_GUARDS: readonly Guard[] = [];
const guardKey = ({ residual, negated }: Guard): number => (negated ? -residual.id : residual.id);
const guardedKey = (point: Point, guards: readonly Guard[]): string =>
  `${point.id}?${guards.map(guardKey).join()}`;

interface Outcome {
  readonly rest: Residual;
  /** Whether the pattern matches the text before the character. */
  readonly matched: boolean;
}

export class Deriver {
  /** A rough size of the residuals kept. */
  bytes = 0;
  readonly #interned = new Map<string, Residual>();
  /** The body of each look-ahead and complement, before any character. */
  readonly #bodies = new Map<Node, Residual>();

  // The step under way.
  readonly #outcomes = new Map<Residual, Outcome>();
  #before = NO_CHARACTER;
  #code = NO_CHARACTER;
  #budget = new Budget(0);

  /** Residuals in use stay valid: the next step makes their successors anew. */
  forget(): void {
    this.#interned.clear();
    this.bytes = 0;
  }

  /**
   * The residual after `code`. At the end of the text `code` is `NO_CHARACTER`, and the result is
   * `MATCHED` or `FAILED`. Throws `OUT_OF_STEPS`.
   */
  *derive(residual: Residual, before: number, code: number, budget: Budget): Generator<void, Residual> {
    this.#before = before;
    this.#code = code;
    this.#budget = budget;
    if (this.#outcomes.size > 0) this.#outcomes.clear();
    return (yield* this.#follow(residual)).rest;
  }

  *#inner(residual: Residual): Generator<void, Outcome> {
    this.#budget.spend(INNER_STEPS);
    let outcome = this.#outcomes.get(residual);
    if (!outcome) this.#outcomes.set(residual, (outcome = yield* this.#follow(residual)));
    return outcome;
  }

  #bodyOf(node: Extract<Node, { kind: 'lookahead' | 'complement' }>): Residual {
    let residual = this.#bodies.get(node);
    if (!residual) {
      residual = residualOf(node.kind === 'lookahead' ? sequence([node.body, ANY_TEXT]) : node.body);
      this.#bodies.set(node, residual);
    }
    return residual;
  }

  /** `guards` with one more, taken past the character; `undefined` if that one has failed. */
  #withGuard(guards: readonly Guard[], { rest }: Outcome, negated: boolean): readonly Guard[] | undefined {
    if (rest === MATCHED || rest === FAILED) return (rest === MATCHED) === negated ? undefined : guards;
    this.#budget.spend(4 * guards.length);
    const guard = { residual: rest, negated };
    if (guards.some((other) => guardKey(other) === guardKey(guard))) return guards;
    return [...guards, guard].sort((a, b) => guardKey(a) - guardKey(b));
  }

  *#follow(residual: Residual): Generator<void, Outcome> {
    const code = this.#code;
    const mark = newMark();
    const next = new Successor();
    let guardedSeen: Set<string> | undefined;
    let matched = false;

    const pending: Point[] = [];
    const pendingGuards: (readonly Guard[])[] = [];
    const visit = (point: Point, guards: readonly Guard[] | undefined): void => {
      if (!guards) return;
      pending.push(point);
      pendingGuards.push(guards);
    };
    const exclude = (inner: Outcome, after: Point): void => {
      if (!inner.matched) visit(after, NO_GUARDS);
      next.addExcluding(inner.rest, after);
    };

    for (const { point, guards } of residual.guarded) {
      let kept: readonly Guard[] | undefined = NO_GUARDS;
      for (const guard of guards)
        kept &&= this.#withGuard(kept, yield* this.#inner(guard.residual), guard.negated);
      visit(point, kept);
    }
    for (const { excluded, next: after } of residual.excluding) {
      exclude(yield* this.#inner(excluded), after);
      if (isDue()) yield;
    }
    for (const point of residual.points) visit(point, NO_GUARDS);

    while (pending.length > 0) {
      const point = pending.pop()!;
      const guards = pendingGuards.pop()!;
      this.#budget.spend();
      if (isDue()) yield;
      if (point === ACCEPT || point === ACCEPT_ANY) {
        matched = true;
        if (point === ACCEPT_ANY) next.add(point, guards);
        continue;
      }
      if (point.mark === mark) continue;
      if (guards.length === 0) {
        point.mark = mark;
      } else {
        const key = guardedKey(point, guards);
        if (guardedSeen?.has(key)) continue;
        (guardedSeen ??= new Set()).add(key);
        this.#budget.spend(4 * guards.length);
      }

      const { node } = point;
      switch (node.kind) {
        case 'literal':
        case 'set':
          if (accepts(node, code)) next.add(point.next!, guards);
          break;
        case 'anchor':
          if (anchorHolds(node, this.#before === NO_CHARACTER, this.#before, code))
            visit(point.next!, guards);
          break;
        case 'lookahead':
          visit(point.next!, this.#withGuard(guards, yield* this.#inner(this.#bodyOf(node)), node.negated));
          break;
        // No guard gets here: wildcards have no look-ahead, and an inverted rule's complement comes first.
        case 'complement':
          exclude(yield* this.#inner(this.#bodyOf(node)), point.next!);
          break;
        default:
          for (const edge of point.edges) visit(edge, guards);
      }
    }
    if (code === NO_CHARACTER) return { rest: matched ? MATCHED : FAILED, matched };
    return { rest: next.certain ? MATCHED : this.#intern(next), matched };
  }

  #intern(successor: Successor): Residual {
    if (successor.size > MAX_INTERNED) {
      this.bytes += 200 * successor.size;
      return successor.toResidual();
    }
    const key = successor.key();
    if (key === '') return FAILED;
    let residual = this.#interned.get(key);
    if (!residual) {
      this.#interned.set(key, (residual = successor.toResidual()));
      this.bytes += 250 + 4 * key.length + 150 * (residual.guarded.length + residual.excluding.length);
    }
    return residual;
  }
}

/** Collects the next residual, without duplicates. */
class Successor {
  certain = false;
  #points: Point[] = [];
  #others: Map<string, Guarded | Excluding> | undefined;

  add(point: Point, guards: readonly Guard[]): void {
    if (guards.length > 0) (this.#others ??= new Map()).set(guardedKey(point, guards), { point, guards });
    else if (point === ACCEPT_ANY) this.certain = true;
    else this.#points.push(point);
  }

  addExcluding(excluded: Residual, next: Point): void {
    if (excluded === MATCHED) return;
    if (excluded === FAILED && (next === ACCEPT || next === ACCEPT_ANY)) this.certain = true;
    else (this.#others ??= new Map()).set(`${next.id}!${excluded.id}`, { excluded, next });
  }

  get size(): number {
    return this.#points.length + (this.#others?.size ?? 0);
  }

  key(): string {
    this.#points = this.#points.sort((a, b) => a.id - b.id).filter((point, i, all) => point !== all[i - 1]);
    const points = this.#points.map(({ id }) => id).join();
    return this.#others ? [points, ...[...this.#others.keys()].sort()].join(' ') : points;
  }

  toResidual(): Residual {
    const others = [...(this.#others?.values() ?? [])];
    return {
      id: ++lastId,
      points: this.#points,
      guarded: others.filter((other) => 'guards' in other),
      excluding: others.filter((other) => 'excluded' in other),
    };
  }
}

// Which engine is asked first about each rule. It bears on speed alone: a trie can answer for any of them.
import type { Distinctions } from '../dfa/alphabet.js';
import type { Rule } from './rule.js';
import { plainItemsOf, suitsShiftAnd } from '../trie/shift-and.js';
import { ANY_CHARACTER, ANY_TEXT, complement, forEachNode, isAnyText, type Node } from '../syntax/tree.js';

export interface Assignment {
  readonly rule: Rule;
  /** Matches the names for which the rule gives the outcome that is looked for; unless it is exact, others too. */
  readonly tree: Node;
  engine: 'dfa' | 'shift-and' | 'trie';
}

export interface Assignments {
  readonly all: readonly Assignment[];
  /** The patterns for `ShiftAnd`. */
  readonly plain: readonly (readonly Node[])[];
  /** What the DFA may spend on states before it has been of use, in the steps of a `Deriver`. */
  readonly credit: number;
}

/** One of the first few holds for nearly every name, and each more would double the states. */
const INVERTED_IN_DFA = 2;
/** So many rules that multiply the DFA's states do no harm. */
const FEW_UNRULY = 4;
/** For rules that are likely to settle, this is enough to do so. */
const CREDIT = 100_000;
const CREDIT_PER_RULE = 2000;
/** With thousands of unruly rules, even the first state is too dear for a few names. */
const UNRULY_CREDIT = 5000;
const DEBT_PER_UNRULY = 5;

/** For a search for a rule whose `holds` gives `outcome`. `distinctions` learns of the DFA's rules. */
export function* assign(
  rules: readonly Rule[],
  outcome: boolean,
  distinctions: Distinctions,
): Generator<void, Assignments> {
  const all: Assignment[] = [];
  const plain = new Map<Assignment, readonly Node[]>();
  let inverted = 0;
  let unruly = 0;
  for (const rule of rules) {
    const tree = treeOf(rule, outcome);
    const fits =
      rule.isExact && !rule.isLarge && (tree.kind !== 'complement' || ++inverted <= INVERTED_IN_DFA);
    const assignment: Assignment = { rule, tree, engine: fits && distinctions.add(tree) ? 'dfa' : 'trie' };
    all.push(assignment);
    if (fits && isUnruly(tree)) {
      unruly++;
      const items = plainItemsOf(tree);
      if (items) plain.set(assignment, items);
    }
    yield;
  }
  if (unruly <= FEW_UNRULY || !suitsShiftAnd([...plain.values()])) plain.clear();
  for (const assignment of plain.keys()) assignment.engine = 'shift-and';
  unruly -= plain.size;
  const credit =
    unruly > FEW_UNRULY ? UNRULY_CREDIT - DEBT_PER_UNRULY * unruly : CREDIT + CREDIT_PER_RULE * rules.length;
  return { all, plain: [...plain.values()], credit };
}

function treeOf({ spec, wholeName, isExact }: Rule, outcome: boolean): Node {
  if (!isExact) return spec.expectMatch && outcome ? wholeName : ANY_TEXT;
  return spec.expectMatch === outcome ? wholeName : complement(wholeName);
}

/** A guess: whether a DFA has to remember more of a name for this tree than its last few characters. */
function isUnruly(tree: Node): boolean {
  let stars = 0;
  let sets = 0;
  let unruly = false;
  forEachNode(tree, (node) => {
    if (isAnyText(node)) stars++;
    else if (node.kind === 'complement' || node.kind === 'lookahead') unruly = true;
    else if (stars > 1 && node.kind === 'literal') unruly = true;
    else if (stars > 0 && node.kind === 'set') unruly ||= stars > 1 ? node !== ANY_CHARACTER : ++sets > 4;
  });
  return unruly;
}

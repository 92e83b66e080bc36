// The last resort for one pattern: slow for each character, but linear in the text whatever the pattern.
import { Budget } from '../budget.js';
import { NO_CHARACTER } from '../unicode/characters.js';
import { Deriver, FAILED, MATCHED, residualOf, type Residual } from '../dfa/derivative.js';
import { Nfa } from '../nfa/nfa.js';
import { isDue } from '../pause.js';
import { count, type Node } from '../syntax/tree.js';
import { widthOf } from '../unicode/text.js';

const CACHE_BYTES = 8 << 20;

/** Whether the tree, which has no back-reference, matches all of the text. */
export function* matchesWhole(tree: Node, text: string): Generator<void, boolean> {
  if (tree.kind === 'complement') return !(yield* matchesWhole(tree.body, text));
  const hasComplement = count(tree, 'complement') > 0;
  yield;
  if (hasComplement) return yield* matchesByDerivatives(tree, text);
  const budget = new Budget(Infinity);
  const nfa = yield* Nfa.of(tree);
  const { match } = yield* nfa.find({ text, from: 0, caret: 0, start: 'here', end: 'longest', budget });
  return match?.end === text.length;
}

/** Only wildcards have a complement inside, and they have no anchor to look at the character before. */
function* matchesByDerivatives(tree: Node, text: string): Generator<void, boolean> {
  const deriver = new Deriver();
  const budget = new Budget(Infinity);
  const known = new Map<string, Residual>();
  let residual = residualOf(tree);
  for (let at = 0; residual !== MATCHED && residual !== FAILED;) {
    if (deriver.bytes > CACHE_BYTES) {
      deriver.forget();
      known.clear();
    }
    const code = text.codePointAt(at) ?? NO_CHARACTER;
    const key = `${residual.id} ${code}`;
    residual = known.get(key) ?? (yield* deriver.derive(residual, NO_CHARACTER, code, budget));
    known.set(key, residual);
    at += widthOf(code);
    if (isDue()) yield;
  }
  return residual === MATCHED;
}

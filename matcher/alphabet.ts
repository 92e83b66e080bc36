// Characters that no pattern tells apart share one column of the DFA's table.
import { fold, isWord, type CharHandling, type CharTest } from './characters.js';
import { isCombining } from './equivalence.js';
import { forEachNode, type Node } from './syntax.js';

/** Stays empty in every row, so a character that maps to it takes the slow path. */
export const NO_COLUMN = 0;
/** Holds the verdict for a text that ends in this state. */
export const END_COLUMN = 1;

const MAX_COLUMNS = 256;
const MAX_REMEMBERED = 1 << 16;

export class Alphabet {
  /** By UTF-16 code unit. Surrogates, and characters not yet seen, have `NO_COLUMN`. */
  readonly columns = new Uint8Array(0x10000);
  readonly width: number;
  readonly hasWordBoundaries: boolean;
  /** Under `e` a combining mark changes the character before it, so the table cannot take it as it comes. */
  readonly composes: boolean;

  readonly #literals = new Map<CharHandling, Set<number>>();
  readonly #sets: CharTest[];
  readonly #bySignature = new Map<string, number>();
  readonly #byCode = new Map<number, number>();

  constructor(tree: Node, composes: boolean) {
    const sets = new Map<string, CharTest>();
    let wideLiterals = 0;
    forEachNode(tree, (node) => {
      if (node.kind === 'set') sets.set(node.key, node.has);
      if (node.kind === 'anchor' && node.at.endsWith('boundary')) sets.set('word', isWord);
      if (node.kind !== 'literal') return;
      const known = this.#literals.get(node.handling) ?? new Set();
      if (node.folded >= 0x80 && !known.has(node.folded)) wideLiterals++;
      this.#literals.set(node.handling, known.add(node.folded));
    });
    this.#sets = [...sets.values()];
    this.hasWordBoundaries = sets.has('word');
    this.composes = composes;

    // ASCII is sure of its columns. The others are handed out as characters turn up.
    this.width = MAX_COLUMNS;
    for (let code = 0; code < 0x80; code++) this.columnOf(code);
    const spare = 8 + 2 * wideLiterals + (this.#literals.has('equivalence') ? 16 : 0);
    this.width = Math.min(MAX_COLUMNS, this.#firstFreeColumn + spare);
  }

  get #firstFreeColumn(): number {
    return END_COLUMN + 1 + this.#bySignature.size;
  }

  /** `NO_COLUMN` if the character needs a column of its own and none is left. */
  columnOf(code: number): number {
    const known = this.columns[code & 0xffff];
    if (known !== NO_COLUMN && code <= 0xffff) return known;
    let column = this.#byCode.get(code);
    if (column !== undefined) return column;

    column = this.#classify(code);
    const oneUnit = code < 0xd800 || (code > 0xdfff && code <= 0xffff);
    if (column !== NO_COLUMN && oneUnit && !(this.composes && isCombining(code))) {
      this.columns[code] = column;
    } else {
      if (this.#byCode.size === MAX_REMEMBERED) this.#byCode.clear();
      this.#byCode.set(code, column);
    }
    return column;
  }

  #classify(code: number): number {
    let signature = '';
    for (const [handling, literals] of this.#literals) {
      const folded = fold(code, handling);
      signature += literals.has(folded) ? `${folded},` : ',';
    }
    for (const has of this.#sets) signature += has(code) ? '1' : '0';

    const column = this.#bySignature.get(signature) ?? this.#firstFreeColumn;
    if (column === this.width) return NO_COLUMN;
    this.#bySignature.set(signature, column);
    return column;
  }
}

// Characters that no pattern tells apart share one column of the DFA's table.
import { fold, isWord, type CharHandling, type CharTest } from '../unicode/characters.js';
import { isCombining } from '../unicode/equivalence.js';
import { forEachNode, type Node } from '../syntax/tree.js';

/** Stays empty in every row, so a character that maps to it takes the slow path. */
export const NO_COLUMN = 0;
/** Holds the verdict for a text that ends in this state. */
export const END_COLUMN = 1;

export const MAX_COLUMNS = 256;
const MAX_REMEMBERED = 1 << 16;
/** Each character is put to every set once, and the ASCII ones all at the start. */
const MAX_SETS = 500;

/** What some trees ask about characters. */
export class Distinctions {
  readonly literals = new Map<CharHandling, Set<number>>();
  readonly sets = new Map<string, CharTest>();

  /** False if the tree has a new set when there are too many. It is then not covered. */
  add(tree: Node): boolean {
    let fits = true;
    forEachNode(tree, (node) => {
      if (node.kind === 'literal') {
        const known = this.literals.get(node.handling);
        if (known) known.add(node.folded);
        else this.literals.set(node.handling, new Set([node.folded]));
      } else if (node.kind === 'set') {
        if (this.sets.size < MAX_SETS) this.sets.set(node.key, node.has);
        else fits &&= this.sets.has(node.key);
      } else if (node.kind === 'anchor' && node.at.endsWith('boundary')) this.sets.set('word', isWord);
    });
    return fits;
  }
}

export class Alphabet {
  /** By UTF-16 code unit. Surrogates, and characters not yet seen, have `NO_COLUMN`. */
  readonly columns = new Uint8Array(0x10000);
  /** By byte of UTF-8. Only ASCII has columns here. */
  readonly byteColumns = new Uint8Array(0x100);
  readonly width: number;
  readonly hasWordBoundaries: boolean;
  /** Under `e` a combining mark changes the character before it, so the table cannot take it as it comes. */
  readonly composes: boolean;

  readonly #literals: Distinctions['literals'];
  readonly #sets: CharTest[];
  readonly #bySignature = new Map<string, number>();
  readonly #byCode = new Map<number, number>();

  constructor({ literals, sets }: Distinctions, composes: boolean) {
    this.#literals = literals;
    this.#sets = [...sets.values()];
    this.hasWordBoundaries = sets.has('word');
    this.composes = composes;

    // ASCII is sure of its columns. The others are handed out as characters turn up.
    this.width = MAX_COLUMNS;
    for (let code = 0; code < 0x80; code++) this.byteColumns[code] = this.classify(code);
    const wideLiterals = [...literals.values()].flatMap((codes) => [...codes]).filter((code) => code >= 0x80);
    const spare = 8 + 2 * wideLiterals.length + (literals.has('equivalence') ? 16 : 0);
    this.width = Math.min(MAX_COLUMNS, this.#firstFreeColumn + spare);
  }

  /** How many tests it takes to classify a character. */
  get tests(): number {
    return this.#literals.size + this.#sets.length;
  }

  get #firstFreeColumn(): number {
    return END_COLUMN + 1 + this.#bySignature.size;
  }

  /** What `classify` gave. */
  knownColumnOf(code: number): number | undefined {
    return (code <= 0xffff && this.columns[code]) || this.#byCode.get(code);
  }

  /** `NO_COLUMN` if the character needs a column of its own and none is left. */
  classify(code: number): number {
    const column = this.#columnFor(code);
    const oneUnit = code < 0xd800 || (code > 0xdfff && code <= 0xffff);
    if (column !== NO_COLUMN && oneUnit && !(this.composes && isCombining(code))) {
      this.columns[code] = column;
    } else {
      if (this.#byCode.size === MAX_REMEMBERED) this.#byCode.clear();
      this.#byCode.set(code, column);
    }
    return column;
  }

  #columnFor(code: number): number {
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

// An ordered list of patterns, such as the lines of a `.hidden` or `.gitignore` file.
import { Dfa, YES } from './dfa.js';
import { merge } from './merge.js';
import { matchesWhole } from './rule.js';
import { forEachNode, type Node } from './syntax.js';
import { decodeBytes } from './text.js';

export interface PatternListOptions {
  /** The bound on what is kept beside the patterns, to answer faster. */
  readonly cacheBytes: number;
  /** Each byte is one character, with the byte's value as its code, as to git. Otherwise bytes are UTF-8. */
  readonly byteWise?: boolean;
}

export class PatternList {
  readonly #options: PatternListOptions;
  readonly #trees: Node[] = [];
  #treeBytes = 0;
  #dfa: Dfa | undefined;

  constructor(options: PatternListOptions) {
    this.#options = options;
  }

  /** The tree has to match the whole text. Its index is the number of trees before it. */
  add(tree: Node): void {
    this.#trees.push(tree);
    forEachNode(tree, () => (this.#treeBytes += 16));
    this.#dfa = undefined;
  }

  /** An estimate of the memory held now. */
  get bytes(): number {
    return this.#treeBytes + (this.#dfa?.cachedBytes ?? 0);
  }

  matches(bytes: Buffer, start: number, end: number): boolean {
    this.#dfa ??= new Dfa(merge(this.#trees), false, this.#options.cacheBytes);
    return this.#dfa.run(this.#decode(bytes, start, end)) === YES;
  }

  /** The index of the first pattern that matches, or -1. */
  firstMatch(bytes: Buffer, start: number, end: number): number {
    if (!this.matches(bytes, start, end)) return -1;
    const text = this.#decode(bytes, start, end);
    return this.#trees.findIndex((tree) => matchesWhole(tree, text));
  }

  #decode(bytes: Buffer, start: number, end: number): string {
    return this.#options.byteWise ? bytes.toString('latin1', start, end) : decodeBytes(bytes, start, end);
  }
}

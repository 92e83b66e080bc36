// Finds the line that has a name. A `Map` of a long list would take ten times the list's size, so this hash
// table keeps only where each line starts, and reads the line again to confirm a hit.
import { lineAt } from './hidden-lines.js';

/** A slot holds a line's start, plus one, above some bits of the name's hash. 16 MiB of UTF-16 fit. */
const HASH_BITS = 7;
const HASH_MASK = (1 << HASH_BITS) - 1;
const BLOCK_BYTES = 1024;
/** So that no list can be written to collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

function hashOf(bytes: Buffer, start: number, end: number): number {
  let hash = SEED;
  for (let at = start; at < end; at++) {
    hash = Math.imul(hash ^ bytes[at], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return Math.imul(hash, 0x85ebca6b) >>> 0;
}

export class LineIndex {
  readonly #text: Buffer;
  readonly #namesOn: (line: Buffer) => Buffer[];
  readonly #slots: Uint32Array;
  /** How many lines end before each block of the text, as far as that has been asked. */
  readonly #linesBefore = [0];

  /** For up to `count` names. */
  constructor(text: Buffer, count: number, namesOn: (line: Buffer) => Buffer[]) {
    this.#text = text;
    this.#namesOn = namesOn;
    this.#slots = new Uint32Array(Math.ceil(count * 1.5) + 1);
  }

  get bytes(): number {
    return this.#slots.byteLength + 8 * this.#linesBefore.length;
  }

  /** Says whether no earlier line has the name. */
  add(bytes: Buffer, start: number, end: number, lineStart: number): boolean {
    const hash = hashOf(bytes, start, end);
    const slot = this.#slotOf(hash, bytes, start, end);
    // The slot of another name on this line may serve for this one too.
    if (this.#slots[slot] !== 0) return this.#slots[slot] >>> HASH_BITS === lineStart + 1;
    this.#slots[slot] = ((lineStart + 1) << HASH_BITS) | (hash & HASH_MASK);
    return true;
  }

  /** Where the first line with the name starts, or -1. */
  find(bytes: Buffer, start: number, end: number): number {
    return (this.#slots[this.#slotOf(hashOf(bytes, start, end), bytes, start, end)] >>> HASH_BITS) - 1;
  }

  lineAt(start: number): Buffer {
    return lineAt(this.#text, start);
  }

  /** From 1. */
  numberAt(start: number): number {
    const block = Math.floor(start / BLOCK_BYTES);
    for (let known = this.#linesBefore.length; known <= block; known++)
      this.#linesBefore.push(this.#linesUpTo(known - 1, known * BLOCK_BYTES));
    return this.#linesUpTo(block, start) + 1;
  }

  #linesUpTo(block: number, end: number): number {
    let lines = this.#linesBefore[block];
    for (let at = block * BLOCK_BYTES; at < end; at++) if (this.#text[at] === 0x0a) lines++;
    return lines;
  }

  /** The name's slot, or the free one that it would get. */
  #slotOf(hash: number, bytes: Buffer, start: number, end: number): number {
    const slots = this.#slots;
    for (let slot = (hash >>> HASH_BITS) % slots.length; ; slot = (slot + 1) % slots.length) {
      if (slots[slot] === 0) return slot;
      if ((slots[slot] & HASH_MASK) !== (hash & HASH_MASK)) continue;
      const line = (slots[slot] >>> HASH_BITS) - 1;
      let same = 0;
      while (
        start + same < end &&
        this.#text[line + same] === bytes[start + same] &&
        bytes[start + same] !== 0x0a
      )
        same++;
      // The line as it is written, with no blank or slash at its end, is one of its names.
      if (start + same === end && this.#text[line + same] === 0x0a && bytes[end - 1] > 0x2f) return slot;
      const names = this.#namesOn(this.lineAt(line));
      if (names.some((name) => name.compare(bytes, start, end) === 0)) return slot;
    }
  }
}

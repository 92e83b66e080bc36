// Reads values from the bytes of a message, and never past their end.
import { HiddenFilesError } from './errors.js';
import { align, alignmentOf, fieldsOf, LITTLE_ENDIAN } from './message.js';
import type { PathListBuilder } from './paths.js';

/** The specification's limit on containers within containers. */
const MAX_DEPTH = 64;
const FIXED_SIZE = new Set('ybnqiuxtdh');

export const malformed = (): HiddenFilesError =>
  new HiddenFilesError('InvalidArgs', 'the message is malformed');

export const uint32 = (bytes: Buffer, at: number): number =>
  bytes[0] === LITTLE_ENDIAN
    ? (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0
    : ((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) >>> 0;

export class Reader {
  readonly #bytes: Buffer;
  readonly #end: number;
  at: number;

  constructor(bytes: Buffer, start: number, end: number) {
    if (end > bytes.length) throw malformed();
    this.#bytes = bytes;
    this.at = start;
    this.#end = end;
  }

  /** One of the types of our interface, but no variant. */
  read(type: string): unknown {
    if (type === 's' || type === 'o') return this.#text(this.#number());
    if (type === 'u') return this.#number();
    if (type === 'b') return this.#number() !== 0;
    if (type === 'g') return this.#text(this.byte());
    if (type[0] !== 'a') throw malformed();

    const end = this.openArray(type[1]);
    if (type === 'ay') return this.#bytes.subarray(this.at, (this.at = end));
    if (type === 'au') return this.#numbers(end);
    const items = [];
    const fields = fieldsOf(type);
    while (this.at < end) {
      if (fields) this.at = align(this.at, 8);
      items.push(fields ? fields.map((field) => this.read(field)) : this.read(type.slice(1)));
    }
    if (this.at > end) throw malformed();
    return items;
  }

  byte(): number {
    return this.#bytes[this.#advance(1)];
  }

  /** Moves to the first item, and gives where the last ends. */
  openArray(itemCode: string): number {
    const length = this.#number();
    this.at = align(this.at, alignmentOf(itemCode));
    if (this.at + length > this.#end) throw malformed();
    return this.at + length;
  }

  /** Adds the strings that start before `pauseAt`, of an array that ends at `end`. */
  readPaths(list: PathListBuilder, pauseAt: number, end: number): void {
    const bytes = this.#bytes;
    let { at } = this;
    while (at < pauseAt) {
      const start = align(at, 4) + 4;
      at = start + uint32(bytes, start - 4) + 1;
      if (at > end) throw malformed();
      list.add(start, at - 1);
    }
    this.at = at;
  }

  /** Passes over a variant with any type in it. An array takes one step, however long it is. */
  skipVariant(depth = 0): void {
    const length = this.byte();
    const start = this.#advance(length + 1);
    if (this.#skip(start, depth) !== start + length) throw malformed();
  }

  /** Passes over a value of the type that is spelled at `typeAt`, and gives where that spelling ends. */
  #skip(typeAt: number, depth: number): number {
    if (depth > MAX_DEPTH) throw malformed();
    const code = this.#codeAt(typeAt);
    if (code === 'a') {
      this.at = this.openArray(this.#codeAt(typeAt + 1));
      return this.#endOfType(typeAt);
    }
    this.at = align(this.at, alignmentOf(code));
    if (code === '(') {
      let next = typeAt + 1;
      do next = this.#skip(next, depth + 1);
      while (this.#codeAt(next) !== ')');
      return next + 1;
    }
    if (code === 'v') this.skipVariant(depth + 1);
    else if (code === 's' || code === 'o') this.#advance(this.#number() + 1);
    else if (code === 'g') this.#advance(this.byte() + 1);
    else if (FIXED_SIZE.has(code)) this.#advance(alignmentOf(code));
    else throw malformed();
    return typeAt + 1;
  }

  #endOfType(typeAt: number): number {
    for (let at = typeAt, open = 0; at < this.#end && this.#bytes[at] !== 0; at++) {
      const code = this.#codeAt(at);
      if (code === '(' || code === '{') open++;
      else if (code === ')' || code === '}') open--;
      if (code !== 'a' && open === 0) return at + 1;
    }
    throw malformed();
  }

  #codeAt(at: number): string {
    return String.fromCharCode(this.#bytes[at]);
  }

  /** Gives where it was. */
  #advance(length: number): number {
    const start = this.at;
    if (start + length > this.#end) throw malformed();
    this.at += length;
    return start;
  }

  #number(): number {
    this.at = align(this.at, 4);
    return uint32(this.#bytes, this.#advance(4));
  }

  #numbers(end: number): number[] {
    const numbers = [];
    while (this.at < end) numbers.push(uint32(this.#bytes, this.#advance(4)));
    if (this.at > end) throw malformed();
    return numbers;
  }

  #text(length: number): string {
    const start = this.#advance(length + 1);
    return this.#bytes.toString('utf8', start, start + length);
  }
}

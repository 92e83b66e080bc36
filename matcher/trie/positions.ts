// Sets of positions in the subject.
import * as shared from './subject.js';

const { subject } = shared;
const { bits } = subject;

export function copy(from: number, to: number): void {
  bits[to] = bits[from];
  for (let word = 1; word < subject.words; word++) bits[to + word] = bits[from + word];
}

export function clear(set: number): void {
  bits[set] = 0;
  for (let word = 1; word < subject.words; word++) bits[set + word] = 0;
}

export function setOnly(set: number, position: number): void {
  clear(set);
  bits[set + (position >> 5)] = 1 << position;
}

export const has = (set: number, position: number): boolean =>
  (bits[set + (position >> 5)] & (1 << position)) !== 0;

/** The first position in the set that is not before `from`, or -1. */
export function nextIn(set: number, from: number): number {
  for (let word = from >> 5, wanted = -1 << from; word < subject.words; word++, wanted = -1) {
    const found = bits[set + word] & wanted;
    if (found !== 0) return (word << 5) + 31 - Math.clz32(found & -found);
  }
  return -1;
}

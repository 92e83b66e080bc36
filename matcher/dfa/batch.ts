// Walks a DFA's table for four names at once. Each lookup for one name has to wait for the one before it,
// and a processor can make those of other names meanwhile.
import { END_COLUMN } from './alphabet.js';
import * as rows from './dfa.js';
import type { Dfa } from './dfa.js';
import { pauseAtLoss } from '../pause.js';

// Constants of this module are quicker than imports: see trie/subject.ts.
const { NO, START, YES } = rows;

/** In `out`, beside 1 and 0: the table alone did not decide the name. */
export const OPEN = 2;

const CHUNK = 512;
/** Longer names are sorted as if they had this length. */
const LONGEST = 127;

// The names of a chunk that their first byte does not decide, as they come and then by length.
const waiting = new Int32Array(CHUNK);
const sorted = new Int32Array(CHUNK + 3);
const counts = new Int32Array(LONGEST + 1);

/** A copy of the alphabet's. V8 knows this one's length, and checks no index that is a byte. */
const columns = new Uint8Array(0x100);

/** By the row of a verdict, which is a multiple of 256. */
const OUTCOMES = Uint8Array.of(OPEN, 1, 0, OPEN);
const outcomeOf = (verdict: number): number => OUTCOMES[verdict >> 8];

/** Name `i` is `bytes` from `bounds[2 * i]` to `bounds[2 * i + 1]`. Says whether it left any `OPEN`. */
export function runBatch(
  dfa: Dfa,
  bytes: Buffer,
  bounds: Int32Array,
  from: number,
  to: number,
  out: Uint8Array,
): boolean {
  let outcomes = 0;
  columns.set(dfa.alphabet.byteColumns);
  for (let first = from; first < to; first += CHUNK) {
    const last = Math.min(to, first + CHUNK);
    const count = decideByFirstByte(dfa, bytes, bounds, first, last, out);
    if (count === 0) continue;
    sortByLength(bounds, count);
    outcomes |= walk(dfa, bytes, bounds, count, out);
  }
  return (outcomes & OPEN) !== 0;
}

/** Fills `waiting`, and counts it. */
function decideByFirstByte(
  dfa: Dfa,
  bytes: Buffer,
  bounds: Int32Array,
  from: number,
  to: number,
  out: Uint8Array,
): number {
  const { table } = dfa;
  const { composes } = dfa.alphabet;
  let count = 0;
  for (let i = from; i < to; i++) {
    const start = bounds[2 * i];
    const row = composes || start === bounds[2 * i + 1] ? START : table[START + columns[bytes[start]]];
    if (row === YES || row === NO) out[i] = row === YES ? 1 : 0;
    else waiting[count++] = i;
  }
  return count;
}

/** Names of one length end together, and the processor foresees where. */
function sortByLength(bounds: Int32Array, count: number): void {
  counts.fill(0);
  for (let n = 0; n < count; n++)
    counts[Math.min(LONGEST, bounds[2 * waiting[n] + 1] - bounds[2 * waiting[n]])]++;
  for (let length = 1; length <= LONGEST; length++) counts[length] += counts[length - 1];
  for (let n = 0; n < count; n++) {
    const i = waiting[n];
    sorted[--counts[Math.min(LONGEST, bounds[2 * i + 1] - bounds[2 * i])]] = i;
  }
  sorted[count] = sorted[count + 1] = sorted[count + 2] = sorted[count - 1];
}

function walk(dfa: Dfa, bytes: Buffer, bounds: Int32Array, count: number, out: Uint8Array): number {
  const { table } = dfa;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let outcomes = 0;
  for (let n = 0; n < count; n += 4) {
    const a = sorted[n];
    const b = sorted[n + 1];
    const c = sorted[n + 2];
    const d = sorted[n + 3];
    const startA = bounds[2 * a];
    const startB = bounds[2 * b];
    const startC = bounds[2 * c];
    const startD = bounds[2 * d];
    const shared = Math.min(LONGEST, bounds[2 * a + 1] - startA);
    if (shared === LONGEST)
      for (let i = n; i < n + 4; i++) pauseAtLoss(bounds[2 * sorted[i] + 1] - bounds[2 * sorted[i]]);
    let rowA = START;
    let rowB = START;
    let rowC = START;
    let rowD = START;
    let at = 0;
    for (; at + 4 <= shared && (rowA | rowB | rowC | rowD) >= START; at += 4) {
      rowA = pastFour(table, rowA, view.getInt32((startA + at) | 0, true));
      rowB = pastFour(table, rowB, view.getInt32((startB + at) | 0, true));
      rowC = pastFour(table, rowC, view.getInt32((startC + at) | 0, true));
      rowD = pastFour(table, rowD, view.getInt32((startD + at) | 0, true));
    }
    outcomes |= out[a] = finish(table, bytes, startA + at, bounds[2 * a + 1], rowA);
    outcomes |= out[b] = finish(table, bytes, startB + at, bounds[2 * b + 1], rowB);
    outcomes |= out[c] = finish(table, bytes, startC + at, bounds[2 * c + 1], rowC);
    outcomes |= out[d] = finish(table, bytes, startD + at, bounds[2 * d + 1], rowD);
  }
  return outcomes;
}

const pastFour = (table: Int32Array, row: number, four: number): number => {
  row = table[(row + columns[four & 0xff]) | 0];
  row = table[(row + columns[(four >> 8) & 0xff]) | 0];
  row = table[(row + columns[(four >> 16) & 0xff]) | 0];
  return table[(row + columns[four >>> 24]) | 0];
};

/** It takes one byte past a verdict, since under `e` a combining mark there undoes it. */
function finish(table: Int32Array, bytes: Buffer, at: number, end: number, row: number): number {
  for (; at < end; at++) {
    const next = table[row + columns[bytes[at]]];
    if (row < START) return outcomeOf(next);
    row = next;
  }
  return outcomeOf(table[row + END_COLUMN]);
}

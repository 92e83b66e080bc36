// What the groups hold on one way through a regular expression, by TQt's rules.
import type { Capture } from '../syntax/tree.js';

/** The start and end of a group that holds nothing, and the end of one that is still open. */
export const UNSET = 0x3fffffff;

/** Never changes. As in TQt, a group takes effect with its first character, so an empty one leaves no trace. */
export class Captures {
  static readonly NONE = new Captures([], []);

  /** The start and end of group `n` are at `2 * n` and `2 * n + 1`. */
  readonly #spans: readonly number[];
  /** The groups that were entered since the last character. */
  readonly #entered: readonly Capture[];

  private constructor(spans: readonly number[], entered: readonly Capture[]) {
    this.#spans = spans;
    this.#entered = entered;
  }

  startOf(group: number): number {
    return 2 * group < this.#spans.length ? this.#spans[2 * group] : UNSET;
  }

  endOf(group: number): number {
    return 2 * group < this.#spans.length ? this.#spans[2 * group + 1] : UNSET;
  }

  /** What a change costs, in the steps of a `Budget`. */
  get size(): number {
    return this.#spans.length >> 4;
  }

  enter(group: Capture): Captures {
    return new Captures(this.#spans, [...this.#entered, group]);
  }

  leave(group: Capture, at: number): Captures {
    if (this.#entered.length > 0) return new Captures(this.#spans, this.#entered.slice(0, -1));
    const spans = this.#spans.slice();
    spans[2 * group.index + 1] = at;
    return new Captures(spans, this.#entered);
  }

  /** With the character at `at` taken. */
  advance(at: number): Captures {
    if (this.#entered.length === 0) return this;
    const spans = this.#spans.slice();
    for (const { index, clearsUpTo } of this.#entered) {
      while (spans.length <= 2 * index) spans.push(UNSET, UNSET);
      for (let slot = 2 * index; slot < Math.min(spans.length, 2 * clearsUpTo + 2); slot++)
        spans[slot] = UNSET;
      spans[2 * index] = at;
    }
    return new Captures(spans, Captures.NONE.#entered);
  }

  /** Group 1 should start early, and then end late; after it group 2, and so on. Both ways stand at `at`. */
  isBetterThan(other: Captures, at: number): boolean {
    if (other === this) return false;
    const mine = this.advance(at);
    const theirs = other.advance(at);
    for (let group = 1; 2 * group < mine.#spans.length; group++) {
      const lead = theirs.startOf(group) - mine.startOf(group) || mine.endOf(group) - theirs.endOf(group);
      if (lead !== 0) return lead > 0;
    }
    return false;
  }

  /** The same for two ways at one point of a pattern, if references to `groups` cannot tell them apart. */
  keyFor(groups: Iterable<number>): string {
    let key = String(this.#entered.length);
    for (const group of groups) key += ` ${this.startOf(group)} ${this.endOf(group)}`;
    return key;
  }
}

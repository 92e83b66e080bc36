// The characters that a set lists. Looking one up stays quick even if the set is as long as a spec.

const SPAN = 0x110000;

export class Ranges {
  readonly #ascii = [0, 0, 0, 0];
  /** `SPAN * low + high` for each range that reaches outside ASCII. */
  readonly #wide: number[] = [];
  /** The same in order, with each `high` raised to the highest so far. */
  #sorted: Float64Array | undefined;

  /** Adds nothing if `low` is above `high`. Not to be called after `has`. */
  add(low: number, high = low): void {
    for (let code = low; code <= Math.min(high, 0x7f); code++) this.#ascii[code >> 5] |= 1 << code;
    if (high >= 0x80 && low <= high) this.#wide.push(SPAN * low + high);
  }

  has(code: number): boolean {
    if (code < 0x80) return (this.#ascii[code >> 5] & (1 << code)) !== 0;
    if (this.#wide.length === 0) return false;
    const sorted = (this.#sorted ??= this.#sort());
    let from = 0;
    let to = sorted.length;
    while (from < to) {
      const middle = (from + to) >> 1;
      if (sorted[middle] < SPAN * (code + 1)) from = middle + 1;
      else to = middle;
    }
    return from > 0 && sorted[from - 1] % SPAN >= code;
  }

  #sort(): Float64Array {
    const sorted = new Float64Array(this.#wide).sort();
    for (let i = 0, highest = 0; i < sorted.length; i++) {
      const high = sorted[i] - SPAN * Math.floor(sorted[i] / SPAN);
      highest = Math.max(highest, high);
      sorted[i] += highest - high;
    }
    return sorted;
  }
}

// Keeps a snapshot for a little while after a caller has begun a batch in parts, so that the later parts
// can be answered from it even if the rules change.
import type { RuleSnapshot } from './snapshot.js';

const KEPT_MS = 10_000;
const MAX_KEPT = 16;

export class KeptSnapshots {
  /** By generation, the least recently used first. */
  readonly #snapshots = new Map<number, RuleSnapshot>();
  #timer: NodeJS.Timeout | undefined;

  /** The snapshot of the generation `wanted` if it is kept, or else `current`, which then is. */
  take(wanted: number, current: RuleSnapshot): RuleSnapshot {
    const snapshot = this.#snapshots.get(wanted) ?? current;
    this.#snapshots.delete(snapshot.generation);
    this.#snapshots.set(snapshot.generation, snapshot);
    if (this.#snapshots.size > MAX_KEPT) this.#snapshots.delete(this.#snapshots.keys().next().value!);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#snapshots.clear(), KEPT_MS).unref();
    return snapshot;
  }
}

// Keeps a policy for a little while after a caller has begun a batch in parts, so that the later parts
// can be answered from it even if the rules change.
import type { Policy } from './policy.js';

const KEPT_MS = 10_000;
const MOST_KEPT = 16;

export class Pins {
  /** By generation, the least recently used first. */
  readonly #policies = new Map<number, Policy>();
  #timer: NodeJS.Timeout | undefined;

  /** The policy of the generation `wanted` if it is kept, or else `current`, which then is. */
  take(wanted: number, current: Policy): Policy {
    const policy = this.#policies.get(wanted) ?? current;
    this.#policies.delete(policy.generation);
    this.#policies.set(policy.generation, policy);
    if (this.#policies.size > MOST_KEPT) this.#policies.delete(this.#policies.keys().next().value!);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#policies.clear(), KEPT_MS).unref();
    return policy;
  }
}

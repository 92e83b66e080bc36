// There are tens of thousands of facts. `concat` leaves no spare room in an array, as `push` does, and a
// short array takes a fifth of the room of a set.
const NONE: readonly never[] = [];
const MOST_IN_ARRAY = 8;

type Facts = readonly Fact[] | Set<Fact>;

function withFact(facts: Facts, fact: Fact): Facts {
  if (facts instanceof Set) return facts.add(fact);
  return facts.length < MOST_IN_ARRAY ? facts.concat(fact) : new Set(facts).add(fact);
}

function withoutFact(facts: Facts, fact: Fact): Facts {
  if (facts instanceof Set) facts.delete(fact);
  else facts = facts.filter((other) => other !== fact);
  return (facts instanceof Set ? facts.size : facts.length) > 0 ? facts : NONE;
}

/**
 * Something learnt from the file system, with the facts that it rests on. It is outdated as soon as one of
 * them is, and what it holds open is closed when nothing rests on it any longer.
 */
export class Fact {
  isOutdated = false;
  /** Why it may stop holding with no event to say so, if it may. */
  whyUnwatched: unknown;
  /** It holds for the files as they were at this time, or later. */
  readonly since: number;
  readonly #onOutdated: (() => void) | undefined;
  #sources: readonly Fact[] = NONE;
  #dependents: Facts = NONE;
  #cleanups: readonly (() => void)[] = NONE;

  /** `onOutdated` may be called more than once. */
  constructor(since: number, onOutdated?: () => void) {
    this.since = since;
    this.#onOutdated = onOutdated;
  }

  /** Whether `user` may rest on this, and need not look for itself. */
  serves(user: Fact): boolean {
    return !this.isOutdated && (this.whyUnwatched === undefined || this.since >= user.since);
  }

  /** Gives `learning`, which is the work that `source` stands for, once that is done. */
  async restOn<T>(source: Fact, learning: Promise<T>): Promise<T> {
    if (!this.#sources.includes(source)) {
      this.#sources = this.#sources.concat(source);
      source.#dependents = withFact(source.#dependents, this);
    }
    if (source.isOutdated) this.#follow();
    try {
      return await learning;
    } finally {
      this.whyUnwatched ??= source.whyUnwatched;
    }
  }

  outdate(): void {
    this.isOutdated = true;
    this.#onOutdated?.();
    for (const dependent of this.#dependents) dependent.#follow();
  }

  onRelease(cleanup: () => void): void {
    this.#cleanups = this.#cleanups.concat(cleanup);
  }

  /** For a fact that none rests on. Learn its successor first, and the watches that both need stay open. */
  release(): void {
    this.isOutdated = true;
    const [cleanups, sources] = [this.#cleanups, this.#sources];
    this.#cleanups = this.#sources = NONE;
    for (const cleanup of cleanups) cleanup();
    for (const source of sources) {
      source.#dependents = withoutFact(source.#dependents, this);
      if (source.#dependents === NONE) source.release();
    }
  }

  #follow(): void {
    if (this.isOutdated) this.#onOutdated?.();
    else this.outdate();
  }
}

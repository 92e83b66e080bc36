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
  readonly #sources: Fact[] = [];
  #dependents: Set<Fact> | undefined;
  #cleanups: (() => void)[] | undefined;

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
    const dependents = (source.#dependents ??= new Set());
    if (!dependents.has(this)) this.#sources.push(source);
    dependents.add(this);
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
    for (const dependent of this.#dependents ?? []) dependent.#follow();
  }

  onRelease(cleanup: () => void): void {
    (this.#cleanups ??= []).push(cleanup);
  }

  /** For a fact that none rests on. Learn its successor first, and the watches that both need stay open. */
  release(): void {
    this.isOutdated = true;
    for (const cleanup of this.#cleanups?.splice(0) ?? []) cleanup();
    for (const source of this.#sources.splice(0)) {
      source.#dependents!.delete(this);
      if (source.#dependents!.size === 0) source.release();
    }
  }

  #follow(): void {
    if (this.isOutdated) this.#onOutdated?.();
    else this.outdate();
  }
}

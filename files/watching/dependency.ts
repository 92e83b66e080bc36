// There are tens of thousands of dependencies. `concat` leaves no spare room in an array, as `push` does, and a
// short array takes a fifth of the room of a set.
const NONE: readonly never[] = [];
const MAX_IN_ARRAY = 8;

type Dependencies = readonly Dependency[] | Set<Dependency>;

function including(dependencies: Dependencies, dependency: Dependency): Dependencies {
  if (dependencies instanceof Set) return dependencies.add(dependency);
  return dependencies.length < MAX_IN_ARRAY
    ? dependencies.concat(dependency)
    : new Set(dependencies).add(dependency);
}

function excluding(dependencies: Dependencies, dependency: Dependency): Dependencies {
  if (dependencies instanceof Set) dependencies.delete(dependency);
  else dependencies = dependencies.filter((other) => other !== dependency);
  return (dependencies instanceof Set ? dependencies.size : dependencies.length) > 0 ? dependencies : NONE;
}

/**
 * Something learnt from the file system, with what it rests on. It is outdated as soon as any of
 * that is, and what it holds open is closed when nothing rests on it any longer.
 */
export class Dependency {
  isOutdated = false;
  /** Set if this fact may stop holding with no event to say so. The value is the reason. */
  whyUnwatched: unknown;
  /** This fact holds for the files as they were at this time, or later. */
  readonly since: number;
  readonly #onOutdated: (() => void) | undefined;
  #sources: readonly Dependency[] = NONE;
  #dependents: Dependencies = NONE;
  #cleanups: readonly (() => void)[] = NONE;

  /** `onOutdated` may be called more than once. */
  constructor(since: number, onOutdated?: () => void) {
    this.since = since;
    this.#onOutdated = onOutdated;
  }

  /** Whether `user` may rest on this, and need not look for itself. */
  serves(user: Dependency): boolean {
    return !this.isOutdated && (this.whyUnwatched === undefined || this.since >= user.since);
  }

  /** Gives `learning`, which is the work that `source` stands for, once that is done. */
  async restOn<T>(source: Dependency, learning: Promise<T>): Promise<T> {
    if (!this.#sources.includes(source)) {
      this.#sources = this.#sources.concat(source);
      source.#dependents = including(source.#dependents, this);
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

  /** For a dependency that nothing rests on. Learn the dependency that replaces it first, so that shared watches stay open. */
  release(): void {
    this.isOutdated = true;
    const cleanups = this.#cleanups;
    const sources = this.#sources;
    this.#cleanups = this.#sources = NONE;
    for (const cleanup of cleanups) cleanup();
    for (const source of sources) {
      source.#dependents = excluding(source.#dependents, this);
      if (source.#dependents === NONE) source.release();
    }
  }

  #follow(): void {
    if (this.isOutdated) this.#onOutdated?.();
    else this.outdate();
  }
}

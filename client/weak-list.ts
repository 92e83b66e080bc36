import { addTo } from './groups.js';

/** One member in this many tells us when it is collected. All of them would double an item's memory. */
const SENTINEL_EVERY = 1024;

/** A list that does not keep its members alive, and shrinks as they go. */
export class WeakList<T extends object> {
  #refs: WeakRef<T>[] = [];
  #added = 0;
  /** An estimate of the references that are dead. */
  #gone = 0;
  readonly #sentinels = new FinalizationRegistry<undefined>(() => {
    if ((this.#gone += SENTINEL_EVERY) > this.#refs.length / 2) this.alive();
  });
  #sweepAt = SENTINEL_EVERY;
  readonly #groupOf: (member: T) => string | undefined;
  /** Of the first `#grouped` references. The others are put in when a group is next asked for. */
  readonly #groups = new Map<string | undefined, WeakRef<T>[]>();
  #grouped = 0;

  constructor(groupOf: (member: T) => string | undefined) {
    this.#groupOf = groupOf;
  }

  add(member: T): void {
    if (++this.#added % SENTINEL_EVERY === 0) this.#sentinels.register(member, undefined);
    // In case it is just the sentinels that live on.
    if (this.#refs.push(new WeakRef(member)) > this.#sweepAt) this.alive();
  }

  alive(): T[] {
    const refs = this.#refs;
    const members: T[] = [];
    for (const ref of refs) {
      const member = ref.deref();
      if (member) refs[members.push(member) - 1] = ref;
    }
    if (members.length < refs.length) {
      this.#refs = refs.slice(0, members.length);
      this.#groups.clear();
      this.#grouped = 0;
    }
    this.#gone = 0;
    this.#sweepAt = Math.max(SENTINEL_EVERY, 4 * members.length);
    return members;
  }

  /** It looks at no member of another group twice. */
  aliveIn(groups: readonly string[]): T[] {
    for (; this.#grouped < this.#refs.length; this.#grouped++) {
      const ref = this.#refs[this.#grouped];
      const member = ref.deref();
      if (member) addTo(this.#groups, this.#groupOf(member), ref);
    }
    const members: T[] = [];
    for (const group of groups) {
      for (const ref of this.#groups.get(group) ?? []) {
        const member = ref.deref();
        if (member) members.push(member);
      }
    }
    return members;
  }
}

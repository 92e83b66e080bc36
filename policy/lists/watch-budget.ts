// Which folders are remembered, for whom, and which of them get one of the limited watches.
// A caller that is still connected may hold answers, so its folders are never just forgotten.
import type { RawPath } from '../../files/raw-path.js';

/** How many folders with no watch are remembered. One with a long path counts as several. */
const MOST_UNWATCHED = 32_768;
const weightOf = ({ path }: { path: RawPath }): number => 1 + (path.length >> 8);

export interface Kept {
  readonly path: RawPath;
}

interface Caller<F> {
  readonly name: string;
  readonly folders: Set<F>;
  /** The watched folders that count as its share, the least recently asked first. */
  readonly share: Set<F>;
}

interface Slot<F> {
  readonly folder: F;
  callers: Caller<Slot<F>>[];
  /** Whose share it counts in, if it is watched. */
  payer: Caller<Slot<F>> | undefined;
}

export interface WatchBudgetOptions<F> {
  readonly mostWatched: () => number;
  readonly create: (path: RawPath) => F;
  /** The first time that a caller is seen. Call `leave` once it is gone. */
  readonly onCaller: (name: string) => void;
  /** It has lost its watch, or has been forgotten. */
  readonly onUnwatched: (folder: F) => void;
  /** There was no room for a folder of this caller. */
  readonly onOverflow: (name: string) => void;
}

const first = <T>(set: Set<T>): T => set.values().next().value!;

export class WatchBudget<F extends Kept> {
  readonly #options: WatchBudgetOptions<F>;
  readonly #slots = new Map<RawPath, Slot<F>>();
  readonly #callers = new Map<string, Caller<Slot<F>>>();
  /** Pays for the folders of callers that have left, which give way first. */
  readonly #nobody: Caller<Slot<F>> = { name: '', folders: new Set(), share: new Set() };
  readonly #unwatched = new Set<Slot<F>>();
  #unwatchedWeight = 0;

  constructor(options: WatchBudgetOptions<F>) {
    this.#options = options;
  }

  /** Nothing if the folder is neither watched nor of any caller's. `caller` is left out for one that holds no answers. */
  ask(path: RawPath, caller: string | undefined, wantsWatch: boolean): F | undefined {
    let slot = this.#slots.get(path);
    if (!slot) {
      slot = { folder: this.#options.create(path), callers: [], payer: undefined };
      this.#slots.set(path, slot);
      this.#listAsUnwatched(slot);
    }
    const asking = caller === undefined ? undefined : this.#callerNamed(caller);
    if (asking && !asking.folders.has(slot)) {
      asking.folders.add(slot);
      slot.callers = slot.callers.concat(asking);
    }
    if (slot.payer || wantsWatch)
      this.#charge(
        slot,
        slot.payer && slot.payer !== this.#nobody ? slot.payer : (slot.callers[0] ?? this.#nobody),
      );
    else if (slot.callers.length === 0) this.#forget(slot);
    this.#keepToLimits();
    return this.#slots.get(path)?.folder;
  }

  isKept(folder: F): boolean {
    return this.#slotOf(folder) !== undefined;
  }

  isWatched(folder: F): boolean {
    return this.#slotOf(folder)?.payer !== undefined;
  }

  hasCallers(folder: F): boolean {
    return Boolean(this.#slotOf(folder)?.callers.length);
  }

  /** Gives it a watch if no connected caller has to lose one for that. */
  watchIfRoom(folder: F): void {
    const hasRoom = this.#watchedCount < this.#options.mostWatched() || this.#nobody.share.size > 0;
    if (hasRoom && this.isKept(folder) && !this.isWatched(folder)) this.ask(folder.path, undefined, true);
  }

  /** Ends some callers' interest in a folder, and names them. */
  dismiss(path: RawPath, isDismissed: (name: string) => boolean): string[] {
    const slot = this.#slots.get(path);
    const callers = slot?.callers.filter(({ name }) => isDismissed(name)) ?? [];
    for (const caller of callers) this.#detach(slot!, caller);
    return callers.map(({ name }) => name);
  }

  leave(name: string): void {
    const caller = this.#callers.get(name);
    this.#callers.delete(name);
    for (const slot of caller?.folders ?? []) this.#detach(slot, caller!);
  }

  clear(): void {
    for (const slot of this.#slots.values()) this.#forget(slot);
  }

  get #watchedCount(): number {
    return this.#slots.size - this.#unwatched.size;
  }

  #slotOf(folder: F): Slot<F> | undefined {
    const slot = this.#slots.get(folder.path);
    return slot?.folder === folder ? slot : undefined;
  }

  #callerNamed(name: string): Caller<Slot<F>> {
    if (!this.#callers.has(name)) {
      this.#callers.set(name, { name, folders: new Set(), share: new Set() });
      this.#options.onCaller(name);
    }
    return this.#callers.get(name)!;
  }

  #keepToLimits(): void {
    while (this.#watchedCount > this.#options.mostWatched()) this.#takeOneWatch();
    while (this.#unwatchedWeight > MOST_UNWATCHED) {
      const slot = first(this.#unwatched);
      for (const { name } of slot.callers) this.#options.onOverflow(name);
      this.#forget(slot);
    }
  }

  /** From the caller with the largest share, so that one that sweeps the disk takes none from the others. */
  #takeOneWatch(): void {
    let payer = this.#nobody;
    if (payer.share.size === 0)
      for (const caller of this.#callers.values()) if (caller.share.size > payer.share.size) payer = caller;
    const slot = first(payer.share);
    const poorer = slot.callers.find(({ share }) => share.size < payer.share.size - 1);
    if (poorer) return this.#charge(slot, poorer);
    if (slot.callers.length === 0) return this.#forget(slot);
    payer.share.delete(slot);
    slot.payer = undefined;
    this.#listAsUnwatched(slot);
    this.#options.onUnwatched(slot.folder);
  }

  #charge(slot: Slot<F>, payer: Caller<Slot<F>>): void {
    this.#unlist(slot);
    slot.payer = payer;
    payer.share.add(slot);
  }

  #detach(slot: Slot<F>, caller: Caller<Slot<F>>): void {
    caller.folders.delete(slot);
    slot.callers = slot.callers.filter((other) => other !== caller);
    if (slot.payer === caller) this.#charge(slot, slot.callers[0] ?? this.#nobody);
    else if (!slot.payer && slot.callers.length === 0) this.#forget(slot);
  }

  #forget(slot: Slot<F>): void {
    this.#unlist(slot);
    for (const caller of slot.callers) caller.folders.delete(slot);
    this.#slots.delete(slot.folder.path);
    this.#options.onUnwatched(slot.folder);
  }

  #listAsUnwatched(slot: Slot<F>): void {
    this.#unwatched.add(slot);
    this.#unwatchedWeight += weightOf(slot.folder);
  }

  #unlist(slot: Slot<F>): void {
    if (slot.payer) slot.payer.share.delete(slot);
    else if (this.#unwatched.delete(slot)) this.#unwatchedWeight -= weightOf(slot.folder);
  }
}

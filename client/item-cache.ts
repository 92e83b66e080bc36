// The live items of one client. An item is listed before it is first asked about, so that no change
// can fall between its answer and the next refresh.
import type { Batcher } from './batcher.js';
import type { Coalescer } from './coalescer.js';
import { FileItem, type DaemonMatcher, type ItemKeeper } from './file-item.js';
import { folderOf, type Path } from './paths.js';
import { WeakList } from './weak-list.js';

/** @internal */
export class ItemCache implements ItemKeeper {
  readonly matcher: DaemonMatcher = Object.freeze({ isDaemon: true });
  readonly #items = new WeakList<FileItem>((item) => folderOf(item.path));
  readonly #batcher: Batcher<Path>;
  readonly #coalescer: Coalescer;
  /** Clones made while a refresh is under way, whose originals are about to get a newer answer. */
  #lateClones: [clone: FileItem, original: FileItem][] | undefined;

  constructor(batcher: Batcher<Path>, coalescer: Coalescer) {
    this.#batcher = batcher;
    this.#coalescer = coalescer;
  }

  async one(path: Path): Promise<FileItem> {
    const item = this.#create(path);
    await this.reEvaluate(item);
    return item.handOver();
  }

  async many(paths: readonly Path[]): Promise<FileItem[]> {
    const items = paths.map((path) => this.#create(path));
    await this.#evaluate(items);
    return items.map((item) => item.handOver());
  }

  async reEvaluate(item: FileItem): Promise<void> {
    const { hidden, stamp } = await this.#coalescer.ask(item.path);
    item.setAnswer(hidden, stamp);
  }

  adoptClone(clone: FileItem, original: FileItem): void {
    this.#items.add(clone);
    this.#lateClones?.push([clone, original]);
  }

  /** Asks again about all items, or those in some folders. With no such items there is no call, and no generation. */
  async refresh(folders?: readonly string[]): Promise<{ items: FileItem[]; generation?: number }> {
    const items = folders ? this.#items.aliveIn(folders) : this.#items.alive();
    if (items.length === 0) return { items };
    this.#lateClones = [];
    try {
      const generation = await this.#evaluate(items);
      for (const [clone, original] of this.#lateClones) {
        clone.copyAnswer(original);
        items.push(clone);
      }
      return { items, generation };
    } finally {
      this.#lateClones = undefined;
    }
  }

  #create(path: Path): FileItem {
    const item = new FileItem(path, this);
    this.#items.add(item);
    return item;
  }

  async #evaluate(items: readonly FileItem[]): Promise<number> {
    const { hidden, generation, stamp } = await this.#batcher.ask(items.map((item) => item.path));
    for (let i = 0; i < items.length; i++) items[i].setAnswer(hidden[i] === 1, stamp);
    return generation;
  }
}

// The names in one folder, with a table of stems for each wildcard that has asked for a neighbour. Names can come and
// go one at a time, at a cost that does not depend on how many there are.
import type { PathList } from '../../../bus/interface.js';
import { PathListBuilder } from '../../../bus/paths.js';
import { bytesOf, rawOf, type RawPath } from '../../../files/raw-path.js';
import type { Neighbour } from '../../rules/rule-groups.js';
import { inSlices, matchInSlices } from '../../time-slicing/in-slices.js';
import { Stems, stemsOf } from './stems.js';

const SPLIT_BYTES = 1024;
/** Past this, the tables that were made first are dropped. */
const MAX_TABLE_BYTES = 32 << 20;

const stemsFor = ({ names, afterStem }: Neighbour, name: Buffer): readonly number[] =>
  names.matchAnyBytes(name, 0, name.length) ? stemsOf(name, afterStem) : [];

export class FolderNames {
  /** As they were read. The indices of `#added` follow theirs. */
  readonly #read: PathList;
  readonly #added: Buffer[] = [];
  readonly #gone = new Set<RawPath>();
  readonly #tables = new Map<Neighbour, Stems>();
  /** A table has been dropped, so any change may have changed an answer. */
  #hasLostTrack = false;

  constructor(names: PathList) {
    this.#read = names;
  }

  /** Each name ends in a NUL. */
  static async of(bytes: Buffer = Buffer.alloc(0)): Promise<FolderNames> {
    const list = new PathListBuilder();
    await inSlices(Math.ceil(bytes.length / SPLIT_BYTES), (_, to) => list.splitUpTo(bytes, to * SPLIT_BYTES));
    return new FolderNames(list.finish(bytes));
  }

  /** The memory that this holds. */
  get bytes(): number {
    const edits = 100 * (this.#added.length + this.#gone.size);
    return this.#read.bytes.length + this.#read.bounds.buffer.byteLength + edits + this.#tableBytes;
  }

  /** So many names have come and gone that reading the folder anew is worth its cost. */
  get isWorn(): boolean {
    return this.#added.length + this.#gone.size > 1000 + this.#read.count / 8;
  }

  async tableOf(neighbour: Neighbour): Promise<Stems> {
    const known = this.#tables.get(neighbour);
    if (known) return known;
    const table = new Stems((index) => this.#nameAt(index), neighbour.charHandling);
    await this.#forEachStem(neighbour, (index, name, length) => table.add(index, name, length));
    for (const older of this.#tables.keys())
      if (this.#tableBytes + table.bytes > MAX_TABLE_BYTES) this.#hasLostTrack = this.#tables.delete(older);
    this.#tables.set(neighbour, table);
    return table;
  }

  /** For new rules, which make every caller ask again. */
  dropTables(): void {
    this.#tables.clear();
    this.#hasLostTrack = false;
  }

  /** Notes whether the name is there. Says whether that may change an answer that was given. */
  set(rawName: RawPath, isThere: boolean): boolean {
    const name = bytesOf(rawName);
    const stems = [...this.#tables].flatMap(([neighbour, table]) =>
      stemsFor(neighbour, name).map((length) => ({ table, length, before: table.stateOf(name, length) })),
    );
    if (isThere) {
      this.#gone.delete(rawName);
      const index = this.#read.count + this.#added.push(name) - 1;
      for (const { table, length } of stems) table.add(index, name, length);
    } else this.#gone.add(rawName);
    return (
      this.#hasLostTrack || stems.some(({ table, length, before }) => table.stateOf(name, length) !== before)
    );
  }

  /** Takes over the questions that `older` has answered. Says whether one of those answers may differ now. */
  async replaces(older: FolderNames): Promise<boolean> {
    let differs = (this.#hasLostTrack = older.#hasLostTrack);
    for (const [neighbour, before] of older.#tables) {
      const now = Object.assign(await this.tableOf(neighbour), {
        asked: before.asked,
        needsTwo: before.needsTwo,
      });
      for (const names of differs ? [] : [older, this])
        await names.#forEachStem(neighbour, (_, name, length) => {
          differs ||= now.stateOf(name, length) !== before.stateOf(name, length);
        });
    }
    return differs;
  }

  get #tableBytes(): number {
    return [...this.#tables.values()].reduce((sum, table) => sum + table.bytes, 0);
  }

  #nameAt(index: number): Buffer | undefined {
    const { bytes, bounds, count } = this.#read;
    const name =
      index < count ? bytes.subarray(bounds[2 * index], bounds[2 * index + 1]) : this.#added[index - count];
    return this.#gone.size > 0 && this.#gone.has(rawOf(name)) ? undefined : name;
  }

  /** For the names that the wildcard matches. A pause of the matcher can make `visit` get a name twice. */
  #forEachStem(
    neighbour: Neighbour,
    visit: (index: number, name: Buffer, length: number) => void,
  ): Promise<void> {
    const { bytes, bounds, count } = this.#read;
    const matches = new Uint8Array(count);
    return matchInSlices(count + this.#added.length, (from, to) => {
      if (from < count) neighbour.names.matchAnyBatch(bytes, bounds, from, Math.min(to, count), matches);
      for (let index = from; index < to; index++) {
        const name = index < count && matches[index] === 0 ? undefined : this.#nameAt(index);
        if (!name) continue;
        for (const length of index < count ? stemsOf(name, neighbour.afterStem) : stemsFor(neighbour, name))
          visit(index, name, length);
      }
    });
  }
}

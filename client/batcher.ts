// Asks about any number of paths, in as many calls as the limits need, all answered from one generation.
import { hasCode, HiddenFilesError } from '../bus/errors.js';
import type { Call } from '../bus/interface.js';
import { checkBatchSize, MAX_BATCH_BYTES, MAX_BATCH_PATHS } from '../bus/paths.js';

const MAX_ATTEMPTS = 5;

export interface Caller {
  readonly epoch: number;
  readonly call: Call;
}

export interface Answers {
  /** One byte for each path: 1 if it is hidden. */
  readonly hidden: Buffer;
  readonly generation: number;
  /** Greater for a question asked later. Unlike the generation, it also orders `.hidden` changes and restarts. */
  readonly stamp: number;
}

export class Batcher<P extends { readonly length: number }> {
  readonly #caller: Caller;
  readonly #pack: (paths: readonly P[]) => Buffer;
  #lastStamp = 0;

  constructor(caller: Caller, pack: (paths: readonly P[]) => Buffer) {
    this.#caller = caller;
    this.#pack = pack;
  }

  async ask(paths: readonly P[]): Promise<Answers> {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const answers = await this.#attempt(paths);
      if (answers) return answers;
    }
    throw new HiddenFilesError('Failed', 'the rules kept changing while a batch was answered in parts');
  }

  async #attempt(paths: readonly P[]): Promise<Answers | undefined> {
    const { epoch } = this.#caller;
    const parts: Buffer[] = [];
    let generation = 0;
    let stamp = 0;
    // Comes down at a refusal, and for this batch alone: the cause may be one path, or soon gone.
    let mostPaths = MAX_BATCH_PATHS;
    for (let from = 0; parts.length === 0 || from < paths.length;) {
      const to = this.#endOfPart(paths, from, mostPaths);
      const isWhole = to - from === paths.length;
      const bytes = this.#pack(isWhole ? paths : paths.slice(from, to));
      if (from === 0) stamp = ++this.#lastStamp;
      try {
        checkBatchSize(bytes.length);
        const [hidden, answeredFrom] = await (isWhole
          ? this.#caller.call('areHiddenBytes', bytes)
          : this.#caller.call('areHiddenBytesAt', bytes, generation));
        if (from > 0 && (answeredFrom !== generation || epoch !== this.#caller.epoch)) return undefined;
        generation = answeredFrom;
        parts.push(hidden);
        from = to;
      } catch (error) {
        if (!hasCode(error, 'LimitsExceeded') || to - from < 2) throw error;
        mostPaths = Math.ceil((to - from) / 2);
      }
    }
    return { hidden: parts.length === 1 ? parts[0] : Buffer.concat(parts), generation, stamp };
  }

  /** A string may turn out longer in bytes; the part is then refused, and halved. */
  #endOfPart(paths: readonly P[], from: number, mostPaths: number): number {
    const last = Math.min(paths.length, from + mostPaths);
    let to = from;
    for (let size = 0; to < last && (size += paths[to].length + 1) <= MAX_BATCH_BYTES;) to++;
    return Math.min(last, Math.max(to, from + 1));
  }
}

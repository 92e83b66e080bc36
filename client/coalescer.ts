// Gathers the single questions of one turn of the event loop into one batch.
import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { Answers, Batcher } from './batcher.js';
import type { Path } from './paths.js';

export class Coalescer {
  readonly #batcher: Batcher<Path>;
  #open: { paths: Path[]; answers: Promise<Answers> } | undefined;

  constructor(batcher: Batcher<Path>) {
    this.#batcher = batcher;
  }

  async ask(path: Path): Promise<{ hidden: boolean; stamp: number }> {
    const { paths, answers } = (this.#open ??= this.#newBatch());
    const index = paths.push(path) - 1;
    const { hidden, stamp } = await answers;
    return { hidden: hidden[index] === 1, stamp };
  }

  #newBatch(): { paths: Path[]; answers: Promise<Answers> } {
    const paths: Path[] = [];
    const answers = endOfTurn().then(() => {
      this.#open = undefined;
      return this.#batcher.ask(paths);
    });
    return { paths, answers };
  }
}

import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';

/** Only there to turn a test that would hang into one that says what it was waiting for. */
const PATIENCE_MS = 30_000;

/** Keeps what has happened, so that a test can wait for an event without racing it. */
export class Recorder {
  all = [];
  #taken = 0;
  #events = new EventEmitter();

  static of(emitter, event) {
    const recorder = new Recorder();
    emitter.on(event, (...args) => recorder.add(args.length === 1 ? args[0] : args));
    return recorder;
  }

  static lines(stream) {
    return Recorder.of(createInterface({ input: stream }), 'line');
  }

  get text() {
    return this.all.join('\n');
  }

  add(item) {
    this.all.push(item);
    this.#events.emit('added');
  }

  /** The next item that is wanted, by a RegExp or a function, skipping the others. */
  async next(wanted = () => true) {
    const isWanted = wanted instanceof RegExp ? (item) => wanted.test(item) : wanted;
    const signal = AbortSignal.timeout(PATIENCE_MS);
    for (;;) {
      while (this.#taken < this.all.length) {
        const item = this.all[this.#taken++];
        if (isWanted(item)) return item;
      }
      await once(this.#events, 'added', { signal }).catch(() => {
        throw new Error(`waited in vain for ${wanted}, after ${JSON.stringify(this.all.slice(-20))}`);
      });
    }
  }
}

// Tells when a connection has left the bus. It asks the bus about each name alone, so that the comings
// and goings of other programs wake nobody.
import type { Connection } from './connection.js';
import type { Message } from './decode.js';
import { BUS_DRIVER } from './interface.js';

const ANY_DEPARTURE = `type='signal',sender='${BUS_DRIVER.destination}',member='NameOwnerChanged',arg2=''`;
/** A system bus allows a connection 512 match rules. Names past this number share the rule for all. */
const MAX_OWN_RULES = 256;

interface Followed {
  readonly rule: string;
  readonly callbacks: Set<() => void>;
}

export class Departures {
  readonly #connection: Connection;
  readonly #followed = new Map<string, Followed>();
  /** How many names rely on each match rule. */
  readonly #rules = new Map<string, number>();

  constructor(connection: Connection) {
    this.#connection = connection;
    connection.on('signal', (message) => this.#onSignal(message));
  }

  /** Calls back once, and never before it has returned. The function that it returns cancels that. */
  whenGone(name: string, callback: () => void): () => void {
    const followed = this.#followed.get(name) ?? this.#follow(name);
    const own = (): void => callback();
    followed.callbacks.add(own);
    return () => {
      if (followed.callbacks.delete(own) && followed.callbacks.size === 0) this.#forget(name, followed);
    };
  }

  #follow(name: string): Followed {
    const rule = this.#rules.size < MAX_OWN_RULES ? `${ANY_DEPARTURE},arg0='${name}'` : ANY_DEPARTURE;
    const followed = { rule, callbacks: new Set<() => void>() };
    this.#followed.set(name, followed);
    this.#count(rule, 1);
    // The bus takes calls in order, so a name that is there now cannot leave unseen.
    this.#connection.callBus('NameHasOwner', 's', name).then(
      (reply) => reply.body()[0] || this.#gone(name),
      () => {},
    );
    return followed;
  }

  #forget(name: string, { rule }: Followed): void {
    this.#followed.delete(name);
    this.#count(rule, -1);
  }

  #count(rule: string, change: 1 | -1): void {
    const before = this.#rules.get(rule) ?? 0;
    if (before + change === 0) this.#rules.delete(rule);
    else this.#rules.set(rule, before + change);
    // Only a bus that is going away refuses, and all callers go with it.
    if (before === 0 || before + change === 0)
      this.#connection.callBus(before === 0 ? 'AddMatch' : 'RemoveMatch', 's', rule).catch(() => {});
  }

  #onSignal(message: Message): void {
    const { sender, member, signature } = message.header;
    if (sender !== BUS_DRIVER.destination || member !== 'NameOwnerChanged' || signature !== 'sss') return;
    const [name, , owner] = message.body() as string[];
    if (owner === '') this.#gone(name);
  }

  #gone(name: string): void {
    const followed = this.#followed.get(name);
    if (!followed) return;
    this.#forget(name, followed);
    const callbacks = [...followed.callbacks];
    followed.callbacks.clear();
    for (const callback of callbacks) callback();
  }
}

// The calls of one connection that await a reply. A bus allows only so many at once: the others wait
// here, in order, and one that the bus refuses for now is sent again.
import type { Message } from './decode.js';
import { errorFromBus, errorFromReply, hasCode, HiddenFilesError } from './errors.js';
import { BUS_DRIVER } from './interface.js';
import { ERROR, type Header } from './message.js';

/** A system bus allows 128. */
const MAX_SENT = 120;
/** dbus-broker hangs up on a user whose unread messages exceed a quota. */
const MAX_SENT_BYTES = 24 << 20;
const RETRY_MS = 25;
/** A larger call that the bus keeps refusing may be too large for it, which its caller can mend. */
const SMALL_BYTES = 2 << 20;
const MAX_REFUSALS = 8;

interface Call {
  readonly serial: number;
  readonly bytes: Buffer;
  /** The bus answers these itself, and does not count them. */
  readonly isForBus: boolean;
  readonly resolve: (reply: Message) => void;
  readonly reject: (error: HiddenFilesError) => void;
  /** None once it has ended. */
  timer: NodeJS.Timeout | undefined;
  /** How often the bus has refused it with no other call under way. */
  refusals: number;
  next: Call | undefined;
}

export class PendingCalls {
  readonly #write: (bytes: Buffer) => void;
  readonly #sent = new Map<number, Call>();
  #sentBytes = 0;
  #firstWaiting: Call | undefined;
  #lastWaiting: Call | undefined;
  /** Comes down when the bus refuses, until the burst is over. */
  #room = MAX_SENT;
  #retry: NodeJS.Timeout | undefined;

  constructor(write: (bytes: Buffer) => void) {
    this.#write = write;
  }

  /** The time counts from now, waiting included. */
  add({ serial, member, destination }: Header, bytes: Buffer, timeoutMs: number): Promise<Message> {
    return new Promise((resolve, reject) => {
      const expire = (): void => {
        const why = call.refusals > 0 ? ': the bus is at its limits' : '';
        this.#end(
          call,
          new HiddenFilesError('Timeout', `no reply to ${member} within ${timeoutMs} ms${why}`),
        );
        this.#sendWaiting();
      };
      // If this process was busy, the reply may be waiting in the socket, which is read after the timers.
      const timer = setTimeout(() => setImmediate(expire), timeoutMs);
      const isForBus = destination === BUS_DRIVER.destination;
      const call: Call = { serial, bytes, isForBus, resolve, reject, timer, refusals: 0, next: undefined };
      if (isForBus) return this.#send(call);
      this.#insertAfter(this.#lastWaiting, call);
      this.#sendWaiting();
    });
  }

  onReply(reply: Message): void {
    const { type, sender, replySerial = 0 } = reply.header;
    const call = this.#sent.get(replySerial);
    const isFromBus = sender === BUS_DRIVER.destination;
    // A session bus lets any peer send a reply that nobody asked it for.
    if (!call || (call.isForBus && !isFromBus)) return;
    const isInsteadOfPeer = isFromBus && !call.isForBus;
    const outcome = type === ERROR ? errorOf(reply, isInsteadOfPeer) : reply;
    if (isInsteadOfPeer && hasCode(outcome, 'LimitsExceeded')) this.#onRefusal(call, outcome);
    else this.#end(call, outcome);
    this.#sendWaiting();
  }

  rejectAll(error: HiddenFilesError): void {
    clearTimeout(this.#retry);
    for (const call of this.#sent.values()) this.#end(call, error);
    for (let call = this.#firstWaiting; call; call = call.next) this.#end(call, error);
    this.#firstWaiting = this.#lastWaiting = undefined;
  }

  #onRefusal(call: Call, error: HiddenFilesError): void {
    this.#release(call);
    if (this.#sent.size === 0) call.refusals++;
    if (call.refusals > MAX_REFUSALS && call.bytes.length > SMALL_BYTES) return this.#end(call, error);

    let before: Call | undefined;
    for (let other = this.#firstWaiting; other && other.serial < call.serial; other = other.next)
      before = other;
    this.#insertAfter(before, call);
    this.#room = this.#sent.size;
    if (this.#room > 0) return;
    // No reply is coming to make room: the limit is one that we share with others.
    clearTimeout(this.#retry);
    this.#retry = setTimeout(
      () => {
        this.#room = 1;
        this.#sendWaiting();
      },
      RETRY_MS * Math.min(call.refusals, 10),
    );
  }

  #insertAfter(before: Call | undefined, call: Call): void {
    call.next = before ? before.next : this.#firstWaiting;
    if (before) before.next = call;
    else this.#firstWaiting = call;
    if (!call.next) this.#lastWaiting = call;
  }

  #sendWaiting(): void {
    while (this.#firstWaiting && this.#sent.size < this.#room) {
      const call = this.#firstWaiting;
      if (call.timer && this.#sent.size > 0 && this.#sentBytes + call.bytes.length > MAX_SENT_BYTES) break;
      this.#firstWaiting = call.next;
      if (!call.next) this.#lastWaiting = undefined;
      if (call.timer) this.#send(call);
    }
    if (!this.#firstWaiting && this.#sent.size === 0) this.#room = MAX_SENT;
  }

  #send(call: Call): void {
    this.#sent.set(call.serial, call);
    this.#sentBytes += call.bytes.length;
    this.#write(call.bytes);
  }

  #release(call: Call): void {
    if (this.#sent.delete(call.serial)) this.#sentBytes -= call.bytes.length;
  }

  #end(call: Call, outcome: Message | HiddenFilesError): void {
    this.#release(call);
    clearTimeout(call.timer);
    call.timer = undefined;
    if (outcome instanceof HiddenFilesError) call.reject(outcome);
    else call.resolve(outcome);
  }
}

function errorOf(reply: Message, isInsteadOfPeer: boolean): HiddenFilesError {
  const { errorName = '', signature } = reply.header;
  const text = signature === 's' ? String(reply.body()[0]) : errorName;
  return (isInsteadOfPeer ? errorFromBus : errorFromReply)(errorName, text);
}

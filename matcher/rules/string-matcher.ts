import { EventEmitter } from 'node:events';
import { badArgument } from './arguments.js';
import { RuleSet } from './rule-set.js';
import { formatSpec, type MatchSpec } from '../syntax/spec.js';
import { decodeBytes } from '../unicode/text.js';

export interface StringMatcherEvents {
  /** The rules have changed, and the matcher already answers by the new ones. */
  patternsChanged: [];
  /** The rule at this index ran out of steps on some text, and so did not hold. Sent once for each rule. */
  outOfSteps: [ruleIndex: number];
}

/**
 * Matches text against a list of rules, as TDE's `TDEStringMatcher` does.
 *
 * @example
 * new StringMatcher('wc=\t.*\trc=\t~$').matchAny('notes~'); // true
 */
export class StringMatcher extends EventEmitter<StringMatcherEvents> {
  #rules: RuleSet;
  #disposed = false;

  constructor(specs: string | readonly MatchSpec[] = '') {
    super();
    this.#rules = this.#compile(toSpecString(specs));
  }

  /** Throws a `SpecError`, and then the old rules stay in force. */
  setMatchSpecs(specs: string | readonly MatchSpec[]): void {
    if (this.#disposed) throw new Error('this matcher has been disposed');
    const spec = toSpecString(specs);
    if (spec === this.#rules.spec) return;
    this.#rules = this.#compile(spec);
    this.emit('patternsChanged');
  }

  getMatchSpecs(): MatchSpec[] {
    return this.#rules.list();
  }

  /** A string as it was given; a list with three-letter options. */
  getMatchSpecString(): string {
    return this.#rules.spec;
  }

  /** Whether any rule holds. Bytes are read as UTF-8, valid or not. */
  matchAny(text: string | Uint8Array): boolean {
    return this.#rules.matchAny(typeof text === 'string' ? text : decode(text));
  }

  /** Whether there are rules, and all of them hold. */
  matchAll(text: string | Uint8Array): boolean {
    return this.#rules.matchAll(typeof text === 'string' ? text : decode(text));
  }

  /** Drops the rules and the listeners for good. From then on nothing matches. */
  dispose(): void {
    this.#disposed = true;
    this.#rules = this.#compile('');
    this.removeAllListeners();
  }

  #compile(spec: string): RuleSet {
    return new RuleSet(spec, { onOutOfSteps: (rule) => this.emit('outOfSteps', rule.index) });
  }
}

function toSpecString(specs: string | readonly MatchSpec[]): string {
  if (typeof specs === 'string') return specs;
  if (!Array.isArray(specs)) throw badArgument('the specs', 'a string or an array', specs);
  return formatSpec(specs);
}

function decode(bytes: Uint8Array): string {
  if (!(bytes instanceof Uint8Array)) throw badArgument('the text', 'a string or a Buffer', bytes);
  return decodeBytes(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
}

import { printable } from '../unicode/text.js';

/** How much of a long pattern is shown on each side of the fault. */
const CONTEXT = 40;

/** The option that a refused rule was probably meant to have. A hint says it in letters, the command in flags. */
export type Repair = 'wildcard' | 'case-insensitive';

export interface Fault {
  readonly ruleIndex: number;
  readonly reason: string;
  /** Completes "rule 3 …". */
  readonly problem?: string;
  /** The field that `offset` points into. */
  readonly text?: string;
  readonly offset?: number;
  readonly hint?: string;
  readonly repair?: Repair;
}

/** A spec was refused. The message names the rule, points at the fault and suggests the repair. */
export class SpecError extends Error {
  override readonly name = 'SpecError';
  /** The rule at fault, from 0. */
  readonly ruleIndex: number;
  /** The index of the fault in the rule's pattern, or in its options if those are at fault. */
  readonly offset: number;
  readonly reason: string;
  /** The likely repair; empty if there is no obvious one. */
  readonly hint: string;
  readonly #fault: Fault;

  /** @internal */
  constructor(fault: Fault) {
    const { ruleIndex, reason, problem = 'is not valid', text = '', offset = 0, hint = '' } = fault;
    const lines = [`rule ${ruleIndex + 1} ${problem}: ${reason}`];
    if (text !== '') lines.push(...pointAt(text, offset));
    if (hint !== '') lines.push(`  ${hint}`);
    super(lines.join('\n'));
    this.ruleIndex = ruleIndex;
    this.offset = offset;
    this.reason = reason;
    this.hint = hint;
    this.#fault = fault;
  }

  /** @internal What the message was made from. */
  get fault(): Fault {
    return this.#fault;
  }
}

function pointAt(text: string, offset: number): string[] {
  const before = (offset > CONTEXT ? '…' : '') + printable(text.slice(Math.max(0, offset - CONTEXT), offset));
  const after = printable(text.slice(offset, offset + CONTEXT)) + (text.length > offset + CONTEXT ? '…' : '');
  return [`    ${before}${after}`, `    ${' '.repeat([...before].length)}^`];
}

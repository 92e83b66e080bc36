// What `hide` and `unhide` have done.
import type { Failure, Remark, Report, Success } from '../../editing/files/chosen-files.js';
import type { RawPath } from '../../files/raw-path.js';
import { reasonOf } from '../../files/read-file.js';
import { command, removeCommand, withCommands } from '../../policy/advice/commands.js';
import { textOf, shown } from '../../policy/path-text.js';
import { ERROR_STATUS } from '../options.js';
import { complain, printLines } from '../output.js';
import { notLocal } from './refusals.js';
import { describeCause, describeSource } from './rules.js';

function describeSuccess(success: Success): string {
  if (success.kind === 'hidden') return `hidden by ${describeCause(success.why)}`;
  return success.kind === 'shown as an exception'
    ? `shown, as an exception to ${describeCause(success.cause)}`
    : success.kind;
}

export function describeFailure(failure: Failure & { readonly given: RawPath }): string {
  const name = shown(failure.given);
  switch (failure.kind) {
    case 'remote':
      return notLocal(name);
    case 'root':
      return `${name}: the root is in no folder`;
    case 'missing':
      return `${name}: no such file or directory`;
    case 'unusable':
      return `${name}: ${reasonOf(failure.error)}`;
    case 'own exception stays':
      return `${name}: it stays shown, by an exception: ${failure.error.message}`;
    case 'stays shown':
      return `${name}: it stays shown: ${failure.error?.message ?? 'the rules have changed meanwhile'}`;
    case 'stays hidden':
      return `${name}: it stays hidden by ${describeCause(failure.cause)}\n  ${failure.error.message}`;
    case 'exception': {
      const text = `${name}: it stays shown, by an exception: ${describeCause(failure.why)}\n  from ${describeSource(failure.why)}`;
      if (failure.isLocked || failure.index < 0) return `${text}, which is locked`;
      const commands = [removeCommand(failure.list, failure.index), command(['hide'], textOf(failure.given))];
      return withCommands(text, 'To give that up, for all that it matches:', commands);
    }
  }
}

function describeRemark(remark: Remark): string {
  switch (remark.kind) {
    case 'cannot add to list':
      return `cannot add to ${shown(remark.folder)}/.hidden: ${remark.problem}. Trying a path rule.`;
    case 'cannot change list':
      return `cannot change ${shown(remark.folder)}/.hidden: ${remark.problem}`;
    case 'switched lists on':
      return "switched dot-hidden on: from now on, every folder's .hidden file counts";
    case 'cannot switch lists on':
      return `cannot switch dot-hidden on: ${remark.error.message}`;
  }
}

export function printReport({ done, failed, remarks }: Report): Promise<void> {
  [...remarks.map(describeRemark), ...failed.map(describeFailure)].forEach(complain);
  if (failed.length > 0) process.exitCode = ERROR_STATUS;
  return printLines(done.map((success) => `${shown(success.given)}: ${describeSuccess(success)}`));
}

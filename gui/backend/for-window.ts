// The results of editing/ and install/, in the terms of gui/protocol.d.ts.
import { hasCode } from '../../bus/errors.js';
import type { Cause, Report } from '../../editing/files/chosen-files.js';
import { undo } from '../../editing/history/undo.js';
import { uriOf } from '../../editing/paths/addresses.js';
import { Refusal, type Reason } from '../../editing/refusal.js';
import type { Effect } from '../../editing/rules/effect.js';
import { pathsOf } from '../../editing/rules/exact-rule.js';
import type { FormRules } from '../../editing/rules/plain-rules.js';
import { shapeOf } from '../../editing/rules/shapes.js';
import type { Service } from '../../editing/service.js';
import { lastNameOf, type RawPath } from '../../files/raw-path.js';
import { isMissing } from '../../files/read-file.js';
import type { Doubt, Part, Preview, Problem, ShapedRule, Trial, Why } from '../protocol.js';
import { problemInWords } from '../shared-words.js';
import type { Part as InstalledPart } from '../../install/setup.js';
import type { FileRule } from '../../policy/model/file-rule.js';
import { ruleIn } from '../../policy/model/reasons.js';
import { isSetName } from '../../policy/model/rule-sets.js';
import { rawPathOf, shown } from '../../policy/path-text.js';
import { SET_DATA } from '../../sets/all.js';

const MAX_PREVIEWED = 100;

/** A problem that is in the window's terms already. */
export class WindowError extends Error {
  constructor(readonly problem: Problem) {
    super(problemInWords(problem, (text) => text));
  }
}

const REFUSALS: Partial<Record<Reason['kind'], Problem>> = {
  'invalid pattern': { kind: 'invalid pattern' },
  'unspellable path': { kind: 'invalid pattern' },
  'slash in name': { kind: 'slash' },
  'bad neighbour': { kind: 'bad neighbour' },
  'not a folder': { kind: 'no folder' },
  'remote address': { kind: 'remote' },
  'nothing to undo': { kind: 'cannot undo' },
};

export function problemOf(error: unknown): Problem {
  if (error instanceof WindowError) return error.problem;
  if (error instanceof Refusal && error.reason.kind === 'cannot list')
    return { kind: 'cannot list', detail: error.reason.problem };
  if (error instanceof Refusal)
    return REFUSALS[error.reason.kind] ?? { kind: 'other', detail: error.message };
  if (hasCode(error, 'Locked')) return { kind: 'locked' };
  if (hasCode(error, 'InvalidSpec')) return { kind: 'broken entry' };
  return { kind: hasCode(error, 'WriteFailed') ? 'cannot save' : 'other', detail: (error as Error).message };
}

export function problemOfFailure(failure: Report['failed'][number]): Problem {
  const name = shown(lastNameOf(failure.given)) || '/';
  if (failure.kind === 'exception' || failure.kind === 'missing') return { kind: failure.kind, name };
  if (failure.kind === 'remote') return { kind: 'remote' };
  const error = 'error' in failure ? failure.error : undefined;
  if (error && isMissing(error)) return { kind: 'missing', name };
  return error ? problemOf(error) : { kind: 'other', detail: shown(failure.given) };
}

export async function takeBack(service: Service, id?: string): Promise<void> {
  const { isTakenBack, obstacles } = await undo(service, id);
  if (obstacles.length > 0) throw new WindowError({ kind: isTakenBack ? 'undone in part' : 'cannot undo' });
}

export const shaped = (rule: FileRule): ShapedRule => ({
  rule,
  shape: shapeOf(rule),
  folder: rule.folders.length > 0 ? uriOf(rawPathOf(rule.folders[0])) : undefined,
});

const firstOf = (names: readonly RawPath[]): Preview['hides'] => ({
  names: names.slice(0, MAX_PREVIEWED).map(shown),
  count: names.length,
});

export const previewOf = ({ entries, hides, shows }: Effect): Preview => ({
  entries,
  hides: firstOf(hides),
  shows: firstOf(shows),
});

const DOUBTS: Partial<Record<NonNullable<FormRules['doubt']>['kind'], Doubt>> = {
  'joined list': 'list',
  'quoted list': 'list',
  braces: 'list',
  'every name': 'everything',
  'empty alternative': 'everything',
  'no name': 'nothing',
  'star in text': 'star in text',
};

export const doubtOf = ({ doubt }: FormRules): Trial['doubt'] =>
  doubt && {
    kind: DOUBTS[doubt.kind] ?? 'other',
    repair: doubt.meant.length === 1 ? shaped(doubt.meant[0]) : undefined,
  };

export function whyOf(cause: Cause): Why {
  if (typeof cause === 'string') return { kind: cause === 'backup' ? 'backup' : 'listed' };
  const { set } = cause;
  const neighbour = cause.neighbour && shown(rawPathOf(cause.neighbour));
  const rule = ruleIn(cause);
  if (!rule) return { kind: cause.key === 'readGitIgnore' ? 'git' : 'listed' };
  if (set !== undefined && isSetName(set)) return { kind: 'set', title: SET_DATA[set].title, neighbour };
  return pathsOf(rule) ? { kind: 'one by one' } : { kind: 'rule', rule: shaped(rule), neighbour };
}

export function partOf({ part, programs, state, status }: InstalledPart): Part {
  const kind = status?.obstacle?.kind;
  const known = kind === 'awaits login' || kind === 'login missed it' || kind === 'switched off';
  return { part, programs, state: state === 'now' ? 'ready' : known ? kind : 'not set up' };
}

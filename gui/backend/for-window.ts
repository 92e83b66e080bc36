// The results of editing/ and install/, in the terms of gui/protocol.d.ts.
import { hasCode } from '../../bus/errors.js';
import type { Cause, Report } from '../../editing/files/chosen-files.js';
import { reportOnFolder, type HiddenEntry } from '../../editing/files/folder-report.js';
import { undo } from '../../editing/history/undo.js';
import { uriOf } from '../../editing/paths/addresses.js';
import { isMoveFault, Refusal, type Reason } from '../../editing/refusal.js';
import { pathsOf } from '../../editing/rules/exact-rule.js';
import type { FormRules } from '../../editing/rules/plain-rules.js';
import { shapeOf } from '../../editing/rules/shapes.js';
import type { Service } from '../../editing/service.js';
import { groupBy } from '../../files/group-by.js';
import { childOf, lastNameOf, type RawPath } from '../../files/raw-path.js';
import { isMissing } from '../../files/read-file.js';
import { sharesStem } from '../../policy/rules/rule-groups.js';
import type { Doubt, Entry, Folder, Part, Problem, ShapedRule, Trial, Why } from '../protocol.js';
import { problemInWords } from '../shared-words.js';
import type { Part as InstalledPart } from '../../install/setup.js';
import type { FileRule } from '../../policy/model/file-rule.js';
import { ruleIn } from '../../policy/model/reasons.js';
import { isSetName } from '../../policy/model/rule-sets.js';
import { rawPathOf, shown } from '../../policy/path-text.js';
import { SET_DATA } from '../../sets/all.js';

/** A problem that is in the window's terms already. */
export class WindowError extends Error {
  constructor(readonly problem: Problem) {
    super(problemInWords(problem, (text) => text));
  }
}

const REFUSALS: Partial<Record<Reason['kind'], Problem>> = {
  'unspellable path': { kind: 'unspellable' },
  'slash in name': { kind: 'slash' },
  'bad neighbour': { kind: 'bad neighbour' },
  'not a folder': { kind: 'no folder' },
  'remote address': { kind: 'remote' },
  'nothing to undo': { kind: 'cannot undo' },
};

function problemOfRefusal(reason: Reason): Problem {
  if (reason.kind === 'invalid pattern') {
    const { reason: why, text = '', offset = 0, repair } = reason.fault;
    return {
      kind: reason.kind,
      reason: why,
      before: text.slice(0, offset),
      after: text.slice(offset),
      isWildcard: repair === 'wildcard',
    };
  }
  if (reason.kind === 'cannot list' || reason.kind === 'cannot read')
    return { kind: 'cannot list', detail: reason.problem };
  if (isMoveFault(reason)) return { kind: reason.kind, name: shown(lastNameOf(rawPathOf(reason.path))) };
  return REFUSALS[reason.kind] ?? { kind: 'other', detail: reason.kind };
}

export function problemOf(error: unknown): Problem {
  if (error instanceof WindowError) return error.problem;
  if (error instanceof Refusal) return problemOfRefusal(error.reason);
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

function whyOf(cause: Cause): Why {
  if (typeof cause === 'string') return { kind: cause === 'backup' ? 'backup' : 'listed' };
  const rule = ruleIn(cause);
  if (!rule) return { kind: cause.key === 'readGitIgnore' ? 'git' : 'listed' };
  if (cause.set !== undefined && isSetName(cause.set))
    return { kind: 'set', title: SET_DATA[cause.set].title };
  return pathsOf(rule) ? { kind: 'one by one' } : { kind: 'rule', rule: shaped(rule) };
}

/** The entries by their reason, the largest group first. */
export async function readFolder(service: Service, folder: RawPath): Promise<Folder> {
  const { entries, hidden, staleNames } = await reportOnFolder(service, folder);
  const entryOf = ({ name, path, isFolder, cause }: HiddenEntry): Entry => {
    const entry = { name: shown(name), uri: uriOf(path), isFolder };
    if (typeof cause === 'string' || cause.neighbour === undefined) return entry;
    return {
      ...entry,
      neighbour: shown(rawPathOf(cause.neighbour)),
      isCompanion: sharesStem(ruleIn(cause)!),
    };
  };
  const whys = new Map(
    [...new Set(hidden.map(({ cause }) => cause))].map((cause) => [cause, JSON.stringify(whyOf(cause))]),
  );
  const groups = [...groupBy(hidden, ({ cause }) => whys.get(cause))]
    .map(([, members]) => ({ why: whyOf(members[0].cause), entries: members.map(entryOf) }))
    .sort((a, b) => b.entries.length - a.entries.length);
  const stale = staleNames.map((name) => ({ name: shown(name), uri: uriOf(childOf(folder, name)) }));
  return {
    entries,
    groups: stale.length > 0 ? [...groups, { why: { kind: 'stale' }, entries: stale }] : groups,
  };
}

export function partOf({ part, programs, state, status }: InstalledPart): Part {
  const kind = status?.obstacle?.kind;
  const known = kind === 'awaits login' || kind === 'login missed it' || kind === 'switched off';
  return { part, programs, state: state === 'now' ? 'ready' : known ? kind : 'not set up' };
}

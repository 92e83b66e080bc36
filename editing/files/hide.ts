// Hides exactly some files: by a line in their folder's `.hidden`, or else by a path rule.
import type { Explanation } from '../../bus/interface.js';
import { lastNameOf } from '../../files/raw-path.js';
import { addingNames } from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import { listOf } from '../../policy/model/file-rule.js';
import { identityOf } from '../../policy/model/more-rules.js';
import { ruleIn } from '../../policy/model/reasons.js';
import type { Recorder } from '../history/recording.js';
import { isLocked, readList, readState, readStates } from '../rules/lists.js';
import type { Service } from '../service.js';
import {
  addOwnRules,
  chooseFiles,
  editorsFor,
  newReport,
  removeOwnRules,
  verdictsOn,
  type ChosenFile,
  type Failure,
  type Report,
} from './chosen-files.js';

const isException = (why: Explanation): boolean => !why.hidden && why.key !== undefined;
const isHidden = (verdicts: readonly Explanation[]): boolean => verdicts.every((why) => why.hidden);

async function defeatedBy(service: Service, why: Explanation): Promise<Failure> {
  const rule = ruleIn(why)!;
  const list = (await readList(service, listOf(rule))).map((listed) => listed.rule);
  const index = list.findIndex((other) => identityOf(other) === identityOf(rule));
  return { kind: 'exception', why, list, index, isLocked: isLocked(await readStates(service), rule) };
}

/** Dolphin and GIO read a `.hidden` by themselves, so a line there goes before a rule. */
async function addLines(service: Recorder, files: readonly ChosenFile[], { remarks }: Report): Promise<void> {
  const lists = await readState(service, 'readDotHidden');
  const wildcards = await readState(service, 'dotHiddenWildcards');
  const isOff = lists.value === 'false';
  const hasWildcards = wildcards.value === 'true';
  // With wildcards, switching the lists on would hide files that nobody has named.
  if (files.length === 0 || (isOff && (lists.locked || (hasWildcards && wildcards.locked)))) return;
  const paths = files.map(({ path }) => path);
  const edits = await service.editLists(
    editorsFor(paths, (names) => addingNames(names, hasWildcards && !isOff)),
  );
  for (const [folder, { problem }] of edits)
    if (problem) remarks.push({ kind: 'cannot add to list', folder, problem });
  if (![...edits.values()].some(({ done }) => done.size > 0)) return;
  try {
    if (isOff && hasWildcards) await service.call('setSetting', 'dotHiddenWildcards', 'false');
    if (isOff) await service.call('setSetting', 'readDotHidden', 'true');
    if (isOff) remarks.push({ kind: 'switched lists on' });
  } catch (error) {
    remarks.push({ kind: 'cannot switch lists on', error: error as Error });
  }
  await service.call('reload');
}

/** Takes back the files' own exceptions. Gives the files that no other exception shows, and those that need a line. */
async function withoutExceptions(
  service: Service,
  chosen: readonly ChosenFile[],
  { failed }: Report,
): Promise<Record<'files' | 'toList', ChosenFile[]>> {
  const { owners, refusal } = await removeOwnRules(service, 'show', chosen);
  const files: ChosenFile[] = [];
  const toList: ChosenFile[] = [];
  for (const [file, verdicts] of await verdictsOn(service, chosen)) {
    const { given } = file;
    const exception = verdicts.find(isException);
    if (refusal && owners.has(file)) failed.push({ given, kind: 'own exception stays', error: refusal });
    else if (exception) failed.push({ given, ...(await defeatedBy(service, exception)) });
    else {
      files.push(file);
      // A name that only our rules hide is still listed, for the programs that do not ask us.
      const needsNoLine = isHidden(verdicts) && (owners.has(file) || lastNameOf(file.path)[0] === '.');
      if (!needsNoLine) toList.push(file);
    }
  }
  return { files, toList };
}

export async function hide(service: Recorder, paths: readonly string[]): Promise<Report> {
  const report = newReport();
  const { files, toList } = await withoutExceptions(service, chooseFiles(paths, true, report), report);
  service.noteHidden(files.map(({ path }) => path));
  await addLines(service, toList, report);
  const left = [...(await verdictsOn(service, files))].flatMap(([file, verdicts]) =>
    isHidden(verdicts) ? [] : file,
  );
  const error = await addOwnRules(service, 'hide', left);
  for (const [{ given }, verdicts] of await verdictsOn(service, files)) {
    if (isHidden(verdicts)) report.done.push({ given, kind: 'hidden', why: verdicts[0] });
    else report.failed.push({ given, kind: 'stays shown', error });
  }
  return report;
}

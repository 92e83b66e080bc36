// Shows exactly some files: by taking back what hid them one by one, or else by an exception.
import { lastNameOf, parentOf } from '../../files/raw-path.js';
import { removingNames } from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import type { Recorder } from '../history/recording.js';
import { inspectFolders } from '../paths/folder-notes.js';
import { isOnDisk } from '../paths/paths.js';
import { readStates } from '../rules/lists.js';
import { dotHiddenIn } from '../rules/switches.js';
import {
  addOwnRules,
  chooseFiles,
  editorsFor,
  newReport,
  removeOwnRules,
  verdictsOn,
  type Cause,
  type ChosenFile,
  type Report,
} from './chosen-files.js';

/** Gives the files that had a line or a rule of their own. */
async function removeOwnLines(
  service: Recorder,
  chosen: readonly ChosenFile[],
  { remarks }: Report,
): Promise<Set<ChosenFile>> {
  const hasWildcards = dotHiddenIn(await readStates(service)) === 'on';
  const paths = chosen.map(({ path }) => path);
  const edits = await service.editLists(editorsFor(paths, (names) => removingNames(names, hasWildcards)));
  for (const [folder, { problem }] of edits)
    if (problem) remarks.push({ kind: 'cannot change list', folder, problem });
  const undone = new Set(chosen.filter(({ path }) => edits.get(parentOf(path))!.done.has(lastNameOf(path))));
  if (undone.size > 0) await service.call('reload');
  const { owners, refusal } = await removeOwnRules(service, 'hide', chosen);
  return refusal ? undone : new Set([...undone, ...owners]);
}

export async function unhide(service: Recorder, paths: readonly string[]): Promise<Report> {
  const report = newReport();
  // What hid a file can be taken back after the file has gone.
  const chosen = chooseFiles(paths, false, report);
  const undone = await removeOwnLines(service, chosen, report);
  const present = new Set(chosen.filter(({ path }) => isOnDisk(path)));
  const causes = new Map<ChosenFile, Cause>();
  const { byHosts } = await inspectFolders(
    service,
    [...present].map(({ path }) => path),
  );
  for (const [i, [file, verdicts]] of [...(await verdictsOn(service, [...present]))].entries()) {
    const cause = verdicts.find(({ hidden }) => hidden) ?? (verdicts.some(({ key }) => !key) && byHosts(i));
    if (cause) causes.set(file, cause);
  }
  const error = await addOwnRules(service, 'show', [...causes.keys()]);

  for (const file of chosen) {
    const { given } = file;
    const cause = causes.get(file);
    if (cause && error) report.failed.push({ given, kind: 'stays hidden', cause, error });
    else if (cause) report.done.push({ given, kind: 'shown as an exception', cause });
    else if (undone.has(file)) report.done.push({ given, kind: 'shown again' });
    else if (present.has(file)) report.done.push({ given, kind: 'shown already' });
    else report.failed.push({ given, kind: 'missing' });
  }
  return report;
}

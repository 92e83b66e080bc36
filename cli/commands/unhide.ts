import type { Command } from 'commander';
import { lastNameOf } from '../../files/raw-path.js';
import { removeFromList } from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import { withSections } from '../../program/manual.js';
import {
  addOwnRules,
  byFolder,
  chooseFiles,
  fail,
  removeOwnRules,
  verdictsOn,
  type ChosenFile,
} from '../rules/chosen-files.js';
import { complain, printLines, shown } from '../output.js';
import { isOnDisk } from '../paths/paths.js';
import { recording, type Recorder } from '../history/changes.js';
import { inspectFolders } from '../paths/folder-notes.js';
import { openService } from '../service.js';
import { describeCause } from '../rules/words.js';

export function addTo(program: Command): void {
  const command = program
    .command('unhide')
    .description('show exactly these files: undo hide, or else add an exception for each path')
    .argument('<path...>')
    .action(async (args: string[]) =>
      printLines(await recording(await openService({ quiet: true }), (recorder) => unhide(recorder, args))),
    );
  withSections(command, {
    Examples: [['tde-hidden unhide ~/project/.env', 'Show this one, and no other .env.']],
  });
}

/** Takes back what `hide` does. Gives the files for which there was something to take back. */
async function undo(service: Recorder, chosen: readonly ChosenFile[]): Promise<Set<ChosenFile>> {
  const undone = new Set<ChosenFile>();
  const [[lists], [wildcards]] = [
    await service.call('getSetting', 'readDotHidden'),
    await service.call('getSetting', 'dotHiddenWildcards'),
  ];
  const hasWildcards = lists.value === 'true' && wildcards.value === 'true';
  for (const [folder, files] of byFolder(chosen)) {
    const { done, problem } = await service.editing(folder, () =>
      removeFromList(
        folder,
        files.map(({ path }) => lastNameOf(path)),
        hasWildcards,
      ),
    );
    if (problem) complain(`cannot change ${shown(folder)}/.hidden: ${problem}`);
    for (const file of files) if (done.has(lastNameOf(file.path))) undone.add(file);
  }
  if (undone.size > 0) await service.call('reload');
  const { owners, refusal } = await removeOwnRules(service, 'hiddenPathSpec', chosen);
  return refusal ? undone : new Set([...undone, ...owners]);
}

export async function unhide(service: Recorder, args: string[]): Promise<string[]> {
  // What hid a file can be taken back after the file has gone.
  const chosen = chooseFiles(args, false);
  const undone = await undo(service, chosen);
  const present = new Set(chosen.filter(({ path }) => isOnDisk(path)));
  const causes = new Map<ChosenFile, string>();
  const { byHosts } = await inspectFolders(
    service,
    [...present].map(({ path }) => path),
  );
  for (const [i, [file, verdicts]] of [...(await verdictsOn(service, [...present]))].entries()) {
    const why = verdicts.find(({ hidden }) => hidden);
    const cause = why ? describeCause(why) : verdicts.some(({ key }) => !key) && byHosts(i);
    if (cause) causes.set(file, cause);
  }
  const refusal = await addOwnRules(service, 'shownPathSpec', [...causes.keys()]);

  const lines: string[] = [];
  for (const file of chosen) {
    const [name, why] = [shown(file.given), causes.get(file)];
    if (why && refusal) fail(file.given, `it stays hidden by ${why}\n  ${refusal}`);
    else if (why) lines.push(`${name}: shown, as an exception to ${why}`);
    else if (undone.has(file)) lines.push(`${name}: shown again`);
    else if (present.has(file)) lines.push(`${name}: shown already`);
    else fail(file.given, 'no such file or directory');
  }
  return lines;
}

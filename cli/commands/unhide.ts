import type { Command } from 'commander';
import type { Explanation } from '../../bus/interface.js';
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
import { openService, type ServiceHandle } from '../service.js';
import { describeCause } from '../rules/words.js';

export function addTo(program: Command): void {
  const command = program
    .command('unhide')
    .description('show exactly these files: undo hide, or else add an exception for each path')
    .argument('<path...>')
    .action(unhide);
  withSections(command, {
    Examples: [['tde-hidden unhide ~/project/.env', 'Show this one, and no other .env.']],
  });
}

/** Takes back what `hide` does. Gives the files for which there was something to take back. */
async function undo(service: ServiceHandle, chosen: readonly ChosenFile[]): Promise<Set<ChosenFile>> {
  const undone = new Set<ChosenFile>();
  for (const [folder, files] of byFolder(chosen)) {
    const { done, problem } = await removeFromList(
      folder,
      files.map(({ path }) => lastNameOf(path)),
    );
    if (problem) complain(`cannot change ${shown(folder)}/.hidden: ${problem}`);
    for (const file of files) if (done.has(lastNameOf(file.path))) undone.add(file);
  }
  if (undone.size > 0) await service.call('reload');
  const { owners, refusal } = await removeOwnRules(service, 'hiddenPathSpec', chosen);
  return refusal ? undone : new Set([...undone, ...owners]);
}

async function unhide(args: string[]): Promise<void> {
  const service = await openService({ quiet: true });
  // What hid a file can be taken back after the file has gone.
  const chosen = chooseFiles(args, false);
  const undone = await undo(service, chosen);
  const present = new Set(chosen.filter(({ path }) => isOnDisk(path)));
  const causes = new Map<ChosenFile, Explanation>();
  for (const [file, verdicts] of await verdictsOn(service, [...present])) {
    const why = verdicts.find(({ hidden }) => hidden);
    if (why) causes.set(file, why);
  }
  const refusal = await addOwnRules(service, 'shownPathSpec', [...causes.keys()]);

  const lines: string[] = [];
  for (const file of chosen) {
    const [name, why] = [shown(file.given), causes.get(file)];
    if (why && refusal) fail(file.given, `it stays hidden by ${describeCause(why)}\n  ${refusal}`);
    else if (why) lines.push(`${name}: shown, as an exception to ${describeCause(why)}`);
    else if (undone.has(file)) lines.push(`${name}: shown again`);
    else if (present.has(file)) lines.push(`${name}: shown already`);
    else fail(file.given, 'no such file or directory');
  }
  await printLines(lines);
}

import type { Command } from 'commander';
import type { Explanation } from '../../bus/interface.js';
import type { SpecKey } from '../../config/keys.js';
import { lastNameOf } from '../../files/raw-path.js';
import { command, removeCommand, withCommands } from '../../policy/advice/commands.js';
import { addToList } from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import { textOf } from '../../policy/path-text.js';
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
import { readRules } from '../rules/rule-list.js';
import { openService, type ServiceHandle } from '../service.js';
import { describeCause, describeSource } from '../rules/words.js';

export function addTo(program: Command): void {
  const command = program
    .command('hide')
    .description("hide exactly these files: in their folder's .hidden, or else by a path rule")
    .argument('<path...>')
    .action(hide);
  withSections(command, {
    Examples: [["tde-hidden hide ~/snap '[draft] notes.txt'", 'No character of a path is special.']],
  });
}

const isException = (why: Explanation): boolean => !why.hidden && why.key !== undefined;
const isHidden = (verdicts: readonly Explanation[]): boolean => verdicts.every((why) => why.hidden);

async function describeException(
  service: ServiceHandle,
  file: ChosenFile,
  why: Explanation,
): Promise<string> {
  const key = why.key as SpecKey;
  const text = `it stays shown, by an exception: ${describeCause(why)}\n  from ${describeSource(why)}`;
  if ((await service.call('getSetting', key))[0].locked) return `${text}, which is locked`;
  return withCommands(text, 'To give that up, for all that it matches:', [
    removeCommand(key, await readRules(service, key), why.index!),
    command(['hide'], textOf(file.given)),
  ]);
}

/** Dolphin and GIO read a `.hidden` by themselves, so that goes before a rule. */
async function list(service: ServiceHandle, files: readonly ChosenFile[]): Promise<void> {
  const [{ value, locked }] = await service.call('getSetting', 'readDotHidden');
  if (files.length === 0 || (locked && value === 'false')) return;
  let isListed = false;
  for (const [folder, inFolder] of byFolder(files)) {
    const { done, problem } = await addToList(
      folder,
      inFolder.map(({ path }) => lastNameOf(path)),
    );
    if (problem) complain(`cannot add to ${shown(folder)}/.hidden: ${problem}. Trying a path rule.`);
    isListed ||= done.size > 0;
  }
  if (!isListed) return;
  if (value === 'false') {
    await service.call('setSetting', 'readDotHidden', 'true').then(
      () => complain("switched dot-hidden on: from now on, every folder's .hidden file counts"),
      (error: Error) => complain(`cannot switch dot-hidden on: ${error.message}`),
    );
  }
  await service.call('reload');
}

/** Takes back the files' own exceptions. Gives the files that no other exception shows, and those to list. */
async function withoutExceptions(
  service: ServiceHandle,
  chosen: readonly ChosenFile[],
): Promise<Record<'files' | 'toList', ChosenFile[]>> {
  const { owners, refusal } = await removeOwnRules(service, 'shownPathSpec', chosen);
  const [files, toList]: ChosenFile[][] = [[], []];
  for (const [file, verdicts] of await verdictsOn(service, chosen)) {
    const exception = verdicts.find(isException);
    if (refusal && owners.has(file)) fail(file.given, `it stays shown, by an exception: ${refusal}`);
    else if (exception) fail(file.given, await describeException(service, file, exception));
    else {
      files.push(file);
      // A name that only our rules hide is still listed, for the programs that do not ask us.
      const needsNoLine = isHidden(verdicts) && (owners.has(file) || lastNameOf(file.path)[0] === '.');
      if (!needsNoLine) toList.push(file);
    }
  }
  return { files, toList };
}

async function hide(args: string[]): Promise<void> {
  const service = await openService({ quiet: true });
  const { files, toList } = await withoutExceptions(service, chooseFiles(args, true));
  await list(service, toList);
  const left = [...(await verdictsOn(service, files))].flatMap(([file, verdicts]) =>
    isHidden(verdicts) ? [] : file,
  );
  const refusal = await addOwnRules(service, 'hiddenPathSpec', left);

  const lines: string[] = [];
  for (const [{ given }, verdicts] of await verdictsOn(service, files)) {
    if (isHidden(verdicts)) lines.push(`${shown(given)}: hidden by ${describeCause(verdicts[0])}`);
    else fail(given, `it stays shown: ${refusal ?? 'the rules have changed meanwhile'}`);
  }
  await printLines(lines);
}

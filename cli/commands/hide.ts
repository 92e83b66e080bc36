import type { Command } from 'commander';
import type { Explanation } from '../../bus/interface.js';
import type { SpecKey } from '../../config/keys.js';
import { lastNameOf } from '../../files/raw-path.js';
import { toPair, type MatchSpec } from '../../matcher/syntax/spec.js';
import { command, removeCommand, withCommands } from '../../policy/advice/commands.js';
import { addToList } from '../../policy/lists/dot-hidden/hidden-list-editor.js';
import { textOf } from '../../policy/path-text.js';
import { escapeRegex, escapeWildcard, isStorable } from '../../policy/rule-text/pattern-text.js';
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
import { complain, printLines, printPaths, shown, toJson } from '../output.js';
import { recording, type Recorder } from '../history/changes.js';
import { jsonOption, nullOption, terminatorOf, type QueryOptions } from '../options.js';
import { hiddenFiles } from '../rules/hidden-files.js';
import { readRules } from '../rules/rule-list.js';
import { openService, type ServiceHandle } from '../service.js';
import { describeCause, describeRule, describeSource } from '../rules/words.js';

export function addTo(program: Command): void {
  const command = program
    .command('hide')
    .description("hide exactly these files: in their folder's .hidden, or else by a path rule")
    .argument('[path...]')
    .option('--list', 'print the full paths of the files that you have hidden')
    .option(
      '--like',
      'hide every name with the same ending as one of these, or else that very name, everywhere',
    )
    .addOption(nullOption())
    .addOption(jsonOption())
    .action(
      async (args: string[], options: QueryOptions & { list?: boolean; like?: boolean }, self: Command) => {
        if (options.list ? args.length > 0 : args.length === 0)
          self.error(
            options.list ? 'error: --list takes no path' : "error: missing required argument 'path'",
          );
        const service = await openService({ quiet: true });
        if (!options.list)
          return printLines(
            await recording(service, (recorder) => (options.like ? hideLike : hide)(recorder, args)),
          );
        const paths = await hiddenFiles(service);
        return options.json
          ? printLines([toJson(paths.map(textOf))])
          : printPaths(paths, terminatorOf(options));
      },
    );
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
async function list(service: Recorder, files: readonly ChosenFile[]): Promise<void> {
  const [[lists], [wildcards]] = [
    await service.call('getSetting', 'readDotHidden'),
    await service.call('getSetting', 'dotHiddenWildcards'),
  ];
  const [isOff, hasWildcards] = [lists.value === 'false', wildcards.value === 'true'];
  // With wildcards, switching the lists on would hide files that nobody has named.
  if (files.length === 0 || (isOff && (lists.locked || (hasWildcards && wildcards.locked)))) return;
  let isListed = false;
  for (const [folder, inFolder] of byFolder(files)) {
    const names = inFolder.map(({ path }) => lastNameOf(path));
    const { done, problem } = await service.editing(folder, () =>
      addToList(folder, names, hasWildcards && !isOff),
    );
    if (problem) complain(`cannot add to ${shown(folder)}/.hidden: ${problem}. Trying a path rule.`);
    isListed ||= done.size > 0;
  }
  if (!isListed) return;
  try {
    if (isOff && hasWildcards) await service.call('setSetting', 'dotHiddenWildcards', 'false');
    if (isOff) await service.call('setSetting', 'readDotHidden', 'true');
    if (isOff) complain("switched dot-hidden on: from now on, every folder's .hidden file counts");
  } catch (error) {
    complain(`cannot switch dot-hidden on: ${(error as Error).message}`);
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

export async function hide(service: Recorder, args: string[]): Promise<string[]> {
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
  service.noteHidden(files.map(({ path }) => path));
  return lines;
}

export async function hideLike(service: Recorder, args: string[]): Promise<string[]> {
  const rules = chooseFiles(args, true).map(({ path }): MatchSpec => {
    const name = textOf(lastNameOf(path));
    const ending = /(?<=.)(?:~|\.(?=\d*\p{L})[\p{L}\d]{1,12})$/su.exec(name)?.[0];
    const pattern = ending
      ? `*${ending}`
      : isStorable(name)
        ? escapeWildcard(name)
        : `^${escapeRegex(name)}$`;
    const patternType = ending || isStorable(name) ? 'wildcard' : 'regex';
    return { patternType, charHandling: 'case-sensitive', expectMatch: true, pattern };
  });
  await service.call('changeRules', 'globalHiddenFileSpec', [], rules.map(toPair));
  return [...new Set(rules.map((rule) => `now hiding ${describeRule('globalHiddenFileSpec', rule)}`))];
}

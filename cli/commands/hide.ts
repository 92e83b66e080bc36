import type { Command } from 'commander';
import { chooseFiles, newReport } from '../../editing/files/chosen-files.js';
import { hiddenFiles } from '../../editing/files/hidden-files.js';
import { hide } from '../../editing/files/hide.js';
import { ruleLike } from '../../editing/files/like.js';
import { unhide } from '../../editing/files/unhide.js';
import { changeRules } from '../../editing/rules/lists.js';
import type { Service } from '../../editing/service.js';
import { textOf } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import { asOneChange } from '../changing.js';
import { jsonOption, nullOption, terminatorOf, type QueryOptions } from '../options.js';
import { printLines, printPaths, toJson } from '../output.js';
import { openService } from '../service.js';
import { printReport } from '../words/files.js';
import { describeRule } from '../words/rules.js';

export function addHide(program: Command): void {
  const command = program
    .command('hide')
    .description("hide exactly these files: in their folder's .hidden, or else by a path rule")
    .argument('[path...]')
    .option('--list', 'print the full paths of the files that you have hidden')
    .option(
      '--like',
      'hide every name with the same ending as one of these, or else that very name, everywhere; a companion such as a.wav.asd only beside its file',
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
        if (options.list) return list(service, options);
        if (options.like) return hideLike(service, args);
        return printReport(await asOneChange(service, (recorder) => hide(recorder, args)));
      },
    );
  withSections(command, {
    Examples: [["tde-hidden hide ~/snap '[draft] notes.txt'", 'No character of a path is special.']],
  });
}

export function addUnhide(program: Command): void {
  const command = program
    .command('unhide')
    .description('show exactly these files: undo hide, or else add an exception for each path')
    .argument('<path...>')
    .action(async (args: string[]) =>
      printReport(
        await asOneChange(await openService({ quiet: true }), (recorder) => unhide(recorder, args)),
      ),
    );
  withSections(command, {
    Examples: [['tde-hidden unhide ~/project/.env', 'Show this one, and no other .env.']],
  });
}

async function list(service: Service, options: QueryOptions): Promise<void> {
  const paths = await hiddenFiles(service);
  return options.json ? printLines([toJson(paths.map(textOf))]) : printPaths(paths, terminatorOf(options));
}

async function hideLike(service: Service, args: string[]): Promise<void> {
  const report = newReport();
  const add = chooseFiles(args, true, report).map(({ path }) => ruleLike(path));
  await asOneChange(service, (recorder) => changeRules(recorder, { add }));
  await printReport(report);
  await printLines([...new Set(add.map((rule) => `now hiding ${describeRule(rule)}`))]);
}

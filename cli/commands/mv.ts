// `mv` and `cp`.
import type { Command } from 'commander';
import { carryOut, TransferError } from '../../editing/moving/carry-out.js';
import { carryMarks } from '../../editing/moving/hidden-by-hand.js';
import { planTransfers, type Action, type Transfer } from '../../editing/moving/plan.js';
import { localPath } from '../../editing/paths/addresses.js';
import { workingFolder } from '../../editing/paths/paths.js';
import { Refusal } from '../../editing/refusal.js';
import { ascii, childOf, type RawPath } from '../../files/raw-path.js';
import { reasonOf } from '../../files/read-file.js';
import { rawPathOf, shown, textOf } from '../../policy/path-text.js';
import { withSections } from '../../program/manual.js';
import { ERROR_STATUS, jsonOption, type QueryOptions } from '../options.js';
import { complain, report } from '../output.js';
import { withProgress } from '../progress.js';
import { openService } from '../service.js';

const VERBS = { move: ['would move', 'moved'], copy: ['would copy', 'copied'] };

const define =
  (name: string, action: Action, example: string) =>
  (program: Command): void => {
    const command = program
      .command(name)
      .description(`${action} files with the hidden files that belong to them, and overwrite nothing`)
      .argument('<path...>', 'the sources, and then the target: a folder, or the new path of one source')
      .usage('[options] <source...> <target>')
      .option('-n, --dry-run', 'show the plan, and change nothing')
      .addOption(jsonOption())
      .action((paths: string[], options: QueryOptions, self: Command) =>
        paths.length < 2
          ? self.error("error: missing required argument 'target'")
          : transfer(action, paths, options),
      );
    withSections(command, { Examples: [[`tde-hidden ${name} ${example}`, 'The sidecars go along.']] });
  };

export const addMv = define('mv', 'move', 'IMG_1.CR2 beach.CR2');
export const addCp = define('cp', 'copy', '*.CR2 /media/me/stick');

function describeTransfers(transfers: readonly Transfer[], action: Action, isDone: boolean): string[] {
  const here = childOf(workingFolder(), ascii(''));
  const short = (path: RawPath): string => shown(path.startsWith(here) ? path.slice(here.length) : path);
  return transfers.map(({ action: how, from, to, owner }) => {
    const reason = how === action ? '' : ', and to a file that stays';
    return `${VERBS[how][Number(isDone)]} ${short(from)} -> ${short(to)}${owner ? `  (belongs to ${short(owner)}${reason})` : ''}`;
  });
}

function describeFailure({ cause, stranded }: TransferError): Error {
  if (cause instanceof Refusal && stranded.length === 0) return cause;
  const reason =
    cause.name === 'AbortError'
      ? 'stopped'
      : cause instanceof Refusal
        ? 'a name was taken meanwhile'
        : reasonOf(cause);
  const outcome =
    stranded.length === 0
      ? 'Nothing was changed.'
      : `These could not be moved back: ${stranded.map(shown).join(', ')}`;
  return new Error(`${reason}. ${outcome}`);
}

async function transfer(
  action: Action,
  args: string[],
  options: QueryOptions & { dryRun?: boolean },
): Promise<void> {
  const paths = args.map(localPath).map(rawPathOf);
  const service = await openService();
  const transfers = await planTransfers(service, action, paths.slice(0, -1), paths.at(-1)!);
  const lines = options.json ? [] : describeTransfers(transfers, action, !options.dryRun);
  if (!options.dryRun) {
    const kept = await withProgress((show, signal) =>
      carryOut(transfers, {
        signal,
        onProgress: (copied, all) =>
          show(
            () =>
              `Copied ${Math.floor(copied / 2 ** 20)} of ${Math.ceil(all / 2 ** 20)} MiB. Ctrl-C takes it back.`,
          ),
      }),
    ).catch((error: unknown) => {
      throw error instanceof TransferError ? describeFailure(error) : error;
    });
    for (const path of kept)
      complain(`${shown(path)} was copied, but stays too: it has changed meanwhile, or cannot be removed.`);
    if (kept.length > 0) process.exitCode = ERROR_STATUS;
    await carryMarks(service, transfers).catch((error: Error) =>
      complain(`a file that you hid by hand may be in view now: ${error.message}`),
    );
  }
  const asJson = ({ action: how, from, to, owner }: Transfer): object => ({
    action: how,
    from: textOf(from),
    to: textOf(to),
    owner: owner && textOf(owner),
  });
  await report(options, options.json && transfers.map(asJson), () => lines);
}

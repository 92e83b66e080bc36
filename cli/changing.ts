// What the commands that change something share.
import type { Command } from 'commander';
import { recording, type Recorder } from '../editing/history/recording.js';
import { observeEffect } from '../editing/rules/effect.js';
import type { Service } from '../editing/service.js';
import type { RawPath } from '../files/raw-path.js';
import type { QueryOptions } from './options.js';
import { complain, onTerminal } from './output.js';
import { openService } from './service.js';
import { describeEffect } from './words/rules.js';

/** For a subcommand of `rules` or `sets`, whose parent takes `--system`. */
export const serviceFor = (command: Command): Promise<Service> =>
  openService({ quiet: true, system: command.optsWithGlobals<QueryOptions>().system });

/** Runs `work` as one change, which `undo` names by the command's arguments. */
export async function asOneChange<T>(service: Service, work: (recorder: Recorder) => Promise<T>): Promise<T> {
  const words = process.argv.slice(2).filter((word) => word !== '--');
  const { result, problem } = await recording(service, words.join(' '), work);
  if (problem) complain(`"tde-hidden undo" cannot take this back: ${problem}`);
  return result;
}

/** Call it before a change. Afterwards, what it returns gives the lines that tell a user on a terminal what has changed. */
export async function watchFolders(
  service: Service,
  folders: readonly RawPath[],
  { json }: { json?: boolean },
): Promise<(verb: 'hides' | 'shows') => Promise<string[]>> {
  const observers = await Promise.all(
    (onTerminal && !json ? folders : []).map((folder) => observeEffect(service, folder).catch(() => [])),
  );
  return async (verb) =>
    (await Promise.all(observers.flat().map((observer) => observer()))).map((effect) =>
      describeEffect(effect, verb),
    );
}

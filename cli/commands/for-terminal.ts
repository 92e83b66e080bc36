// What plugins/terminal/launcher.sh runs. It prints one command for lf or vifm, or nothing.
import { Argument, type Command } from 'commander';
import { PathQueries } from '../../editing/paths/path-queries.js';
import { rawPathOf } from '../../policy/path-text.js';
import { printPaths } from '../output.js';
import { openWithoutDaemon } from '../service.js';
import { commandForLf } from '../terminal/lf.js';
import { commandForVifm } from '../terminal/vifm.js';

const COMMANDS = { lf: commandForLf, vifm: commandForVifm };

export function addTo(program: Command): void {
  program
    .command('for-terminal', { hidden: true })
    .addArgument(new Argument('<program>').choices(Object.keys(COMMANDS)))
    .argument('<folder>')
    .argument('<option>', "lf's hiddenfiles, or vifm's cpoptions")
    .action(async (name: keyof typeof COMMANDS, folder: string, option: string) => {
      // vifm waits for this at each folder, so a daemon that hangs must not be asked.
      const queries = new PathQueries(await openWithoutDaemon());
      await printPaths([rawPathOf(await COMMANDS[name](queries, folder, option))], '\n');
    });
}

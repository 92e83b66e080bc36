import type { Command } from 'commander';
import { printable } from '../../matcher/unicode/text.js';
import { withSections } from '../../program/manual.js';
import { takeBack } from '../history/changes.js';
import { withHistory } from '../history/history-file.js';
import { printLines } from '../output.js';
import { openService } from '../service.js';

export function addTo(program: Command): void {
  const command = program
    .command('undo')
    .description('take back the last change that this command made, unless somebody has edited it since')
    .action(undo);
  withSections(command, { Examples: [['tde-hidden undo', 'Run it again for the change before that.']] });
}

async function undo(): Promise<void> {
  const service = await openService({ quiet: true });
  const words = await withHistory(async ({ changes }) => {
    const last = changes.at(-1);
    if (!last) throw new Error('there is nothing to undo.');
    const obstacle = await takeBack(service, last);
    changes.pop();
    if (!obstacle) return last.words;
    const next = changes.length > 0 ? ` Another undo goes on to "${changes.at(-1)!.words}".` : '';
    throw new Error(`cannot undo "${last.words}": ${obstacle}. Nothing was changed.${next}`);
  });
  await printLines([`took back: ${printable(words)}`]);
}

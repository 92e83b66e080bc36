import type { Command } from 'commander';
import { undo } from '../../editing/history/undo.js';
import { printable } from '../../matcher/unicode/text.js';
import { withSections } from '../../program/manual.js';
import { printLines } from '../output.js';
import { openService } from '../service.js';
import { describeObstacle } from '../words/refusals.js';

export function addTo(program: Command): void {
  const command = program
    .command('undo')
    .description(
      'take back the last change that the command, the window or a menu made, and keep what others changed',
    )
    .action(async () => {
      const { words, isTakenBack, obstacles, next } = await undo(await openService({ quiet: true }));
      if (isTakenBack)
        await printLines([`took back${obstacles.length > 0 ? ' in part' : ''}: ${printable(words)}`]);
      if (obstacles.length === 0) return;
      const reasons = obstacles.map(describeObstacle).join('; ');
      const onward = next === undefined ? '' : ` Another undo goes on to "${next}".`;
      const refusal = isTakenBack
        ? `cannot undo the rest of "${words}": ${reasons}.`
        : `cannot undo "${words}": ${reasons}. That change is passed over.`;
      throw new Error(refusal + onward);
    });
  withSections(command, { Examples: [['tde-hidden undo', 'Run it again for the change before that.']] });
}

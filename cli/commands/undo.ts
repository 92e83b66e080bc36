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
      const { words, obstacle, next } = await undo(await openService({ quiet: true }));
      if (!obstacle) return printLines([`took back: ${printable(words)}`]);
      const onward = next === undefined ? '' : ` Another undo goes on to "${next}".`;
      throw new Error(
        `cannot undo "${words}": ${describeObstacle(obstacle)}. That change is passed over.${onward}`,
      );
    });
  withSections(command, { Examples: [['tde-hidden undo', 'Run it again for the change before that.']] });
}

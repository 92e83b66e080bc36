// What a reason for each entry adds to a listing.
import { strictEqual } from 'node:assert';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { figure, printTable, race } from './support/measure.js';
import { CLI, stop, type Stage } from './support/stage.js';

const COUNT = 1000;

export async function benchListing(stage: Stage): Promise<void> {
  const numbers = Array.from({ length: COUNT }, (_, i) => i);
  mkdirSync(join(stage.folder, 'listed'));
  // Each file is hidden by a rule of its own, so no reason is given twice.
  for (const i of numbers) writeFileSync(join(stage.folder, `listed/file.e${i}`), '');
  const ls = (...flags: string[]): Promise<string> =>
    stage.run(process.execPath, [CLI, 'ls', ...flags, 'listed']);

  const rows: string[][] = [];
  const compare = async (mode: string): Promise<void> => {
    strictEqual(await ls(), '');
    strictEqual(new Set((await ls('-a')).match(/hidden by rule \d+/g)).size, COUNT);
    const [plain, all] = await race(11, [ls, () => ls('-a')]);
    rows.push([mode, figure(plain, 'ms'), figure(all, 'ms'), figure(all / plain, '×')]);
  };
  const daemon = await stage.startDaemon(numbers.map((i) => `wc=\t*.e${i}`).join('\t'));
  await compare('with the daemon');
  await stop(daemon);
  await compare('in-process');
  printTable([`${figure(COUNT)} hidden files, ${figure(COUNT)} rules`, '`ls`', '`ls -a`', 'ratio'], rows);
}

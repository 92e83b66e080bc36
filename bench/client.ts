import { deepStrictEqual } from 'node:assert';
import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Client } from '../client/client.js';
import { realFiles, ruleSet } from './support/inputs.js';
import { atMost, figure, median, millisecondsFor, printTable } from './support/measure.js';
import type { Stage } from './support/stage.js';

async function heapBytes(): Promise<number> {
  await nextTurn();
  gc!();
  return process.memoryUsage().heapUsed;
}

export async function benchClient(stage: Stage): Promise<void> {
  const { paths } = realFiles();
  const spec = ruleSet('desktop-30');
  await stage.startDaemon(spec);
  const link = await stage.link();
  const client = new Client(link, spec);
  // Ahead of the client's own listener, so that the clock runs before the refresh does any work.
  let signalledAt = 0;
  link.prependListener('patternsChanged', () => (signalledAt = performance.now()));

  await client.areHidden(paths);
  const before = await heapBytes();
  const items = await client.items(paths);
  const itemBytes = ((await heapBytes()) - before) / items.length;

  const refreshes: number[] = [];
  const batches: number[] = [];
  for (let round = 0; round < 31; round++) {
    const refreshed = once(client, 'patternsChanged');
    stage.save(`${spec}\twc=\t*.${round % 2 ? 'h' : 'gz'}`);
    await refreshed;
    refreshes.push(performance.now() - signalledAt);
    let answers: boolean[] = [];
    batches.push(await millisecondsFor(async () => (answers = await client.areHidden(paths))));
    deepStrictEqual(
      items.map((item) => item.isHidden()),
      answers,
    );
  }
  await client.close();

  const [refresh, batch] = [refreshes, batches].map(median);
  printTable(
    ['100,000 items', 'measured', 'target'],
    [
      [
        `a refresh (${figure(refresh, 'ms')}) over one \`areHidden\` (${figure(batch, 'ms')})`,
        ...atMost(refresh / batch, 2),
      ],
      ['an item, beside its path', ...atMost(itemBytes, 200, 'bytes')],
    ],
  );
}

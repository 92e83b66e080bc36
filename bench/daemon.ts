// The daemon as a process: its start, its rest, and its reaction to a save.
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { DEFAULT_SETTINGS } from '../config/settings.js';
import { ruleSet } from './inputs.js';
import { atMost, figure, median, millisecondsFor, percentile, printTable } from './measure.js';
import { DAEMON, megabytesOf, stop, type Child, type Stage } from './stage.js';

/** V8 collects garbage by a timer a few times after a start, and then rests. */
const SETTLE_MS = 30_000;
const IDLE_MS = 10_000;

function wakeUpsOf({ pid }: Child): number {
  const switches = (thread: string): number =>
    Number(
      /^voluntary_ctxt_switches:\s*(\d+)/m.exec(
        readFileSync(`/proc/${pid}/task/${thread}/status`, 'utf8'),
      )![1],
    );
  return readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + switches(thread), 0);
}

export async function benchDaemon(stage: Stage): Promise<void> {
  const spec = ruleSet('desktop-30');
  let daemon = await stage.startDaemon(spec);
  const link = await stage.link();

  const [starts, bareStarts]: number[][] = [[], []];
  for (let round = 0; round < 21; round++) {
    await Promise.all([stop(daemon), once(link, 'down')]);
    bareStarts.push(await millisecondsFor(() => stage.run(process.execPath, ['-e', '0'])));
    const firstAnswer = async (): Promise<void> => {
      daemon = stage.spawn(process.execPath, DAEMON);
      await once(link, 'up');
      await link.call('isHidden', 'a');
    };
    starts.push(await millisecondsFor(firstAnswer));
  }

  const bare = stage.spawn(process.execPath, '-e', 'process.stdin.resume()');
  await sleep(SETTLE_MS);
  const before = wakeUpsOf(daemon);
  await sleep(IDLE_MS);
  const wakeUps = wakeUpsOf(daemon) - before;
  const [memory, bareMemory] = [daemon, bare].map((child) => megabytesOf(child));

  const delays = [];
  for (let round = 0; round < 200; round++) {
    stage.save(`${spec}\twc=\t*.${round}`);
    delays.push(await millisecondsFor(() => once(link, 'patternsChanged')));
    await sleep(20);
  }

  const [start, bareStart] = [starts, bareStarts].map(median);
  printTable(
    ['', 'ours', 'bare Node', 'measured', 'target'],
    [
      [
        'start to first answer',
        figure(start, 'ms'),
        figure(bareStart, 'ms'),
        ...atMost(start / bareStart, 3),
      ],
      ['idle memory', figure(memory, 'MiB'), figure(bareMemory, 'MiB'), ...atMost(memory / bareMemory, 1.6)],
      [`wake-ups in ${IDLE_MS / 1000} idle seconds`, '', '', ...atMost(wakeUps, 0, '')],
      [
        'save to signal, 95th percentile',
        '',
        '',
        ...atMost(percentile(delays, 0.95), DEFAULT_SETTINGS.debounceMs + 10, 'ms'),
      ],
    ],
  );
}

// The daemon as a process: its start, its rest, and its reaction to a save.
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Connection } from '../bus/connection.js';
import { BUS_DRIVER, BUS_NAME, OBJECT_PATH } from '../bus/interface.js';
import { DEFAULT_SETTINGS } from '../config/settings.js';
import { ruleSet } from './support/inputs.js';
import { atMost, figure, median, millisecondsFor, percentile, printTable } from './support/measure.js';
import { CLI, megabytesOf, type Child, type Stage } from './support/stage.js';

/** V8 collects garbage by a timer a few times after a start, and then rests. */
const SETTLE_MS = 30_000;
const IDLE_MS = 10_000;
const TIMEOUT_MS = 10_000;

function wakeUpsOf({ pid }: Child): number {
  const switches = (thread: string): number =>
    Number(
      /^voluntary_ctxt_switches:\s*(\d+)/m.exec(
        readFileSync(`/proc/${pid}/task/${thread}/status`, 'utf8'),
      )![1],
    );
  return readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + switches(thread), 0);
}

/** From a call that has the bus start the daemon to its answer; and a Node that does nothing. */
async function timeStarts(stage: Stage): Promise<number[]> {
  await stage.run(process.execPath, [CLI, 'install']);
  const bus = await Connection.open(stage.address, TIMEOUT_MS);
  const askBus = async (member: string, argument: string): Promise<unknown> =>
    (await bus.call({ ...BUS_DRIVER, member, signature: 's' }, [argument], TIMEOUT_MS)).body()[0];
  const query = { destination: BUS_NAME, path: OBJECT_PATH, member: 'isHidden', signature: 's' };
  const starts: number[] = [];
  const bareStarts: number[] = [];
  for (let round = 0; round < 21; round++) {
    bareStarts.push(await millisecondsFor(() => stage.run(process.execPath, ['-e', '0'])));
    starts.push(await millisecondsFor(() => bus.call(query, ['a'], TIMEOUT_MS)));
    process.kill((await askBus('GetConnectionUnixProcessID', BUS_NAME)) as number);
    while (await askBus('NameHasOwner', BUS_NAME)) await sleep(50);
  }
  bus.close();
  return [starts, bareStarts].map(median);
}

export async function benchDaemon(stage: Stage): Promise<void> {
  const spec = ruleSet('desktop-30');
  stage.save(spec);
  const [start, bareStart] = await timeStarts(stage);
  const daemon = await stage.startDaemon(spec);
  const link = await stage.link();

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

  printTable(
    ['', 'ours', 'bare Node', 'measured', 'target'],
    [
      [
        'a call that starts it',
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

// With all sets on: listings through GIO, a build in a watched folder, and folders at the limit.
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Link } from '../../client/link.js';
import { SET_NAMES } from '../../policy/model/rule-sets.js';
import { atMost, figure, median, millisecondsFor, printTable } from '../support/measure.js';
import { megabytesOf, secondsOnCpu, type Child, type Stage } from '../support/stage.js';
import { buildListers, LEAST, list, type Folder } from './gio.js';

const BUILD_FILES = 5000;
const BUILD_MS = 10_000;
const PLUGINS_WAIT_MS = 900;

/** Half of them are sidecars. */
function photos(stage: Stage, count: number): Folder {
  const path = join(stage.folder, `photos-${count}`);
  mkdirSync(path);
  for (let i = 0; i < count / 2; i++)
    for (const ending of ['CR2', 'CR2.xmp']) writeFileSync(join(path, `IMG_${i}.${ending}`), '');
  return { path, hidden: count / 2 };
}

/** Deletes photos a second apart. Gives the longest wait for the signal, and the daemon's usual CPU time for one. */
async function deletions(
  link: Link,
  daemon: Child,
  { path }: Folder,
): Promise<Record<'ms' | 'cpuMs', number>> {
  const names = readdirSync(path).map((name) => `${path}/${name}`);
  await link.call('areHiddenBytes', Buffer.from(names.join('\0')));
  const cpuMs = (): number => parseInt(readFileSync(`/proc/${daemon.pid}/schedstat`, 'utf8')) / 1e6;
  const waits: number[] = [];
  const costs: number[] = [];
  for (let i = 0; i < 5; i++) {
    const before = cpuMs();
    rmSync(join(path, `IMG_${i}.CR2`));
    waits.push(await millisecondsFor(() => once(link, 'directoryChanged')));
    if ((await link.call('isHidden', `${path}/IMG_${i}.CR2.xmp`))[0])
      throw new Error('a sidecar stays hidden');
    await sleep(1000);
    costs.push(cpuMs() - before);
  }
  return { ms: Math.max(...waits), cpuMs: median(costs) };
}

export async function benchSets(stage: Stage): Promise<void> {
  // The module would give up on the largest folders. The last rows say at which size.
  const startPair = await buildListers(stage, ['-DTIMEOUT_MS=60000']);
  const daemon = await stage.startDaemon('wc=\t.*');
  const link = await stage.link();
  await link.call('setSetting', 'ruleSets', SET_NAMES.join(','));
  const [own, plain] = await startPair();

  /** Before each round, the folder gets a new file. With `isNew` it gets a new name, so the daemon has to read it whole. */
  const timesOf = async (folder: Folder, rounds: number, isNew: boolean): Promise<number[]> => {
    const times: number[][] = [];
    for (let round = 0; round < rounds; round++) {
      const path = isNew ? `${folder.path}+` : folder.path;
      renameSync(folder.path, path);
      folder = { ...folder, path };
      writeFileSync(join(path, `new ${round}`), '');
      times.push([await list(own, LEAST, folder), await list(plain, LEAST, { ...folder, hidden: 0 })]);
    }
    return [0, 1].map((side) => median(times.map((pair) => pair[side])));
  };
  const folder = photos(stage, 20_000);
  const [again, againPlain] = await timesOf(folder, 15, false);
  const [small, smallPlain] = await timesOf(folder, 15, true);
  const [large] = await timesOf(photos(stage, 200_000), 5, true);

  const few = await deletions(link, daemon, photos(stage, 5000));
  const busy = photos(stage, 50_000);
  const many = await deletions(link, daemon, busy);

  const build = busy.path;
  for (const name of ['a.c', 'a.o']) writeFileSync(join(build, name), '');
  await list(own, LEAST, { path: build, hidden: busy.hidden - 5 + 1 });
  const cpuBefore = secondsOnCpu(daemon.pid);
  const start = performance.now();
  for (let i = 0; i < BUILD_FILES; i++) {
    writeFileSync(join(build, `unit${i >> 1}.${i % 2 ? 'o' : 'c'}`), '');
    await sleep(BUILD_MS / BUILD_FILES);
  }
  const share = (secondsOnCpu(daemon.pid) - cpuBefore) / ((performance.now() - start) / 1000);

  const firstAnswers: string[][] = [];
  for (const count of [100_000, 300_000, 1_000_000]) {
    const sidecar = `${photos(stage, count).path}/IMG_1.CR2.xmp`;
    const ms = await millisecondsFor(async () => {
      while (!(await link.call('isHidden', sidecar))[0]) await sleep(50);
    });
    firstAnswers.push([
      `the first right answer among ${figure(count)} names`,
      '',
      ...atMost(ms, PLUGINS_WAIT_MS, 'ms'),
    ]);
  }

  printTable(
    ['with all sets on', 'time', 'measured', 'target'],
    [
      [
        '20,000 photos and sidecars, against no module',
        figure(small, 'ms'),
        ...atMost(small / smallPlain, 1.5),
      ],
      ['the same folder again, after a change', figure(again, 'ms'), ...atMost(again / againPlain, 1.5)],
      ['200,000, against 20,000', figure(large, 'ms'), ...atMost(large / small, 12)],
      ['a sidecar appears among 50,000 names, the slowest of five', '', ...atMost(many.ms, 1000, 'ms')],
      [
        'the CPU time of that change, against among 5,000',
        figure(many.cpuMs, 'ms'),
        ...atMost(many.cpuMs / few.cpuMs, 2),
      ],
      ['a build that writes 500 files a second there, of a core', '', ...atMost(100 * share, 10, '%')],
      ["the daemon's peak, with a million names", '', ...atMost(megabytesOf(daemon, 'VmHWM'), 200, 'MiB')],
      ...firstAnswers,
    ],
  );
}

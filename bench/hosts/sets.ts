// With all sets on: listings through GIO, a build in a watched folder, and folders at the limit.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SET_NAMES } from '../../policy/model/rule-sets.js';
import { atMost, figure, median, millisecondsFor, printTable } from '../support/measure.js';
import { megabytesOf, secondsOnCpu, type Stage } from '../support/stage.js';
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

export async function benchSets(stage: Stage): Promise<void> {
  // The module would give up on the largest folders. The last rows say at which size.
  const startPair = await buildListers(stage, ['-DTIMEOUT_MS=60000']);
  const daemon = await stage.startDaemon('wc=\t.*');
  const link = await stage.link();
  await link.call('setSetting', 'ruleSets', SET_NAMES.join(','));
  const [own, plain] = await startPair();

  /** A new file before each round keeps the daemon from using the names that it has read. */
  const timesOf = async (folder: Folder, rounds: number): Promise<number[]> => {
    const times: number[][] = [];
    for (let round = 0; round < rounds; round++) {
      writeFileSync(join(folder.path, `new ${round}`), '');
      times.push([await list(own, LEAST, folder), await list(plain, LEAST, { ...folder, hidden: 0 })]);
    }
    return [0, 1].map((side) => median(times.map((pair) => pair[side])));
  };
  const [small, smallPlain] = await timesOf(photos(stage, 20_000), 15);
  const [large] = await timesOf(photos(stage, 200_000), 5);

  const build = join(stage.folder, 'build');
  mkdirSync(build);
  for (const name of ['a.c', 'a.o']) writeFileSync(join(build, name), '');
  await list(own, LEAST, { path: build, hidden: 1 });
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
      ['200,000, against 20,000', figure(large, 'ms'), ...atMost(large / small, 12)],
      ['a build that writes 500 files a second, of a core', '', ...atMost(100 * share, 10, '%')],
      ["the daemon's peak, with a million names", '', ...atMost(megabytesOf(daemon, 'VmHWM'), 200, 'MiB')],
      ...firstAnswers,
    ],
  );
}

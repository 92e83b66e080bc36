// Photos with their sidecars move within one file system, against mv.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { atMost, figure, median, millisecondsFor, printTable } from './support/measure.js';
import { CLI, type Stage } from './support/stage.js';

const PHOTOS = 2000;
const ROUNDS = 9;

export async function benchMv(stage: Stage): Promise<void> {
  await stage.startDaemon('wc=\t.*', 'ruleSets=sidecars');
  const [here, there] = ['here', 'there'].map((name) => join(stage.folder, name));
  for (const folder of [here, there]) mkdirSync(folder);
  const photos = Array.from({ length: PHOTOS }, (_, i) => `IMG_${i}.CR2`);
  const all = photos.flatMap((name) => [name, `${name}.xmp`]);
  for (const name of all) writeFileSync(join(here, name), '');
  const times: number[][] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const ours = await millisecondsFor(() =>
      stage.run(process.execPath, [CLI, 'mv', ...photos.map((name) => `here/${name}`), there]),
    );
    if (readdirSync(there).length !== all.length) throw new Error('a file has stayed behind');
    const plain = await millisecondsFor(() => stage.run('mv', [...all.map((name) => `there/${name}`), here]));
    times.push([ours, plain, await millisecondsFor(() => stage.run(process.execPath, ['-e', '']))]);
  }
  const [ours, plain, start] = [0, 1, 2].map((column) => median(times.map((row) => row[column])));
  printTable(
    ['2,000 photos with sidecars', "Node's start", '`mv`', 'ratio, less that start', 'target'],
    [[figure(ours, 'ms'), figure(start, 'ms'), figure(plain, 'ms'), ...atMost((ours - start) / plain, 3)]],
  );
}

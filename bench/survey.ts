// The survey of a warm tree with all sets, against find.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { atMost, figure, printTable, race } from './support/measure.js';
import { CLI, type Stage } from './support/stage.js';

const FOLDERS = 10_000;
/** Of each five folders, one has photos with sidecars, one has code with objects, and three have no clutter. */
const ENDINGS = [
  ['CR2', 'CR2.xmp'],
  ['c', 'o'],
  ['txt', 'pdf'],
  ['py', 'md'],
  ['mp3', 'jpg'],
];

/** Each folder has 19 files. */
function makeTree(top: string, folders: number): string {
  const paths = [top];
  for (let i = 0; i < folders; i++) {
    if (i > 0) paths.push(join(paths[Math.floor((i - 1) / 10)], `folder ${i}`));
    mkdirSync(paths[i]);
    for (let n = 0; n < 19; n++) writeFileSync(join(paths[i], `file-${n >> 1}.${ENDINGS[i % 5][n % 2]}`), '');
  }
  return top;
}

export async function benchSurvey(stage: Stage): Promise<void> {
  await stage.startDaemon('wc=\t.*');
  const small = makeTree(join(stage.folder, 'small'), FOLDERS);
  const large = makeTree(join(stage.folder, 'large'), 10 * FOLDERS);
  const peakFile = join(stage.folder, 'peak');
  const survey = async (folder: string, folders: number): Promise<void> => {
    const output = await stage.run('time', [
      '-o',
      peakFile,
      '-f',
      '%M',
      process.execPath,
      CLI,
      'survey',
      '--json',
      folder,
    ]);
    const { sets } = JSON.parse(output) as { sets: { count: number }[] };
    if (sets.reduce((sum, { count }) => sum + count, 0) !== (18 * folders) / 5)
      throw new Error('a count is wrong');
  };
  const [tenfold, find, ours] = await race(5, [
    () => survey(large, 10 * FOLDERS),
    () => stage.run('sh', ['-c', 'find "$0" >/dev/null', small]),
    () => survey(small, FOLDERS),
  ]);
  const peak = parseInt(await stage.run('cat', [peakFile])) / 1024;
  printTable(
    ['200,000 entries in 10,000 folders', 'time', 'measured', 'target'],
    [
      [`against \`find\`, which takes ${figure(find, 'ms')}`, figure(ours, 'ms'), ...atMost(ours / find, 3)],
      ['peak memory', '', ...atMost(peak, 150, 'MiB')],
      ['ten times the tree', figure(tenfold, 'ms'), ...atMost(tenfold / ours, 12)],
    ],
  );
}

// git's ignore files: the command against `git check-ignore`, on one generated work tree.
import { deepStrictEqual, ok } from 'node:assert';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { randomNumbers } from './support/inputs.js';
import { figure, median, millisecondsFor, printTable, race } from './support/measure.js';
import { CLI, megabytesOf, stop, type Child, type Stage } from './support/stage.js';

const PARTS = 10;
const FOLDERS_A_PART = 500;
const FILES_A_FOLDER = 20;
const ENDINGS = 'c h ts js md json png txt o pyc log tmp'.split(' ');
const AT_THE_TOP = `*.o *.a *.so *.pyc *.log !keep*.log *~ *.sw[op] .env .DS_Store node_modules/ __pycache__/ /dist
  /coverage/ **/build/ doc/**/*.pdf *.egg-info/ core tags *.orig`;
const IN_A_PART = '*.tmp !file1*.tmp /generated/ group1/**/*.json group2/*/*.txt *.min.js cache/ *.bak';

/** Gives the paths, from the top. The files are there too, as both programs look whether one is a folder. */
function plant(top: string): string[] {
  const random = randomNumbers(1);
  const paths = [];
  for (let i = 0; i < PARTS * FOLDERS_A_PART; i++) {
    const folder = `part${Math.floor(i / FOLDERS_A_PART)}/group${Math.floor(i / 25) % 20}/folder${i}`;
    mkdirSync(join(top, folder), { recursive: true });
    for (let n = 0; n < FILES_A_FOLDER; n++)
      paths.push(`${folder}/file${n}.${ENDINGS[random(ENDINGS.length)]}`);
  }
  for (const path of paths) writeFileSync(join(top, path), '');
  const lines = (patterns: string): string => `${patterns.split(/\s+/).join('\n')}\n`;
  writeFileSync(join(top, '.gitignore'), lines(AT_THE_TOP));
  for (let i = 1; i < PARTS; i++) writeFileSync(join(top, `part${i}/.gitignore`), lines(IN_A_PART));
  return paths;
}

export async function benchGit(stage: Stage): Promise<void> {
  stage.env.GIT_CONFIG_NOSYSTEM = '1';
  await stage.run('git', ['init']);
  const paths = plant(stage.folder);
  const input = Buffer.from(`${paths.join('\n')}\n`);
  const git = (): Promise<string> => stage.run('git', ['check-ignore', '--no-index', '--stdin'], input);
  const ours = (...flags: string[]): Promise<string> =>
    stage.run(process.execPath, [CLI, 'check', '--stdin', ...flags], input);
  const start = (): Promise<Child> => stage.startDaemon('', 'readGitIgnore=true');

  const colds = [];
  for (let round = 0; round < 3; round++) {
    const daemon = await start();
    colds.push(await millisecondsFor(ours));
    await stop(daemon);
  }
  const [alone] = await race(3, [ours]);

  const daemon = await start();
  const ignored = await git();
  ok(ignored.length > input.length / 10);
  deepStrictEqual(await ours(), ignored);
  const [peer, warm, parents] = await race(9, [git, ours, () => ours('--parents')]);
  const memory = megabytesOf(daemon);
  await stop(daemon);

  const row = (title: string, ms: number): string[] => [title, figure(ms, 'ms'), figure(ms / peer, '×')];
  printTable(
    [`${figure(paths.length)} paths in ${figure(PARTS * FOLDERS_A_PART)} folders`, 'time', 'of git'],
    [
      row('`git check-ignore --no-index --stdin`', peer),
      row('`check --stdin`, warm', warm),
      row('`check --stdin --parents`, warm', parents),
      row('`check --stdin`, the first after a start', median(colds)),
      row('`check --stdin` with no daemon', alone),
    ],
  );
  console.log(`The daemon then holds ${figure(memory, 'MiB')}.\n`);
}

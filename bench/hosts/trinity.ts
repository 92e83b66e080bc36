// Trinity's own jobs, with the stand-in for its file worker and without.
import { strictEqual } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildTrinityProgram, trinityEnvironment } from '../../scripts/real-trinity.js';
import { startDisplay } from '../../scripts/virtual-display.js';
import { fill, ruleSet } from '../support/inputs.js';
import { atMost, figure, median, printTable } from '../support/measure.js';
import { CLI, parseCalls, type Child, type Stage } from '../support/stage.js';

const ROUNDS = 10;

async function timeOf(program: Child, job: string, from: string, to = '', expected = 1): Promise<number> {
  // What the job before has written must not be flushed during this one.
  spawnSync('sync');
  program.stdin.write(`${job}\t${from}\t${to}\n`);
  const [[{ ms, hidden: count }]] = parseCalls(String(await once(program.stdout, 'data')));
  strictEqual(count, expected);
  return ms;
}

export async function benchTrinity(stage: Stage): Promise<void> {
  if (spawnSync('tde-config', ['--version']).status !== 0)
    return console.log('There is no tde-config on the PATH.\n');
  const at = (name: string): string => join(stage.folder, name);
  buildTrinityProgram(at('program'));
  const { display, stop } = await startDisplay();
  stage.onEnd(stop);
  await stage.startDaemon(ruleSet('desktop-30'));

  const programs: Child[] = [];
  for (const side of ['with', 'without']) {
    mkdirSync(at(side));
    const variables = { ...trinityEnvironment(at(side), at(side)), HOME: at(side), DISPLAY: display };
    const env = Object.entries(variables).map((entry) => entry.join('='));
    if (side === 'with') await stage.run('env', [...env, process.execPath, CLI, 'install', '--tde']);
    await stage.run('env', [
      ...env,
      'sh',
      '-c',
      'tdeinit --no-kded >/dev/null 2>&1 && tdebuildsycoca >/dev/null 2>&1',
    ]);
    stage.onEnd(() => spawnSync('env', [...env, 'tdeinit_shutdown'], { env: stage.env }));
    programs.push(await stage.start('env', ...env, at('program')));
  }

  const files = fill(at('many'), 20_000);
  const [answers] = await (await stage.link()).call('areHiddenBytes', Buffer.from(files.join('\0')));
  const shown = [answers.filter((answer) => answer === 0).length, files.length];
  for (let i = 0; i < 2000; i++) fill(at(`small/${i}`), 6);
  for (let i = 0; i < 20; i++) fill(at(`tree/${i}`), 100);
  writeFileSync(at('large'), Buffer.alloc(512 << 20, 'x'));

  const jobs: [title: string, target: number, time: (program: Child, side: number) => Promise<number>][] = [
    ['listing 20,000 files', 1.2, (program, side) => timeOf(program, 'list', at('many'), '', shown[side])],
    ['listing 2,000 folders of six', 1.5, (program) => timeOf(program, 'walk', at('small'))],
    ['reading 512 MiB', 1.1, (program) => timeOf(program, 'read', at('large'))],
  ];
  for (const [what, name] of [
    ['512 MiB', 'large'],
    ['2,000 files', 'tree'],
  ])
    jobs.push(
      [`copying ${what}`, 1.1, (program, side) => timeOf(program, 'copy', at(name), at(`copy${side}`))],
      [
        `moving ${what}`,
        1.1,
        (program, side) => timeOf(program, 'move', at(`copy${side}`), at(`moved${side}`)),
      ],
      [`deleting ${what}`, 1.1, (program, side) => timeOf(program, 'delete', at(`moved${side}`))],
    );
  const times = jobs.map((): number[][] => [[], []]);
  for (let round = 0; round < ROUNDS; round++)
    for (const [i, [, , time]] of jobs.entries())
      for (const side of round % 2 ? [0, 1] : [1, 0]) times[i][side].push(await time(programs[side], side));
  printTable(
    ['job', 'with the stand-in', 'without', 'ratio', 'target'],
    jobs.map(([title, target], i) => {
      const [own, plain] = times[i].map(median);
      return [title, figure(own, 'ms'), figure(plain, 'ms'), ...atMost(own / plain, target)];
    }),
  );
}

// How long lf and vifm take from the key that enters a large folder until they have hidden its clutter.
import { spawnSync } from 'node:child_process';
import { on } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { fill, ruleSet } from '../support/inputs.js';
import { atMost, figure, median, millisecondsFor, printTable, race } from '../support/measure.js';
import { CLI, type Stage } from '../support/stage.js';

const FILES = 20_000;
const ROUNDS = 5;
/** Long enough for the plugin to finish with the first folder. */
const SETTLE_MS = 1500;

/** The count that each program shows beside the entries: vifm has a row for `..`. */
const EXTRA_ROWS = { lf: 0, vifm: 1 };

/** Until the program counts from `least` to `most` rows. */
async function timeToEnter(
  stage: Stage,
  program: string,
  side: string,
  [least, most]: number[],
): Promise<Record<'ms' | 'rows', number>> {
  const folders = ['XDG_CONFIG_HOME', 'XDG_DATA_HOME'].map((name) => `${name}=${join(stage.folder, side)}`);
  const command = [
    'env',
    ...folders,
    `XDG_RUNTIME_DIR=${stage.folder}`,
    program,
    join(stage.folder, 'start'),
  ];
  const server = ['-S', join(stage.folder, `tmux-${performance.now()}`), '-f', '/dev/null'];
  const tmux = stage.spawn('tmux', '-u', '-C', ...server, 'new-session', '-x', '160', '-y', '40', ...command);
  const lines = on(createInterface({ input: tmux.stdout }), 'line', { signal: AbortSignal.timeout(30_000) });
  await setTimeout(SETTLE_MS);
  let rows = 0;
  const ms = await millisecondsFor(async () => {
    tmux.stdin.write("send-keys ':cd ../top/many' Enter\n");
    for await (const [line] of lines as AsyncIterable<[string]>) {
      if (line.startsWith('%output')) tmux.stdin.write('capture-pane -p -S 39\n');
      else rows = Number(/\/(\d+)\s*$/.exec(line)?.[1]);
      if (rows >= least && rows <= most) break;
    }
  });
  tmux.stdin.write('kill-server\n');
  return { ms, rows };
}

export async function benchTerminal(stage: Stage): Promise<void> {
  if (spawnSync('sh', ['-c', 'command -v lf && command -v vifm && command -v tmux']).status !== 0)
    return console.log('This needs lf, vifm and tmux.\n');
  const at = (path: string): string => join(stage.folder, path);
  stage.onEnd(() =>
    spawnSync('lf', ['-remote', 'quit!'], { env: { ...stage.env, XDG_RUNTIME_DIR: stage.folder } }),
  );
  await stage.startDaemon('w\t.*');
  mkdirSync(at('start'));
  for (const side of ['with', 'without']) {
    mkdirSync(at(`${side}/vifm`), { recursive: true });
    writeFileSync(at(`${side}/vifm/vifmrc`), 'only\nset vifminfo=\n');
  }
  const cli = (...args: string[]): Promise<string> => stage.run(process.execPath, [CLI, ...args]);
  const folders = [`XDG_CONFIG_HOME=${at('with')}`, `XDG_DATA_HOME=${at('with')}`];
  await stage.run('env', [...folders, process.execPath, CLI, 'install', '--terminal', '--yes']);
  fill(at('top/many'), FILES);
  const [start] = await race(21, [() => cli('check', '.a')]);

  const rows: string[][] = [];
  for (const [title, spec] of [
    ['one ending', 'w\t.*\tw\t*.bak'],
    ['30 rules', ruleSet('desktop-30')],
  ]) {
    await cli('rules', 'set', spec);
    const shown = (await cli('ls', at('top/many'))).trimEnd().split('\n').length;
    for (const [program, extra] of Object.entries(EXTRA_ROWS)) {
      const times: number[][] = [[], []];
      const all = FILES + extra;
      // Only here are there more patterns than the program can take, so that some clutter stays visible.
      const most = program === 'lf' && title === '30 rules' ? all - 1 : shown + extra;
      let left = 0;
      for (let round = 0; round < ROUNDS; round++) {
        const { ms, rows: counted } = await timeToEnter(stage, program, 'with', [shown + extra, most]);
        left = counted - extra - shown;
        times[0].push(ms);
        times[1].push((await timeToEnter(stage, program, 'without', [all, all])).ms);
      }
      const [own, plain] = times.map(median);
      rows.push([
        `${program}, ${title}`,
        `${left} of ${FILES - shown}`,
        figure(own, 'ms'),
        figure(plain, 'ms'),
        figure(start, 'ms'),
        ...atMost((own - start) / plain, 1.5),
      ]);
    }
  }
  printTable(
    [
      'program',
      'left visible',
      'with the plugin',
      'without',
      'a start of `check`',
      'ratio, less that start',
      'target',
    ],
    rows,
  );
}

// KIO's listings and Qt's start, with the plugin and without.
import { strictEqual } from 'node:assert';
import { once } from 'node:events';
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildPlugin, pluginIn } from '../../install/desktops/qt.js';
import { buildQtProgram, KIO_VERSION } from '../../scripts/qt-program.js';
import { fill, ruleSet } from '../support/inputs.js';
import { atMost, figure, median, printTable } from '../support/measure.js';
import { parseCalls, secondsOnCpu, type Child, type Stage } from '../support/stage.js';

const WRITES = 300;

/** Prints the microseconds of a start with the plugins of $1, and without. They take turns. */
const STARTS = `for _ in {1..201}; do
  start=\${EPOCHREALTIME/./}; QT_PLUGIN_PATH=$1 QT_QPA_GENERIC_PLUGINS=tde-hidden "$0" end
  between=\${EPOCHREALTIME/./}; "$0" end
  echo $((between - start)) $((\${EPOCHREALTIME/./} - between))
done`;

export async function benchQt(stage: Stage): Promise<void> {
  const at = (name: string): string => join(stage.folder, name);
  for (const name of ['generic', 'run']) mkdirSync(at(name), { mode: 0o700 });
  for (const version of [5, 6] as const) {
    writeFileSync(pluginIn(stage.folder, version), await buildPlugin(version));
    await buildQtProgram(at(`qt${version}`), version, false);
  }
  await buildQtProgram(at('kde'), KIO_VERSION, true);
  Object.assign(stage.env, {
    QT_QPA_PLATFORM: 'offscreen',
    KDE_FORK_SLAVES: '1',
    XDG_RUNTIME_DIR: at('run'),
    LANG: 'C.UTF-8',
  });
  const daemon = await stage.startDaemon(ruleSet('desktop-30'));
  const files = fill(at('many'), 20_000);
  const [answers] = await (await stage.link()).call('areHiddenBytes', Buffer.from(files.join('\0')));
  const shown = [answers.filter((answer) => answer === 0).length, files.length];
  const programs = [
    await stage.start(
      'env',
      `QT_PLUGIN_PATH=${stage.folder}`,
      'QT_QPA_GENERIC_PLUGINS=tde-hidden',
      at('kde'),
    ),
    await stage.start(at('kde')),
  ];

  const list = async (program: Child, side: number): Promise<number> => {
    program.stdin.write(`list\t${at('many')}\t\n`);
    const [[{ ms, hidden: count }]] = parseCalls(String(await once(program.stdout, 'data')));
    strictEqual(count, shown[side]);
    return ms;
  };
  const times: number[][] = [[], []];
  for (let round = 0; round < 15; round++)
    for (const side of [0, 1]) times[side].push(await list(programs[side], side));
  const [own, plain] = times.map(median);
  const rows = [
    ['KIO 5 lists 20,000 files', figure(own, 'ms'), figure(plain, 'ms'), ...atMost(own / plain, 1.2)],
  ];

  const used = (): number[] => [
    secondsOnCpu(programs[0].pid) + secondsOnCpu(daemon.pid),
    secondsOnCpu(programs[1].pid),
  ];
  const before = used();
  const start = performance.now();
  for (let i = 0; i < WRITES; i++) await sleep(100).then(() => appendFileSync(files[0], 'x'));
  const shares = used().map(
    (seconds, side) => ((seconds - before[side]) * 1e5) / (performance.now() - start),
  );
  rows.push([
    'ten writes a second to a hidden one, of a core',
    ...shares.map((share) => figure(share, '%')),
    ...atMost(shares[0] - shares[1], 10, '%'),
  ]);

  for (const version of [5, 6]) {
    const rounds = (await stage.run('bash', ['-c', STARTS, at(`qt${version}`), stage.folder]))
      .trim()
      .split('\n');
    const [loaded, bare] = [0, 1].map((column) =>
      median(rounds.map((line) => Number(line.split(' ')[column]) / 1000)),
    );
    rows.push([
      `a program of Qt ${version} starts`,
      figure(loaded, 'ms'),
      figure(bare, 'ms'),
      ...atMost(loaded - bare, 2, 'ms'),
    ]);
  }
  printTable(['', 'with the plugin', 'without', 'cost', 'target'], rows);
}

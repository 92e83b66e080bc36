// What a change of the rules costs an open file manager, against what opening the folder cost.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from '../../install/desktop.js';
import { buildModule, MODULE_FILE } from '../../install/desktops/gio.js';
import { startDisplay } from '../../scripts/virtual-display.js';
import { atMost, figure, printTable } from '../support/measure.js';
import { secondsOnCpu, stop, type Child, type Stage } from '../support/stage.js';

const PROGRAMS = ['nautilus', 'nemo', 'caja', 'thunar', 'pcmanfm', 'pcmanfm-qt'];
const FILES = 10_000;
const QUIET_MS = 2500;

/** The program's CPU time, once it has stopped working. */
async function secondsAtRest({ pid }: Child): Promise<number> {
  for (let before = -1; ; await sleep(QUIET_MS)) {
    const now = secondsOnCpu(pid);
    if (now - before < 0.025) return now;
    before = now;
  }
}

export async function benchWindows(stage: Stage): Promise<void> {
  const [modules, empty, full] = ['modules', 'empty', 'full'].map((name) => join(stage.folder, name));
  for (const folder of [modules, empty, full]) mkdirSync(folder);
  writeFileSync(join(modules, MODULE_FILE), await buildModule());
  for (let i = 0; i < FILES; i++) writeFileSync(join(full, `file ${i}.${i % 2 ? 'log' : 'txt'}`), '');
  const { display, stop: stopDisplay } = await startDisplay();
  stage.onEnd(stopDisplay);
  Object.assign(stage.env, {
    DISPLAY: display,
    GIO_MODULE_DIR: modules,
    GSK_RENDERER: 'cairo',
    LANG: 'C.UTF-8',
  });
  await stage.startDaemon('wc=\t.*');
  const link = await stage.link();
  const open = (program: string, folder: string): Child => {
    const child = stage.spawn(program, folder);
    child.stderr.resume();
    return child;
  };

  const rows: string[][] = [];
  for (const program of PROGRAMS.filter((name) => findProgram(name, stage.env))) {
    const idle = open(program, empty);
    let before = await secondsAtRest(idle);
    await stop(idle);
    const window = open(program, full);
    const costs: number[] = [];
    for (const spec of ['wc=\t.*', 'wc=\t*.log', 'wc=\t.*']) {
      await link.call('setMatchSpecString', spec);
      const now = await secondsAtRest(window);
      costs.push(now - before);
      before = now;
    }
    await stop(window);
    const [opening, ...changes] = costs;
    rows.push([
      program,
      ...costs.map((cost) => figure(cost, 's')),
      ...atMost(Math.max(...changes) / opening, 1),
    ]);
  }
  printTable(['10,000 files', 'opening', 'hiding half', 'showing them', 'cost', 'target'], rows);
}

// How long the settings window takes to appear, against an empty window of GJS and libadwaita.
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { startDisplay } from '../../scripts/virtual-display.js';
import { atMost, figure, median, printTable } from '../support/measure.js';
import { CLI, stop, type Stage } from '../support/stage.js';

const ROUNDS = 9;
const EMPTY = `imports.gi.versions.Adw = '1';
const { Adw } = imports.gi;
const application = new Adw.Application();
application.connect('activate', () => new Adw.ApplicationWindow({ application }).present());
application.run([]);`;

export async function benchSettings(stage: Stage): Promise<void> {
  const { display, stop: stopDisplay } = await startDisplay();
  stage.onEnd(stopDisplay);
  Object.assign(stage.env, { DISPLAY: display, GSK_RENDERER: 'cairo', GTK_A11Y: 'none', LANG: 'C.UTF-8' });
  await stage.startDaemon('wc=\t.*');
  const events = createInterface({
    input: stage.spawn('stdbuf', '-oL', 'xev', '-root', '-event', 'substructure').stdout,
  });
  events.on('line', (line) => events.emit(line.split(' ')[0]));

  const untilShown = async (program: string, ...args: string[]): Promise<number> => {
    const start = performance.now();
    const child = stage.spawn(program, ...args);
    await once(events, 'MapNotify');
    const time = performance.now() - start;
    await Promise.all([once(events, 'UnmapNotify'), stop(child)]);
    return time;
  };
  const rounds: number[][] = [];
  while (rounds.length < ROUNDS)
    rounds.push([await untilShown(process.execPath, CLI, 'settings'), await untilShown('gjs', '-c', EMPTY)]);
  const [own, empty] = [0, 1].map((side) => median(rounds.map((times) => times[side])));
  printTable(
    ['until it appears', 'ours', 'empty', 'ratio', 'target'],
    [['the settings window', figure(own, 'ms'), figure(empty, 'ms'), ...atMost(own / empty, 1.5)]],
  );
}

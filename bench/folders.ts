// What per-folder lists cost the daemon: memory, the time until a change is known, and floods of events.
import { ok } from 'node:assert';
import { once } from 'node:events';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '../client/index.js';
import { pack } from './support/inputs.js';
import { figure, median, millisecondsFor, printTable } from './support/measure.js';
import { megabytesOf, stop, type Child, type Stage } from './support/stage.js';

const LISTS_ON = 'readDotHidden=true\nreadGitIgnore=true';
const FLOOD_MS = 10_000;

const numbered = <T>(count: number, make: (i: number) => T): T[] =>
  Array.from({ length: count }, (_, i) => make(i));

function makeFolders(parent: string, count: number, list?: (folder: number) => string): string[] {
  return numbered(count, (i) => {
    const folder = join(parent, String(i));
    mkdirSync(folder, { recursive: true });
    if (list) writeFileSync(join(folder, '.hidden'), list(i));
    return folder;
  });
}

/** Folders, the lines of each one's list, and a line, which hides the name `scan 1 (<folder>).png`. */
const LISTS: [kind: string, folders: number, lines: number, line: (n: number, folder: number) => string][] = [
  ['names', 100, 10_000, (n, folder) => `scan ${n} (${folder}).png`],
  ['wildcards', 30, 10_000, (n, folder) => `scan*${n} (${folder}).p?g`],
  ['names', 10, 700_000, (n, folder) => `scan ${n} (${folder}).png`],
  ['wildcards', 20_000, 3, (n, folder) => `scan*${n} (${folder}).p?g`],
];

async function memoryRows(stage: Stage): Promise<string[][]> {
  const rows = [];
  const parent = join(stage.folder, 'lists');
  for (const [kind, count, lines, line] of LISTS) {
    const folders = makeFolders(parent, count, (i) => numbered(lines, (n) => `${line(n, i)}\n`).join(''));
    const daemon = await stage.startDaemon('', LISTS_ON);
    const link = await stage.link();
    const paths = pack(folders.map((folder, i) => `${folder}/scan 1 (${i}).png`));
    const ms = await millisecondsFor(async () =>
      ok(!(await link.call('areHiddenBytes', paths))[0].includes(0)),
    );
    await link.call('areHiddenBytes', paths);
    const peak = megabytesOf(daemon, 'VmHWM');
    rows.push([
      `${figure(count)} of ${figure(lines)} ${kind}`,
      figure(ms / count, 'ms'),
      figure(peak, 'MiB'),
    ]);
    link.close();
    await stop(daemon);
    rmSync(parent, { recursive: true });
  }
  return rows;
}

/** From the last write until a client with 100,000 items has told of every change. */
async function refreshRows(stage: Stage): Promise<string[][]> {
  const daemon = await stage.startDaemon('', LISTS_ON);
  const client = await connect({ address: stage.address, timeoutMs: 60_000 });
  const folders = makeFolders(join(stage.folder, 'held'), 200);
  const items = await client.items(folders.flatMap((folder) => numbered(500, (n) => `${folder}/file${n}`)));
  let round = 0;
  const change = async (count: number): Promise<number> => {
    round++;
    const text = numbered(round, (n) => `file${n}\n`).join('');
    const awaited = new Set(folders.slice(0, count));
    for (const folder of awaited) writeFileSync(join(folder, '.hidden'), text);
    return millisecondsFor(
      () =>
        new Promise<void>((resolve) => {
          client.removeAllListeners().on('directoryChanged', ({ directory }) => {
            if (awaited.delete(directory) && awaited.size === 0) resolve();
          });
        }),
    );
  };
  const rows = [];
  for (const count of [1, 200]) {
    const times = [];
    for (let i = 0; i < 5; i++) times.push(await change(count));
    ok(items[round - 1].isHidden() && !items[round].isHidden());
    rows.push([figure(count), figure(median(times), 'ms')]);
  }
  await client.close();
  await stop(daemon);
  return rows;
}

/** The kernel counts in hundredths of a second. */
function cpuMsOf({ pid }: Child): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return 10 * (Number(fields[11]) + Number(fields[12]));
}

async function floodRows(stage: Stage): Promise<string[][]> {
  const daemon = await stage.startDaemon('', LISTS_ON);
  const link = await stage.link();
  const home = stage.env.HOME!;
  const folders = makeFolders(join(home, 'asked'), 1000);
  await link.call('areHiddenBytes', pack(folders.map((folder) => `${folder}/x`)));
  const places = { 'the home': home, 'the folder of `kdeglobals`': join(home, '.trinity/share/config') };
  const rows = [];
  for (const [place, folder] of Object.entries(places)) {
    const writer = stage.spawn(
      'sh',
      '-c',
      'exec 3>"$0/a" 4>"$0/b"; while :; do echo >&3; echo >&4; done',
      folder,
    );
    const before = cpuMsOf(daemon);
    await sleep(FLOOD_MS);
    const share = (cpuMsOf(daemon) - before) / FLOOD_MS;
    const ms = await millisecondsFor(() => {
      stage.save(`w\t${rows.length}`, LISTS_ON);
      return once(link, 'patternsChanged');
    });
    rows.push([place, figure(100 * share, '%'), figure(ms, 'ms')]);
    await stop(writer);
  }
  return rows;
}

export async function benchFolders(stage: Stage): Promise<void> {
  printTable(['`.hidden` files', 'reading one', "the daemon's peak"], await memoryRows(stage));
  printTable(['`.hidden` files changed at once', 'until 100,000 items are fresh'], await refreshRows(stage));
  printTable(
    ['writes without pause in', "the daemon's share of a core", 'save to signal'],
    await floodRows(stage),
  );
}

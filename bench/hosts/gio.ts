// Listings by GIO, with the module and without.
import { strictEqual } from 'node:assert';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildModule, libraryFlags, MODULE_FILE } from '../../install/desktops/gio.js';
import { packageFile } from '../../program/package-info.js';
import { fill, pack, ruleSet } from '../support/inputs.js';
import { atMost, figure, median, printTable } from '../support/measure.js';
import { megabytesOf, parseCalls, stop, type Child, type Stage } from '../support/stage.js';

/** The least that GIO can be asked for, which shows the module's share at its largest. */
const NAMES = 'standard::name,standard::is-hidden';
export const LEAST = `list ${NAMES}`;
const USUAL = 'list standard::*,time::*,access::*';

export interface Folder {
  readonly path: string;
  /** By the rules. GIO alone hides none. */
  readonly hidden: number;
}

async function makeFolder(stage: Stage, count: number, perFolder = 0): Promise<Folder> {
  const path = join(stage.folder, `work/of-${count}`);
  const files = perFolder
    ? Array.from({ length: count / perFolder }, (_, i) => fill(`${path}/${i}`, perFolder)).flat()
    : fill(path, count);
  const link = await stage.link();
  let hidden = 0;
  for (let i = 0; i < count; i += 20_000) {
    const [answers] = await link.call('areHiddenBytes', pack(files.slice(i, i + 20_000)));
    hidden += answers.reduce((sum, answer) => sum + answer, 0);
  }
  return { path, hidden };
}

export async function list(lister: Child, job: string, { path, hidden }: Folder): Promise<number> {
  lister.stdin.write(`${job} ${path}\n`);
  const [[result]] = parseCalls(String(await once(lister.stdout, 'data')));
  strictEqual(result.hidden, hidden);
  return result.ms;
}

/** Returns what starts two listers: one with the module, and one without. */
export async function buildListers(
  stage: Stage,
  flags: readonly string[] = [],
): Promise<() => Promise<Child[]>> {
  const [program, modules] = ['lister', 'modules'].map((name) => join(stage.folder, name));
  await stage.run('cc', ['-O2', packageFile('bench/c/lister.c'), ...(await libraryFlags()), '-o', program]);
  mkdirSync(modules);
  writeFileSync(join(modules, MODULE_FILE), await buildModule(flags));
  // gvfs is left out: its share of a listing would flatter the ratio.
  return () =>
    Promise.all(
      [modules, join(modules, 'none')].map((folder) =>
        stage.start('env', `GIO_MODULE_DIR=${folder}`, program),
      ),
    );
}

export async function benchGio(stage: Stage): Promise<void> {
  const startPair = await buildListers(stage);
  await stage.startDaemon(ruleSet('desktop-30'));
  const ten = await makeFolder(stage, 10);
  const many = await makeFolder(stage, 20_000);
  const million = await makeFolder(stage, 1e6);

  const listBoth = async ([own, plain]: Child[], job: string, folder: Folder): Promise<number[]> => [
    await list(own, job, folder),
    await list(plain, job, { ...folder, hidden: 0 }),
  ];

  const rows: string[][] = [];
  const compare = async (
    title: string,
    folder: Folder,
    round: () => Promise<number[]>,
    target = 1.5,
  ): Promise<void> => {
    const rounds: number[][] = [];
    while (rounds.length < (folder === ten ? 101 : 15)) rounds.push(await round());
    const [own, plain] = [0, 1].map((side) => median(rounds.map((times) => times[side])));
    const cost = folder === ten ? atMost(own - plain, 2, 'ms') : atMost(own / plain, target);
    rows.push([title, figure(own, 'ms'), figure(plain, 'ms'), ...cost]);
  };
  const pair = await startPair();
  await compare('20,000 files, names alone', many, () => listBoth(pair, LEAST, many));
  await compare('20,000 files, with types and icons', many, () => listBoth(pair, USUAL, many));
  const some = await makeFolder(stage, 5000);
  const tree = await makeFolder(stage, 12_000, 6);
  await compare('5,000 queries on single files', some, () => listBoth(pair, `query ${NAMES}`, some), 2);
  await compare('2,000 folders of six files', tree, () => listBoth(pair, `walk ${NAMES}`, tree), 3);
  await compare('10 files', ten, () => listBoth(pair, LEAST, ten));
  await compare("10 files, a program's first listing", ten, async () => {
    const fresh = await startPair();
    return listBoth(fresh, LEAST, ten).finally(() => Promise.all(fresh.map(stop)));
  });

  for (const [title, folder] of [
    ['20,000', many],
    ['1,000,000', million],
  ] as const) {
    const fresh = await startPair();
    await listBoth(fresh, LEAST, folder);
    const [own, plain] = fresh.map((lister) => megabytesOf(lister, 'VmHWM'));
    rows.push([
      `peak memory, ${title} files`,
      figure(own, 'MiB'),
      figure(plain, 'MiB'),
      figure(own - plain, 'MiB'),
    ]);
  }

  await stage.run('git', ['init', '--quiet', join(stage.folder, 'work')]);
  writeFileSync(join(stage.folder, 'work/.gitignore'), '*.bak\n/build/\n**/cache/*.none\n');
  const link = await stage.link();
  for (const key of ['readDotHidden', 'readGitIgnore']) await link.call('setSetting', key, 'true');
  for (const key of ['hiddenPathSpec', 'shownPathSpec'])
    await link.call('addRule', key, 'wc=', '/home/*/snap');
  await compare('20,000 files, names alone, with path rules and both lists', many, () =>
    listBoth(pair, LEAST, many),
  );
  await compare('10 files, the same', ten, () => listBoth(pair, LEAST, ten));
  printTable(['listing', 'with the module', 'without', 'cost', 'target'], rows);
}

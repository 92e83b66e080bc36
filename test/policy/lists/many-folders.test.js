// Answers stay fresh however many folders are asked about.
import test from 'ava';
import { Desktop, kdeglobals } from '../../support/desktop.js';
import { hiddenOf, pack, watchesOf } from '../../support/folders.js';
import { needs, UNSHARE } from '../../support/needs.js';
import { Recorder } from '../../support/recorder.js';

const rules = kdeglobals(undefined, { readDotHidden: true });
const numbered = (desktop, name, count) =>
  Array.from({ length: count }, (_, i) => desktop.folder(name, String(i)));
const fileIn = (folder) => `${folder}/x`;

async function sweep(desktop, folders) {
  const input = folders.map((folder) => `${fileIn(folder)}\n`).join('');
  return (await desktop.cli(['filter'], { input })).stdout === input;
}

/** Resolves once the daemon has named each folder, to a caller that knows only `directoryChanged`. */
async function signalsFor(desktop, folders) {
  const awaited = new Set(folders);
  await desktop.folderSignals.next(([folder]) => awaited.delete(folder) && awaited.size === 0);
}

for (const [title, settings, held, swept] of [
  ['items in 2,000 folders stay fresh while another program sweeps 10,000', '', 2000, 10_000],
  ['with fewer watches than folders, the items are late but never wrong', 'watchedFolders=16', 300, 300],
]) {
  test.serial(title, async (t) => {
    const desktop = await Desktop.start(t, { rules, settings });
    const folders = numbered(desktop, 'held', held);
    const client = await desktop.connect();
    const items = await client.items(folders.map(fileIn));
    const events = Recorder.of(client, 'directoryChanged');
    t.true(await sweep(desktop, numbered(desktop, 'swept', swept)));

    for (const folder of folders) desktop.write(`${folder}/.hidden`, 'x\n');
    let flipped = 0;
    await events.next(({ changed }) => (flipped += changed.length) === held);
    t.true(items.every((item) => item.isHidden()));
    await signalsFor(desktop, folders);
    t.deepEqual(desktop.signals.all, []);
  });
}

test.serial(
  'watchedFolders bounds the watches, and a sweep takes none from a caller with fewer',
  async (t) => {
    const desktop = await Desktop.start(t, { rules, settings: 'watchedFolders=4' });
    const [own, ...others] = numbered(desktop, '.', 300);
    for (const folder of [own, ...others]) desktop.write(`${folder}/.hidden`, 'x\n');
    const before = watchesOf(desktop).length;
    t.deepEqual(await hiddenOf(desktop, own, ['x']), ['x']);
    const sweeper = await desktop.connect();
    t.false((await sweeper.areHidden(others.map(fileIn))).includes(false));
    t.is(watchesOf(desktop).length - before, 2 * 4);

    // A folder that is polled is read anew for each query; one that is watched sends its signal first.
    desktop.save('y\n', `${others[0]}/.hidden`);
    t.false(await sweeper.isHidden(fileIn(others[0])));
    desktop.save('y\n', `${own}/.hidden`);
    await signalsFor(desktop, [own, others[0]]);
    t.deepEqual(await hiddenOf(desktop, own, ['x', 'y']), ['y']);
  },
);

needs('user namespaces')('folders that the kernel has no watches for stay fresh too', async (t) => {
  const desktop = new Desktop(t);
  desktop.save(rules);
  const folders = numbered(desktop, 'held', 50);
  const limit = 'echo 20 >/proc/sys/user/max_inotify_watches && exec "$@"';
  await desktop.startDaemon({ prefix: [...UNSHARE, 'sh', '-c', limit, 'sh'] });
  t.false((await desktop.call('areHiddenBytes', pack(folders.map(fileIn)))).includes(1));
  for (const folder of folders) desktop.write(`${folder}/.hidden`, 'x\n');
  await signalsFor(desktop, folders);
  t.false((await desktop.call('areHiddenBytes', pack(folders.map(fileIn)))).includes(0));
});

test.serial('a caller with more folders than can be remembered is told to ask again', async (t) => {
  const desktop = await Desktop.start(t, { rules, settings: 'watchedFolders=1' });
  const first = desktop.folder('first');
  const client = await desktop.connect();
  const item = await client.item(fileIn(first));
  // A long path counts as many.
  const far = `${desktop.path('missing')}/${'x'.repeat(3800)}`;
  await client.isHidden(`${far}/x`);
  await client.areHidden(Array.from({ length: 2500 }, (_, i) => `${far}/${i}/x`));
  desktop.write(`${first}/.hidden`, 'x\n');
  t.like(await Recorder.of(client, 'patternsChanged').next(), { generation: 1, changed: [item] });
  t.true(item.isHidden());
  t.deepEqual(desktop.signals.all, []);
});

test.serial('items are found by their folder, whatever is in its name', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  const client = await desktop.connect();
  const folder = desktop.folder('a\ufffe\nb');
  const items = await client.items([`${folder}/x`, `${folder}//x/`, Buffer.from(`${folder}/x`), 'x']);
  desktop.write(`${folder}/.hidden`, 'x\n');
  const { changed } = await Recorder.of(client, 'directoryChanged').next();
  t.deepEqual(
    changed.map((item) => items.indexOf(item)),
    [0, 1, 2],
  );
});

// Rules and lines whose folder or file has gone.
import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Desktop, kdeglobals, ROOT } from '../../support/desktop.js';
import { needs, PYTHON, UNSHARE } from '../../support/needs.js';
import { inBothModes } from '../../support/setting.js';

inBothModes('a rule whose folder is missing is marked, and stays', async (t, desktop, start) => {
  await start();
  desktop.folder('home/docs');
  for (const words of ['--in docs a', '--under docs b', '--path docs/c', '--in . d'])
    await desktop.cli(['rules', 'add', ...words.split(' ')]);
  const marked = async () =>
    (await desktop.cli(['rules'])).stdout.match(/\w(?=" \(its folder is missing\))/g)?.sort();
  const stored = desktop.read();
  renameSync(desktop.path('home/docs'), desktop.path('home/papers'));
  t.deepEqual(await marked(), ['a', 'b', 'c']);
  t.regex((await desktop.cli(['status'])).stdout, /home\/docs is missing, so 3 rules/);
  renameSync(desktop.path('home/papers'), desktop.path('home/docs'));
  t.deepEqual([await marked(), desktop.read()], [undefined, stored]);
});

needs('user namespaces', 'FUSE')(
  'a rule on a dead mount hangs no listing, and is not called missing',
  async (t) => {
    const desktop = new Desktop(t);
    desktop.save(kdeglobals('', { moreRules: `wc= under=${desktop.path('dead/docs')}\ta` }));
    const prefix = [...UNSHARE, PYTHON, join(ROOT, 'test/support/dead-mount.py'), desktop.folder('dead')];
    for (const verb of ['rules', 'status']) {
      const { status, stdout } = await desktop.cli([verb], { prefix });
      t.deepEqual([status, /is missing/.test(stdout)], [0, false]);
    }
  },
);

test('ls -a shows a line whose file has gone, and unhide removes it', async (t) => {
  const desktop = new Desktop(t);
  const [gone] = ['gone', 'here'].map((name) => desktop.write(`home/${name}`));
  await desktop.cli(['hide', 'gone', 'here']);
  rmSync(gone);
  t.deepEqual((await desktop.cli(['ls', '-a'])).stdout.match(/^\w+(?= +\(gone, but)/gm), ['gone']);
  t.is((await desktop.cli(['unhide', 'gone'])).status, 0);
  t.is(desktop.read('home/.hidden'), 'here\n');
});

test("a hidden file is found again after its folder has moved, and nobody else's list is", async (t) => {
  const desktop = new Desktop(t);
  await desktop.cli(['hide', desktop.write('home/a/b/secret')]);
  desktop.write('home/project/theirs');
  desktop.write('home/project/.hidden', 'theirs\n');
  renameSync(desktop.path('home/a/b'), desktop.path('home/project/c'));
  const path = desktop.path('home/project/c/secret');
  t.is((await desktop.cli(['hide', '--list'])).stdout, `${path}\n`);
  const { stdout } = await desktop.cli(['uninstall']);
  t.true(stdout.includes(path) && /history\.json stays/.test(stdout) && existsSync(path));
});

import { join } from 'node:path';
import test from 'ava';
import { Desktop, kdeglobals, ROOT } from '../support/desktop.js';
import { needs, PYTHON } from '../support/needs.js';

const PATHS = ['/home/me/.bashrc', 'notes.txt'];
const ANSWERS = { status: 0, stdout: 'hidden\nshown\n', stderr: '' };

test.serial('the listing follows the rules', async (t) => {
  const desktop = await Desktop.start(t);
  for (const name of ['.a', 'b.o', 'build/c']) desktop.write(`folder/${name}`);
  const { stdout } = desktop.spawn(process.execPath, [
    join(ROOT, 'dist/examples/listing.js'),
    desktop.path('folder'),
  ]);
  t.is(await stdout.next(), '["b.o","build"]');
  desktop.save(kdeglobals('w\t*.o', { hiddenDirectorySpec: 'w\tbuild' }));
  t.is(await stdout.next(), '[".a"]');
});

needs('python3-gi')('the Python client', async (t) => {
  t.like(await (await Desktop.start(t)).run(PYTHON, [join(ROOT, 'examples/client.py'), ...PATHS]), ANSWERS);
});

needs('libsystemd-dev')('the C client', async (t) => {
  const desktop = await Desktop.start(t);
  const build = ['-Wall', '-Wextra', '-Werror', join(ROOT, 'examples/client.c'), '-lsystemd', '-o', 'client'];
  t.like(await desktop.run('cc', build), { status: 0, stderr: '' });
  t.like(await desktop.run('./client', PATHS), ANSWERS);
});

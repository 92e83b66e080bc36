// The survey, and the dry runs that use its walk.
import { chmodSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { CLI, Desktop, kdeglobals, ROOT } from '../../support/desktop.js';
import { needs, PYTHON, UNSHARE } from '../../support/needs.js';
import { bytes, inBothModes } from '../../support/setting.js';

const FILES = 'p/a.tex p/a.aux p/a.log p/deep/b.log q/node_modules/x/c.pyc q/d.pyc q/keep.pyc .cache/e.pyc';
const fill = (desktop) => FILES.split(' ').forEach((name) => desktop.write(`home/${name}`));
const json = async (desktop, words, options) =>
  JSON.parse((await desktop.cli([...words, '--json'], options)).stdout);
const found = ({ sets }) =>
  Object.fromEntries(sets.filter(({ count }) => count > 0).map(({ name, count }) => [name, count]));

inBothModes(
  'it counts for each set, and enters no link and no folder that is or would be hidden',
  async (t, desktop, start) => {
    fill(desktop);
    symlinkSync('..', desktop.path('home/p/loop'));
    desktop.save(kdeglobals(undefined, { ruleSets: 'latex', shownFileSpec: 'w\tkeep.*' }));
    await start();
    const survey = await json(desktop, ['survey']);
    t.like(survey, { entries: 13, complete: true });
    t.deepEqual(found(survey), { latex: 2, python: 1, javascript: 1 });
    t.deepEqual(
      survey.sets.find(({ name }) => name === 'python'),
      { name: 'python', on: false, count: 1, examples: [desktop.path('home/q/d.pyc')] },
    );
    t.regex((await desktop.cli(['survey'])).stdout, /\n {2}tde-hidden sets on python javascript\n$/);
    t.deepEqual(found(await json(desktop, ['survey', 'p/loop/q'])), { python: 1, javascript: 1 });
  },
);

test('a dry run looks below the current folder, and saves nothing', async (t) => {
  const desktop = new Desktop(t);
  fill(desktop);
  const examples = ['p/a.log', 'p/deep/b.log'].map((name) => desktop.path('home', name));
  for (const words of [
    ['add', '*.log'],
    ['import', desktop.write('list', '*.log\n')],
  ]) {
    t.like(await json(desktop, ['rules', ...words, '--dry-run']), {
      hides: [],
      below: { complete: true, count: 2, examples },
    });
    const { stdout } = await desktop.cli(['rules', ...words, '--dry-run']);
    t.regex(stdout, /would hide 2 of \d+ entries:\n {2}p\/a\.log/);
    t.notRegex(stdout, /nothing/);
  }
  t.like(
    await json(desktop, ['rules', 'add', '-n', '--under', '../p', '*.log'], { cwd: desktop.path('home/q') }),
    { below: { count: 2 } },
  );
  t.like(await json(desktop, ['rules', 'add', '-n', '--show', '.cache']), { below: { count: 1 } });
  t.false(existsSync(desktop.userFile));
});

test('what is no folder is an error, and an odd name is escaped', async (t) => {
  const desktop = new Desktop(t);
  for (const path of ['missing', desktop.write('home/file'), ''])
    t.is((await desktop.cli(['survey', path])).status, 2);
  await desktop.run('sh', ['-c', 'read -r name; mkdir "$name"; touch "$name/a.pyc"'], {
    input: bytes('\x1b\xff\n'),
  });
  t.regex((await desktop.cli(['survey'])).stdout, /^ {2}\\\w+\\\w+\/a\.pyc$/m);
});

needs('user namespaces')('a folder that cannot be read is passed over, and named in a dry run', async (t) => {
  const desktop = new Desktop(t);
  fill(desktop);
  chmodSync(desktop.path('home/p'), 0);
  const { stdout } = await desktop.cli(['rules', 'add', '-n', '*.log'], {
    prefix: ['unshare', '--map-user=1'],
  });
  chmodSync(desktop.path('home/p'), 0o700);
  t.regex(stdout, /none of the \d+ entries that were looked at\.\n1 folder could not be read/);
});

needs('user namespaces', 'FUSE')('a dead mount is not entered, and is an error as the start', async (t) => {
  const desktop = new Desktop(t);
  fill(desktop);
  const prefix = [...UNSHARE, PYTHON, join(ROOT, 'test/support/dead-mount.py'), desktop.folder('home/dead')];
  t.like(await json(desktop, ['survey'], { prefix }), { complete: true });
  symlinkSync('dead/inside', desktop.path('home/link'));
  for (const start of ['dead', 'link'])
    t.regex((await desktop.cli(['survey', start], { prefix })).stderr, /does not answer/);
});

test('Ctrl-C prints what has been found', async (t) => {
  const desktop = new Desktop(t);
  fill(desktop);
  desktop.write('home/top.pyc');
  const interrupting = `data:text/javascript,process.on('newListener', (name) => name === 'SIGINT' && queueMicrotask(() => process.kill(process.pid, name)))`;
  desktop.write(`home/${'deeper/'.repeat(200)}file`);
  const { stdout } = await desktop.run(process.execPath, ['--import', interrupting, CLI, 'survey']);
  t.regex(stdout, /incomplete[^]*python +off +would hide at least \d/);
});

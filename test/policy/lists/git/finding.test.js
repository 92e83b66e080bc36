// Which work tree and which configuration count.
import { chownSync, symlinkSync } from 'node:fs';
import { userInfo } from 'node:os';
import { relative } from 'node:path';
import test from 'ava';
import { Desktop, kdeglobals } from '../../../support/desktop.js';
import { makeRepository } from '../../../support/folders.js';
import { needs, UNSHARE } from '../../../support/needs.js';
import { hiddenOf } from '../../../support/setting.js';

function workTree(t, top = 'w') {
  const desktop = new Desktop(t);
  desktop.save(kdeglobals('', { readGitIgnore: true }));
  desktop.write(`${makeRepository(desktop, top)}/.gitignore`, '*.o\nfoo**/bar\n');
  desktop.folder(top, 'sub');
  const hides = async (path, options) =>
    (await hiddenOf(desktop, [desktop.path(top, path)], options)).length === 1;
  const explained = async (path) => (await desktop.cli(['explain', desktop.path(top, path)])).stderr;
  return { desktop, hides, explained, configure: (text) => desktop.write('home/.gitconfig', text) };
}

for (const owned of ['w', 'w/.git'])
  needs('root')(`with another user's ${owned}, only safe.directory makes it count`, async (t) => {
    const { desktop, hides, explained, configure } = workTree(t);
    chownSync(desktop.path(owned), 54321, 54321);
    t.regex(await explained('sub/a.o'), /another user's.*safe\.directory/);
    for (const [values, counts] of [
      [[desktop.path('w')], true],
      [['*'], true],
      [[`${desktop.root}/*`], true],
      [['~/../w/'], true],
      [[desktop.root], false],
      [['*', ''], false],
    ]) {
      configure(`[safe]\n${values.map((value) => `directory = ${value}\n`).join('')}`);
      t.is(await hides('sub/a.o'), counts, values.join());
    }
  });

test('a .git with an invalid HEAD is no repository', async (t) => {
  const { desktop, hides } = workTree(t);
  for (const [head, counts] of [
    ['', false],
    ['main\n', false],
    ['ref: x\n', false],
    [`${'a'.repeat(40)}\n`, true],
  ]) {
    desktop.write('w/.git/HEAD', head);
    t.is(await hides('a.o'), counts, head);
  }
});

test('the search stops below a ceiling, and foo**/bar spans no folders', async (t) => {
  const { desktop, hides } = workTree(t);
  const env = { GIT_CEILING_DIRECTORIES: `/nowhere:${desktop.path('w')}` };
  t.deepEqual([await hides('a.o', { env }), await hides('sub/a.o', { env })], [true, false]);
  t.deepEqual(
    [await hides('foox/bar'), await hides('foobar'), await hides('foo/a/bar')],
    [true, false, false],
  );
});

needs('user namespaces')('the search stops at a mount, unless git is told to cross it', async (t) => {
  const { desktop } = workTree(t);
  const prefix = [...UNSHARE, 'sh', '-c', 'mount -t tmpfs none "$0" && exec "$@"', desktop.path('w/sub')];
  const check = async (env) =>
    (await desktop.cli(['check', desktop.path('w/sub/a.o')], { prefix, env })).status;
  t.deepEqual([await check({}), await check({ GIT_DISCOVERY_ACROSS_FILESYSTEM: '1' })], [1, 0]);
});

test('a path in the configuration may start with ~user or :(optional), and gitdir may name a link', async (t) => {
  const { desktop, hides, configure } = workTree(t);
  const list = desktop.write('list', '*.x\n');
  const { username, homedir } = userInfo();
  symlinkSync(desktop.root, desktop.path('home/link'));
  desktop.write('home/more', `[core]\nexcludesFile = ${list}\n`);
  for (const [text, counts] of [
    [`[core]\nexcludesFile = ~${username}/${relative(homedir, list)}\n`, true],
    [`[core]\nexcludesFile = :(optional)${list}\nexcludesFile = :(optional)/nowhere\n`, true],
    [`[core]\nexcludesFile = ${list}\nexcludesFile = /nowhere\n`, false],
    ['[includeIf "gitdir:~/link/w/"]\npath = more\n', true],
    ['[includeIf "gitdir:~/link/other/"]\npath = more\n', false],
  ]) {
    configure(text);
    t.is(await hides('a.x'), counts, text);
  }
});

test('a work tree at home is not read, though one inside it is', async (t) => {
  const { desktop, hides, explained } = workTree(t, 'home');
  desktop.write(`${makeRepository(desktop, 'home/project')}/.gitignore`, '*.o\n');
  t.deepEqual([await hides('a.o'), await hides('sub/a.o'), await hides('project/a.o')], [false, false, true]);
  t.regex(await explained('sub/a.o'), /not read, as it is the home folder/);
  t.is((await desktop.cli(['ls', desktop.home])).stderr, '');
});

test('a .gitignore of only * counts as no list', async (t) => {
  const { desktop, hides, explained } = workTree(t);
  desktop.write('w/sub/.gitignore', '# by a tool\r\n*\r\n');
  t.deepEqual([await hides('sub/bin'), await hides('sub/a.o')], [false, true]);
  t.regex(await explained('sub/bin'), /counts as no list/);
  desktop.write('w/sub/.gitignore', '*\n!keep\n');
  t.true(await hides('sub/bin'));
});

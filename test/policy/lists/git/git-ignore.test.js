import { execFileSync } from 'node:child_process';
import { renameSync, rmSync, symlinkSync } from 'node:fs';
import test from 'ava';
import { Desktop, kdeglobals } from '../../../support/desktop.js';
import { hiddenOf, makeRepository } from '../../../support/folders.js';
import { needs } from '../../../support/needs.js';
import { Recorder } from '../../../support/recorder.js';

const rules = kdeglobals('', { readGitIgnore: true, shownFileSpec: 'w\tkeep.o' });
const NAMES = ['1', '2', '3', '4'];

function git(desktop, folder, ...args) {
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.org'];
  const env = { ...desktop.env, GIT_CONFIG_NOSYSTEM: '1' };
  execFileSync('git', [...identity, ...args], { cwd: desktop.folder(folder), env, stdio: 'ignore' });
}

test.serial('it is off by default, needs a work tree, and gives way to our exceptions', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('', { shownFileSpec: 'w\tkeep.o' }) });
  const names = ['a.o', 'keep.o', 'a.c', 'build', 'build/', 'build/a.o', 'src/a.o', 'src/build/'];
  const file = desktop.write('tree/.gitignore', '# objects\n*.o\n/build/\n');
  desktop.write('plain/.gitignore', '*.o\n');
  desktop.folder('plain/.git');
  makeRepository(desktop, 'tree');
  t.deepEqual(await hiddenOf(desktop, 'tree', names), []);

  await desktop.call('setSetting', 'readGitIgnore', 'true');
  t.deepEqual(await hiddenOf(desktop, 'tree', names), ['a.o', 'build/', 'src/a.o']);
  t.deepEqual(await hiddenOf(desktop, 'plain', names), []);
  t.like(await desktop.call('explain', desktop.path('tree/src/a.o')), {
    hidden: true,
    key: 'readGitIgnore',
    pattern: '*.o',
    file,
    line: 2,
  });
});

needs('git')('nested repositories, submodules and linked work trees each have their own files', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  git(desktop, 'outer', 'init');
  git(desktop, 'outer', 'commit', '--allow-empty', '-m', 'first');
  git(desktop, 'outer', 'worktree', 'add', '../linked');
  git(desktop, 'outer/inner', 'init');
  git(desktop, 'outer/vendor/ignored', 'init');
  git(desktop, 'outer/module', 'init', '--separate-git-dir', desktop.path('outer/.git/module'));
  desktop.write('outer/module/.git', 'gitdir: ../.git/module\n');
  desktop.write('outer/.gitignore', '1\nvendor\n');
  desktop.write('outer/.git/info/exclude', '2\n');
  desktop.write('outer/inner/.gitignore', '3\n');
  desktop.write('outer/vendor/ignored/.gitignore', '3\n');
  desktop.write('outer/.git/module/info/exclude', '4\n');
  const expected = {
    outer: ['1', '2'],
    'outer/sub': ['1', '2'],
    'outer/inner/sub': ['3'],
    'outer/vendor': [],
    'outer/vendor/ignored': ['3'],
    'outer/module': ['4'],
    linked: ['2'],
  };
  for (const [folder, hidden] of Object.entries(expected))
    t.deepEqual(await hiddenOf(desktop, folder, NAMES), hidden, folder);
});

test.serial('a folder counts where it really is, and a .gitignore that is a link does not', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  makeRepository(desktop, 'tree');
  desktop.write('tree/.gitignore', '/src/1\n2\n');
  symlinkSync(desktop.folder('tree/src'), desktop.path('way-in'));
  symlinkSync(desktop.folder('outside'), desktop.path('tree/way-out'));
  symlinkSync(desktop.write('list', '3\n'), desktop.path('tree/src/.gitignore'));
  t.deepEqual(await hiddenOf(desktop, 'way-in', NAMES), ['1', '2']);
  t.deepEqual(await hiddenOf(desktop, 'tree/way-out', NAMES), []);
  const [, problems] = await desktop.link.call(
    'inspectFolder',
    Buffer.from(desktop.path('tree/src')),
    Buffer.alloc(0),
  );
  t.is(problems, `${desktop.path('tree/src/.gitignore')} was skipped: it is a symbolic link`);
});

needs('git')("the user's file is the one that git takes, and a repository has no say in it", async (t) => {
  const desktop = await Desktop.start(t, { rules });
  const top = makeRepository(desktop, 'home/work/tree');
  desktop.write('home/.config/git/ignore', '1\n');
  for (const name of NAMES) desktop.write(`home/list ${name}`, `${name}\n`);
  desktop.write('home/more', '[core]\nexcludesfile = ~/list 4\n');
  const cases = [
    ['', ['1']],
    ['[core]\n\texcludesFile = ~/list 2\n', ['2']],
    [`\ufeff[CORE] excludesfile="${desktop.home}/list 3" ; why\r\n`, ['3']],
    ['[core]\nexcludesfile = ~/li\\\nst 2 # why\n[core "x"]\nexcludesfile = ~/list 3\n', ['2']],
    ['[alias]\nx = "[core] excludesfile = ~/list 2"\n# [core]\nexcludesfile = ~/list 2\n', ['1']],
    ['[core]\nexcludesfile =\n', []],
    ['[core]\nexcludesfile = ~/list 2\n[include]\npath = more\n', ['4']],
    ['[includeIf "gitdir:~/work/"]\npath = ~/more\n', ['4']],
    ['[includeIf "gitdir/i:TREE/.git"]\npath = ~/more\n', ['4']],
    ['[includeIf "gitdir:~/play/"]\npath = ~/more\n', ['1']],
  ];
  for (const [config, hidden] of cases) {
    desktop.save(config, 'home/.gitconfig');
    await desktop.call('reload');
    t.deepEqual(await hiddenOf(desktop, top, NAMES), hidden, config);
    const env = { GIT_CONFIG_NOSYSTEM: '1' };
    const { stdout } = await desktop.run('git', ['check-ignore', '--no-index', ...NAMES], { cwd: top, env });
    t.deepEqual(stdout.split('\n').slice(0, -1), hidden, config);
  }

  desktop.save('[include]\npath = .gitconfig\n', 'home/.gitconfig');
  desktop.write(`${top}/.git/config`, '[core]\nexcludesfile = ~/list 2\nignorecase = true\nworktree = /\n');
  await desktop.call('reload');
  t.deepEqual(await hiddenOf(desktop, top, NAMES), ['1']);
});

test.serial('a change to any of the files reaches the items in the folders below', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  const folder = desktop.folder('tree/a/b');
  desktop.write('tree/.gitignore', '1\n');
  const client = await desktop.connect();
  const items = await client.items(NAMES.map((name) => `${folder}/${name}`));
  const events = Recorder.of(client, 'directoryChanged');
  const changes = [
    [() => makeRepository(desktop, 'tree'), ['1']],
    [() => desktop.write('tree/.gitignore', '2\n'), ['2']],
    [() => desktop.write('tree/a/.gitignore', '!2\n/b/3\n'), ['3']],
    [() => desktop.write('tree/.git/info/exclude', '1\n'), ['1', '3']],
    [() => desktop.write('home/.config/git/ignore', '4\n'), ['1', '3', '4']],
    [() => desktop.write('home/.gitconfig', '[core]\nexcludesfile = ~/mine\n'), ['1', '3']],
    [() => desktop.write('home/mine', '4\n'), ['1', '3', '4']],
    [() => desktop.save('a/\n', 'tree/.gitignore'), []],
    [() => rmSync(desktop.path('tree/.gitignore')), ['1', '3', '4']],
    [() => makeRepository(desktop, 'tree/a/b'), ['4']],
    [() => renameSync(desktop.path('tree'), desktop.path('gone')), []],
  ];
  for (const [change, hidden] of changes) {
    change();
    t.like(await events.next(({ changed }) => changed.length > 0), { directory: folder }, String(change));
    const names = items.filter((item) => item.isHidden()).map((item) => item.name);
    t.deepEqual(names, hidden, String(change));
  }
});

needs('git')("git's own work in a repository signals nothing", async (t) => {
  const desktop = await Desktop.start(t, { rules });
  git(desktop, 'tree', 'init');
  desktop.write('tree/.gitignore', '1\n');
  t.deepEqual(await hiddenOf(desktop, 'tree', NAMES), ['1']);
  git(desktop, 'tree', 'add', '.');
  git(desktop, 'tree', 'commit', '-m', 'first');
  git(desktop, 'tree', 'checkout', '-b', 'other');
  git(desktop, 'tree', 'gc');
  await desktop.call('reload');
  t.deepEqual(await hiddenOf(desktop, 'tree', NAMES), ['1']);
  t.deepEqual(desktop.folderSignals.all, []);
});

needs('strace')(
  'no program is run, and neither the files nor the config of a repository are touched',
  async (t) => {
    const desktop = new Desktop(t);
    desktop.save(rules);
    makeRepository(desktop, 'tree');
    desktop.write('tree/.git/config', '[core]\nfsmonitor = true\n');
    desktop.write('tree/.gitignore', 'entry1\n');
    await desktop.startDaemon({
      prefix: ['strace', '-f', '-qq', '-e', 'trace=%file', '-o', desktop.write('unwatched/trace')],
    });
    t.deepEqual(await hiddenOf(desktop, 'tree', ['entry1', 'entry2/']), ['entry1']);
    desktop.bus.process.kill();
    await desktop.daemon.exited;
    const trace = desktop.read('unwatched/trace');
    t.regex(trace, /tree\/\.gitignore/);
    t.notRegex(trace, /entry\d|\.git\/config/);
    t.is(trace.match(/execve\(/g).length, 1);
  },
);

test.serial('a FIFO in the place of any of the files holds nothing up', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  makeRepository(desktop, 'tree');
  desktop.write('tree/.gitignore', '1\n');
  desktop.folder('tree/.git/info');
  desktop.folder('tree/sub');
  const fifos = ['tree/sub/.gitignore', 'tree/sub/.git', 'tree/.git/info/exclude', 'home/.gitconfig'];
  execFileSync(
    'mkfifo',
    fifos.map((path) => desktop.path(path)),
  );
  t.deepEqual(await hiddenOf(desktop, 'tree/sub', NAMES), ['1']);
});

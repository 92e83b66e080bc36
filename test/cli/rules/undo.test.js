import { chmodSync, existsSync, renameSync, rmSync, statSync } from 'node:fs';
import test from 'ava';
import { CLI, Desktop, kdeglobals } from '../../support/desktop.js';
import { hiddenOf, inBothModes } from '../../support/setting.js';

const HISTORY = 'home/.local/state/tde-hidden-files/history.json';

inBothModes('each change is taken back in turn, to the byte', async (t, desktop, start) => {
  desktop.save(
    '[General]\nglobalHiddenFileSpec[$e]=w\\t.*\\tw\\t$HOME\n\n[HiddenFiles]\nhiddenPathSpec=r\\t(\n',
  );
  desktop.write('home/.hidden', 'old\r\nx\r\n');
  for (const name of ['a', 'old', '.env', 'sub/b']) desktop.write(`home/${name}`);
  desktop.write('home/list', '*.o\n!keep.o\nbuild/\n');
  await start();
  const state = () => [
    desktop.read(),
    desktop.read('home/.hidden'),
    existsSync(desktop.path('home/sub/.hidden')),
  ];
  const states = [];
  for (const words of [
    'rules reset --path',
    'rules add *.bak',
    'hide a sub/b',
    'unhide old .env',
    'rules import list',
    'rules add --directory --replace globalHiddenFileSpec:3 bak',
    'rules dot-hidden on',
    'hide --like list',
    'rules remove 1',
    'rules set w\\tx',
  ]) {
    states.push(state());
    t.is((await desktop.cli(words.split(' '))).status, 0, words);
    t.notDeepEqual(state(), states.at(-1), words);
  }
  t.is(statSync(desktop.path(HISTORY)).mode & 0o777, 0o600);
  for (const before of states.reverse()) {
    t.like(await desktop.cli(['undo']), { status: 0, stderr: '' });
    t.deepEqual(state(), before);
  }
  t.deepEqual(await hiddenOf(desktop, ['a', '.env', 'x.bak']), ['.env']);
  t.regex((await desktop.cli(['undo'])).stderr, /nothing to undo/);
});

test("undo keeps another program's edits, and says so if they have replaced its own change", async (t) => {
  const desktop = new Desktop(t);
  await desktop.cli(['rules', 'add', '*.a']);
  await desktop.cli(['hide', desktop.write('home/file')]);
  await desktop.cli(['rules', 'add', '*.b']);
  desktop.save(`${desktop.read()}[Icons]\nTheme=x\n`);
  t.is((await desktop.cli(['undo'])).status, 0);
  t.regex(desktop.read(), /\*\.a\n.*Theme=x/s);
  desktop.write('home/.hidden', `${desktop.read('home/.hidden')}theirs\n`);
  t.is((await desktop.cli(['undo'])).status, 0);
  t.is(desktop.read('home/.hidden'), 'theirs\n');
  desktop.save(desktop.read().replace('*.a', '*.c'));
  const before = [desktop.read(), desktop.read('home/.hidden')];
  const { status, stderr } = await desktop.cli(['undo']);
  t.is(status, 2);
  t.regex(stderr, /changed by somebody else/);
  t.deepEqual([desktop.read(), desktop.read('home/.hidden')], before);
});

test('commands that run at once are each taken back', async (t) => {
  const desktop = await Desktop.start(t);
  await Promise.all(['a', 'b', 'c', 'd'].map((name) => desktop.cli(['rules', 'add', name])));
  for (let left = 3; left >= 0; left--) {
    await desktop.cli(['undo']);
    t.is((await hiddenOf(desktop, ['a', 'b', 'c', 'd'])).length, left);
  }
});

test('a damaged history starts anew, a later version is left alone, and neither stops a change', async (t) => {
  const desktop = new Desktop(t);
  for (const text of ['', '{"version":1,"changes":[{}],"hidden":7}', 'null']) {
    desktop.write(HISTORY, text);
    t.like(await desktop.cli(['rules', 'add', 'x']), { status: 0, stderr: '' });
    t.is((await desktop.cli(['undo'])).status, 0);
  }
  desktop.write(HISTORY, '{"version":3}');
  t.regex((await desktop.cli(['rules', 'add', 'x'])).stderr, /cannot take this back.*later version/);
  t.deepEqual([await hiddenOf(desktop, ['x']), desktop.read(HISTORY)], [['x'], '{"version":3}']);
});

test('a history of version 1 opens, and keeps only the latest changes', async (t) => {
  const desktop = new Desktop(t);
  const patch = {
    place: desktop.home,
    after: '47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=',
    head: 0,
    tail: 0,
    before: 'YQo=',
  };
  const change = { words: 'unhide a', tdeHome: desktop.tdeHome, patches: [patch] };
  desktop.write(HISTORY, JSON.stringify({ version: 1, changes: Array(500).fill(change), hidden: [] }));
  t.is((await desktop.cli(['undo'])).stdout, 'took back: unhide a\n');
  t.is(desktop.read('home/.hidden'), 'a\n');
  t.is(JSON.parse(desktop.read(HISTORY)).changes.length, 100);
});

inBothModes(
  'hide --list has what is hidden now, and loses no rule with its file',
  async (t, desktop, start) => {
    await start();
    const [a, b, gone, odd] = ['a', 'sub/b', 'gone', 'x\ny'].map((name) => desktop.write(`home/${name}`));
    const listed = async () => (await desktop.cli(['hide', '--list', '-z'])).stdout.split('\0').slice(0, -1);
    await desktop.cli(['hide', a, b, gone, odd]);
    rmSync(gone);
    t.deepEqual(await listed(), [a, b, odd]);
    await desktop.cli(['unhide', b]);
    t.deepEqual(await listed(), [a, odd]);
    await desktop.cli(['undo']);
    t.deepEqual(await listed(), [a, b, odd]);
    rmSync(desktop.path(HISTORY));
    t.deepEqual([await listed(), await hiddenOf(desktop, [a, b])], [[odd], [a, b]]);
  },
);

inBothModes(
  'hide makes no wildcards of other lists, and brackets move with their folder',
  async (t, desktop, start) => {
    desktop.write('home/other/.hidden', 'scan [2].png\n');
    await start();
    desktop.write('home/f/a 1');
    await desktop.cli(['hide', desktop.write('home/f/a [1]')]);
    renameSync(desktop.path('home/f'), desktop.path('home/g'));
    const names = ['other/scan [2].png', 'g/a [1]', 'other/scan 2.png', 'g/a 1'];
    t.deepEqual(await hiddenOf(desktop, names), names.slice(0, 2));
    await desktop.cli(['unhide', 'g/a [1]']);
    t.false(existsSync(desktop.path('home/g/.hidden')));
    await desktop.cli(['rules', 'dot-hidden', 'on']);
    t.deepEqual(await hiddenOf(desktop, names), [names[0], names[2]]);
  },
);

test('explain and unhide know what file managers hide by themselves', async (t) => {
  const desktop = new Desktop(t);
  desktop.save(kdeglobals('w\t.*'));
  for (const name of ['n.txt~', 'listed', 'dir~/x', 'sub/deep']) desktop.write(`home/${name}`);
  desktop.write('home/.hidden', 'listed\nsub/deep\n');
  const explain = (name) => desktop.cli(['explain', name]);
  t.regex((await explain('n.txt~')).stdout, /hidden in file managers.*backups/);
  t.regex((await explain('listed')).stdout, /hidden in file managers.*\.hidden/);
  t.regex((await explain('dir~')).stdout, /shown, as no rule/);
  t.regex((await explain('sub/deep')).stderr, /\.hidden:2 lists sub\/deep by a path/);
  await desktop.cli(['unhide', 'n.txt~', 'listed']);
  t.regex((await explain('n.txt~')).stdout, /shown by rule 1 of the exceptions for paths/);
  t.regex((await explain('listed')).stdout, /shown, as no rule/);
  await desktop.cli(['rules', 'dot-hidden', 'on']);
  t.regex((await desktop.cli(['ls'])).stderr, /has a path in line 1/);
});

test("undo takes none of another program's rules, however they interleave", async (t) => {
  const desktop = await Desktop.start(t);
  const theirs = [];
  let isDone = false;
  const adding = desktop.cli(['rules', 'add', '*.mine']).finally(() => (isDone = true));
  while (!isDone)
    await desktop.call(
      'addRule',
      'globalHiddenFileSpec',
      'wc=',
      theirs[theirs.push(`t${theirs.length}`) - 1],
    );
  await adding;
  t.is((await desktop.cli(['undo'])).status, 0);
  t.deepEqual(await hiddenOf(desktop, ['a.mine', ...theirs]), theirs);
});

for (const [fault, spoil, said] of [
  ['has gone', (folder) => rmSync(folder, { recursive: true }), /folder of .*two\/\.hidden has been moved/],
  [
    'has a read-only list',
    (folder) => chmodSync(`${folder}/.hidden`, 0o444),
    /two\/\.hidden: the file is read-only/,
  ],
])
  test(`undo restores the other folders if one ${fault}`, async (t) => {
    const desktop = new Desktop(t);
    const files = ['one/a', 'two/b', 'three/c'].map((name) => desktop.write(`home/${name}`));
    await desktop.cli(['hide', ...files]);
    spoil(desktop.path('home/two'));
    const { status, stdout, stderr } = await desktop.cli(['undo']);
    t.is(status, 2);
    t.regex(stdout, /^took back in part: hide/);
    t.regex(stderr, said);
    t.deepEqual(await hiddenOf(desktop, files), files.slice(1, 2).filter(existsSync));
    t.deepEqual(
      ['one', 'three'].filter((name) => existsSync(desktop.path('home', name, '.hidden'))),
      [],
    );
  });

test('whenever a change is killed, what is in force can be taken back', async (t) => {
  // Kills the command just after its nth rename, which is how each file is saved.
  const killer = (count) => `data:text/javascript,
    import fs from 'node:fs/promises';
    let left = ${count};
    const { rename } = fs;
    fs.rename = (...args) => rename(...args).then(() => --left || process.kill(process.pid, 'SIGKILL'));`;
  let killed = 0;
  for (const words of [
    ['rules', 'add', 'new'],
    ['hide', 'new', 'sub/new'],
  ])
    for (let count = 1, status = null; status === null; count++) {
      const desktop = new Desktop(t);
      for (const name of ['new', 'sub/new']) desktop.write(`home/${name}`);
      await desktop.cli(['rules', 'add', 'older']);
      ({ status } = await desktop.run(process.execPath, ['--import', killer(count), CLI, ...words]));
      if (status === null) killed++;
      await desktop.cli(['undo']);
      t.deepEqual(await hiddenOf(desktop, ['older', 'new', 'sub/new']), ['older']);
      t.false(existsSync(desktop.path('home/.hidden')));
    }
  t.true(killed >= 6);
});

test('a damaged entry is passed over, and the entries before it stay', async (t) => {
  const desktop = new Desktop(t);
  await desktop.cli(['rules', 'add', 'x']);
  const history = JSON.parse(desktop.read(HISTORY));
  const [sound] = history.changes;
  const damaged = [{ ...sound, steps: [] }, { words: 'no steps' }, null, { ...sound, steps: [{ place: 7 }] }];
  desktop.write(HISTORY, JSON.stringify({ ...history, changes: [sound, ...damaged] }));
  for (let left = damaged.length; left > 0; left--)
    t.regex((await desktop.cli(['undo'])).stderr, /history is damaged\. That change is passed over/);
  t.is((await desktop.cli(['undo'])).stdout, 'took back: rules add x\n');
});

test('undoing the first of two hidden files leaves the second hidden', async (t) => {
  const desktop = await Desktop.start(t);
  const files = ['one/a', 'two/b'].map((name) => desktop.write(`home/${name}`));
  for (const file of files) await desktop.cli(['hide', file]);
  const [{ id }] = JSON.parse(desktop.read(HISTORY)).changes;
  await desktop.script(`import { undo } from './dist/editing/history/undo.js';
    import { closeService, openService } from './dist/cli/service.js';
    await undo(await openService(), '${id}').finally(closeService);`);
  t.deepEqual(await hiddenOf(desktop, files), files.slice(1));
  await desktop.cli(['undo']);
  t.notRegex(desktop.read(), /readDotHidden|dotHiddenWildcards/);
});

inBothModes('a rule for a folder ignores the case of the name alone', async (t, desktop, start) => {
  await start();
  await desktop.cli(['rules', 'add', '--ignore-case', '--in', desktop.folder('home/Docs'), '*.x']);
  t.deepEqual(await hiddenOf(desktop, ['Docs/a.X', 'docs/a.x']), ['Docs/a.X']);
});

inBothModes('adding a disabled rule enables it', async (t, desktop, start) => {
  await start();
  for (const verb of ['add', 'disable']) await desktop.cli(['rules', verb, '*.x']);
  const { stdout } = await desktop.cli(['rules', 'add', '*.x']);
  t.deepEqual(stdout.match(/"\*\.x".*/g), ['"*.x"']);
});

inBothModes(
  'reset drops the broken rules of moreRules, and keeps those of other lists',
  async (t, desktop, start) => {
    desktop.save(
      kdeglobals(undefined, { moreRules: 'wc= nonsense\ta\twc= folders off\tkept\trc=\t(\twc= off\tb\tw' }),
    );
    await start();
    t.like(await desktop.cli(['rules', 'reset']), { status: 0, stderr: '' });
    t.regex(desktop.read(), /^moreRules=wc= folders off\\tkept$/m);
  },
);

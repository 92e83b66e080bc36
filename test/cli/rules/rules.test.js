// rules, watch and status.
import { existsSync } from 'node:fs';
import test from 'ava';
import { CLI, Desktop, kdeglobals } from '../../support/desktop.js';

test.serial('rules add builds on the rules in force, and the list reads as plain words', async (t) => {
  const desktop = await Desktop.start(t);
  t.is(
    (await desktop.cli(['rules'])).stdout,
    'Hide, from the default\n  1. names that match the wildcard ".*"\n',
  );
  await desktop.cli(['rules', 'add', '--ignore-case', '*.bak']);
  await desktop.cli(['rules', 'add', '--regex', '\\.\\d+$']);
  await desktop.cli(['rules', 'add', '--substring', '--equivalence', '--invert', '--', '-é']);
  t.is(await desktop.call('getMatchSpecString'), 'wc=\t.*\twi=\t*.bak\trc=\t\\.\\d+$\tse!\t-é');
  t.deepEqual((await desktop.cli(['rules', 'list'])).stdout.split('\n').slice(1), [
    '  1. names that match the wildcard ".*"',
    '  2. names that match the wildcard "*.bak", ignoring case',
    '  3. names that match the regular expression "\\.\\d+$"',
    '  4. names that do not contain "-é", ignoring case and accents',
    '',
  ]);
  const json = JSON.parse((await desktop.cli(['rules', 'list', '--json'])).stdout);
  t.like(json.globalHiddenFileSpec, {
    file: desktop.userFile,
    rules: [{ number: 1 }, { options: 'wi=', pattern: '*.bak' }],
  });
});

test.serial('removing a rule leaves the next one the options that it inherited', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('s\ta\twi!\tb\t\tc') });
  await desktop.cli(['rules', 'remove', '2']);
  t.deepEqual(await desktop.call('getMatchSpecs'), [
    ['sc=', 'a'],
    ['wi!', 'c'],
  ]);
});

test.serial('every key can be edited, also with no daemon', async (t) => {
  const desktop = new Desktop(t);
  for (const args of [
    ['set', 'w\\t*.o'],
    ['add', '--show', '.gitignore'],
    ['add', '--directory', 'build/'],
    ['add', '--path', '~/snap'],
    ['add', '--path', 'here'],
    ['dot-hidden', 'on'],
  ]) {
    t.like(await desktop.cli(['rules', ...args]), { status: 0, stderr: '' });
  }
  const hiddenPathSpec = `wc=\t${desktop.home}/snap\twc=\t${desktop.home}/here`;
  const keys = {
    shownFileSpec: 'wc=\t.gitignore',
    hiddenDirectorySpec: 'wc=\tbuild',
    hiddenPathSpec,
    readDotHidden: true,
  };
  t.is(desktop.read().replace('\n\n', '\n'), kdeglobals('w\t*.o', keys));
  for (const args of [['reset'], ['reset', '--path'], ['remove', '--show', '1'], ['dot-hidden', 'off']])
    await desktop.cli(['rules', ...args]);
  t.regex(
    (await desktop.cli(['rules'])).stdout,
    /^Hide, from the default\n.*\nHide folders.*\n {2}1\. folders that match the wildcard "build"\n$/,
  );
});

test.serial('a slip exits 2 with the way out, and saves nothing', async (t) => {
  const desktop = await Desktop.start(t);
  for (const [args, message] of [
    [['add', '--regex', '*.bak'], /looks like a wildcard\. Leave out --regex\./],
    [['add', '--regex', '(?i)bak'], /Remove \(\?i\) and add --ignore-case\./],
    [['add', 'a.bak', 'b.bak'], /too many arguments/],
    [['add', 'build/'], /Use --directory/],
    [['add', '--regex', '--substring', 'a'], /cannot be used with/],
    [['add', ''], /empty/],
    [['add', 'a\tb'], /tab/i],
    [['remove', '2'], /there is no rule 2/],
    [['remove', '0'], /Give a number/],
    [['set', 'wc= *.o'], /tab/i],
    [['dot-hidden', 'yes'], /on, off/],
    [['delete', '1'], /unknown command|too many arguments/],
  ]) {
    const { status, stderr } = await desktop.cli(['rules', ...args]);
    t.is(status, 2, args.join(' '));
    t.regex(stderr, message);
  }
  t.false(existsSync(desktop.userFile));
});

for (const hasDaemon of [true, false]) {
  const mode = hasDaemon ? 'with the daemon' : 'with no daemon';

  test.serial(`watch tells what a change does to a folder, ${mode}`, async (t) => {
    const desktop = new Desktop(t);
    for (const name of ['.a', 'b.o', 'c']) desktop.write(`home/folder/${name}`);
    if (hasDaemon) await desktop.startDaemon();
    const [plain, json] = [[], ['--json']].map((flags) =>
      desktop.spawn(process.execPath, [CLI, 'watch', ...flags, 'folder/']),
    );
    await Promise.all([plain, json].map(({ stderr }) => stderr.next(/watching/)));

    desktop.save(kdeglobals('w\t@(*.o|.hidden)', { readDotHidden: true }));
    t.like(JSON.parse(await json.stdout.next()), {
      event: 'patternsChanged',
      generation: 2,
      appeared: ['.a'],
      vanished: ['b.o'],
    });
    await plain.stdout.next(/^- b\.o$/);
    t.regex(plain.stdout.text, /^The rules changed \(generation 2\):\n.*\n\+ \.a\n/s);
    desktop.write('home/folder/.hidden', 'c\n');
    t.like(JSON.parse(await json.stdout.next()), { event: 'directoryChanged', vanished: ['c'] });
    t.is(await plain.stop('SIGINT'), 0);
  });

  test.serial(`status shows the files, the lock, the error and the warnings, ${mode}`, async (t) => {
    const desktop = new Desktop(t);
    desktop.save(`[general]\nglobalHiddenFileSpec=w\\ta\n${kdeglobals(undefined, { shownFileSpec: 'x' })}`);
    desktop.write(desktop.systemFile, '[General]\nglobalHiddenFileSpec[$i]=w\\tb\n');
    if (hasDaemon) await desktop.startDaemon();
    const { status, stdout } = await desktop.cli(['status']);
    t.is(status, 0);
    t.regex(stdout, hasDaemon ? /^Daemon: +running/ : /^Daemon: +not running/);
    t.regex(stdout, /Locked: +yes\nLast error: .*kdeglobals:4: in shownFileSpec/);
    t.regex(stdout, /Warning: .*kdeglobals:1: .*Write \[General\]/);
    t.regex(stdout, /present +.*\.trinity.*\n +in force +.*etc\/trinity\/kdeglobals\n +missing/);
    t.like(JSON.parse((await desktop.cli(['status', '--json'])).stdout), {
      daemon: { running: hasDaemon },
      source: desktop.systemFile,
      locked: true,
    });
  });
}

test.serial('watch outlives the daemon', async (t) => {
  const desktop = await Desktop.start(t);
  const { stdout, stderr } = desktop.spawn(process.execPath, [CLI, 'watch', '--json']);
  await stderr.next(/watching/);
  await desktop.daemon.stop();
  await stderr.next(/waiting for it/);
  desktop.save(kdeglobals('w\ta'));
  await desktop.startDaemon();
  t.deepEqual(JSON.parse(await stdout.next()), { event: 'patternsChanged', spec: 'w\ta', generation: 1 });
});

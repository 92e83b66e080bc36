import { execFileSync } from 'node:child_process';
import { renameSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Desktop, kdeglobals, ROOT } from '../../../support/desktop.js';
import { hiddenOf, pack } from '../../../support/folders.js';
import { needs, PYTHON, UNSHARE } from '../../../support/needs.js';
import { WAYS_TO_SAVE } from '../../../support/ways-to-save.js';

const rules = kdeglobals(undefined, { readDotHidden: true, shownFileSpec: 'w\tkeep.o' });

test.serial('a line is a name and a wildcard, for its own folder and for absolute paths', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  const file = desktop.write('a/.hidden', 'notes\n\n*.o\n[draft] 1\nbuild/\n spaced \nback\\slash\n');
  const hidden = ['notes', 'notes/', '/notes', 'x.o', '[draft] 1', 'd 1', 'build', ' spaced ', 'back\\slash'];
  t.deepEqual(await hiddenOf(desktop, 'a', [...hidden, 'Notes', 'keep.o', 'spaced', 'sub/notes']), hidden);
  t.false(await desktop.call('isHidden', 'a/notes'));
  t.like(await desktop.call('explain', desktop.path('a/x.o')), {
    hidden: true,
    key: 'readDotHidden',
    pattern: '*.o',
    file,
    line: 3,
  });
  await desktop.call('setSetting', 'readDotHidden', 'false');
  t.deepEqual(await hiddenOf(desktop, 'a', hidden), []);
});

test.serial('it may be saved in any way, and name any bytes', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  for (const [way, save] of Object.entries(WAYS_TO_SAVE)) {
    desktop.write(`${way}/.hidden`, save('first\nжук\n*.bak\n'));
    t.deepEqual(
      await hiddenOf(desktop, way, ['first', 'жук', 'a.bak', 'other']),
      ['first', 'жук', 'a.bak'],
      way,
    );
  }
  desktop.write('raw/.hidden', Buffer.from('caf\xe9\n', 'latin1'));
  const paths = Buffer.from(
    ['caf\xe9', 'caf\xe8'].map((name) => desktop.path('raw', name)).join('\0'),
    'latin1',
  );
  t.deepEqual([...(await desktop.call('areHiddenBytes', paths))], [1, 0]);
});

test.serial('each change is signalled once, after the answers have changed', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  const folder = desktop.path('late/a');
  t.deepEqual(await hiddenOf(desktop, folder, ['1']), []);
  const changes = [
    [() => desktop.write('late/a/.hidden', '1\n'), ['1']],
    [() => desktop.write('late/a/.hidden', '2\n'), ['2']],
    [() => desktop.save('3\n', 'late/a/.hidden'), ['3']],
    [() => rmSync(join(folder, '.hidden')), []],
    [() => symlinkSync(desktop.write('list', '1\n'), join(folder, '.hidden')), ['1']],
    [() => desktop.save('2\n', 'list'), ['2']],
    [() => renameSync(desktop.path('late'), desktop.path('gone')), []],
  ];
  for (const [change, hidden] of changes) {
    change();
    t.deepEqual(await desktop.folderSignals.next(), [folder, 1]);
    t.deepEqual(await hiddenOf(desktop, folder, ['1', '2', '3']), hidden);
  }
  t.is(desktop.folderSignals.all.length, changes.length);
});

test.serial('a line also hides the name that its writer saw', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  const [composed, decomposed] = ['NFC', 'NFD'].map((form) => (name) => name.normalize(form));
  const cases = [
    ['notes \n', ['notes', 'notes '], ['notes  ']],
    ['build/\t\r\n', ['build'], []],
    ['*.o  \n', ['a.o'], ['a.oo']],
    [Buffer.from('caf\xe9 \x80\x93\n', 'latin1'), ['café €“', decomposed('café €“')], ['cafe €“']],
    [composed('Résumé\n한글\n'), ['Résumé', '한글'].flatMap((name) => [name, decomposed(name)]), ['Resume']],
    [decomposed('Résumé\né*\n'), [composed('Résumé'), decomposed('Résumé'), composed('été')], ['ete']],
    ['scan 1 (2).png\n@(a|b)\n', ['scan 1 (2).png', 'a', '@(a|b)'], ['scan 1 2.png']],
  ];
  for (const [i, [text, hidden, shown]] of cases.entries()) {
    desktop.write(`${i}/.hidden`, text);
    t.deepEqual(await hiddenOf(desktop, String(i), [...hidden, ...shown]), hidden);
    t.like(await desktop.call('explain', desktop.path(String(i), hidden[0])), { line: 1 });
  }
});

test.serial('lists too large to be kept together all go on answering', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  const folders = ['a', 'b', 'c', 'd'];
  const filling = `${'x'.repeat(200)}\n`.repeat(40_000);
  for (const folder of folders) desktop.write(`${folder}/.hidden`, `${filling}${folder}\n`);
  for (const folder of [...folders, ...folders])
    t.deepEqual(await hiddenOf(desktop, folder, folders), [folder]);
  desktop.save('b\n', 'a/.hidden');
  t.deepEqual(await desktop.folderSignals.next(), [desktop.path('a'), 1]);
  t.deepEqual(await hiddenOf(desktop, 'a', folders), ['b']);
});

needs('strace')(
  'it is read once a folder however large the batch, and no other file is touched',
  async (t) => {
    const desktop = new Desktop(t);
    desktop.save(rules);
    const files = ['a', 'b'].map((folder) => desktop.write(`${folder}/.hidden`, 'entry7\n'));
    await desktop.startDaemon({
      prefix: ['strace', '-f', '-qq', '-e', 'trace=%file', '-o', desktop.write('unwatched/trace')],
      // strace cannot see into io_uring.
      env: { UV_USE_IO_URING: '0' },
    });
    const paths = Array.from({ length: 20_000 }, (_, i) => desktop.path('ab'[i % 2], `entry${i}`));
    for (const hidden of await Promise.all([1, 2].map(() => desktop.call('areHiddenBytes', pack(paths)))))
      t.is(hidden.indexOf(1), 7);
    desktop.bus.process.kill();
    await desktop.daemon.exited;
    const trace = desktop.read('unwatched/trace');
    t.deepEqual([...trace.matchAll(/open\w*\(.*"(.*\.hidden)"/g)].map(([, file]) => file).sort(), files);
    t.notRegex(trace, /entry\d/);
  },
);

test.serial(
  'a FIFO, a folder or a huge file in its place hides nothing, and its name stays out of the log',
  async (t) => {
    const desktop = await Desktop.start(t, { rules });
    const folders = Array.from({ length: 20 }, (_, i) => desktop.folder(`private${i}`));
    execFileSync(
      'mkfifo',
      folders.slice(2).map((folder) => join(folder, '.hidden')),
    );
    desktop.folder('private0/.hidden');
    truncateSync(desktop.write('private1/.hidden', 'x\n'), (16 << 20) + 1);
    for (const folder of folders) t.deepEqual(await hiddenOf(desktop, folder, ['x', '.x']), ['.x']);
    await desktop.log.next(/a \.hidden file was skipped/);
    t.notRegex(desktop.log.text, /private/);
  },
);

needs('FUSE', 'python3-gi')(
  'a dead mount delays no other caller, and its own only for a moment',
  async (t) => {
    const desktop = new Desktop(t);
    desktop.save(rules);
    desktop.write('alive/.hidden', 'x\n');
    symlinkSync(desktop.folder('dead'), desktop.path('link'));
    await desktop.startDaemon({
      prefix: [...UNSHARE, PYTHON, join(ROOT, 'test/support/dead-mount.py'), desktop.path('dead')],
    });
    for (const way of ['dead', 'link']) {
      const order = [];
      const stuck = Array.from({ length: 40 }, (_, i) =>
        hiddenOf(desktop, `${way}/${i}`, ['x', '.x']).finally(() => order.push('dead')),
      );
      desktop.write(`alive/${way}/.hidden`, 'x\n');
      t.deepEqual(await hiddenOf(desktop, `alive/${way}`, ['x']), ['x']);
      if (way === 'dead') t.deepEqual(order, []);
      for (const hidden of await Promise.all(stuck)) t.deepEqual(hidden, ['.x']);
    }
    await desktop.call('setMatchSpecString', 'w\ty');
    t.deepEqual(await hiddenOf(desktop, 'alive', ['x', 'y', 'z']), ['x', 'y']);
    t.is(await desktop.daemon.stop(), 'SIGTERM');
  },
);

test.serial('a query that arrives after close is answered, and leaves no watch behind', async (t) => {
  const desktop = new Desktop(t);
  desktop.save(rules);
  desktop.write('a/.hidden', 'x\n');
  const source = `
    import { FileWatcher } from './dist/files/watching/file-watcher.js';
    import { DEFAULT_SETTINGS } from './dist/config/settings.js';
    import { HiddenFilesService as Service } from './dist/policy/service.js';
    const settings = () => DEFAULT_SETTINGS;
    const service = await Service.start({ env: process.env, log: console, settings, Watcher: FileWatcher });
    await service.close();
    const [hidden] = await service.handlers.isHidden(${JSON.stringify(desktop.path('a/x'))});
    console.log(hidden, process.getActiveResourcesInfo().includes('FSEventWrap'));
    process.exit();`;
  t.like(await desktop.script(source), { status: 0, stdout: 'true false\n', stderr: '' });
});

// Open windows, and the programs that are to be left alone.
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { kdeglobals, ROOT } from '../../support/desktop.js';
import { PYTHON, UNSHARE } from '../../support/needs.js';
import { PATIENT, SANITIZED } from '../compiler-flags.js';
import { BY_GIO, BY_THE_RULES, countCalls, gioDesktop, SANITIZER, startHost, withGio } from './gio.js';

const LIST = "hidden_in('work')";
const renewed = (...names) => names.map((name) => `attribute-changed ${name}`).sort();

async function openWindow(desktop, { name = 'pcmanfm-qt', env } = {}) {
  const host = startHost(desktop, { env });
  await host.ask(`[GLib.set_prgname('${name}'), monitor('work'), ${LIST}]`);
  return host;
}

for (const [title, flags, env] of [
  ['', PATIENT],
  [', under AddressSanitizer', [...PATIENT, ...SANITIZED], SANITIZER],
])
  withGio()(`a file manager is told of just the names whose verdict changed${title}`, async (t) => {
    const desktop = await gioDesktop(t, { flags });
    desktop.write('work/.hidden', '');
    const host = await openWindow(desktop, { env: env?.() });
    const tells = async (...names) =>
      t.deepEqual(await host.ask(`events(${names.length})`), renewed(...names));
    await desktop.call('addRule', 'globalHiddenFileSpec', 'w', 'nothing here');
    await desktop.call('setMatchSpecString', 'w\t.*\tw\t*.txt');
    await tells('letter.txt', 'old.bak');
    await desktop.call('setSetting', 'readDotHidden', 'true');
    desktop.write('work/.hidden', '*.bak\n');
    await tells('old.bak');
    await desktop.cli(['unhide', desktop.path('work/.dotfile')]);
    await tells('.dotfile');
    await host.ask('[monitors.clear(), settle()]');
    t.deepEqual(await host.end(), [0, '']);
  });

withGio()('news of a folder waits until the program has done with listing it', async (t) => {
  const desktop = await gioDesktop(t);
  desktop.write('other/note.txt');
  const host = await openWindow(desktop);
  await host.ask("[monitor('other'), hidden_in('other'), begin_listing('work')]");
  await desktop.call('addRule', 'globalHiddenFileSpec', 'w', '*.txt');
  t.deepEqual(await host.ask('events(1)'), renewed('note.txt'));
  await desktop.call('addRule', 'shownFileSpec', 'w', 'note.txt');
  t.deepEqual(await host.ask('events(1)'), renewed('note.txt'));
  t.deepEqual(await host.ask('listings.clear() or events(1)'), renewed('letter.txt'));
});

withGio()('an enumerator that is held but never read, as in Nautilus 48, holds no news back', async (t) => {
  const desktop = await gioDesktop(t);
  const host = await openWindow(desktop);
  await host.ask(
    "listings.append(Gio.File.new_for_path('work').enumerate_children('standard::name', 0, None))",
  );
  await desktop.call('addRule', 'globalHiddenFileSpec', 'w', '*.txt');
  t.deepEqual(await host.ask('events(1)'), renewed('letter.txt'));
});

withGio()('a folder that is in view, or above one, is never said to have gone', async (t) => {
  const desktop = await gioDesktop(t);
  desktop.folder('work/above/open');
  const host = await openWindow(desktop);
  await host.ask("monitor('work/above/open')");
  await desktop.call('addRule', 'globalHiddenFileSpec', 'w', 'above');
  t.deepEqual(await host.ask('events(1)'), ['attribute-changed above']);
});

withGio()('a window that was opened while the daemon was away, or stopped, corrects itself', async (t) => {
  const desktop = await gioDesktop(t, { daemon: false, flags: [] });
  await desktop.startBus();
  const early = await openWindow(desktop);
  await early.ask('settle()');
  await desktop.startDaemon();
  t.deepEqual(await early.ask('events(1)'), renewed('old.bak'));
  t.deepEqual(await early.ask(LIST), BY_THE_RULES);

  desktop.daemon.child.kill('SIGSTOP');
  const late = await openWindow(desktop);
  await late.ask('settle()');
  desktop.daemon.child.kill('SIGCONT');
  t.deepEqual(await late.ask('events(1)'), renewed('old.bak'));
});

withGio()(
  'any other program gets no event, nor one in a GLib that is not as expected, and both still hide',
  async (t) => {
    for (const [name, flags] of [
      ['some-editor', PATIENT],
      ['zenity', PATIENT],
      ['pcmanfm-qt', [...PATIENT, '-DLOCAL_FILE_TYPE="Another"']],
    ]) {
      const desktop = await gioDesktop(t, { flags });
      const host = await openWindow(desktop, { name });
      await desktop.call('setMatchSpecString', 'w\t*.txt');
      t.deepEqual(await host.ask(LIST), ['letter.txt']);
      desktop.write('work/real');
      t.deepEqual(await host.ask('events(1)'), ['created real']);
      t.is((await host.ask('sockets()')).length, 1);
    }
  },
);

withGio()('a file manager that is not as expected gets the plainest events, and says why', async (t) => {
  for (const name of ['nautilus', 'nemo', 'caja', 'thunar', 'pcmanfm', 'xfdesktop']) {
    const desktop = await gioDesktop(t);
    const host = startHost(desktop, { env: { G_MESSAGES_DEBUG: 'tde-hidden' } });
    await host.ask(
      `[GLib.log_writer_default_set_use_stderr(True), GLib.set_prgname('${name}'), monitor('work'), ${LIST}]`,
    );
    await desktop.call('setMatchSpecString', 'w\t.*\tw\t*.txt');
    t.deepEqual(await host.ask('events(2)'), renewed('letter.txt', 'old.bak'));
    const [status, stderr] = await host.end();
    t.is(status, 0);
    t.regex(stderr, /not attached, .*: \w/, name);
  }
});

withGio()('a change between the listing and the monitor is not missed', async (t) => {
  const desktop = await gioDesktop(t);
  const host = startHost(desktop);
  await host.ask(`[GLib.set_prgname('pcmanfm-qt'), ${LIST}]`);
  await desktop.call('addRule', 'globalHiddenFileSpec', 'w', '*.txt');
  t.deepEqual(await host.ask("monitor('work') or events(1)"), renewed('letter.txt'));
});

withGio()('the names of files that have gone are forgotten', async (t) => {
  const desktop = await gioDesktop(t, { flags: [...PATIENT, ...SANITIZED] });
  const host = await openWindow(desktop, { env: SANITIZER() });
  const [bytes] = await host.ask("growth(1000, lambda: come_and_go('work'))");
  t.true(bytes < 50_000, `${bytes} bytes`);
});

withGio()('an idle window has no timer, and hears nothing of other programs', async (t) => {
  const desktop = await gioDesktop(t);
  const host = await openWindow(desktop);
  await desktop.call('setMatchSpecString', 'w\t*.txt');
  await host.ask('[events(3), settle()]');
  await desktop.cli(['check', 'a']);
  t.deepEqual(await host.ask('next_wake_up()'), [false, -1]);
});

withGio()("indexers and their like keep GIO's answers, and the user can change who does", async (t) => {
  const desktop = await gioDesktop(t, { rules: kdeglobals('w\t*.bak') });
  const hiddenFor = (name) => startHost(desktop).ask(`[GLib.set_prgname('${name}'), ${LIST}][1]`);
  for (const name of ['tracker-miner-fs-3', 'localsearch-extractor-3', 'deja-dup', 'rhythmbox'])
    t.deepEqual(await hiddenFor(name), BY_GIO, name);
  t.deepEqual(await hiddenFor('my-backup'), ['old.bak']);
  symlinkSync(
    (await desktop.run('sh', ['-c', 'command -v gio'])).stdout.trim(),
    desktop.path('localsearch-3'),
  );
  t.regex(
    (await desktop.run(desktop.path('localsearch-3'), ['list', desktop.path('work')])).stdout,
    /old\.bak/,
  );

  const [example] = /^\[Programs 1\]$[^`]*/m.exec(readFileSync(join(ROOT, 'docs/file-managers.md'), 'utf8'));
  desktop.write('home/.config/tde-hidden-files/gio.conf', `\ufeff${example.replaceAll('\n', '\r\n')}`);
  t.deepEqual(await hiddenFor('my-backup'), BY_GIO);
  t.deepEqual(await hiddenFor('gthumb'), ['old.bak']);
  t.deepEqual(await hiddenFor('tracker-miner-fs-3'), BY_GIO);
});

withGio('user namespaces', 'FUSE')(
  'a list on a mount that does not answer switches no other folder off',
  async (t) => {
    const desktop = await gioDesktop(t, {
      rules: kdeglobals('w\t.*\tw\t*.bak', { readDotHidden: true }),
      daemon: false,
      flags: [],
    });
    await desktop.startDaemon({
      prefix: [...UNSHARE, PYTHON, join(ROOT, 'test/support/dead-mount.py'), desktop.folder('dead')],
    });
    desktop.write('slow/old.bak');
    symlinkSync(desktop.path('dead/list'), desktop.path('slow/.hidden'));
    t.deepEqual(await startHost(desktop).ask(`[hidden_in('slow'), ${LIST}][1]`), BY_THE_RULES);
  },
);

withGio()('a listing or a query that is cancelled stops waiting, and the next one asks again', async (t) => {
  const desktop = await gioDesktop(t);
  const host = startHost(desktop);
  for (const kind of ['listing', 'query']) {
    desktop.daemon.child.kill('SIGSTOP');
    // The module would wait for a minute, which is longer than the test does.
    t.true(await host.ask(`cancelled_${kind}('work')`));
    desktop.daemon.child.kill('SIGCONT');
    t.deepEqual(await host.ask(LIST), BY_THE_RULES);
  }
});

withGio()('a burst of queries takes few calls, and the query after it is fresh', async (t) => {
  const desktop = await gioDesktop(t);
  for (let i = 0; i < 2000; i++) desktop.write(`many/${i}.${i % 2 ? 'bak' : 'txt'}`);
  const host = startHost(desktop);
  const calls = await countCalls(desktop);
  const endings = "sorted({name[-3:] for name in hidden_one_by_one('many')})";
  t.deepEqual(await host.ask(endings), ['bak']);
  t.true((await calls()) < 1000);
  await desktop.call('setMatchSpecString', 'w\t*.txt');
  t.deepEqual(await host.ask(endings), ['txt']);
});

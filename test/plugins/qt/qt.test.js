// The Qt plugin, in real programs of KIO, Qt 5 and Qt 6.
import {
  appendFileSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { buildPlugin, pluginIn } from '../../../dist/install/desktops/qt.js';
import { buildQtProgram, KIO_VERSION } from '../../../dist/scripts/qt-program.js';
import { Desktop, kdeglobals } from '../../support/desktop.js';
import { makeEveryKey, NAMES, SHOWN } from '../../support/every-key.js';
import { needs } from '../../support/needs.js';
import { startScreen, withScreen } from '../../support/screen.js';
import { buildOnce, steer } from '../../support/steered.js';
import { PATIENT, STRICT } from '../compiler-flags.js';
import { countCalls } from '../gio/gio.js';

const PACKAGES = [
  'g++',
  'qtbase5-dev',
  'qt6-base-dev',
  'qt6-qpa-plugins',
  `libkf${KIO_VERSION}kio-dev`,
  KIO_VERSION === 5 ? 'kio' : 'kio6',
];
const withQt = needs(...PACKAGES);

const build = () =>
  buildOnce('qt', async (folder) => {
    mkdirSync(join(folder, 'generic'));
    for (const version of [5, 6]) {
      const building = buildQtProgram(join(folder, `qt${version}`), version, version === KIO_VERSION);
      writeFileSync(pluginIn(folder, version), await buildPlugin(version, [...STRICT, ...PATIENT, '-O0']));
      await building;
    }
  });

async function qtDesktop(t, { daemon = true } = {}) {
  t.timeout(300_000);
  const desktop = new Desktop(t);
  const folder = await build();
  desktop.save(kdeglobals('w\t.*\tw\t*.o', { shownFileSpec: 'w\t.kept' }));
  await (daemon ? desktop.startDaemon() : desktop.startBus());
  for (const name of ['.dotfile', '.kept', 'a.o', 'b.txt']) desktop.write(`work/${name}`);
  Object.assign(desktop.env, {
    QT_PLUGIN_PATH: folder,
    QT_QPA_GENERIC_PLUGINS: 'tde-hidden',
    QT_QPA_PLATFORM: 'offscreen',
    KDE_FORK_SLAVES: '1',
    XDG_RUNTIME_DIR: desktop.runtimeFolder(),
  });
  return {
    desktop,
    program: (version) => join(folder, `qt${version}`),
    start: (version = KIO_VERSION, options) => steer(desktop, join(folder, `qt${version}`), options),
  };
}

withQt(
  'every key applies both ways, also through a link, and copying and deleting take every file',
  async (t) => {
    const { desktop, start } = await qtDesktop(t);
    const folder = makeEveryKey(desktop);
    await desktop.call('reload');
    const { send, run, shows, exited } = start();
    // First, as KIO cannot copy the folder that its only view has open.
    t.is(await run('copy', folder, 'copy'), 1);
    send('open', folder);
    await shows(...SHOWN);
    send('show all');
    await shows(...NAMES);
    t.deepEqual(readdirSync(desktop.path('copy')).sort(), NAMES);
    t.is(await run('delete', 'copy'), 1);
    t.false(existsSync(desktop.path('copy')));
    send('quit');
    t.is(await exited, 0);

    // A path rule goes by the spelling, and "rules add --path" stores both.
    symlinkSync(folder, desktop.path('link'));
    await desktop.cli(['rules', 'add', '--path', desktop.path('link/by-path')]);
    await desktop.cli(['rules', 'add', '--show', '--path', desktop.path('link/.shown-by-path')]);
    const linked = start();
    linked.send('open', 'link');
    await linked.shows(...SHOWN);
    desktop.write(`${folder}/.gitignore`, '*.log\n*target/\n*.txt\n');
    await linked.shows(...SHOWN.filter((name) => name !== 'letter.txt'));
  },
);

withQt('an open view follows a rule, hide and unhide, and a daemon that comes late or again', async (t) => {
  const { desktop, start } = await qtDesktop(t, { daemon: false });
  writeFileSync(Buffer.from(desktop.path('work/caf\xe9.o'), 'latin1'), '');
  const { send, shows, stdout } = start();
  send('open', 'work');
  await stdout.next(/^view a\.o b\.txt caf/);
  await desktop.startDaemon();
  await shows('.kept', 'b.txt');
  await desktop.cli(['hide', desktop.path('work/b.txt')]);
  await shows('.kept');
  await desktop.cli(['unhide', desktop.path('work/b.txt')]);
  await shows('.kept', 'b.txt');
  await desktop.daemon.stop();
  await desktop.startDaemon();
  await desktop.cli(['rules', 'reset', '--show']);
  t.truthy(await shows('b.txt'));
});

needs(...PACKAGES, 'plasma-workspace')("Plasma's desktop:/ obeys and follows", async (t) => {
  const { desktop, start } = await qtDesktop(t);
  for (const name of ['.kept', 'a.o', 'b.txt']) desktop.write(`home/Desktop/${name}`);
  const { send, shows } = start();
  send('open', 'desktop:');
  await shows('.kept', 'b.txt');
  await desktop.call('setMatchSpecString', 'w\t.*\tw\t*.txt');
  t.truthy(await shows('.kept', 'a.o'));
});

for (const name of ['work', 'link'])
  withQt(
    `in ${name}, a file that is written to keeps its verdict throughout, and its size follows in few listings`,
    async (t) => {
      const { desktop, start } = await qtDesktop(t);
      symlinkSync('work', desktop.path('link'));
      const { send, run, shows, stdout } = start();
      send('open', name);
      await shows('.kept', 'b.txt');
      const calls = await countCalls(desktop);
      for (let i = 0; i < 100; i++) {
        for (const file of ['a.o', '.kept', 'new.o']) appendFileSync(desktop.path('work', file), 'x');
        await run('changed', `${name}/a.o`);
      }
      while ((await run('size', `${name}/.kept`)) < 100);
      desktop.write('work/last');
      await shows('.kept', 'b.txt', 'last');
      t.deepEqual(
        stdout.all.filter((line) => line.startsWith('view')),
        ['view .kept b.txt', 'view .kept b.txt last'],
      );
      t.true((await calls()) < 30);
    },
  );

for (const [job, path, file] of [
  ['copy', 'parent', 'a.o'],
  ['measure', 'parent', 'a.o'],
  ['count', 'parent/open', '.kept'],
])
  withQt(`after a job to ${job} a folder, a file that is written to keeps its verdict`, async (t) => {
    const { desktop, start } = await qtDesktop(t);
    for (const name of ['.kept', 'a.o', 'b.txt']) desktop.write(`parent/open/${name}`);
    const { send, run, shows, stdout } = start();
    send('open', 'parent/open');
    await shows('.kept', 'b.txt');
    t.is(await run(job, path, 'copy'), 1);
    for (const name of [file, 'b.txt']) appendFileSync(desktop.path('parent/open', name), 'x');
    while ((await run('size', 'parent/open/b.txt')) < 1);
    while ((await run('size', `parent/open/${file}`)) < 1);
    t.deepEqual(
      stdout.all.filter((line) => line.startsWith('view')),
      ['view .kept b.txt'],
    );
  });

/** Qt's own dialog on a folder in which every other file is hidden, the first and the last too. */
async function openDialog(t, version, job) {
  const { desktop, start } = await qtDesktop(t);
  for (const name of ['c.o', 'c.txt', 'd.o', 'e.txt', 'z.o']) desktop.write(`work/${name}`);
  const dialog = start(version);
  dialog.send(job, 'work');
  await dialog.shows('b.txt', 'c.txt', 'e.txt');
  const tell = async (what) => {
    dialog.send(what);
    return (await dialog.stdout.next(new RegExp(`^${what} `))).slice(what.length + 1);
  };
  return { ...dialog, desktop, tell };
}

for (const version of [5, 6]) {
  withQt(`Qt ${version}'s own dialog keeps the objects that its program holds`, async (t) => {
    const { send, run, tell } = await openDialog(t, version, 'dialog');
    send('key', 'c');
    t.is(await tell('current'), 'c.txt');
    await run('selections');
    t.true((await run('selections')) > 0);
  });

  for (const mode of ['list', 'details'])
    withQt(`in the ${mode} of Qt ${version}'s own dialog, no key chooses a hidden file`, async (t) => {
      const { send, tell } = await openDialog(t, version, 'dialog with a proxy');
      send('mode', mode);
      for (const [key, chosen] of [
        ['End', 'e.txt'],
        ['Home', 'b.txt'],
        ['z', 'b.txt'],
        ['Shift+Down', 'b.txt c.txt'],
        ['Shift+End', 'b.txt c.txt e.txt'],
        ['Home', 'b.txt'],
        ['PgDown', 'e.txt'],
        ['PgUp', 'b.txt'],
        ['Shift+PgDown', 'b.txt c.txt e.txt'],
        ['Home', 'b.txt'],
        ['Ctrl+A', 'b.txt c.txt e.txt'],
      ]) {
        send('key', key);
        t.is((await tell('chosen')).split(' ').sort().join(' '), chosen, key);
      }
    });

  withQt(`Qt ${version}'s Save dialog returns the typed name, and shows a chosen file`, async (t) => {
    const { desktop, send, shows, tell } = await openDialog(t, version, 'dialog to save');
    send('key', 'Home');
    t.is(await tell('chosen'), 'b.txt');
    send('type', 'new.txt');
    await desktop.cli(['hide', desktop.path('work/b.txt')]);
    await shows('c.txt', 'e.txt');
    t.is(await tell('chosen'), 'new.txt');
    send('select', 'd.o');
    await shows('c.txt', 'd.o', 'e.txt');
    t.is(await tell('chosen'), 'd.o');
    send('key', 'Home');
    await shows('c.txt', 'e.txt');
  });

  withQt(
    `Qt ${version}'s own dialog obeys and follows in silence, enters a hidden folder, and keeps its switch`,
    async (t) => {
      const { desktop, start } = await qtDesktop(t);
      desktop.write('work/folder.o/inside');
      const { send, shows, stderr } = start(version);
      send('dialog', 'work');
      await shows('b.txt');
      send('switch');
      await shows('.dotfile', '.kept', 'a.o', 'b.txt', 'folder.o');
      send('switch');
      await shows('b.txt');
      send('enter', 'work/folder.o');
      await shows('inside');
      send('enter', 'work');
      await shows('b.txt');
      await desktop.call('setMatchSpecString', 'w\t*.txt');
      await shows('a.o', 'folder.o');
      t.deepEqual(
        stderr.all.filter((line) => !/^ready$|propagateSizeHints|^Fontconfig/.test(line)),
        [],
      );
    },
  );

  withQt(`in Qt ${version}, the plugin does nothing if switched off or in another Qt`, async (t) => {
    const { desktop, start, program } = await qtDesktop(t);
    const name = `libQt${version}Core.so.${version}`;
    const { stdout } = await desktop.run('ldd', [program(version)]);
    copyFileSync(
      realpathSync(stdout.split(`${name} => `)[1].split(' ')[0]),
      desktop.write(`bundled/${name}`),
    );
    const plugins = `${desktop.env.QT_PLUGIN_PATH}:${stdout.split(`${name} => `)[1].split(`/${name}`)[0]}/qt${version}/plugins`;
    for (const env of [
      { TDE_HIDDEN_QT_DISABLE: '1' },
      { LD_LIBRARY_PATH: desktop.path('bundled'), QT_PLUGIN_PATH: plugins },
    ]) {
      const logging = { QT_LOGGING_RULES: 'tde-hidden.debug=true', QT_FORCE_STDERR_LOGGING: '1' };
      const { send, shows, stderr } = start(version, { env: { ...env, ...logging } });
      send('dialog', 'work');
      t.truthy(await shows('a.o', 'b.txt'));
      await stderr.next(/not attached: .*(DISABLE is set|its own Qt)/);
    }
  });

  needs(...PACKAGES, 'strace')(
    `a program of Qt ${version} that lists nothing gets no connection, thread or output`,
    async (t) => {
      const { desktop, program } = await qtDesktop(t);
      const trace = async (env) => {
        const args = [
          '-qq',
          '-e',
          'trace=socket,clone,clone3,write',
          '-e',
          'signal=none',
          program(version),
          'end',
        ];
        return (await desktop.run('strace', args, { env })).stderr.match(/^(?:socket|clone|write\([12])/gm);
      };
      await trace({});
      t.deepEqual(await trace({}), await trace({ QT_QPA_GENERIC_PLUGINS: '', QT_PLUGIN_PATH: '' }));
    },
  );
}

withScreen(...PACKAGES, 'dolphin')('an open Dolphin follows a rule', async (t) => {
  const { desktop } = await qtDesktop(t);
  const screen = await startScreen(desktop);
  desktop.spawn('dolphin', [desktop.path('work')], { env: { QT_QPA_PLATFORM: 'xcb' } });
  t.true(await screen.shows(['.kept', 'b.txt'], ['a.o', '.dotfile']));
  await desktop.cli(['rules', 'set', 'w\t*.txt']);
  t.true(await screen.shows(['.dotfile', '.kept', 'a.o'], ['b.txt']));
});

for (const [view, viewKey] of [
  ['icons', 'ctrl+1'],
  ['compact view', 'ctrl+2'],
  ['list', 'ctrl+3'],
])
  withScreen(
    ...PACKAGES,
    'dolphin',
    'openbox',
    'xclip',
  )(`the ${view} of Dolphin: a clicked file that is hidden selects no other`, async (t) => {
    const { desktop } = await qtDesktop(t);
    for (const name of ['a.tex', 'b.aux', 'b.log', 'b.pdf', 'b.tex']) desktop.write(`papers/${name}`);
    desktop.write('home/.config/kdeglobals', '[KDE]\nSingleClick=false\n');
    const screen = await startScreen(desktop, { isManaged: true });
    desktop.spawn('dolphin', [desktop.path('papers')], { env: { QT_QPA_PLATFORM: 'xcb' } });
    await screen.shows(['b.log']);
    await screen.keys('papers', 'key', viewKey);
    const copyAfterClick = async (name) => {
      await screen.ask('picture()');
      await screen.keys('papers', 'keydown', 'ctrl');
      await screen.click('papers', name);
      await screen.keys('papers', 'keyup', 'ctrl', 'key', 'ctrl+c');
      await screen.ask('picture()');
      const { stdout } = await desktop.run('xclip', ['-o', '-selection', 'clipboard', '-t', 'text/uri-list']);
      return stdout.match(/(?<=papers\/)[\w.]+/g);
    };
    t.deepEqual(await copyAfterClick('b.log'), ['b.log']);
    await desktop.cli(['sets', 'on', 'latex']);
    await screen.shows(['b.pdf'], ['b.aux', 'b.log']);
    t.deepEqual(await copyAfterClick('a.tex'), ['a.tex']);
  });

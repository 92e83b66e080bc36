// Against the Trinity that is installed, with its headers, wherever tde-config is on the PATH.
import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildTrinityProgram, trinityEnvironment } from '../../../dist/scripts/real-trinity.js';
import { Desktop, kdeglobals } from '../../support/desktop.js';
import { makeEveryKey, NAMES, SHOWN } from '../../support/every-key.js';
import { copyInstallation } from '../../support/installation.js';
import { needs } from '../../support/needs.js';
import { buildOnce, steer } from '../../support/steered.js';

const withTrinity = needs('Trinity', 'gcc', 'xvfb');
let program;

async function startTrinity(desktop) {
  await desktop.run('sh', ['-c', 'tdeinit --no-kded >/dev/null 2>&1 && tdebuildsycoca >/dev/null 2>&1']);
  desktop.onEnd(() => desktop.run('tdeinit_shutdown', []));
}

async function install(t, env = {}) {
  program = join(
    await buildOnce('trinity', (folder) => buildTrinityProgram(join(folder, 'program'))),
    'program',
  );
  const desktop = new Desktop(t);
  Object.assign(desktop.env, trinityEnvironment(desktop.home, desktop.root), env);
  await desktop.startDisplay();
  await desktop.startBus();
  // From a package that is gone by the time that Trinity loads the stand-in.
  const { cli } = copyInstallation(desktop.path('package'));
  t.like(await desktop.run(cli, ['install', '--tde']), { status: 0, stderr: '' });
  rmSync(desktop.path('package'), { recursive: true });
  for (const name of ['a.o', 'b.txt']) desktop.write(`work/${name}`);
  return desktop;
}

const startProgram = (desktop) => steer(desktop, program);

for (const [way, env] of Object.entries({ 'through tdeinit': {}, forked: { TDE_FORK_SLAVES: '1' } }))
  withTrinity(
    `every key applies, and copying, moving and deleting take every file, with workers ${way}`,
    async (t) => {
      const desktop = await install(t, env);
      const folder = makeEveryKey(desktop);
      await desktop.startDaemon();
      await startTrinity(desktop);
      const { send, run, shows } = startProgram(desktop);
      for (const name of NAMES)
        t.is(await run('stat', `${folder}/${name}`), SHOWN.includes(name) ? 0 : 1, name);
      const content = randomBytes(20 << 20);
      desktop.write(`${folder}/old.bak`, content);
      t.deepEqual([await run('copy', folder, 'copy'), await run('move', 'copy', 'moved')], [1, 1]);
      t.deepEqual(readdirSync(desktop.path('moved')).sort(), NAMES);
      t.true(readFileSync(desktop.path('moved/old.bak')).equals(content));
      t.is(await run('delete', 'moved'), 1);
      t.false(existsSync(desktop.path('moved')));
      send('open', folder);
      await shows(...SHOWN);
    },
  );

for (const LANG of ['C.UTF-8', 'en_US.ISO-8859-1'])
  withTrinity(
    `an open folder follows a rule and a .hidden, with names that are not UTF-8, under ${LANG}`,
    async (t) => {
      const desktop = await install(t, { LANG });
      const path = (name) => Buffer.from(desktop.path('caf\xe9', name), 'latin1');
      await desktop.run('sh', ['-c', `mv work "$(printf 'caf\\351')"`], { cwd: desktop.root });
      writeFileSync(path('\xe9t\xe9'), '');
      writeFileSync(path('.hidden'), '');
      desktop.save(kdeglobals(undefined, { readDotHidden: true }));
      await desktop.startDaemon();
      await startTrinity(desktop);
      const { send, shows } = startProgram(desktop);
      send('open', 'caf\xe9');
      await shows('%E9t%E9', 'a.o', 'b.txt');
      await desktop.cli(['rules', 'add', '*.o']);
      await shows('%E9t%E9', 'b.txt');
      // In place, which Trinity does not notice by itself.
      writeFileSync(path('.hidden'), Buffer.from('\xe9t\xe9\n', 'latin1'));
      t.truthy(await shows('b.txt'));
    },
  );

withTrinity(
  'a window that is older than the daemon follows, and goes on after the daemon restarts',
  async (t) => {
    const desktop = await install(t);
    desktop.save(kdeglobals('w\t*.o'));
    await startTrinity(desktop);
    const { send, shows } = startProgram(desktop);
    send('open', 'work');
    await shows('a.o', 'b.txt');
    await desktop.startDaemon();
    await shows('b.txt');
    await desktop.daemon.stop();
    await desktop.startDaemon();
    await desktop.cli(['rules', 'set', 'w\t*.txt']);
    t.truthy(await shows('a.o'));
  },
);

needs(
  "Trinity's Konqueror",
  'gcc',
  'xvfb',
)('Konqueror lists system:/home again after a new rule', async (t) => {
  const desktop = await install(t);
  // The number tells this folder from the others in the log, which counts each entry, with . and .., twice.
  for (let i = 0; i < 77; i++) desktop.write(`home/many/${i}.o`);
  await desktop.startDaemon({ args: ['--log-level', 'debug'] });
  await startTrinity(desktop);
  await desktop.log.next(/following Trinity/);
  desktop.spawn('konqueror', ['system:/home/many']);
  await desktop.log.next(/asked about 158 paths/);
  await desktop.cli(['rules', 'add', '*.o']);
  await desktop.log.next(/the rules changed/);
  t.truthy(await desktop.log.next(/asked about 158 paths/));
});

const CHANGES = {
  'a.o': (desktop) => {
    const url = `file://${desktop.path('work/a.o')}`;
    return desktop.run('dcop', ['DCOPServer', 'emit', 'KDirNotify#FilesChanged(KURL::List)', '[', url, ']']);
  },
  'folder.o': async (desktop, run) => {
    await run('open', 'work/folder.o');
    await run('stat', 'work');
    // Trinity compares a folder's time in whole seconds, and its number of links.
    desktop.folder('work/folder.o/new');
  },
};

for (const [name, change] of Object.entries(CHANGES))
  withTrinity(`what Trinity shows again by itself is hidden again: ${name}`, async (t) => {
    const desktop = await install(t);
    desktop.save(kdeglobals('w\t*.o'));
    desktop.write('work/folder.o/inside');
    await desktop.startDaemon();
    await startTrinity(desktop);
    const { send, run, shows } = startProgram(desktop);
    send('open', 'work');
    await shows('b.txt');
    await change(desktop, run);
    await shows(...[name, 'b.txt'].sort());
    t.truthy(await shows('b.txt'));
  });

withTrinity('after uninstall, Trinity lists as before', async (t) => {
  const desktop = await install(t);
  desktop.save(kdeglobals('w\t*.o'));
  await desktop.cli(['uninstall', '--tde']);
  await desktop.startDaemon();
  await startTrinity(desktop);
  t.is(await startProgram(desktop).run('list', 'work'), 2);
});

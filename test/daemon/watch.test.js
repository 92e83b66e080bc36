// What `tde-hidden watch DIR` makes of the daemon's signals.
import { mkdirSync, writeFileSync } from 'node:fs';
import test from 'ava';
import { Connection } from '../../dist/bus/connection.js';
import { takeName } from '../../dist/bus/name.js';
import { Server } from '../../dist/bus/server.js';
import { DEFAULT_SETTINGS } from '../../dist/config/settings.js';
import { HiddenFilesService } from '../../dist/policy/service.js';
import { CLI, DEFAULT_SPEC, Desktop, kdeglobals } from '../support/desktop.js';
import { Recorder } from '../support/recorder.js';

const WITH_LISTS = kdeglobals(undefined, { readDotHidden: true, readGitIgnore: true });

async function watching(desktop, ...args) {
  const { stdout, stderr } = desktop.spawn(process.execPath, [CLI, 'watch', ...args]);
  await stderr.next(/watching/);
  return stdout;
}

test.serial('an empty folder is followed, however it is spelled', async (t) => {
  const desktop = await Desktop.start(t, { rules: WITH_LISTS });
  for (const [name, spelled] of [
    ['a', 'a/'],
    ['b', `${desktop.home}//b/.`],
    ['c', 'a/../c'],
    ['\ufffe', '\ufffe'],
  ]) {
    desktop.folder('home', name);
    const lines = await watching(desktop, '--json', spelled);
    for (const file of ['x', 'y']) desktop.write(`home/${name}/${file}`);
    desktop.save('x\n', `home/${name}/.hidden`);
    const directory = `${desktop.home}/${name.replace('\ufffe', '\ufffd')}`;
    t.like(JSON.parse(await lines.next()), { directory, appeared: ['y'] });
  }
});

test.serial('so is one whose name is not UTF-8', async (t) => {
  const desktop = await Desktop.start(t, { rules: WITH_LISTS });
  const inFolder = (name) => Buffer.from(`${desktop.home}/\xff/${name}`, 'latin1');
  mkdirSync(inFolder(''));
  writeFileSync(inFolder('x'), '');
  const script = 'cd "$(printf "\\377")" && exec "$@" watch .';
  const { stdout, stderr } = desktop.spawn('sh', ['-c', script, 'sh', process.execPath, CLI]);
  await stderr.next(/watching/);
  writeFileSync(inFolder('.hidden'), 'x\n');
  t.is(await stdout.next(/^-/), '- x');
});

test.serial("a change in git's ignore files above it is told, and not as one of .hidden", async (t) => {
  const desktop = await Desktop.start(t, { rules: WITH_LISTS });
  desktop.write('home/tree/.git/HEAD', 'ref: refs/heads/main\n');
  for (const folder of ['objects', 'refs']) desktop.folder('home/tree/.git', folder);
  desktop.write('home/tree/src/a.o');
  const lines = await watching(desktop, 'tree/src');
  desktop.save('*.o\n', 'home/tree/.gitignore');
  await lines.next(/a\.o/);
  t.deepEqual(lines.all, [`The listing of ${desktop.home}/tree/src changed:`, '- a.o']);
});

test.serial('told to ask again, it does, and prints only what has changed', async (t) => {
  const desktop = new Desktop(t);
  desktop.save(WITH_LISTS);
  desktop.write('home/d/a');
  await desktop.startBus();
  // The real service, but with no watches, so that the signals are this test's to send.
  const log = { error() {}, warn() {}, info() {}, debug() {} };
  const service = await HiddenFilesService.start({
    env: desktop.env,
    log,
    version: '',
    settings: () => DEFAULT_SETTINGS,
  });
  const connection = await Connection.open(desktop.address, 30_000);
  desktop.onEnd(() => connection.close());
  const askers = new Recorder();
  const classify = async (folder, names, caller) => {
    const reply = await service.handlers.classify(folder, names, caller);
    if (names.includes('a')) askers.add(caller);
    return reply;
  };
  const server = new Server(connection, {
    handlers: { ...service.handlers, classify },
    properties: () => service.properties(),
    onFault: (error) => t.fail(error.stack),
  });
  await takeName(connection);

  const lines = await watching(desktop, 'd');
  const caller = await askers.next();
  for (const signal of [
    ['patternsChanged', DEFAULT_SPEC, 1],
    ['directoryChanged', desktop.path('home/d'), 1],
  ]) {
    server.signalTo(caller, ...signal);
    await askers.next();
  }
  desktop.write('home/d/.hidden', 'a\n');
  server.signalTo(caller, 'patternsChanged', DEFAULT_SPEC, 1);
  await lines.next(/^- a/);
  t.deepEqual(lines.all, [`The listing of ${desktop.home}/d changed:`, '- a']);
});

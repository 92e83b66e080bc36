// tde-hiddend as a process: its start, its end, its settings and its log.
import { once } from 'node:events';
import { readlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import test from 'ava';
import { DAEMON, Desktop, kdeglobals } from '../support/desktop.js';
import { Recorder } from '../support/recorder.js';

const runDaemon = (desktop, args = [], env = {}) => desktop.run(process.execPath, [DAEMON, ...args], { env });
const lineCount = (text) => text.trim().split('\n').length;

for (const signal of ['SIGTERM', 'SIGINT']) {
  test.serial(`${signal} exits 0`, async (t) => {
    t.is(await (await Desktop.start(t)).daemon.stop(signal), 0);
  });
}

test.serial('it leaves its working folder, and relative paths keep their meaning', async (t) => {
  const desktop = new Desktop(t);
  desktop.write('home/my.conf');
  const env = { TDEHOME: 'tde', TDEDIRS: 'prefix', TDE_HIDDEN_SYSROOT: 'root' };
  const { child } = await desktop.startDaemon({ args: ['--settings', 'my.conf'], env });
  t.is(readlinkSync(`/proc/${child.pid}/cwd`), '/');
  for (const folder of ['prefix/share/config', 'root/etc/trinity', 'tde/share/config']) {
    desktop.save(kdeglobals(`s\t${folder}`), `home/${folder}/kdeglobals`);
    t.is((await desktop.signals.next())[0], `s\t${folder}`);
  }
  desktop.write('home/my.conf', 'colour = red');
  child.kill('SIGHUP');
  t.regex(await desktop.log.next(/colour/), /home\/my\.conf:1/);
});

test.serial('a lost bus exits 1 with one line', async (t) => {
  const desktop = await Desktop.start(t);
  desktop.bus.process.kill();
  t.is(await desktop.daemon.exited, 1);
  t.is(desktop.log.all.length, 2);
  t.regex(desktop.log.all[1], /error lost the connection to the bus/);
});

test.serial('a taken name exits 1 with one line, and the first daemon goes on', async (t) => {
  const desktop = await Desktop.start(t);
  const { status, stderr } = await runDaemon(desktop);
  t.deepEqual([status, lineCount(stderr)], [1, 1]);
  t.regex(stderr, /is taken: another daemon/);
  t.true(await desktop.call('isHidden', '.a'));
});

test.serial('no bus exits 1 with one line', async (t) => {
  const desktop = new Desktop(t);
  for (const [env, expected] of [
    [{}, /there is no session bus/],
    [
      { DBUS_SESSION_BUS_ADDRESS: `unix:path=${desktop.path('gone')}` },
      /cannot connect to the bus at .*ENOENT/,
    ],
    [{ DBUS_SESSION_BUS_ADDRESS: 'nonsense' }, /expected unix:path=/],
  ]) {
    const { status, stderr } = await runDaemon(desktop, [], env);
    t.deepEqual([status, lineCount(stderr)], [1, 1]);
    t.regex(stderr, expected);
  }
});

test.serial('with no address it tries $XDG_RUNTIME_DIR/bus', async (t) => {
  const desktop = new Desktop(t);
  await desktop.startBus();
  await desktop.startDaemon({ env: { DBUS_SESSION_BUS_ADDRESS: undefined, XDG_RUNTIME_DIR: desktop.root } });
  t.true(await desktop.call('isHidden', '.a'));
});

test.serial('a wrong command line exits 2; help and version exit 0', async (t) => {
  const desktop = new Desktop(t);
  for (const args of [['--nonsense'], ['--log-level', 'loud'], ['--settings', 'missing.conf'], ['extra']]) {
    t.like(await runDaemon(desktop, args), { status: 2, stdout: '' }, args[0]);
  }
  t.regex((await runDaemon(desktop, ['--help'])).stdout, /--settings <file>.*SIGHUP/s);
  t.regex((await runDaemon(desktop, ['--version'])).stdout, /^\d+\.\d+\.\d+\n$/);
});

test.serial('SIGHUP reads the settings and the rules again', async (t) => {
  const desktop = await Desktop.start(t, { settings: 'debounceMs = 10000\n' });
  desktop.save(kdeglobals('w\ta'));
  desktop.write(desktop.settingsFile, 'maxBatchPaths = 2\n');
  desktop.daemon.child.kill('SIGHUP');
  await desktop.log.next(/reloaded: 1 rule from .*generation 2/);
  await t.throwsAsync(desktop.call('areHiddenBytes', Buffer.alloc(3)), { message: /2 paths/ });
});

test.serial("the user's settings overrule the system's, and --settings replaces both", async (t) => {
  const desktop = new Desktop(t);
  desktop.write('system/etc/tde-hidden-files/daemon.conf', 'maxBatchPaths=1\ncolour=red\n');
  desktop.write(desktop.settingsFile, 'maxBatchPaths=2\n');
  await desktop.startDaemon();
  t.regex(desktop.log.text, /warn .*etc\/tde-hidden-files\/daemon.conf:2: unknown key "colour"/);
  await t.throwsAsync(desktop.call('areHiddenBytes', Buffer.alloc(9)), { message: /2 paths/ });
  await desktop.daemon.stop();
  await desktop.startDaemon({ args: ['--settings', desktop.write('own.conf', 'maxBatchPaths=3')] });
  t.notRegex(desktop.log.text, /colour/);
  await t.throwsAsync(desktop.call('areHiddenBytes', Buffer.alloc(9)), { message: /3 paths/ });
});

test.serial('names that were asked about are logged at debug level only, and escaped', async (t) => {
  for (const level of ['info', 'debug']) {
    const desktop = await Desktop.start(t, { args: ['--log-level', level] });
    await desktop.call('isHidden', '/secret\n\x1b[2J');
    await desktop.daemon.stop();
    t.regex(desktop.log.all[0], /^\d\d:\d\d:\d\d info {2}ready on the session bus/);
    t.is(desktop.log.text.includes('/secret\\n\\x1b[2J'), level === 'debug');
    t.is(desktop.log.text.includes('secret'), level === 'debug');
  }
});

test.serial('under journald each line has a priority and no time', async (t) => {
  const desktop = new Desktop(t);
  desktop.save(kdeglobals('r\t(\x1b'));
  const asJournal = ['sh', '-c', 'export JOURNAL_STREAM=$(stat -L -c %d:%i /proc/$$/fd/2); exec "$@"', 'sh'];
  await desktop.startDaemon({ prefix: asJournal });
  t.regex(desktop.log.text, /^(<3>.*\n){3,}<6>ready on the session bus/);
  t.false(desktop.log.text.includes('\x1b'));
});

test.serial('a JOURNAL_STREAM that is merely inherited does not count', async (t) => {
  const desktop = new Desktop(t);
  await desktop.startDaemon({ env: { JOURNAL_STREAM: '1:2' } });
  t.regex(desktop.log.text, /^\d\d:/);
});

test.serial('a log that nobody reads any more does not end the daemon', async (t) => {
  const desktop = await Desktop.start(t);
  desktop.daemon.child.stderr.destroy();
  for (const name of ['a', 'b', 'c']) await desktop.call('setMatchSpecString', `w\t${name}`);
  t.true(await desktop.call('isHidden', 'c'));
});

test.serial('SIGTERM ends a daemon whose bus never greets it', async (t) => {
  const desktop = new Desktop(t);
  const server = createServer().listen(desktop.path('mute'));
  desktop.onEnd(() => server.close());
  const callers = Recorder.of(server, 'connection');
  await once(server, 'listening');
  const env = { DBUS_SESSION_BUS_ADDRESS: `unix:path=${desktop.path('mute')}` };
  const daemon = desktop.spawn(process.execPath, [DAEMON], { env });
  const socket = await callers.next();
  t.is(await daemon.stop(), 0);
  socket.destroy();
});

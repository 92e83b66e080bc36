// The module is in every GLib program of a desktop, and must not change how any of them behaves.
import { once } from 'node:events';
import { chmodSync, copyFileSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Connection } from '../../../dist/bus/connection.js';
import { BUS_DRIVER, BUS_NAME } from '../../../dist/bus/interface.js';
import { ERROR, METHOD_RETURN } from '../../../dist/bus/message.js';
import { MODULE_FILE } from '../../../dist/install/desktops/gio.js';
import { startBroker } from '../../support/broker.js';
import { PYTHON } from '../../support/needs.js';
import {
  BY_GIO,
  BY_THE_RULES,
  countCalls,
  gioDesktop,
  gioList,
  startHost,
  withGio,
  WITHOUT_MODULE,
} from './gio.js';

const LIST = "hidden_in('work')";
const OBEYING = ['letter.txt'];
const NOT_OBEYING = ['letter.txt', 'old.bak'];

/** Runs the program to its end, and gives its answer and its system calls of these kinds. */
async function traced(t, desktop, kinds, expression, env) {
  const prefix = ['strace', '-f', '-qq', '-e', `trace=${kinds}`, '-o', desktop.path('trace')];
  const host = startHost(desktop, { prefix, env });
  const answer = await host.ask(expression);
  t.deepEqual(await host.end(), [0, '']);
  return { answer, calls: desktop.read('trace').match(/(?<=^\d+ +)\w+\(.*/gm) ?? [] };
}

withGio('strace')('a program that does not ask opens no connection, and none gets a thread', async (t) => {
  const desktop = await gioDesktop(t);
  const callsOf = async (expression, env) =>
    (await traced(t, desktop, 'socket,clone,clone3,rt_sigaction', expression, env)).calls.map(
      (call) => call.split('(')[0],
    );
  const notAsking = "hidden_in('work', 'standard::name,standard::size,standard::icon,time::*')";
  t.deepEqual(await callsOf(notAsking), await callsOf(notAsking, WITHOUT_MODULE));
  const asking = `[${LIST} for _ in range(5)]`;
  t.deepEqual((await callsOf(asking)).sort(), [...(await callsOf(asking, WITHOUT_MODULE)), 'socket'].sort());
});

withGio()('TDE_HIDDEN_GIO_DISABLE switches it off, and it prints only on request', async (t) => {
  const desktop = await gioDesktop(t);
  for (const [value, expected] of [
    ['1', NOT_OBEYING],
    ['0', OBEYING],
    ['', OBEYING],
  ])
    t.deepEqual(await gioList(desktop, 'work', { TDE_HIDDEN_GIO_DISABLE: value }), expected);
  await desktop.daemon.stop();
  t.deepEqual(await gioList(desktop), NOT_OBEYING);
  const { stdout } = await desktop.run('gio', ['list', desktop.path('work')], {
    env: { G_MESSAGES_DEBUG: 'tde-hidden' },
  });
  t.regex(stdout, /GIO's own answers apply for \d+ s: .*ServiceUnknown/);
});

withGio()("it works from GIO's own folder, and from there and GIO_EXTRA_MODULES at once", async (t) => {
  const desktop = await gioDesktop(t);
  const calls = await countCalls(desktop);
  for (const name of [MODULE_FILE, 'libcopy.so'])
    for (const isCached of [false, true]) {
      const GIO_MODULE_DIR = desktop.folder(`${name} ${isCached}`);
      copyFileSync(join(desktop.env.GIO_EXTRA_MODULES, MODULE_FILE), join(GIO_MODULE_DIR, name));
      if (isCached) {
        await desktop.run('gio-querymodules', [GIO_MODULE_DIR]);
        t.is(desktop.read(join(GIO_MODULE_DIR, 'giomodule.cache')), `${name}: gio-vfs\n`);
      }
      for (const extra of [WITHOUT_MODULE, {}]) {
        t.deepEqual(await gioList(desktop, 'work', { GIO_MODULE_DIR, ...extra }), OBEYING);
        t.is(await calls(), 1);
      }
    }
});

withGio()("with no bus, GIO's own answers apply, and no bus is started", async (t) => {
  const desktop = await gioDesktop(t, { daemon: false });
  chmodSync(desktop.write('bin/dbus-launch', `#!/bin/sh\ntouch ${desktop.path('launched')}\n`), 0o755);
  const env = {
    PATH: `${desktop.path('bin')}:${desktop.env.PATH}`,
    DISPLAY: ':4711',
    XDG_RUNTIME_DIR: desktop.root,
  };
  const gone = `unix:path=${desktop.path('gone')}`;
  for (const address of [
    undefined,
    '',
    'autolaunch:',
    gone,
    `${gone}${'x'.repeat(200)}`,
    'unix:path=%',
    ';',
    'unixexec:path=dbus-launch',
  ])
    t.deepEqual(await gioList(desktop, 'work', { ...env, DBUS_SESSION_BUS_ADDRESS: address }), NOT_OBEYING);
  t.false(existsSync(desktop.path('launched')));
});

withGio('dbus')('it finds the bus wherever GLib does', async (t) => {
  const desktop = await gioDesktop(t, { daemon: false });
  const abstract = `unix:abstract=${desktop.root}`;
  await desktop.startBus({ extra: `<listen>${abstract}</listen>` });
  await desktop.startDaemon();
  const machine = (await desktop.run('dbus-uuidgen', ['--get'])).stdout.trim();
  desktop.write(
    `home/.dbus/session-bus/${machine}-4711`,
    `# A comment\nDBUS_SESSION_BUS_ADDRESS='${abstract}'\nDBUS_SESSION_BUS_PID=1\n`,
  );
  for (const env of [
    { DBUS_SESSION_BUS_ADDRESS: `unix:path=${desktop.path('gone')};${abstract}` },
    { DBUS_SESSION_BUS_ADDRESS: desktop.address.replace(/bus$/, '%62us') },
    { DBUS_SESSION_BUS_ADDRESS: undefined, XDG_RUNTIME_DIR: desktop.root },
    { DBUS_SESSION_BUS_ADDRESS: undefined, DISPLAY: ':4711.0' },
    { DBUS_SESSION_BUS_ADDRESS: 'autolaunch:', DISPLAY: 'localhost:4711' },
  ])
    t.deepEqual(await gioList(desktop, 'work', env), OBEYING, JSON.stringify(env));
});

withGio(
  'dbus-broker',
  'systemd',
  'user namespaces',
)('it works on dbus-broker', async (t) => {
  const desktop = await gioDesktop(t, { daemon: false });
  await startBroker(desktop);
  await desktop.startDaemon();
  t.deepEqual(await gioList(desktop), OBEYING);
});

withGio('dbus', 'root')(
  "it tells nothing to another user who listens where the display's bus was",
  async (t) => {
    const desktop = await gioDesktop(t, { daemon: false });
    const listen = `import os, socket, sys
os.setuid(65534)
server = socket.socket(socket.AF_UNIX)
server.bind('\\0' + sys.argv[1])
server.listen()
print('listening', flush=True)
print(server.accept()[0].recv(100))`;
    const { stdout } = desktop.spawn(PYTHON, ['-c', listen, desktop.root]);
    await stdout.next(/listening/);
    const machine = (await desktop.run('dbus-uuidgen', ['--get'])).stdout.trim();
    desktop.write(
      `home/.dbus/session-bus/${machine}-4711`,
      `#\nDBUS_SESSION_BUS_ADDRESS=unix:abstract=${desktop.root}\n`,
    );
    t.deepEqual(await gioList(desktop, 'work', { DISPLAY: ':4711' }), NOT_OBEYING);
    t.is(await stdout.next(), "b''");
  },
);

for (const part of ['daemon', 'bus'])
  withGio('strace')(`it waits once for a stopped ${part}, for less than 1 s`, async (t) => {
    const desktop = await gioDesktop(t, { flags: [] });
    const stopped = part === 'bus' ? desktop.bus.process : desktop.daemon.child;
    stopped.kill('SIGSTOP');
    desktop.onEnd(() => stopped.kill('SIGCONT'));
    const work = `[${LIST} for _ in range(20)] + [hidden_one_by_one('work')]`;
    const { answer, calls } = await traced(t, desktop, 'connect,poll,ppoll', work);
    t.deepEqual(answer, Array(21).fill(BY_GIO));
    t.is(calls.filter((call) => call.startsWith('connect')).length, 1);
    const timeouts = calls.flatMap((call) => /, (\d+)\) += 0 \(Timeout\)/.exec(call)?.[1] ?? []);
    t.true(timeouts.reduce((sum, ms) => sum + Number(ms), 0) < 1000, String(timeouts));
  });

withGio()(
  'a daemon that was only late is asked again as soon as it has answered, but not twice',
  async (t) => {
    const desktop = await gioDesktop(t, { flags: ['-DTIMEOUT_MS=4000'] });
    desktop.onEnd(() => desktop.daemon.child.kill('SIGCONT'));
    const host = startHost(desktop);
    for (const expected of [BY_THE_RULES, BY_GIO]) {
      desktop.daemon.child.kill('SIGSTOP');
      t.deepEqual(await host.ask(LIST), BY_GIO);
      desktop.daemon.child.kill('SIGCONT');
      await host.ask("__import__('select').select(sockets(), [], [])");
      t.deepEqual(await host.ask(LIST), expected);
    }
  },
);

for (const [title, reply, body] of [
  [
    'of the last release',
    { type: ERROR, errorName: 'org.freedesktop.DBus.Error.UnknownMethod', signature: 's' },
    ['no'],
  ],
  ['that answers with another type', { type: METHOD_RETURN, signature: 's' }, ['yes']],
  ['that answers too much', { type: METHOD_RETURN, signature: 'ayu' }, [Buffer.alloc(9, 5), 1]],
])
  withGio()(`a daemon ${title} counts as none`, async (t) => {
    const desktop = await gioDesktop(t, { daemon: false });
    await desktop.startBus();
    const bus = await Connection.open(desktop.address, 30_000);
    desktop.onEnd(() => bus.close());
    await bus.call({ ...BUS_DRIVER, member: 'RequestName', signature: 'su' }, [BUS_NAME, 0], 30_000);
    let calls = 0;
    bus.on('call', ({ header }) => {
      calls++;
      bus.send({ ...reply, replySerial: header.serial, destination: header.sender }, body);
    });
    t.deepEqual(await gioList(desktop), NOT_OBEYING);
    t.is(calls, 1);
  });

withGio()('its host outlives the bus, and obeys again when a daemon is back', async (t) => {
  const desktop = await gioDesktop(t);
  const host = startHost(desktop);
  t.deepEqual(await host.ask(LIST), BY_THE_RULES);
  // Python ignores SIGPIPE, which most programs do not.
  await host.ask("__import__('signal').signal(13, 0)");
  desktop.bus.process.kill('SIGKILL');
  await Promise.all([once(desktop.bus.process, 'exit'), desktop.daemon.exited]);
  t.deepEqual(await host.ask(LIST), BY_GIO);
  rmSync(desktop.path('bus'));
  await desktop.startBus();
  await desktop.startDaemon();
  t.true(await host.ask(`until(lambda: 'old.bak' in ${LIST})`));
  t.deepEqual(await host.end(), [0, '']);
});

withGio()('it is safe from any thread, and after a fork', async (t) => {
  const desktop = await gioDesktop(t);
  for (const name of ['a.bak', 'b', 'c.bak', 'd']) desktop.write(`other/${name}`);
  const host = startHost(desktop);
  const often = (call) => `lambda: list({str(${call}) for _ in range(100)})`;
  const work = ["['.dotfile', 'old.bak']"];
  const other = ["['a.bak', 'c.bak']"];
  t.deepEqual(await host.ask(`in_threads(12, ${often(LIST)})`), Array(12).fill(work));
  t.true((await host.ask('sockets()')).length <= 4);
  t.deepEqual(await host.ask(`on_both_sides_of_a_fork(${often("hidden_in('other')")}, ${often(LIST)})`), [
    other,
    work,
  ]);
  t.deepEqual(await host.ask(LIST), BY_THE_RULES);
  t.deepEqual(await host.end(), [0, '']);
});

withGio()("it leaves alone a file that has taken its socket's number", async (t) => {
  const desktop = await gioDesktop(t);
  const host = startHost(desktop);
  await host.ask(LIST);
  const [fd] = await host.ask('sockets()');
  await host.ask(`os.dup2(os.open('own', os.O_CREAT | os.O_WRONLY), ${fd})`);
  t.deepEqual(await host.ask(LIST), BY_THE_RULES);
  await host.ask(`os.write(${fd}, b'mine')`);
  t.is(desktop.read('own'), 'mine');
});

const VFS = `[Gio.Vfs.get_default().__gtype__.name, sorted(Gio.Vfs.get_default().get_supported_uri_schemes()),
  Gio.File.new_for_uri('trash:///').__gtype__.name, Gio.File.parse_name('~').get_path(),
  query('work', 'standard::*').get_icon().to_string()]`.replaceAll('\n', '');

withGio()('without gvfs, the default GVfs is still the local one', async (t) => {
  const desktop = await gioDesktop(t);
  const vfs = await startHost(desktop).ask(VFS);
  t.deepEqual(vfs, await startHost(desktop, { env: WITHOUT_MODULE }).ask(VFS));
  t.is(vfs[0], 'GLocalVfs');
});

async function gvfsDesktop(t) {
  const desktop = await gioDesktop(t, { daemon: false });
  const services = desktop.folder('services');
  for (const name of ['org.gtk.vfs.Daemon.service', 'org.gtk.vfs.Metadata.service'])
    copyFileSync(`/usr/share/dbus-1/services/${name}`, join(services, name));
  delete desktop.env.GIO_MODULE_DIR;
  Object.assign(desktop.env, {
    XDG_RUNTIME_DIR: desktop.folder('run'),
    GVFS_DISABLE_FUSE: '1',
    GVFS_REMOTE_VOLUME_MONITOR_IGNORE: '1',
  });
  await desktop.startBus({ extra: `<servicedir>${services}</servicedir>` });
  desktop.onEnd(() => process.kill(-desktop.bus.process.pid, 'SIGKILL'));
  await desktop.startDaemon();
  return desktop;
}

withGio('gvfs')('with gvfs, the trash, metadata and icons work as before', async (t) => {
  const desktop = await gvfsDesktop(t);
  const host = startHost(desktop);
  const vfs = await host.ask(VFS);
  t.deepEqual(vfs, await startHost(desktop, { env: WITHOUT_MODULE }).ask(VFS));
  t.is(vfs[0], 'GDaemonVfs');

  t.is((await desktop.run('gio', ['trash', desktop.write('home/thrown.txt')])).status, 0);
  t.regex((await desktop.run('gio', ['list', 'trash:///'])).stdout, /^thrown\.txt$/m);

  const note = async (name) => {
    const words = ['set', desktop.path('work', name), 'metadata::note', `on ${name}`];
    t.is((await desktop.run('gio', words)).status, 0);
  };
  await note('old.bak');
  await desktop.run('gio', ['move', desktop.path('work/old.bak'), desktop.path('work/moved.bak')]);
  // A move does not wait for gvfs's metadata service, but a later note does.
  await note('letter.txt');
  const notes =
    "{name_of(i): [is_hidden(i), i.get_attribute_string('metadata::note')] for i in entries('work', '*')}";
  t.deepEqual(await host.ask(notes), {
    '.dotfile': [true, null],
    'letter.txt': [false, 'on letter.txt'],
    'moved.bak': [true, 'on old.bak'],
  });
});

withGio('gvfs')("gvfs's mounts stay in the side bar", async (t) => {
  const desktop = await gvfsDesktop(t);
  // A backend that mounts a local folder, and needs no network.
  t.like(await desktop.run('gio', ['mount', 'localtest:///']), { status: 0 });
  t.regex((await desktop.run('gio', ['mount', '--list'])).stdout, /localtest/);
});

withGio('gvfs')('GIO_USE_VFS is respected', async (t) => {
  const desktop = await gvfsDesktop(t);
  for (const [GIO_USE_VFS, type] of [
    ['local', 'GLocalVfs'],
    ['gvfs', 'GDaemonVfs'],
  ]) {
    const host = startHost(desktop, { env: { GIO_USE_VFS } });
    t.is((await host.ask(VFS))[0], type);
    t.deepEqual(await host.ask(LIST), BY_GIO);
    t.deepEqual(await host.end(), [0, '']);
  }
});

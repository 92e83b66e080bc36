// Finding the session's bus, and a daemon that the bus cannot start.
import { chownSync, readdirSync, rmSync } from 'node:fs';
import test from 'ava';
import { defaultAddress } from '../../dist/bus/address.js';
import { Connection } from '../../dist/bus/connection.js';
import { BUS_DRIVER, BUS_NAME, OBJECT_PATH } from '../../dist/bus/interface.js';
import { machineId } from '../../dist/bus/machine-id.js';
import { SIGNAL } from '../../dist/bus/message.js';
import { DAEMON, Desktop, kdeglobals } from '../support/desktop.js';
import { needs } from '../support/needs.js';

const daemonLine = async (desktop, env) =>
  /^Daemon: +(.*)/.exec((await desktop.cli(['status'], { env })).stdout)[1];

needs(
  'xvfb',
  'dbus-x11',
  'libglib2.0-bin',
)("an X session's autolaunched bus is found, and launched only on request", async (t) => {
  const desktop = new Desktop(t);
  const x = desktop.spawn('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp']);
  desktop.onEnd(() => x.stop());
  const display = await x.stdout.next();
  Object.assign(desktop.env, {
    DISPLAY: `:${display}`,
    XDG_DATA_HOME: desktop.folder('data'),
    XDG_DATA_DIRS: desktop.folder('data'),
  });
  t.is(await daemonLine(desktop), 'not running (no session bus)');
  t.deepEqual(readdirSync(desktop.home), []);

  const launching = { DBUS_SESSION_BUS_ADDRESS: 'autolaunch:' };
  t.is(await daemonLine(desktop, launching), 'not running');
  // That bus has left our process group.
  const [record] = readdirSync(desktop.path('home/.dbus/session-bus'));
  const [, pid] = /^DBUS_SESSION_BUS_PID=(\d+)/m.exec(desktop.read(`home/.dbus/session-bus/${record}`));
  desktop.onEnd(() => process.kill(Number(pid)));
  await desktop.spawn(process.execPath, [DAEMON]).stderr.next(/ready on the session bus/);
  const call = ['call', '--session', '-d', BUS_NAME, '-o', OBJECT_PATH, '-m', `${BUS_NAME}.isHidden`, '.a'];
  t.is((await desktop.run('gdbus', call)).stdout, '(true,)\n');
  for (const env of [{}, launching, { DISPLAY: `:${display}.0` }, { XDG_RUNTIME_DIR: desktop.folder('run') }])
    t.regex(await daemonLine(desktop, env), /^running/);

  rmSync(desktop.path('home/.dbus'), { recursive: true });
  t.regex(await daemonLine(desktop, launching), /^running/);
  const { stderr } = await desktop.run(process.execPath, [DAEMON], {
    env: { ...launching, DISPLAY: undefined },
  });
  t.regex(stderr, /needs an X display/);
});

needs('dbus-x11')(
  "the record of a display's bus counts only while the socket is there, and ours",
  async (t) => {
    const desktop = new Desktop(t);
    await desktop.startBus();
    const addressFor = (DISPLAY, more) => defaultAddress('session', { HOME: desktop.home, DISPLAY, ...more });
    const record = (name, value) =>
      desktop.write(
        `home/.dbus/session-bus/${machineId()}-${name}`,
        `# comment\nDBUS_SESSION_BUS_ADDRESS=${value}\n`,
      );
    record('0', `'${desktop.address},guid=0'`);
    record('far.example_10', `${desktop.address},guid=10`);
    record('2', `unix:path=${desktop.path('gone')}`);
    for (const display of [':0', ':0.1', 'localhost:0.0'])
      t.is(addressFor(display), `${desktop.address},guid=0`);
    t.is(addressFor('far.example:10.0'), `${desktop.address},guid=10`);
    t.is(addressFor(':0', { XDG_RUNTIME_DIR: desktop.root }), desktop.address);
    for (const display of [':1', ':2', undefined]) t.throws(() => addressFor(display), { code: 'NoBus' });
    if (process.getuid() !== 0) return;
    chownSync(desktop.path('bus'), 1, 1);
    t.throws(() => addressFor(':0'), { code: 'NoBus' });
  },
);

async function activatable(t, lines) {
  const desktop = new Desktop(t);
  desktop.save(kdeglobals('w\ta'));
  desktop.write(`services/${BUS_NAME}.service`, `[D-BUS Service]\nName=${BUS_NAME}\n${lines}\n`);
  await desktop.startBus({ extra: `<servicedir>${desktop.path('services')}</servicedir>` });
  return desktop;
}

async function meansNoDaemon(t, desktop, reason) {
  await t.throwsAsync(desktop.connect(), { code: 'NoDaemon', message: reason });
  t.like(await desktop.cli(['check', 'a']), { status: 0, stderr: '' });
  t.regex(await daemonLine(desktop), /^not running \(the bus cannot start it: /);
  t.regex(JSON.parse((await desktop.cli(['status', '--json'])).stdout).daemon.reason, reason);
}

for (const [fault, command, reason] of [
  ['is missing', '/nonexistent', /No such file/],
  ['fails', '/bin/false', /exited with status 1/],
]) {
  test.serial(`a daemon that ${fault} is no daemon, and status says why`, async (t) => {
    await meansNoDaemon(t, await activatable(t, `Exec=${command}`), reason);
  });
}

test.serial('so is one that systemd will not start, whatever it calls the error', async (t) => {
  const desktop = await activatable(t, 'Exec=/bin/false\nSystemdService=tde-hiddend.service');
  const address = `unix:path=${desktop.path('systemd-bus')}`;
  const flags = ['--nofork', '--nosyslog', '--print-address', '--systemd-activation', `--address=${address}`];
  await desktop.spawn('dbus-daemon', [`--config-file=${desktop.path('bus.conf')}`, ...flags]).stdout.next();
  desktop.address = desktop.env.DBUS_SESSION_BUS_ADDRESS = address;

  const systemd = await Connection.open(address, 30_000);
  desktop.onEnd(() => systemd.close());
  await systemd.callBus('RequestName', 'su', 'org.freedesktop.systemd1', 0);
  let errorName;
  systemd.on('signal', ({ header }) => {
    if (header.member !== 'ActivationRequest') return;
    const failure = {
      ...BUS_DRIVER,
      type: SIGNAL,
      interface: header.interface,
      member: 'ActivationFailure',
      signature: 'sss',
    };
    systemd.send(failure, ['tde-hiddend.service', errorName, 'Unit tde-hiddend.service is masked.']);
  });
  for (errorName of [
    'org.freedesktop.systemd1.UnitMasked',
    'org.freedesktop.DBus.Error.AccessDenied',
    'org.freedesktop.DBus.Error.InvalidArgs',
  ])
    await meansNoDaemon(t, desktop, /is masked/);
});

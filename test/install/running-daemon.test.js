// What install and uninstall do to what is running. A script stands in for systemctl.
import { chmodSync, existsSync } from 'node:fs';
import test from 'ava';
import { Connection } from '../../dist/bus/connection.js';
import { BUS_DRIVER, BUS_NAME } from '../../dist/bus/interface.js';
import { Desktop } from '../support/desktop.js';

async function desktopWithBus(t, services = 'home/.local/share/dbus-1/services') {
  const desktop = new Desktop(t);
  await desktop.startBus({ extra: `<servicedir>${desktop.path(services)}</servicedir>` });
  desktop.onEnd(() => process.kill(-desktop.bus.process.pid, 'SIGKILL'));
  const bus = await Connection.open(desktop.address, 30_000);
  desktop.onEnd(() => bus.close());
  const owner = () =>
    bus.call({ ...BUS_DRIVER, member: 'GetNameOwner', signature: 's' }, [BUS_NAME], 30_000).then(
      (reply) => reply.body()[0],
      () => undefined,
    );
  return { desktop, bus, owner };
}

/** Returns a function that runs the command, and gives its output and what it asked of systemd. */
function withSystemd(desktop, then = '') {
  for (const name of ['systemctl', 'systemd-sysusers'])
    chmodSync(desktop.write(`bin/${name}`, `#!/bin/sh\necho ${name} "$@" >>"$LOG"\n${then}\n`), 0o755);
  const env = { PATH: desktop.path('bin'), LOG: desktop.path('log'), XDG_RUNTIME_DIR: desktop.folder('run') };
  return async (...args) => {
    desktop.write('log');
    const { status, stdout } = await desktop.cli(args, { env });
    return { status, stdout, asked: desktop.read('log').split('\n').slice(0, -1) };
  };
}

test.serial('install restarts a daemon that runs and starts none, and uninstall stops it', async (t) => {
  const { desktop, owner } = await desktopWithBus(t);
  t.notRegex((await desktop.cli(['install'])).stdout, /Restarted|Warning/);
  t.is(await owner(), undefined);

  const { exited } = await desktop.startDaemon();
  const first = await owner();
  t.regex((await desktop.cli(['install'])).stdout, /^Restarted the daemon\.$/m);
  t.is(await exited, 0);
  t.false([undefined, first].includes(await owner()));

  t.regex((await desktop.cli(['uninstall'])).stdout, /^Stopped the daemon\.$/m);
  t.regex((await desktop.cli(['status'])).stdout, /not running/);
  t.is(await owner(), undefined);
});

test.serial('a daemon stays if the bus could not start it again, or if nothing was installed', async (t) => {
  const { desktop, owner } = await desktopWithBus(t, 'other-services');
  await desktop.startDaemon();
  const first = await owner();
  t.is((await desktop.cli(['uninstall'])).stdout, 'Nothing was installed.\n');
  for (const verb of ['install', 'uninstall']) await desktop.cli([verb, '--root', desktop.path('stage')]);
  t.regex(
    (await desktop.cli(['install'])).stdout,
    /Warning: cannot restart the daemon: this bus does not read/,
  );
  t.is(await owner(), first);
});

test.serial('another program that holds the name gets no signal', async (t) => {
  const { desktop, bus } = await desktopWithBus(t);
  await bus.call({ ...BUS_DRIVER, member: 'RequestName', signature: 'su' }, [BUS_NAME, 0], 30_000);
  for (const verb of ['install', 'uninstall'])
    t.true(
      (await desktop.cli([verb])).stdout.includes(`process ${process.pid} has it, and is not our daemon`),
    );
});

test.serial('systemd is reloaded where it runs, and restarts or stops its unit', async (t) => {
  const desktop = new Desktop(t);
  const run = withSystemd(desktop);
  t.deepEqual((await run('install')).asked, []);
  t.regex((await run('install', '--system')).stdout, /No systemd runs, so make the system user/);
  t.deepEqual((await run('uninstall', '--system')).asked, []);

  for (const folder of ['run/systemd', 'system/run/systemd/system']) desktop.folder(folder);
  for (const [args, ...asked] of [
    [['install'], 'systemctl --user daemon-reload', 'systemctl --user try-restart tde-hiddend.service'],
    [['uninstall'], 'systemctl --user daemon-reload', 'systemctl --user stop tde-hiddend.service'],
    [['uninstall']],
    [
      ['install', '--system'],
      'systemd-sysusers tde-hidden-files.conf',
      'systemctl daemon-reload',
      'systemctl try-restart tde-hiddend.service',
    ],
    [['uninstall', '--system'], 'systemctl daemon-reload', 'systemctl stop tde-hiddend.service'],
    [['install', '--root', desktop.path('stage')]],
    [['uninstall', '--root', desktop.path('stage')]],
  ])
    t.deepEqual((await run(...args)).asked, asked, args.join(' '));
});

test.serial('a systemd that refuses is a warning, and the files stay', async (t) => {
  const desktop = new Desktop(t);
  desktop.folder('run/systemd');
  const { status, stdout } = await withSystemd(desktop, 'echo Access denied >&2; exit 1')('install');
  t.is(status, 0);
  t.regex(stdout, /^Warning: "systemctl --user daemon-reload" failed: Access denied$/m);
  t.true(existsSync(desktop.path('home/.local/share/systemd/user/tde-hiddend.service')));
});

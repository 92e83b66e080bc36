// tde-hiddend --system, on a private bus that denies what a system bus denies, with the shipped policy.
import { chmodSync, copyFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { BUS_NAME, METHODS, OBJECT_PATH, signatureOf } from '../../dist/bus/interface.js';
import { CLI, Desktop, kdeglobals, ROOT } from '../support/desktop.js';
import { copyInstallation } from '../support/installation.js';
import { makeRepository } from '../support/folders.js';
import { needs } from '../support/needs.js';

const SYSTEM_POLICY = `<type>system</type>
  <policy context="default">
    <allow user="*"/> <deny own="*"/> <deny send_type="method_call"/>
    <allow send_type="signal"/> <allow send_requested_reply="true" send_type="method_return"/>
    <allow send_requested_reply="true" send_type="error"/> <allow receive_type="method_call"/>
    <allow receive_type="method_return"/> <allow receive_type="error"/> <allow receive_type="signal"/>
    <allow send_destination="org.freedesktop.DBus" send_interface="org.freedesktop.DBus"/>
  </policy>`;

/** The daemon's user does not exist where tests run, so `owner` takes its place in the policy. */
async function systemBus(t, owner) {
  const desktop = new Desktop(t);
  chmodSync(desktop.root, 0o755);
  const shipped = desktop.read(join(ROOT, `systemd/system/${BUS_NAME}.conf`));
  const policy = desktop.write('policy.conf', shipped.replace('user="tde-hidden"', `user="${owner}"`));
  await desktop.startBus({ policy: SYSTEM_POLICY, extra: `<include>${policy}</include>` });
  Object.assign(desktop.env, {
    DBUS_SYSTEM_BUS_ADDRESS: desktop.address,
    DBUS_SESSION_BUS_ADDRESS: undefined,
  });
  desktop.write(desktop.systemFile, kdeglobals('w\tsystem', { readDotHidden: true, readGitIgnore: true }));
  return desktop;
}

test.serial('it answers from the system layers alone, and refuses every change', async (t) => {
  const desktop = await systemBus(t, userInfo().username);
  desktop.save(kdeglobals('w\tuser'));
  desktop.write(desktop.settingsFile, 'maxBatchPaths=1\n');
  for (const list of ['.hidden', '.gitignore'])
    desktop.write(`${makeRepository(desktop, 'home')}/${list}`, 'listed\n');
  await desktop.startDaemon({ args: ['--system'] });
  const source = `import { connect } from 'tde-hidden-files';
    const client = await connect({ bus: 'system' });
    console.log(await client.areHidden(['system', 'user', ${JSON.stringify(desktop.path('home/listed'))}]));
    await client.close();`;
  t.is((await desktop.script(source)).stdout, '[ true, false, false ]\n');
  t.is((await desktop.call('areHiddenBytes', Buffer.alloc(2))).length, 2);
  t.false((await desktop.properties()).Files.some((file) => file.startsWith(desktop.home)));

  const ARGUMENTS = {
    '': [],
    s: ['shownFileSpec'],
    ss: ['shownFileSpec', ''],
    sss: ['shownFileSpec', 'w', 'a'],
    su: ['shownFileSpec', 0],
    'a(ss)': [[]],
    'sa(ss)a(ss)': ['shownFileSpec', [], []],
  };
  for (const member of Object.keys(METHODS).filter((name) =>
    /^(set|reset|add|remove|change|reload)/.test(name),
  )) {
    await t.throwsAsync(desktop.call(member, ...ARGUMENTS[signatureOf(METHODS[member].in)]), {
      code: 'AccessDenied',
    });
  }
  desktop.save(kdeglobals('w\tlater'), desktop.systemFile);
  t.deepEqual(await desktop.signals.next(), ['w\tlater', 2]);
});

test.serial('--system asks that daemon or, without it, reads the same files', async (t) => {
  const desktop = await systemBus(t, userInfo().username);
  desktop.save(kdeglobals('w\tuser'));
  for (const name of ['system', 'user']) desktop.write(`home/d/${name}`);
  for (const daemon of ['not running', 'running']) {
    if (daemon === 'running') await desktop.startDaemon({ args: ['--system'] });
    const cli = (...args) => desktop.cli([...args, '--system'], { input: 'system\nuser\n' });
    t.is(JSON.parse((await cli('status', '--json')).stdout).daemon.running, daemon === 'running');
    t.deepEqual([(await cli('check', 'system')).status, (await cli('check', 'user')).status], [0, 1]);
    t.is((await cli('filter')).stdout, 'user\n');
    t.is((await cli('ls', 'd')).stdout, 'user\n');
    t.true((await cli('explain', 'system')).stdout.includes(desktop.systemFile));
    t.true((await cli('rules')).stdout.includes(desktop.systemFile));
    const refusal = await cli('rules', 'add', 'x');
    t.is(refusal.status, 2);
    t.regex(refusal.stderr, /edit the system's kdeglobals/);
  }
  const watch = desktop.spawn(process.execPath, [CLI, 'watch', '--system']);
  await watch.stderr.next(/watching/);
  desktop.save(kdeglobals('w\tlater'), desktop.systemFile);
  await watch.stdout.next(/later/);
});

needs('root', 'libglib2.0-bin')(
  'it runs unprivileged; a second user can ask, but not own the name or change anything',
  async (t) => {
    const desktop = await systemBus(t, 'daemon');
    const { daemon } = copyInstallation(desktop.path('app'));
    const node = desktop.path('node');
    copyFileSync(process.execPath, node);
    const as = (user, ...command) => [
      'setpriv',
      [`--reuid=${user}`, '--regid=65534', '--clear-groups', ...command],
    ];

    const intruder = await desktop.run(...as('nobody', node, daemon, '--system'));
    t.is(intruder.status, 1);
    t.regex(intruder.stderr, /not allowed to own/);

    await desktop.spawn(...as('daemon', node, daemon, '--system')).stderr.next(/ready on the system bus/);
    const call = (member, ...args) =>
      desktop.run(
        ...as(
          'nobody',
          'gdbus',
          'call',
          '--system',
          '-d',
          BUS_NAME,
          '-o',
          OBJECT_PATH,
          '-m',
          `${BUS_NAME}.${member}`,
          ...args,
        ),
      );
    t.is((await call('isHidden', 'system')).stdout, '(true,)\n');
    t.regex((await call('setMatchSpecString', "''")).stderr, /AccessDenied/);
    t.regex((await call('reload')).stderr, /AccessDenied/);
  },
);

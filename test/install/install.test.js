import { once } from 'node:events';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import test from 'ava';
import { Connection } from '../../dist/bus/connection.js';
import { BUS_DRIVER, BUS_NAME } from '../../dist/bus/interface.js';
import { startBroker, withBroker } from '../support/broker.js';
import { DAEMON, Desktop, kdeglobals } from '../support/desktop.js';
import { copyInstallation } from '../support/installation.js';
import { needs } from '../support/needs.js';
import { Recorder } from '../support/recorder.js';

const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath ?? entry.path, entry.name)))
    .sort();

const USER_FILES = [
  `.local/share/dbus-1/interfaces/${BUS_NAME}.xml`,
  `.local/share/dbus-1/services/${BUS_NAME}.service`,
  '.local/share/systemd/user/tde-hiddend.service',
  '.trinity/env/tde-hidden-files.sh',
];
const AWKWARD_FOLDER = `my "odd" $HOME's 100% \`x\``;

test.serial(
  'install says what it wrote, is safe to repeat, and uninstall removes exactly that',
  async (t) => {
    const desktop = new Desktop(t);
    desktop.write('home/.trinity/env/other.sh');
    for (let round = 0; round < 2; round++) {
      const { status, stdout } = await desktop.cli(['install']);
      t.is(status, 0);
      for (const file of USER_FILES) t.true(stdout.includes(`wrote ${desktop.home}/${file}\n`));
      t.regex(stdout, /first query starts the daemon/);
      t.deepEqual(filesUnder(desktop.home), [...USER_FILES, '.trinity/env/other.sh'].sort());
    }
    const unit = desktop.read(`home/${USER_FILES[2]}`);
    for (const line of [
      'Type=dbus',
      `BusName=${BUS_NAME}`,
      `ExecStart="${process.execPath}" "${DAEMON}"`,
      'Restart=on-failure',
      "ExecReload=/bin/sh -c 'kill -HUP $$MAINPID'",
    ]) {
      t.true(unit.includes(`\n${line}\n`), line);
    }
    t.is(JSON.parse((await desktop.cli(['uninstall', '--json'])).stdout).files.length, 4);
    t.deepEqual(filesUnder(desktop.home), ['.trinity/env/other.sh']);
    t.like(await desktop.cli(['uninstall']), { status: 0, stdout: 'Nothing was installed.\n' });
  },
);

test.serial('it follows XDG_DATA_HOME and TDEHOME', async (t) => {
  const desktop = new Desktop(t);
  await desktop.cli(['install'], {
    env: { XDG_DATA_HOME: desktop.path('data'), TDEHOME: desktop.path('tde') },
  });
  t.deepEqual(
    ['home', 'data', 'tde'].map((folder) => filesUnder(desktop.path(folder)).length),
    [0, 3, 1],
  );
});

test.serial("somebody else's file is neither overwritten nor removed", async (t) => {
  const desktop = new Desktop(t);
  desktop.write(`home/${USER_FILES[2]}`, 'my own unit');
  const { status, stderr } = await desktop.cli(['install']);
  t.is(status, 2);
  t.regex(stderr, /is in the way, and is not ours/);
  t.regex((await desktop.cli(['uninstall'])).stdout, /Left .*, which is not ours/);
  t.deepEqual(
    [filesUnder(desktop.home), desktop.read(`home/${USER_FILES[2]}`)],
    [[USER_FILES[2]], 'my own unit'],
  );
});

test.serial('--root stages both kinds for a package, and names no staging path', async (t) => {
  const desktop = new Desktop(t);
  const stage = desktop.path('stage');
  const { cli } = copyInstallation(join(stage, 'opt/app'));
  for (const kind of [[], ['--system']])
    await desktop.run('sh', ['-c', 'umask 077; exec "$@"', 'sh', cli, 'install', ...kind, '--root', stage]);
  t.deepEqual(filesUnder(join(stage, 'usr')), [
    'lib/systemd/system/tde-hiddend.service',
    'lib/systemd/user/tde-hiddend.service',
    'lib/sysusers.d/tde-hidden-files.conf',
    `share/dbus-1/interfaces/${BUS_NAME}.xml`,
    `share/dbus-1/services/${BUS_NAME}.service`,
    `share/dbus-1/system-services/${BUS_NAME}.service`,
    `share/dbus-1/system.d/${BUS_NAME}.conf`,
  ]);
  t.true(existsSync(join(stage, 'opt/trinity/env/tde-hidden-files.sh')));
  t.regex(
    desktop.read('stage/usr/lib/systemd/system/tde-hiddend.service'),
    / "\/opt\/app\/dist\/daemon\/bin.cjs" --system\n/,
  );
  t.is(statSync(join(stage, 'usr/share/dbus-1')).mode & 0o777, 0o755);
  t.deepEqual(filesUnder(desktop.home), []);
  await desktop.cli(['uninstall', '--root', stage]);
  t.is(filesUnder(join(stage, 'usr')).length, 5);
  await desktop.cli(['uninstall', '--system', '--root', stage]);
  t.deepEqual(filesUnder(join(stage, 'usr')), []);
});

async function activatingBus(desktop) {
  await desktop.startBus({ extra: `<servicedir>${desktop.home}/.local/share/dbus-1/services</servicedir>` });
  desktop.onEnd(() => process.kill(-desktop.bus.process.pid, 'SIGKILL'));
}

needs('libglib2.0-bin')(
  "the very first call starts the daemon, and gets the configured rules' answer",
  async (t) => {
    const desktop = new Desktop(t);
    desktop.save(kdeglobals('w\t*.mine'));
    await activatingBus(desktop);
    const { cli } = copyInstallation(desktop.path(AWKWARD_FOLDER));
    t.is((await desktop.run(cli, ['install'])).status, 0);
    t.is((await desktop.gdbus('areHidden', "['a.mine', '.a']")).stdout, '([true, false], uint32 1)\n');
  },
);

test.serial(
  'the session hook hands TDEHOME to a daemon that the bus starts, and a client restarts it',
  async (t) => {
    const desktop = new Desktop(t);
    await activatingBus(desktop);
    const env = { TDEHOME: desktop.path('other home') };
    desktop.write('other home/share/config/kdeglobals', kdeglobals('w\tother'));
    await desktop.cli(['install'], { env });
    t.like(await desktop.run('sh', ['-ec', '. "$TDEHOME/env/tde-hidden-files.sh"'], { env }), {
      status: 0,
      stderr: '',
    });
    const client = await desktop.connect();
    t.true(await client.isHidden('other'));

    const back = once(client, 'reconnected');
    const bus = await Connection.open(desktop.address, 30_000);
    const reply = await bus.call(
      { ...BUS_DRIVER, member: 'GetConnectionUnixProcessID', signature: 's' },
      [BUS_NAME],
      30_000,
    );
    bus.close();
    process.kill(reply.body()[0]);
    await back;
    t.true(await client.isHidden('other'));
  },
);

needs('systemd')('the units pass systemd-analyze, and the system unit scores 2.0 or better', async (t) => {
  const desktop = new Desktop(t);
  const { cli } = copyInstallation(desktop.path(AWKWARD_FOLDER));
  const env = { XDG_RUNTIME_DIR: desktop.folder('run') };
  const unit = (kind) => desktop.path(`stage/usr/lib/systemd/${kind}/tde-hiddend.service`);
  for (const kind of ['user', 'system']) {
    await desktop.run(cli, [
      'install',
      '--root',
      desktop.path('stage'),
      ...(kind === 'system' ? ['--system'] : []),
    ]);
    const { status, stderr } = await desktop.run(
      'systemd-analyze',
      [`--${kind}`, 'verify', '--man=no', unit(kind)],
      { env },
    );
    t.is(status, 0, stderr);
    t.notRegex(stderr, /tde-hiddend/);
  }
  const { stdout } = await desktop.run('systemd-analyze', ['security', '--offline=true', unit('system')]);
  const score = Number(/Overall exposure level.*: ([\d.]+)/.exec(stdout)[1]);
  t.true(score <= 2, `the score is ${score}`);
});

needs('systemd', 'strace')(
  "the system daemon makes no system call that its unit's filter forbids",
  async (t) => {
    const desktop = new Desktop(t);
    await desktop.cli(['install', '--system', '--root', desktop.path('stage')]);
    const expand = async (names) => {
      const groups = names.filter((name) => name[0] === '@');
      if (groups.length === 0) return names;
      const { stdout } = await desktop.run('systemd-analyze', ['syscall-filter', ...groups]);
      return [...names, ...(await expand(stdout.match(/(?<=^ +)@?[\w-]+$/gm)))];
    };
    const [allowed, denied] = await Promise.all(
      desktop
        .read('stage/usr/lib/systemd/system/tde-hiddend.service')
        .match(/(?<=^SystemCallFilter=~?)[^~\n]+/gm)
        .map((line) => expand(line.split(' '))),
    );
    await desktop.startBus();
    const env = { DBUS_SYSTEM_BUS_ADDRESS: desktop.address };
    await desktop.startDaemon({
      args: ['--system'],
      env,
      prefix: ['strace', '-f', '-qq', '-o', desktop.write('unwatched/trace')],
    });
    desktop.write(desktop.systemFile, kdeglobals('we\té'));
    await desktop.signals.next();
    t.true(await desktop.call('isHidden', 'E'));
    desktop.bus.process.kill();
    await desktop.daemon.exited;
    const used = new Set(desktop.read('unwatched/trace').match(/(?<=^\d+ +)\w+(?=\()/gm));
    t.true(used.has('inotify_add_watch'));
    t.deepEqual(
      [...used].filter((call) => !allowed.includes(call) || denied.includes(call)),
      [],
    );
  },
);

withBroker()('the main job works on dbus-broker', async (t) => {
  const desktop = new Desktop(t);
  await startBroker(desktop);
  await desktop.startDaemon();
  const client = await desktop.connect();
  const changes = Recorder.of(client, 'patternsChanged');
  const item = await client.item('a.o');
  desktop.save(kdeglobals('w\t*.o'));
  t.is((await changes.next()).changed[0], item);
  t.is((await desktop.busctl('call', 'isHidden', 's', 'a.o')).stdout, 'b true\n');
});

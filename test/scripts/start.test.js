// `npm start`, past its build.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { Desktop, ROOT } from '../support/desktop.js';
import { needs } from '../support/needs.js';

const START = join(ROOT, 'dist/scripts/start.cjs');

needs('libglib2.0-bin')(
  'with no session bus it starts one, prints a query that works, and takes it down',
  async (t) => {
    const desktop = new Desktop(t);
    const start = desktop.spawn(process.execPath, [START]);
    const query = await start.stdout.next(/gdbus call/);
    t.is((await desktop.run('sh', ['-c', query])).stdout, '(true,)\n');
    const socket = /unix:path=(\S+)/.exec(query)[1];
    const monitor = desktop.spawn('dbus-monitor', ['--address', `unix:path=${socket}`]);
    await monitor.stdout.next(/NameLost/);
    t.is(await start.stop('SIGINT'), 0);
    await monitor.exited;
    t.false(existsSync(dirname(socket)));
  },
);

test.serial('with a session bus it uses that', async (t) => {
  const desktop = new Desktop(t);
  const daemon = await desktop.startDaemon({ program: START });
  t.true(await desktop.call('isHidden', '.a'));
  t.is(await daemon.stop(), 0);
  t.deepEqual(daemon.stdout.all, []);
});

test.serial('with no dbus-daemon it names the package', async (t) => {
  const desktop = new Desktop(t);
  const { status, stderr } = await desktop.run(process.execPath, [START], { env: { PATH: desktop.home } });
  t.is(status, 1);
  t.regex(stderr, /Install the package "dbus-daemon"/);
});

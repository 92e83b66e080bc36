// One daemon in the place of another: --replace, restarts, and one from before an upgrade.
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { Connection } from '../../dist/bus/connection.js';
import { BUS_NAME } from '../../dist/bus/interface.js';
import { onBothBuses } from '../support/broker.js';
import { CLI, DAEMON, Desktop, kdeglobals } from '../support/desktop.js';
import { heldSave } from '../support/held-save.js';
import { Recorder } from '../support/recorder.js';

const OLDER = { program: fileURLToPath(new URL('older-daemon.js', import.meta.url)), args: ['tde-hiddend'] };
const REPLACE = { args: ['--replace'] };

for (const [which, options] of Object.entries({ 'a daemon': {}, 'an older daemon': OLDER })) {
  onBothBuses(
    `--replace takes over from ${which}, which exits 0, and clients follow`,
    async (t, startBus) => {
      const desktop = new Desktop(t);
      await startBus(desktop);
      const first = await desktop.startDaemon(options);
      const client = await desktop.connect();
      const returns = Recorder.of(client, 'reconnected');
      const changes = Recorder.of(client, 'patternsChanged');
      const item = await client.item('a');
      const observer = await Connection.open(desktop.address, 30_000);
      desktop.onEnd(() => observer.close());
      await observer.callBus('AddMatch', 's', `member='NameOwnerChanged',arg0='${BUS_NAME}'`);
      const owners = Recorder.of(observer, 'signal');

      const second = await desktop.startDaemon(REPLACE);
      t.is(await first.exited, 0);
      t.not((await owners.next()).body()[2], '', 'the name is never free');
      await returns.next();
      desktop.save(kdeglobals('w\ta'));
      t.like(await changes.next(), { changed: [item] });
      await desktop.startDaemon(REPLACE);
      t.is(await second.exited, 0);
    },
  );
}

test.serial(
  '--replace with no daemon just starts, and leaves alone a program that is not ours',
  async (t) => {
    const desktop = await Desktop.start(t, REPLACE);
    await desktop.daemon.stop();
    const holder = await desktop.startDaemon({ ...OLDER, args: [] });
    const { status, stderr } = await desktop.run(process.execPath, [DAEMON, '--replace']);
    t.is(status, 1);
    t.regex(stderr, /is taken: process \d+ has it, and is not our daemon/);
    t.is(holder.child.exitCode, null);
  },
);

test.serial('a daemon that is replaced first answers the calls that it has', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('w\told') });
  const first = desktop.daemon;
  const { lock, saving } = await heldSave(desktop, 'w\tnew');
  desktop.spawn(process.execPath, [DAEMON, '--replace']);
  await first.stderr.next(/taken over/);
  rmSync(lock);
  await saving;
  t.deepEqual([await first.exited, desktop.read()], [0, kdeglobals('w\tnew')]);
});

test.serial('after a restart, watch tells what has changed and nothing else', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('w\ta', { readDotHidden: true }) });
  for (const name of ['a', 'b']) desktop.write(`home/d/${name}`);
  const watching = desktop.spawn(process.execPath, [CLI, 'watch', '--json', 'd']);
  await watching.stderr.next(/watching/);
  const restart = async (meanwhile) => {
    await desktop.daemon.stop();
    meanwhile();
    await desktop.startDaemon();
    await watching.stderr.next(/is back/);
  };
  await restart(() => {});
  await restart(() => desktop.write('home/d/.hidden', 'b\n.hidden\n'));
  t.like(JSON.parse(await watching.stdout.next()), { event: 'directoryChanged', vanished: ['b'] });
  await restart(() => desktop.save(kdeglobals('w\ta', { readDotHidden: true, shownFileSpec: 'w\ta' })));
  t.like(JSON.parse(await watching.stdout.next()), { event: 'patternsChanged', appeared: ['a'] });
});

test.serial('the command works with an older daemon, and it and the library say what to do', async (t) => {
  const desktop = new Desktop(t);
  await desktop.startDaemon(OLDER);
  desktop.write('home/d/.a');
  const advice = /older version.*tde-hiddend --replace/s;
  t.regex(
    (await desktop.cli(['status'])).stdout,
    /^Daemon: +running.*Warning: .*older version.*ignores.*shownPathSpec/s,
  );
  for (const [args, expected] of [
    [['ls', '-a', 'd'], /\.a/],
    [['explain', '.a'], /hidden/],
    [['rules', 'add', '--path', '/x'], /\/x/],
  ]) {
    const { status, stdout, stderr } = await desktop.cli(args);
    t.is(status, 0, stderr);
    t.regex(stdout, expected);
  }
  t.regex(desktop.read(), /hiddenPathSpec/);
  t.regex((await desktop.cli(['rules'])).stderr, advice);

  const watching = desktop.spawn(process.execPath, [CLI, 'watch']);
  await watching.stderr.next(/watching/);
  desktop.save(kdeglobals(undefined, { hiddenPlainFileSpec: 'w\tcore' }));
  await watching.stdout.next(/core/);

  const client = await desktop.connect();
  await t.throwsAsync(client.addRule('shownPathSpec', 'w', '/y'), { code: 'InvalidArgs', message: advice });
  await t.throwsAsync(desktop.call('explainAll', Buffer.alloc(1)), { message: advice });
  const { message } = await t.throwsAsync(client.removeRule('shownFileSpec', 7), { code: 'InvalidArgs' });
  t.notRegex(message, advice);
});

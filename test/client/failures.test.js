import { once } from 'node:events';
import test from 'ava';
import { HiddenFilesError } from 'tde-hidden-files';
import { Connection } from '../../dist/bus/connection.js';
import { BUS_DRIVER, BUS_NAME, INTERFACE, OBJECT_PATH } from '../../dist/bus/interface.js';
import { SIGNAL } from '../../dist/bus/message.js';
import { Desktop, kdeglobals } from '../support/desktop.js';
import { Recorder } from '../support/recorder.js';

const typed = (code) => ({ instanceOf: HiddenFilesError, code });

test.serial('with no bus or no daemon, connect() says how to start one', async (t) => {
  const desktop = new Desktop(t);
  const address = `unix:path=${desktop.path('gone')}`;
  await t.throwsAsync(desktop.connect({ address }), { ...typed('NoBus'), message: /run "tde-hiddend"/ });
  await desktop.startBus();
  await t.throwsAsync(desktop.connect(), {
    ...typed('NoDaemon'),
    message: /Run "tde-hiddend", or "tde-hidden install"/,
  });
});

const DEATHS = {
  daemon: (desktop) => desktop.daemon.stop('SIGKILL'),
  async bus(desktop) {
    desktop.bus.process.kill();
    await once(desktop.bus.process, 'exit');
    await desktop.daemon.stop('SIGKILL');
    desktop.bus = undefined;
  },
};
for (const [victim, kill] of Object.entries(DEATHS)) {
  test.serial(`when the ${victim} dies, items keep their answers, and refresh once it is back`, async (t) => {
    const desktop = await Desktop.start(t);
    for (const name of ['x', 'y', 'a']) await desktop.call('setMatchSpecString', `w\t${name}`);
    const client = await desktop.connect();
    const items = await client.items(['a', 'b', 'c']);
    const [changes, losses, returns] = ['patternsChanged', 'disconnected', 'reconnected'].map((event) =>
      Recorder.of(client, event),
    );

    desktop.daemon.child.kill('SIGSTOP');
    const pending = t.throwsAsync(client.getMatchSpecs(), { instanceOf: HiddenFilesError });
    await kill(desktop);
    t.regex((await pending).code, /Disconnected|NoDaemon/);
    t.is((await losses.next()).code, 'Disconnected');
    await t.throwsAsync(client.isHidden('a'), { instanceOf: HiddenFilesError });
    await t.throwsAsync(items[0].reEvaluateHidden(), { instanceOf: HiddenFilesError });
    t.deepEqual(
      items.map((item) => item.isHidden()),
      [true, false, false],
    );

    desktop.save(kdeglobals('w\tb'));
    await desktop.startDaemon();
    await returns.next();
    t.like(await changes.next(), { spec: 'w\tb', generation: 1, changed: { length: 2 } });
    t.deepEqual(
      items.map((item) => item.isHidden()),
      [false, true, false],
    );
    desktop.save(kdeglobals('w\tc'));
    t.like(await changes.next(), { spec: 'w\tc', generation: 2, changed: { length: 2 } });
    t.is(losses.all.length, 1);
  });
}

test.serial('a restart with the same rules is no change', async (t) => {
  const desktop = await Desktop.start(t);
  const client = await desktop.connect();
  const changes = Recorder.of(client, 'patternsChanged');
  const returns = Recorder.of(client, 'reconnected');
  const item = await client.item('.a');
  await desktop.daemon.stop();
  await desktop.startDaemon();
  await returns.next();
  t.deepEqual([changes.all, item.isHidden()], [[], true]);
});

test.serial('every call to a stopped daemon times out, and works again afterwards', async (t) => {
  const desktop = await Desktop.start(t);
  const client = await desktop.connect({ timeoutMs: 1500 });
  const item = await client.item('.a');
  desktop.daemon.child.kill('SIGSTOP');
  const calls = [
    client.isHidden('a'),
    client.areHidden(['a']),
    client.items(['a']),
    client.explain('a'),
    client.reload(),
    client.getProperties(),
    item.reEvaluateHidden(),
    desktop.connect({ timeoutMs: 1500 }),
  ];
  await Promise.all(calls.map((call) => t.throwsAsync(call, typed('Timeout'))));
  t.true(item.isHidden());
  desktop.daemon.child.kill('SIGCONT');
  t.true(await client.isHidden('.a'));
});

test.serial("only the name's owner is believed", async (t) => {
  const desktop = await Desktop.start(t);
  const client = await desktop.connect();
  const events = new Recorder();
  for (const event of ['patternsChanged', 'disconnected']) client.on(event, (value) => events.add(value));
  const other = await Connection.open(desktop.address, 30_000);
  desktop.onEnd(() => other.close());
  const forge = (destination) => {
    const signal = { type: SIGNAL, destination, path: OBJECT_PATH, interface: INTERFACE };
    other.send({ ...signal, member: 'patternsChanged', signature: 'su' }, ['forged', 1]);
    other.send({ ...signal, ...BUS_DRIVER, destination, member: 'NameOwnerChanged', signature: 'sss' }, [
      BUS_NAME,
      ':1.0',
      '',
    ]);
  };
  const [{ bytes, count, bounds }] = (
    await other.call({ ...BUS_DRIVER, member: 'ListNames' }, [], 30_000)
  ).body();
  const names = Array.from({ length: count }, (_, i) =>
    bytes.toString('utf8', bounds[2 * i], bounds[2 * i + 1]),
  );
  [undefined, ...names.filter((name) => name[0] === ':')].forEach(forge);
  await other.call({ ...BUS_DRIVER, member: 'GetId' }, [], 30_000);

  await client.setMatchSpecString('w\treal');
  t.like(await events.next(), { spec: 'w\treal' });
});

test.serial('after close() nothing keeps the process alive: not a call, and not reconnecting', async (t) => {
  const desktop = await Desktop.start(t);
  const { status, stdout } = await desktop.script(`
    import { once } from 'node:events';
    import { connect } from 'tde-hidden-files';
    const [first, second] = [await connect({ timeoutMs: 1e9 }), await connect({ timeoutMs: 1e9 })];
    process.kill(${desktop.daemon.child.pid}, 'SIGSTOP');
    const calls = [first.reload(), first.isHidden('a')].map((call) => call.catch((error) => error.code));
    await first.close();
    console.log(...(await Promise.all(calls)));
    process.kill(${desktop.bus.process.pid});
    await once(second, 'disconnected');
    await second.close();
    await second.close();`);
  t.deepEqual([status, stdout], [0, 'Closed Closed\n']);
});

// What the server knows of its callers, with handlers of the test's own.
import test from 'ava';
import { Connection } from '../../dist/bus/connection.js';
import { BUS_NAME, INTERFACE, OBJECT_PATH } from '../../dist/bus/interface.js';
import { takeName } from '../../dist/bus/name.js';
import { Server } from '../../dist/bus/server.js';
import { Desktop } from '../support/desktop.js';
import { Recorder } from '../support/recorder.js';

const WHO_AM_I = {
  destination: BUS_NAME,
  path: OBJECT_PATH,
  interface: INTERFACE,
  member: 'getMatchSpecString',
};

async function serve(t, busOptions) {
  const desktop = new Desktop(t);
  await desktop.startBus(busOptions);
  const open = async () => {
    const connection = await Connection.open(desktop.address, 30_000);
    desktop.onEnd(() => connection.close());
    return connection;
  };
  const own = await open();
  const handlers = { getMatchSpecString: (caller) => [caller] };
  const server = new Server(own, { handlers, properties: () => ({}), onFault: (error) => t.fail(error) });
  await takeName(own);
  const join = async () => {
    const connection = await open();
    return { connection, name: (await connection.call(WHO_AM_I, [], 30_000)).body()[0] };
  };
  const gone = (name) => new Promise((resolve) => server.whenGone(name, resolve));
  return { server, own, join, gone };
}

test('a handler learns who calls, and a signal can go to that caller alone', async (t) => {
  const { server, join } = await serve(t);
  const one = await join();
  const other = await join();
  await other.connection.callBus('AddMatch', 's', `interface='${INTERFACE}'`);
  const [first, second] = [one, other].map(({ connection }) => Recorder.of(connection, 'signal'));
  server.signalTo(':1.9999', 'directoryChanged', '/nobody', 1);
  server.signalTo(one.name, 'directoryChanged', '/one', 1);
  server.signal('directoryChanged', '/all', 1);
  const isOurs = ({ header }) => header.member === 'directoryChanged';
  t.deepEqual((await first.next(isOurs)).body(), ['/one', 1]);
  t.deepEqual((await second.next(isOurs)).body(), ['/all', 1]);
});

test('a departure is told, even one that is past, and no other wakes the server', async (t) => {
  const { server, own, join, gone } = await serve(t);
  const followed = await join();
  const cancelled = await join();
  const stranger = await join();
  const signals = Recorder.of(own, 'signal');
  server.whenGone(cancelled.name, () => t.fail())();
  const leaving = Promise.all([gone(followed.name), gone(followed.name)]);
  await own.callBus('GetId', '');
  for (const { connection, name } of [stranger, cancelled, followed]) {
    connection.close();
    while ((await own.callBus('NameHasOwner', 's', name)).body()[0]);
  }
  await leaving;
  await gone(stranger.name);
  t.deepEqual(
    signals.all.map((signal) => signal.body()[0]),
    [followed.name],
  );
});

test('more callers can be followed than the bus allows match rules', async (t) => {
  const { own, join, gone } = await serve(t, {
    extra: `<limit name="max_match_rules_per_connection">260</limit>
      <limit name="max_connections_per_user">1000</limit>`,
  });
  const callers = [];
  while (callers.length < 270) callers.push(await join());
  const leaving = callers.map(({ name }) => gone(name));
  await own.callBus('GetId', '');
  for (const { connection } of callers) connection.close();
  t.is((await Promise.all(leaving)).length, 270);
});

import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import test from 'ava';
import { defaultAddress, endpointOf } from '../../dist/bus/address.js';
import { Connection } from '../../dist/bus/connection.js';
import { BUS_DRIVER } from '../../dist/bus/interface.js';
import { Desktop } from '../support/desktop.js';

const GET_ID = { ...BUS_DRIVER, member: 'GetId' };

test('the default addresses', (t) => {
  t.is(defaultAddress('session', { DBUS_SESSION_BUS_ADDRESS: 'a', XDG_RUNTIME_DIR: '/r' }), 'a');
  t.deepEqual(endpointOf(defaultAddress('session', { XDG_RUNTIME_DIR: '/r;, %é' })), { path: '/r;, %é/bus' });
  t.throws(() => defaultAddress('session', {}), { code: 'NoBus' });
  t.is(defaultAddress('system', { DBUS_SYSTEM_BUS_ADDRESS: 'a' }), 'a');
  t.is(defaultAddress('system', {}), 'unix:path=/run/dbus/system_bus_socket');
});

test('an abstract socket is used where Node can, and explained where it cannot', (t) => {
  const endpoint = () => endpointOf('unix:abstract=/tmp/dbus-x,guid=1');
  if (parseInt(process.versions.node) >= 22) t.deepEqual(endpoint(), { path: '\0/tmp/dbus-x' });
  else t.throws(endpoint, { message: /needs Node 22/ });
});

test('the first address of a list that works is used, with its escapes undone', async (t) => {
  const desktop = new Desktop(t);
  await desktop.startBus();
  symlinkSync('bus', desktop.path('a b,c'));
  const list = `nonce-tcp:;unix:path=${desktop.root}/gone;unix:guid=00,path=${desktop.root}/a%20b%2cc`;
  const connection = await Connection.open(list, 30_000);
  t.regex((await connection.call(GET_ID, [], 30_000)).body()[0], /^[0-9a-f]{32}$/);
  connection.close();
  await t.throwsAsync(connection.call(GET_ID, [], 30_000), { code: 'Closed' });
});

test('a lost bus is announced, and ends the pending calls', async (t) => {
  const desktop = new Desktop(t);
  await desktop.startBus();
  const connection = await Connection.open(desktop.address, 30_000);
  desktop.bus.process.kill('SIGSTOP');
  const lost = once(connection, 'lost');
  const pending = connection.call(GET_ID, [], 60_000);
  desktop.bus.process.kill('SIGKILL');
  await t.throwsAsync(pending, { code: 'Disconnected' });
  t.is((await lost)[0].code, 'Disconnected');
});

const IMPOSTORS = {
  'says nothing': ['Timeout', () => {}],
  'hangs up': ['NoBus', (socket) => socket.end()],
  'refuses us': ['NoBus', (socket) => socket.on('data', () => socket.write('REJECTED\r\n'))],
  'talks nonsense after the handshake': [
    'NoBus',
    (socket) =>
      socket.on('data', (data) =>
        socket.write(data.includes('Hello') ? 'z'.repeat(99) : data.includes('AUTH') ? 'OK 00\r\n' : ''),
      ),
  ],
};
for (const [behaviour, [code, serve]] of Object.entries(IMPOSTORS)) {
  test(`a socket that ${behaviour} gives ${code}`, async (t) => {
    const desktop = new Desktop(t);
    const server = createServer((socket) => serve(socket.on('error', () => {}).resume())).listen(
      desktop.path('socket'),
    );
    desktop.onEnd(() => server.close());
    await once(server, 'listening');
    const timeoutMs = code === 'Timeout' ? 50 : 30_000;
    await t.throwsAsync(Connection.open(`unix:path=${desktop.path('socket')}`, timeoutMs), { code });
  });
}

// What other programs on a bus may send to the daemon and to a client.
import { once } from 'node:events';
import { createConnection } from 'node:net';
import fc from 'fast-check';
import { Connection } from '../../dist/bus/connection.js';
import { Framer, Message } from '../../dist/bus/decode.js';
import { encodeMessage } from '../../dist/bus/encode.js';
import {
  BUS_DRIVER,
  BUS_NAME,
  INTERFACE,
  METHODS,
  OBJECT_PATH,
  signatureOf,
} from '../../dist/bus/interface.js';
import { ERROR, METHOD_CALL, METHOD_RETURN, SIGNAL } from '../../dist/bus/message.js';
import { Link } from '../../dist/client/link.js';
import { onBothBuses } from '../support/broker.js';
import { Desktop, kdeglobals } from '../support/desktop.js';
import { needs, UNSHARE } from '../support/needs.js';
import { Recorder } from '../support/recorder.js';
import { anyValue, basic, byteOrder, encodeByGlib, OURS, sample, unknownFields } from './messages.js';

const TO_DAEMON = { type: METHOD_CALL, destination: BUS_NAME, path: OBJECT_PATH };
const GET_MACHINE_ID = 'org.freedesktop.DBus.Peer.GetMachineId';

async function startOn(t, startBus) {
  const desktop = new Desktop(t);
  await startBus(desktop);
  await desktop.startDaemon();
  return desktop;
}

/** A connection that sends any bytes. `replies` also gets `undefined` when the bus hangs up. */
async function rawPeer(desktop) {
  const socket = createConnection(desktop.path('bus')).on('error', () => {});
  desktop.onEnd(() => socket.destroy());
  socket.write(`\0AUTH EXTERNAL ${Buffer.from(String(process.getuid())).toString('hex')}\r\n`);
  await once(socket, 'data');
  const replies = new Recorder();
  const framer = new Framer((bytes) => replies.add(new Message(bytes)));
  socket.on('data', (chunk) => framer.push(chunk, chunk.length)).on('close', () => replies.add(undefined));
  socket.write('BEGIN\r\n');
  socket.write(encodeMessage({ ...BUS_DRIVER, type: METHOD_CALL, member: 'Hello', serial: 1 }));
  const replyTo = (serial) => replies.next((reply) => !reply || reply.header.replySerial === serial);
  await replyTo(1);
  return { socket, replyTo };
}

async function isUnharmed(t, desktop) {
  t.true(await desktop.call('isHidden', '.a'));
  t.notRegex(desktop.log.text, /error/);
}

onBothBuses(
  'a call with unknown header fields is answered',
  async (t, startBus) => {
    const desktop = await startOn(t, startBus);
    const cases = [['l', [[50, basic('y', 1), true]]], ...sample(fc.tuple(byteOrder, unknownFields), 200)];
    const calls = cases.map(([order, unknown], i) => ({
      order,
      unknown,
      header: { ...TO_DAEMON, member: 'isHidden', serial: i + 2 },
      body: [basic('s', i % 2 ? '.a' : 'a')],
    }));
    const { socket, replyTo } = await rawPeer(desktop);
    for (const [i, bytes] of encodeByGlib(calls).entries()) {
      socket.write(bytes);
      t.deepEqual((await replyTo(i + 2)).body(), [i % 2 === 1]);
    }
  },
  'python3-gi',
);

const queries = fc
  .constantFrom(...Object.keys(METHODS).filter((member) => !METHODS[member].changes))
  .chain((member) =>
    fc.tuple(fc.constant(member), fc.tuple(...METHODS[member].in.map((arg) => OURS[signatureOf([arg])]))),
  );
const oddMessages = fc
  .tuple(
    byteOrder,
    fc.constantFrom(METHOD_CALL, METHOD_CALL, METHOD_CALL, METHOD_RETURN, ERROR, SIGNAL, 77),
    fc.oneof(
      queries,
      fc.tuple(
        fc.constantFrom('areHidden', 'Get', 'Set', 'NameLost', 'NameOwnerChanged'),
        fc.array(anyValue, { maxLength: 3 }),
      ),
      fc.constant(['NameLost', [basic('s', BUS_NAME)]]),
    ),
    unknownFields,
  )
  .map(([order, type, [member, body], unknown]) => {
    const reply = type === METHOD_RETURN || type === ERROR ? { replySerial: 2, errorName: 'a.b' } : {};
    const signal = type === SIGNAL ? { interface: BUS_DRIVER.interface } : {};
    return { order, body, unknown, header: { ...TO_DAEMON, ...reply, ...signal, type, member, serial: 2 } };
  });

onBothBuses(
  'no message harms the daemon: not of any type or signature, and not with a byte changed',
  async (t, startBus) => {
    const desktop = await startOn(t, startBus);
    const intact = encodeByGlib(sample(oddMessages, 300));
    const changed = sample(fc.tuple(fc.nat(), fc.nat(255)), 300).map(([at, byte], i) => {
      const bytes = Buffer.from(intact[i]);
      // With a length changed, the bus would only wait for more.
      bytes[16 + (at % (bytes.length - 16))] = byte;
      return bytes;
    });
    const ping = encodeMessage({ ...TO_DAEMON, member: 'Ping', serial: 3 });
    let peer;
    let passed = 0;
    for (const bytes of [...intact, ...changed]) {
      peer ??= await rawPeer(desktop);
      peer.socket.write(Buffer.concat([bytes, ping]));
      if (await peer.replyTo(3)) passed++;
      else peer = undefined;
    }
    t.true(passed > intact.length / 2);
    await isUnharmed(t, desktop);
  },
  'python3-gi',
);

needs()('many of the largest calls at once are all answered', async (t) => {
  const desktop = await Desktop.start(t);
  const clients = await Promise.all(
    Array.from({ length: 16 }, () => Link.open({ address: desktop.address, timeoutMs: 100_000 })),
  );
  desktop.onEnd(() => clients.forEach((client) => client.close()));
  const calls = clients.map((client) => client.call('areHiddenBytes', Buffer.alloc(2_000_000, '.\0')));
  for (const [hidden] of await Promise.all(calls)) t.false(hidden.includes(0));
  await isUnharmed(t, desktop);
});

needs()("a peer's reply does not pass for that of the bus", async (t) => {
  const desktop = new Desktop(t);
  await desktop.startBus();
  const own = await Connection.open(desktop.address, 30_000);
  desktop.onEnd(() => own.close());
  const { socket, replyTo } = await rawPeer(desktop);
  await own.callBus('RequestName', 'su', 'a.b', 0);

  // The forgeries are in our socket before we ask.
  own.setPaused(true);
  for (let replySerial = 1; replySerial < 9; replySerial++)
    socket.write(
      encodeMessage({ type: METHOD_RETURN, serial: 2, replySerial, destination: 'a.b', signature: 's' }, [
        'forged',
      ]),
    );
  socket.write(encodeMessage({ ...BUS_DRIVER, type: METHOD_CALL, member: 'GetId', serial: 3 }));
  const id = (await replyTo(3)).body();
  const asking = own.callBus('GetId', '');
  own.setPaused(false);
  t.deepEqual((await asking).body(), id);
});

onBothBuses(
  'a client answers a bus browser',
  async (t, startBus) => {
    const desktop = await startOn(t, startBus);
    await desktop.connect();
    const busctl = (...args) => desktop.run('busctl', [`--address=${desktop.address}`, ...args]);
    const rows = JSON.parse((await busctl('list', '--unique', '--json=short')).stdout);
    const names = rows.filter(({ pid }) => pid === process.pid).map(({ name }) => name);
    t.is(names.length, 2);
    for (const name of names) {
      t.like(await busctl('call', name, '/', 'org.freedesktop.DBus.Peer', 'Ping'), { status: 0 });
      t.like(await busctl('tree', name), { status: 0, stderr: '' });
      t.regex(
        (await busctl('call', name, '/a', 'org.freedesktop.DBus.Peer', 'GetMachineId')).stdout,
        /^s "\w{32}"/,
      );
      t.regex((await busctl('call', name, OBJECT_PATH, INTERFACE, 'reload')).stderr, /offers no objects/);
    }
  },
  'systemd',
);

needs('user namespaces', 'libglib2.0-bin')("the machine's ID is found without /etc/machine-id", async (t) => {
  const desktop = new Desktop(t);
  await desktop.startBus();
  const askBus = [
    'call',
    '--address',
    desktop.address,
    '-d',
    BUS_DRIVER.destination,
    '-o',
    '/',
    '-m',
    GET_MACHINE_ID,
  ];
  const ofBus = (await desktop.run('gdbus', askBus)).stdout;
  const id = '0123456789abcdef'.repeat(2);
  for (const [setUp, expected] of [
    [`echo ${id} >/var/lib/dbus/machine-id`, `('${id}',)\n`],
    [`: >/etc/machine-id; echo ${id} >/var/lib/dbus/machine-id`, `('${id}',)\n`],
    ['true', ofBus],
  ]) {
    const script = `mount -t tmpfs none /var/lib && mkdir /var/lib/dbus && mount -t tmpfs none /etc || exit; ${setUp}; exec "$@"`;
    const daemon = await desktop.startDaemon({ prefix: [...UNSHARE, 'sh', '-c', script, 'sh'] });
    t.is((await desktop.gdbus(GET_MACHINE_ID)).stdout, expected);
    await daemon.stop();
  }
});

needs('systemd')(
  'sd-bus can read every answer about a rule with a non-character, which still matches',
  async (t) => {
    const name = 'a\ufffe\ufdd0\u{10ffff}';
    const desktop = await Desktop.start(t, { rules: kdeglobals('w\tb') });
    const monitor = desktop.spawn('busctl', [`--address=${desktop.address}`, '--json=short', 'monitor']);
    await monitor.stderr.next(/Monitoring/);
    desktop.save(kdeglobals(`w\t${name}*`, { shownFileSpec: `r\t(${name}` }));
    t.regex(await monitor.stdout.next(/patternsChanged/), /a\ufffd{3}/);
    await monitor.stdout.next(/PropertiesChanged/);
    for (const args of [
      ['call', 'getMatchSpecString'],
      ['call', 'getMatchSpecs'],
      ['call', 'getSetting', 's', 'globalHiddenFileSpec'],
      ['call', 'explainBytes', 'ay', String(Buffer.byteLength(name)), ...[...Buffer.from(name)].map(String)],
      ['get-property', 'LastError'],
    ])
      t.like(await desktop.busctl(...args), { status: 0, stderr: '' }, args[1]);
    t.deepEqual(
      [await desktop.call('isHidden', name), await desktop.call('isHidden', 'a\ufffd\ufffd\ufffd')],
      [true, false],
    );
    await desktop.call('addRule', 'globalHiddenFileSpec', 'wc=', '\uffff');
    t.regex(desktop.read(), /a\ufffe\ufdd0.*\uffff/);
  },
);

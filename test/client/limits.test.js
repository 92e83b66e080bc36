// A bus's limits are not the daemon's, and neither outlasts its cause.
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { Batcher } from '../../dist/client/batcher.js';
import { packPaths } from '../../dist/client/paths.js';
import { onBothBuses, startBroker, withBroker } from '../support/broker.js';
import { Desktop } from '../support/desktop.js';

const limit = (name, value) => `<limit name="${name}">${value}</limit>`;
const names = (count) => Array.from({ length: count }, (_, i) => `${i % 3 ? '' : '.'}${i}`);
const verdicts = (count) => names(count).map((name) => name[0] === '.');

async function withLimits(t, extra, startBus = (desktop, options) => desktop.startBus(options)) {
  const desktop = new Desktop(t);
  await startBus(desktop, { extra });
  await desktop.startDaemon();
  return desktop;
}

/** A batcher, and the number of calls that it takes for a batch. */
function counting(link) {
  let calls = 0;
  const batcher = new Batcher(
    {
      epoch: 0,
      call: (...args) => {
        calls++;
        return link.call(...args);
      },
    },
    packPaths,
  );
  return async (paths) => {
    calls = 0;
    await batcher.ask(paths);
    return calls;
  };
}

// A system bus allows 128.
for (const most of [128, 3]) {
  onBothBuses(`500 calls at once are answered where ${most} may await a reply`, async (t, startBus) => {
    const desktop = await withLimits(t, limit('max_replies_per_connection', most), startBus);
    const client = await desktop.connect();
    const explained = await Promise.all(names(500).map((name) => client.explain(name)));
    t.deepEqual(
      explained.map(({ hidden }) => hidden),
      verdicts(500),
    );

    const callsFor = counting(desktop.link);
    await Promise.all(Array.from({ length: 300 }, () => callsFor(names(100))));
    t.is(await callsFor(names(10_000)), 1);
  });
}

test.serial('calls that had to wait keep their order', async (t) => {
  const desktop = await withLimits(t, limit('max_replies_per_connection', 128));
  await Promise.all(names(200).map((name) => desktop.call('setMatchSpecString', `w\t${name}`)));
  t.deepEqual(
    desktop.signals.all.map(([spec]) => spec.slice(2)),
    names(200),
  );
});

test.serial(
  'calls that wait for a stopped daemon time out, and leave the client as good as new',
  async (t) => {
    const desktop = await withLimits(t, limit('max_replies_per_connection', 128));
    const client = await desktop.connect({ timeoutMs: 2000 });
    desktop.daemon.child.kill('SIGSTOP');
    for (let round = 0; round < 2; round++) {
      const codes = await Promise.all(
        names(300).map((name) => client.explain(name).catch(({ code }) => code)),
      );
      t.deepEqual(new Set(codes), new Set(['Timeout']));
    }
    desktop.daemon.child.kill('SIGCONT');
    await desktop.call('isHidden', 'a');
    t.deepEqual(await client.areHidden(names(9)), verdicts(9));

    const waiting = names(300).map((name) => client.explain(name).catch(({ code }) => code));
    await client.close();
    t.deepEqual(new Set(await Promise.all(waiting)), new Set(['Closed']));
  },
);

/** The daemon is stopped until all that the clients send has piled up in the bus. */
async function pileUp(t, desktop, clients, batchesEach, paths) {
  const batch = Buffer.alloc(1000 * paths, `.${'a'.repeat(998)}\0`);
  desktop.daemon.child.kill('SIGSTOP');
  const calls = clients.flatMap((client) =>
    Array.from({ length: batchesEach }, () => client.areHiddenBytes(batch)),
  );
  const answers = Promise.all(calls);
  // Nothing tells when the bus has read them. Going on early would make the test easier, not fail it.
  await sleep(1000);
  desktop.daemon.child.kill('SIGCONT');
  for (const { hidden } of await answers) t.deepEqual(hidden, Buffer.alloc(paths, 1));
}

withBroker()("large batches at once stay within the broker's quota of bytes", async (t) => {
  const quota = limit('max_connections_per_user', 64) + limit('max_outgoing_bytes', 1 << 20);
  const desktop = await withLimits(t, quota, startBroker);
  await pileUp(t, desktop, [await desktop.connect()], 30, 4000);
});

test.serial(
  "calls are answered though other clients have filled the daemon's queue in the bus",
  async (t) => {
    const desktop = await withLimits(t, limit('max_outgoing_bytes', 100_000));
    await pileUp(t, desktop, await Promise.all([1, 2, 3, 4].map(() => desktop.connect())), 5, 1000);
  },
);

test.serial('a path that is too long, or a limit since raised, does not split later batches', async (t) => {
  const desktop = await Desktop.start(t, { settings: 'maxBatchPaths=100\n' });
  const callsFor = counting(desktop.link);
  t.true((await callsFor(names(1000))) >= 10);
  desktop.write(desktop.settingsFile, '');
  desktop.daemon.child.kill('SIGHUP');
  await desktop.log.next(/reloaded/);
  await t.throwsAsync(callsFor([...names(1000), 'a'.repeat(70_000)]), { code: 'LimitsExceeded' });
  t.is(await callsFor(names(1000)), 1);
});

// The stand-in, with the test as both the program and the real worker.
import { existsSync, lstatSync, readdirSync, readlinkSync, renameSync, rmSync, statSync } from 'node:fs';
import fc from 'fast-check';
import { Desktop, kdeglobals } from '../../support/desktop.js';
import { makeEveryKey, NAMES, SHOWN } from '../../support/every-key.js';
import { needs } from '../../support/needs.js';
import { forAllAsync } from '../../support/property.js';
import { string, u32, url } from '../../support/trinity-wire.js';
import * as tde from './tde.js';

const { entries, entriesIn, entry, frame, plainFile, shownOf, startStandIn } = tde;
const { CONNECT, DATA, FILE_TYPE, HIDDEN, LINK_TARGET, LIST, LIST_ENTRIES, NAME, STAT, STAT_ENTRY } = tde;
const withGcc = needs('gcc');
const RULES = kdeglobals('w\t*.bak');
const FILES = entries(['.', '..', '.dotfile', 'letter.txt', 'old.bak'].map(plainFile));

async function start(
  t,
  { rules = RULES, flags = tde.SANITIZED_AND_PATIENT, daemon = true, ...options } = {},
) {
  const desktop = new Desktop(t);
  desktop.save(rules);
  if (daemon) await desktop.startDaemon();
  await tde.fakeTrinity(desktop, flags);
  return { desktop, ...(await startStandIn(desktop, options)) };
}

/** As the real worker describes it: a link has the type of its target. */
const describe = (folder, name) => [
  [NAME, name],
  ...(lstatSync(`${folder}/${name}`).isSymbolicLink()
    ? [[LINK_TARGET, readlinkSync(`${folder}/${name}`)]]
    : []),
  [FILE_TYPE, statSync(`${folder}/${name}`).mode & 0o170000],
];

withGcc('every key applies, both ways, to a listing and to a single file', async (t) => {
  const { desktop, exchange } = await start(t);
  const folder = makeEveryKey(desktop);
  await desktop.call('reload');
  const all = ['.', '..', ...NAMES].map((name) => describe(folder, name));
  for (const path of [folder, `${folder}/`]) {
    const listed = entriesIn(await exchange(LIST, path, entries(all)));
    t.deepEqual(shownOf(listed), SHOWN);
    t.deepEqual(
      listed.map((atoms) => atoms.filter(([kind]) => kind !== HIDDEN)),
      all,
    );
  }
  for (const end of ['', '/']) {
    const single = [];
    for (const name of NAMES)
      single.push(
        ...entriesIn(
          await exchange(STAT, `${folder}/${name}${end}`, frame(STAT_ENTRY, entry(describe(folder, name)))),
        ),
      );
    t.deepEqual(shownOf(single), SHOWN);
  }
});

withGcc('with the default rules, with no daemon and for another protocol, every byte stays', async (t) => {
  const { desktop, exchange } = await start(t, { rules: '' });
  t.deepEqual(await exchange(LIST, '/work', FILES), FILES);
  await desktop.call('setMatchSpecString', 'w\t*.bak');
  t.deepEqual(shownOf(entriesIn(await exchange(LIST, '/work', FILES))), ['.dotfile', 'letter.txt']);
  t.deepEqual(await exchange(LIST, url('/work', 'smb'), FILES), FILES);
  await desktop.daemon.stop();
  t.deepEqual(await exchange(LIST, '/work', FILES), FILES);
});

withGcc('a stopped daemon costs one wait', async (t) => {
  const { desktop, exchange } = await start(t, { flags: [] });
  desktop.daemon.child.kill('SIGSTOP');
  // One wait each would take the test past its time.
  for (let i = 0; i < 300; i++) t.deepEqual(await exchange(LIST, `/work${i}`, FILES), FILES);
});

for (const [env, name, bytes] of [
  [{ LANG: 'C.UTF-8' }, 'é😀', Buffer.from('é😀')],
  [{ LANG: 'C.UTF-8' }, 'caf\udbff\udee9', Buffer.from('caf\xe9', 'latin1')],
  [{ LANG: 'de_DE.ISO-8859-1' }, 'café', Buffer.from('caf\xe9', 'latin1')],
  [{ LANG: 'C' }, 'café', Buffer.from('caf\xe9', 'latin1')],
  [{ LANG: 'C.UTF-8', LC_ALL: 'ru_RU.KOI8-R' }, 'ж', Buffer.of(0xd6)],
  [{ LANG: 'de_DE.ISO-8859-1', TDE_UTF8_FILENAMES: '1' }, 'café', Buffer.from('café')],
])
  withGcc(`under ${JSON.stringify(env)}, ${JSON.stringify(name)} is asked about by its bytes`, async (t) => {
    const { desktop, exchange } = await start(t, { rules: kdeglobals('', { readDotHidden: true }), env });
    const folder = Buffer.concat([Buffer.from(`${desktop.root}/`), bytes]);
    desktop.write('folder/.hidden', Buffer.concat([bytes, Buffer.from('\n')]));
    renameSync(desktop.path('folder'), folder);
    const listed = await exchange(LIST, desktop.path(name), entries([name, 'cafe'].map(plainFile)));
    t.deepEqual(shownOf(entriesIn(listed)), ['cafe']);
  });

withGcc('a list that outgrows a frame is split, and the largest frame passes whole', async (t) => {
  const { exchange } = await start(t);
  const list = Array.from({ length: 4000 }, (_, i) => [
    [NAME, `${i + 1000}.bak`],
    [17, 'x'.repeat(2078)],
  ]);
  const sent = entries(list);
  t.true(sent.length <= 0xffffff && sent.length + 8 * list.length > 0xffffff + 10);
  t.deepEqual(
    entriesIn(await exchange(LIST, '/work', sent)),
    list.map((atoms) => [...atoms, [HIDDEN, 1]]),
  );
  const largest = frame(DATA, Buffer.alloc(0xffffff, 'data'));
  t.true((await exchange(67, '/work/file', largest)).equals(largest));
});

withGcc(
  'whatever frames come, in whatever pieces, only whole entries are changed, and only by a mark',
  async (t) => {
    const { exchange, worker, process } = await start(t);
    const bytes = fc.uint8Array({ maxLength: 60 }).map((array) => Buffer.from(array));
    const name = fc.oneof(
      fc.constantFrom('a.bak', '.a', '', '.', '\ud800', 'a\0b', '/'),
      fc.string({ unit: 'binary' }),
    );
    const atom = fc.oneof(
      fc.tuple(fc.constantFrom(NAME, LINK_TARGET, 17), fc.option(name)),
      fc.tuple(fc.constantFrom(FILE_TYPE, 130), fc.nat()),
    );
    const list = fc.array(fc.array(atom, { maxLength: 4 }), { maxLength: 5 });
    await forAllAsync(
      [list],
      async (all) => {
        const listed = entriesIn(await exchange(LIST, '/work', entries(all)));
        t.deepEqual(
          listed.map((atoms) => atoms.filter(([kind]) => kind !== HIDDEN)),
          all.map((atoms) => atoms.map((pair) => [...pair])),
        );
      },
      200,
    );

    const body = entries([plainFile('a.bak'), plainFile('b.bak')]).subarray(10);
    const broken = fc.oneof(
      fc.nat(body.length - 1).map((length) => frame(LIST_ENTRIES, body.subarray(0, length))),
      bytes.map((more) => frame(LIST_ENTRIES, body, more, Buffer.of(0))),
      fc
        .integer({ min: 3, max: 2 ** 32 - 1 })
        .map((count) => frame(LIST_ENTRIES, u32(count), body.subarray(4))),
      fc.tuple(fc.integer({ min: 107, max: 255 }), bytes).map(([command, data]) => frame(command, data)),
      bytes.map((data) => frame(STAT_ENTRY, u32(1000), data)),
    );
    await forAllAsync(
      [fc.array(broken, { minLength: 1, maxLength: 4 }), fc.nat(30), fc.oneof(fc.constant('/work'), bytes)],
      async (frames, cut, path) => {
        const all = Buffer.concat(frames);
        await new Promise((resolve) => worker.socket.write(all.subarray(0, cut), resolve));
        t.deepEqual(await exchange(LIST, path, all.subarray(cut)), all);
      },
      300,
    );
    t.is(process.stderr.text, '');
  },
);

withGcc('bytes that are no frame pass as they are, and so does a frame that is cut off', async (t) => {
  for (const bytes of [
    Buffer.concat([Buffer.from('GET / HTTP/1.1\r\n'), FILES]),
    FILES.subarray(0, -3),
    FILES.subarray(0, 4),
  ]) {
    const { worker, program, exchange } = await start(t);
    await exchange(LIST, '/work', Buffer.alloc(0));
    worker.socket.end(bytes);
    t.deepEqual(await program.receive(), bytes);
  }
});

withGcc('it follows the worker into the pool, and on to another program', async (t) => {
  const { desktop, worker, program, pool, sockets, connectAsWorker } = await start(t);
  program.socket.end();
  await worker.receive();
  const waiting = connectAsWorker(sockets[0]);
  const launcher = await pool.next();
  const next = await tde.listen(desktop, 'nächste');
  const order = frame(CONNECT, string(sockets[1]));
  launcher.socket.write(frame(CONNECT, string(next.path)));
  t.deepEqual(await waiting.receive(order), order);
  waiting.socket.end(frame(110));
  t.deepEqual(await launcher.receive(), frame(110));

  const again = connectAsWorker(sockets[1]);
  const other = await next.next();
  other.socket.write(frame(LIST, url('/work')));
  await again.receive(frame(LIST, url('/work')));
  again.socket.end(FILES);
  t.deepEqual(shownOf(entriesIn(await other.receive())), ['.dotfile', 'letter.txt']);
  t.deepEqual(
    readdirSync(desktop.path('sockets')).filter((name) => name.startsWith('hidden')),
    [],
  );
});

withGcc("the worker's last words and its exit status arrive", async (t) => {
  const desktop = new Desktop(t);
  await tde.fakeTrinity(desktop);
  for (let i = 0; i < 20; i++) {
    const { process, program } = await tde.launch(desktop);
    process.child.stdin.write('!');
    const end = await program.next();
    end.socket.write(frame(68));
    t.is(String(await end.receive()), '     4_66_full');
    t.is(await process.exited, 255);
  }
});

withGcc('switched off, or with no room for sockets of its own, it leaves the worker alone', async (t) => {
  const desktop = new Desktop(t);
  await tde.fakeTrinity(desktop);
  const { sockets, pool, program } = await tde.launch(desktop, { env: { TDE_HIDDEN_TDE_DISABLE: '1' } });
  t.deepEqual(await sockets(), [pool.path, program.path]);
  const args = [desktop.path('ours/stand-in.so'), 'file', '', '/nowhere/socket'];
  t.like(await desktop.run(desktop.path('prefix/lib/launcher'), args), {
    status: 7,
    stdout: '\t/nowhere/socket\n',
  });
});

withGcc(
  'it finds a real worker that has moved or has a new name, and steps aside if there is none',
  async (t) => {
    const desktop = new Desktop(t);
    await tde.fakeTrinity(desktop);
    const ours = desktop.write('ours/tdeio_file.la', "dlname='stand-in.so'\n");
    desktop.write('moved/tdeio_file.la', "# A comment\ndlname='renamed.so'\nlibdir='/x'\n");
    renameSync(desktop.path('prefix/lib/trinity/tdeio_file.so'), desktop.path('moved/renamed.so'));
    t.regex((await (await tde.launch(desktop)).sockets())[1], /^\/proc/);
    t.true(existsSync(ours));

    rmSync(desktop.path('moved'), { recursive: true });
    const { process } = await tde.launch(desktop);
    t.is(await process.exited, 1);
    t.regex(process.stderr.text, /cannot find TDE's own file worker/);
    t.false(existsSync(ours));
  },
);

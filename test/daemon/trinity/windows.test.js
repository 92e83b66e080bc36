// The daemon on Trinity's bus, with a server of our own.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { cString, dcop, DcopServer } from '../../dcop/server.js';
import { entries, fakeTrinity, LIST, startStandIn } from '../../plugins/tde/tde.js';
import { Desktop, kdeglobals } from '../../support/desktop.js';
import { makeRepository } from '../../support/folders.js';
import { needs } from '../../support/needs.js';
import { u32, url } from '../../support/trinity-wire.js';

const RULES = kdeglobals('w\t.*\tw\t*.o', { readDotHidden: true, readGitIgnore: true });
const LAST = '/opened last';

async function start(t) {
  const desktop = await Desktop.start(t, { rules: RULES });
  const server = await DcopServer.start(desktop);
  await server.ready();
  return { desktop, server };
}

let rules = 0;

/** The folders that a new rule has listed again. */
async function openFolders(desktop, server) {
  server.enter('marker', LAST);
  await server.settle();
  await desktop.call('addRule', 'shownFileSpec', 'w', `rule${++rules}`);
  const paths = [];
  for (let path; (path = await server.relisted.next()) !== LAST;) paths.push(path);
  server.send('marker', 'leftDirectory(KURL)', url(LAST));
  return paths;
}

test.serial(
  'a rule has each open folder listed again, until its last program has left it or ended',
  async (t) => {
    const { desktop, server } = await start(t);
    server.enter('konqueror', '/a', '/b/', '/é😀');
    server.enter('kwrite', '/a', '/c');
    server.send('konqueror', 'enteredDirectory(KURL)', url('/remote', 'sftp'));
    t.deepEqual(await openFolders(desktop, server), ['/a', '/b', '/é😀', '/c']);
    for (const path of ['/a', '/b', '/c']) server.send('konqueror', 'leftDirectory(KURL)', url(path));
    t.deepEqual(await openFolders(desktop, server), ['/a', '/é😀', '/c']);
    server.send('DCOPServer', 'applicationRemoved(TQCString)', cString('kwrite'));
    t.deepEqual(await openFolders(desktop, server), ['/é😀']);
  },
);

test.serial(
  'a .hidden or a .gitignore has just its folders listed again, however their names are encoded',
  async (t) => {
    const { desktop, server } = await start(t);
    makeRepository(desktop, 'tree');
    const odd = desktop.folder('odd');
    symlinkSync(odd, Buffer.from(desktop.path('caf\xe9'), 'latin1'));
    symlinkSync(odd, Buffer.from(desktop.path('th\xe9'), 'latin1'));
    const plain = desktop.folder('plain');
    const deep = desktop.folder('tree/deep');
    const undecoded = desktop.path('caf\udbff\udee9');
    const latin1 = desktop.path('thé');
    server.enter('konqueror', plain, deep, undecoded, latin1);
    await openFolders(desktop, server);
    for (const [list, expected] of [
      ['plain/.hidden', [plain]],
      ['tree/.gitignore', [deep]],
      ['odd/.hidden', [undecoded, latin1]],
    ]) {
      desktop.save('x\n', list);
      const paths = [];
      while (paths.length < expected.length) paths.push(await server.relisted.next());
      t.deepEqual(paths.sort(), expected);
    }
  },
);

test.serial(
  'a file that Trinity looks at by itself is marked again, with no storm, unless the dot says the same',
  async (t) => {
    const { desktop, server } = await start(t);
    const changed = (...paths) =>
      server.send(
        'kwrite',
        'FilesChanged(KURL::List)',
        Buffer.concat([u32(paths.length), ...paths.map((path) => url(path))]),
      );
    server.enter('konqueror', '/a', '/b', '/c', '/c/build.o');
    changed('/b/plain', '/b/.dotfile', '/closed/x.o');
    for (let i = 0; i < 200; i++) {
      changed('/a/x.o');
      await server.settle();
    }
    t.is(await server.relisted.next(), '/a');
    server.send('konqueror', 'leftDirectory(KURL)', url('/c/build.o'));
    await server.relisted.next((path) => path === '/c');
    t.true(server.relisted.all.length < 10);
    t.deepEqual([...new Set(server.relisted.all)], ['/a', '/c']);

    server.enter('konqueror', '/b/open.o');
    await server.settle();
    await desktop.call('classify', Buffer.from('/b/open.o'), Buffer.from('new\0'));
    t.truthy(await server.relisted.next((path) => path === '/b'));
  },
);

test.serial('it connects to a server that was there first, and to the next one', async (t) => {
  const desktop = new Desktop(t);
  const first = await DcopServer.start(desktop, { authority: 'run/ICEauthority' });
  await desktop.startDaemon({ env: { XDG_RUNTIME_DIR: desktop.path('run') } });
  await first.ready();
  t.true(first.messages.all.some(({ fields }) => String(fields[3]) === 'setDaemonMode(bool)\0'));
  first.enter('konqueror', '/of the first');
  first.send('DCOPServer', 'terminateTDE()', Buffer.alloc(0));
  await first.hangUps.next();
  first.stop();
  const second = await DcopServer.start(desktop, { name: 'dcop2' });
  await second.ready();
  second.enter('konqueror', '/of the second');
  t.deepEqual(await openFolders(desktop, second), ['/of the second']);
});

needs('gcc')(
  'what the stand-in listed before the daemon came is listed again, then and at each change',
  async (t) => {
    const desktop = new Desktop(t);
    await fakeTrinity(desktop);
    symlinkSync(desktop.folder('sockets'), join(desktop.folder(desktop.tdeHome), 'socket-host'));
    const { exchange } = await startStandIn(desktop);
    const many = Array.from({ length: 700 }, (_, i) => `/${'x'.repeat(100)}/${i}`);
    for (const path of [...many, '/é/']) await exchange(LIST, path, entries([]));
    const server = await DcopServer.start(desktop);
    await desktop.startDaemon();
    t.is(await server.relisted.next(), '/é');
    await server.relisted.next((path) => path === many.at(-300));
    await server.settle();
    const count = server.relisted.all.length;
    t.true(count <= 500);
    // A worker that had just missed the daemon leaves it alone for a moment.
    await server.relisted.next((path) => path === '/é');
    t.true((await openFolders(desktop, server)).includes('/é'));
  },
);

test.serial(
  'a call is refused, a malformed or unknown message skipped, and after an oversized one it connects again',
  async (t) => {
    const { desktop, server } = await start(t);
    const { kind, fields } = await server.settle();
    t.deepEqual([kind, String(fields[1])], [4, 'caller\0']);
    server.socket.write(
      Buffer.concat([dcop(1, u32(500)), dcop(99, Buffer.from('?')), dcop(1, Buffer.alloc(0))]),
    );
    server.send('konqueror', 'enteredDirectory(KURL)', url('/cut off').subarray(0, -1));
    server.send('konqueror', 'FilesChanged(KURL::List)', u32(0xffffffff));
    server.enter('konqueror', '/a');
    t.deepEqual(await openFolders(desktop, server), ['/a']);
    server.socket.write(Buffer.of(3, 1, 0, 0, 255, 255, 255, 255));
    await server.hangUps.next();
    await server.ready();
    t.true(await desktop.call('isHidden', 'a.o'));
  },
);

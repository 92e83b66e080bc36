// Saving a file that others use too: their locks, and their ownership.
import { chmodSync, chownSync, copyFileSync, existsSync, readdirSync, statSync, utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import test from 'ava';
import { withLock } from '../../dist/files/lock.js';
import { CLI, Desktop, kdeglobals } from '../support/desktop.js';
import { copyInstallation } from '../support/installation.js';
import { needs, UNSHARE } from '../support/needs.js';

const NOBODY = 65534;
const OTHER = 1;

const take = (desktop, waitMs) => withLock(desktop.userFile, Date.now() + waitMs, async () => 'taken');
const lockAs = (desktop, pid, host) =>
  desktop.write(`${desktop.userFile}.lock`, `${pid}\nkcontrol\n${host}\n`);

test('a lock is broken at once if its process is dead, and on this machine', async (t) => {
  const desktop = new Desktop(t);
  const dead = desktop.spawn('true', []);
  await dead.exited;
  lockAs(desktop, dead.child.pid, 'another-host');
  await t.throwsAsync(take(desktop, 100), { message: /kcontrol \(process \d+\) holds .*lock/ });
  lockAs(desktop, dead.child.pid, hostname());
  t.is(await take(desktop, 30_000), 'taken');
  t.deepEqual(readdirSync(dirname(desktop.userFile)), []);
});

test("a live lock holds, however far its time is from this machine's clock", async (t) => {
  const desktop = new Desktop(t);
  for (const seconds of [-40, 40, -86_400]) {
    const time = Date.now() / 1000 + seconds;
    utimesSync(lockAs(desktop, process.pid, hostname()), time, time);
    await t.throwsAsync(take(desktop, 100), { message: /holds/ });
  }
});

test.serial('a lock is broken after 30 s unchanged', async (t) => {
  const desktop = new Desktop(t);
  let now = 0;
  Object.defineProperty(performance, 'now', { value: () => now, configurable: true });
  t.teardown(() => delete performance.now);
  lockAs(desktop, 1, 'another-host');
  for (now of [0, 29_900]) await t.throwsAsync(take(desktop, 0), { message: /holds/ });
  now = 30_000;
  t.is(await take(desktop, 30_000), 'taken');
});

test('a command that sees a lock for the first time breaks it, if the file system says that it is 30 s old', async (t) => {
  const desktop = new Desktop(t);
  const lock = lockAs(desktop, 1, 'another-host');
  // No program can set a ctime.
  const ageing = `const fs = require('fs/promises'), { lstat } = fs;
    fs.lstat = async (path) => {
      const stats = await lstat(path);
      if (path.endsWith('.lock')) stats.ctimeMs -= 30_000;
      return stats;
    };`;
  const env = { NODE_OPTIONS: `--require ${desktop.write('ageing.cjs', ageing)}` };
  t.like(await desktop.cli(['rules', 'add', 'x'], { env }), { status: 0 });
  t.false(existsSync(lock));
});

needs('root')('a file keeps its owner and group, whoever saves it', async (t) => {
  const desktop = new Desktop(t);
  chmodSync(desktop.root, 0o755);
  const { cli } = copyInstallation(desktop.path('app'));
  copyFileSync(process.execPath, desktop.path('node'));
  const asNobody = [`--reuid=${NOBODY}`, `--regid=${NOBODY}`, '--clear-groups', desktop.path('node'), cli];
  const savers = {
    nobody: (...args) => desktop.run('setpriv', [...asNobody, ...args]),
    root: (...args) => desktop.cli(args),
  };
  for (const [saver, owner, group, folderOwner, isInPlace] of [
    ['nobody', OTHER, OTHER, NOBODY, true],
    ['nobody', OTHER, OTHER, OTHER, true],
    ['nobody', NOBODY, OTHER, NOBODY, true],
    ['nobody', NOBODY, NOBODY, NOBODY, false],
    ['root', OTHER, OTHER, NOBODY, false],
  ]) {
    desktop.save(`${kdeglobals('w\told')}font=Sans\n`);
    chownSync(dirname(desktop.userFile), folderOwner, folderOwner);
    chownSync(desktop.userFile, owner, group);
    chmodSync(desktop.userFile, 0o666);
    for (const spec of ['w\tmuch longer', 'w\ta']) {
      const before = statSync(desktop.userFile);
      t.like(await savers[saver]('rules', 'set', spec), { status: 0 });
      const { uid, gid, mode, ino } = statSync(desktop.userFile);
      t.deepEqual([uid, gid, mode, ino === before.ino], [owner, group, before.mode, isInPlace]);
      t.is(desktop.read(), `${kdeglobals(spec)}font=Sans\n`);
      t.deepEqual(readdirSync(dirname(desktop.userFile)), ['kdeglobals']);
    }
  }
});

needs('user namespaces')(
  'a file that is mounted by itself is saved in place, or on a full disk left alone',
  async (t) => {
    const desktop = new Desktop(t);
    desktop.save(kdeglobals('w\told'));
    const script = `mount -t tmpfs -o size=8k none "$0" && cp "$1" "$0/file" && mount --bind "$0/file" "$1" || exit
    "$2" "$3" rules set "$4" >/dev/null; cat "$1"`;
    const save = (spec) =>
      desktop.run(UNSHARE[0], [
        ...UNSHARE.slice(1),
        'sh',
        '-c',
        script,
        desktop.folder('disk'),
        desktop.userFile,
        process.execPath,
        CLI,
        spec,
      ]);
    t.is((await save('w\tnew')).stdout, kdeglobals('w\tnew'));
    const full = await save(`s\t${'x'.repeat(20_000)}`);
    t.regex(full.stderr, /no space left/);
    t.is(full.stdout, kdeglobals('w\told'));
  },
);

// Changes that inotify does not report: mounts, and events lost from its queue.
import { appendFileSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import test from 'ava';
import { DEFAULT_SPEC, Desktop, kdeglobals } from '../../support/desktop.js';
import { besideDaemon, hiddenOf, makeRepository, watchesOf } from '../../support/folders.js';
import { needs, UNSHARE } from '../../support/needs.js';

const spec = (name) => `w\t${name}`;
const rules = (name) => kdeglobals(spec(name), { readDotHidden: true, readGitIgnore: true });
const QUEUE = Number(readFileSync('/proc/sys/fs/inotify/max_queued_events', 'utf8'));

async function startAmongOwnMounts(t) {
  const desktop = new Desktop(t);
  desktop.save(rules('old'));
  await desktop.startDaemon({ prefix: UNSHARE });
  return desktop;
}

/** A read that is under way keeps a file system busy for a moment. */
function unmount(desktop, point) {
  besideDaemon(desktop, 'timeout', '20', 'sh', '-c', 'until umount -q "$0"; do :; done', desktop.path(point));
}

const OCCASIONS = {
  'a query': (desktop) => desktop.call('isHidden', 'x'),
  reload: (desktop) => desktop.call('reload'),
  SIGHUP: (desktop) => desktop.daemon.child.kill('SIGHUP'),
};
const MOUNT_POINTS = {
  TDEHOME: 'home/.trinity',
  'the home': 'home',
  'the file': 'home/.trinity/share/config/kdeglobals',
};

for (const [occasion, nudge] of Object.entries(OCCASIONS)) {
  for (const [place, point] of Object.entries(MOUNT_POINTS)) {
    needs('user namespaces')(`a mount over ${place} is followed after ${occasion}`, async (t) => {
      const desktop = await startAmongOwnMounts(t);
      const file = desktop.write(desktop.userFile.replace(desktop.path(point), 'disk'), rules('new'));
      besideDaemon(desktop, 'mount', '--bind', desktop.path('disk'), desktop.path(point));
      await nudge(desktop);
      t.deepEqual(await desktop.signals.next(), [spec('new'), 2]);
      desktop.write(file, rules('later'));
      t.deepEqual(await desktop.signals.next(), [spec('later'), 3]);

      unmount(desktop, point);
      await nudge(desktop);
      t.deepEqual(await desktop.signals.next(), [spec('old'), 4]);
      desktop.save(rules('last'));
      t.deepEqual(await desktop.signals.next(), [spec('last'), 5]);
    });
  }

  needs('user namespaces')(`the lists on a stick are followed after ${occasion}`, async (t) => {
    const desktop = await startAmongOwnMounts(t);
    const folder = desktop.folder('media/stick/photos');
    const names = ['1', '2', '3'];
    const expect = async (hidden) => {
      // A list that has vanished is believed a moment longer, in case it is being saved.
      do t.deepEqual(await desktop.folderSignals.next(), [folder, 1]);
      while (String(await hiddenOf(desktop, folder, names)) !== String(hidden));
    };
    t.deepEqual(await hiddenOf(desktop, folder, names), []);
    makeRepository(desktop, 'disk');
    desktop.write('disk/.gitignore', '3\n');
    desktop.write('disk/photos/.hidden', '1\n');
    besideDaemon(desktop, 'mount', '--bind', desktop.path('disk'), desktop.path('media/stick'));
    await nudge(desktop);
    await expect(['1', '3']);
    desktop.save('2\n', 'disk/photos/.hidden');
    await expect(['2', '3']);
    unmount(desktop, 'media/stick');
    await nudge(desktop);
    await expect([]);
  });
}

needs('user namespaces')(
  'a file system that is watched can be unmounted, which needs no query',
  async (t) => {
    const desktop = new Desktop(t);
    const mount = 'mount -t tmpfs none "$HOME" && cd "$HOME" && exec "$@"';
    await desktop.startDaemon({ prefix: [...UNSHARE, 'sh', '-c', mount, 'sh'] });
    await desktop.call('setSetting', 'readDotHidden', 'true');
    await desktop.call('setMatchSpecString', spec('new'));
    besideDaemon(desktop, 'sh', '-c', 'echo x >"$0/.hidden"', desktop.home);
    t.deepEqual(await hiddenOf(desktop, desktop.home, ['x']), ['x']);
    await desktop.signals.next(([now]) => now === spec('new'));
    unmount(desktop, desktop.home);
    t.deepEqual(await desktop.signals.next(), [DEFAULT_SPEC, 4]);
  },
);

const NOISY_FOLDERS = {
  'the home': 'home',
  "the file's own folder": 'home/.trinity/share/config',
  'a folder that was asked about': 'asked',
};

for (const [place, noisy] of Object.entries(NOISY_FOLDERS)) {
  const start = async (t) => {
    const desktop = await Desktop.start(t, { rules: rules('old') });
    desktop.write('asked/.hidden', '1\n');
    for (const folder of ['asked', 'late']) await hiddenOf(desktop, folder, ['1']);
    return desktop;
  };
  const change = (desktop, name) => {
    desktop.save(rules(name));
    desktop.save(`${name}\n`, 'asked/.hidden');
  };
  const expect = async (t, desktop, name) => {
    t.is((await desktop.signals.next())[0], spec(name));
    await desktop.folderSignals.next(([folder]) => folder === desktop.path('asked'));
    t.like(await desktop.call('explain', desktop.path('asked', name)), { key: 'globalHiddenFileSpec' });
    const [[line]] = await desktop.link.call(
      'inspectFolder',
      Buffer.from(desktop.path('asked')),
      Buffer.from(name),
    );
    t.is(line, 1);
  };

  test.serial(`saves are found after events in ${place} have overflowed the queue`, async (t) => {
    const desktop = await start(t);
    desktop.daemon.child.kill('SIGSTOP');
    for (let i = 0; i < QUEUE * 0.6; i++) appendFileSync(desktop.path(noisy, `noise${i % 2}`), 'ab');
    for (let i = 0; i < QUEUE * 0.6; i++) writeFileSync(desktop.path(noisy, `noise${i % 2}`), 'a');
    change(desktop, 'new');
    mkdirSync(desktop.path('late'));
    desktop.write('late/.hidden', '1\n');
    desktop.daemon.child.kill('SIGCONT');
    await expect(t, desktop, 'new');
    if (!desktop.folderSignals.all.some(([folder]) => folder === desktop.path('late')))
      await desktop.folderSignals.next(([folder]) => folder === desktop.path('late'));
    t.deepEqual(await hiddenOf(desktop, 'late', ['1']), ['1']);
  });

  test.serial(`saves are found while a program writes in ${place} without pause`, async (t) => {
    const desktop = await start(t);
    const flood =
      'for i in $(seq 20000); do echo >>a; echo >>b; done; echo flooding; while :; do echo >a; echo >b; done';
    const writer = desktop.spawn('sh', ['-c', flood], { cwd: desktop.path(noisy) });
    await writer.stdout.next(/flooding/);
    for (const name of ['first', 'second']) {
      change(desktop, name);
      await expect(t, desktop, name);
    }
    // The folder's watches rest most of the time, which is what keeps the cost down.
    const { ino } = statSync(desktop.path(noisy));
    while (watchesOf(desktop).includes(ino)) await desktop.call('isHidden', 'x');
    await writer.stop();
    change(desktop, 'last');
    await expect(t, desktop, 'last');
  });
}

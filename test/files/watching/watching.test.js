import {
  closeSync,
  linkSync,
  openSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';
import test from 'ava';
import { CascadeLoader } from '../../../dist/config/cascade-loader.js';
import { CascadeReader } from '../../../dist/config/cascade-reader.js';
import { FileWatcher } from '../../../dist/files/watching/file-watcher.js';
import { DEFAULT_SPEC, Desktop, kdeglobals } from '../../support/desktop.js';
import { needs, UNSHARE } from '../../support/needs.js';
import { Recorder } from '../../support/recorder.js';

const spec = (name) => `w\t${name}`;
const rules = (name) => kdeglobals(spec(name));
const withOldRules = (desktop) => desktop.save(rules('old'));

/** Another TDEHOME, not yet in use. */
function otherHome(desktop, name) {
  desktop.write(`${name}/share/config/kdeglobals`, rules(name));
  return desktop.path(name);
}

function link(desktop, target, path) {
  desktop.folder(dirname(path));
  symlinkSync(target, `${path}.new`);
  renameSync(`${path}.new`, path);
}

/** The last content is served, with one signal for it, and both kinds of later save are noticed. */
function follows(title, change, { before = withOldRules, gives = spec('new') } = {}) {
  test.serial(title, async (t) => {
    const desktop = new Desktop(t);
    before(desktop);
    await desktop.startDaemon();
    await change(desktop);
    t.deepEqual(await desktop.signals.next(), [gives, 2]);
    t.is(await desktop.call('getMatchSpecString'), gives);
    desktop.write(desktop.userFile, rules('in-place'));
    t.deepEqual(await desktop.signals.next(), [spec('in-place'), 3]);
    desktop.save(rules('by-rename'));
    t.deepEqual(await desktop.signals.next(), [spec('by-rename'), 4]);
  });
}

follows('a save by rename', (desktop) => desktop.save(rules('new')));
follows('a save in place', (desktop) => desktop.write(desktop.userFile, rules('new')));

follows(
  'a slow save in place, read while the file is empty and again while it is half written',
  async (desktop) => {
    const whole = rules('new');
    const file = openSync(desktop.userFile, 'w');
    // The pauses are the editor's slowness, several debounces long; nothing here waits for the daemon.
    const dawdle = () => new Promise((resolve) => setTimeout(resolve, 80));
    await dawdle();
    writeSync(file, whole.slice(0, -3));
    await dawdle();
    writeSync(file, whole.slice(-3));
    closeSync(file);
  },
);

follows(
  'a save with the same size and mtime',
  ({ userFile }) => {
    writeFileSync(userFile, rules('new'), { flag: 'r+' });
    utimesSync(userFile, 1e9, 1e9);
  },
  {
    before(desktop) {
      withOldRules(desktop);
      utimesSync(desktop.userFile, 1e9, 1e9);
    },
  },
);

follows('an editor that moves the old file away first', (desktop) => {
  renameSync(desktop.userFile, `${desktop.userFile}~`);
  desktop.write(desktop.userFile, rules('new'));
});

follows('the file emptied for good', (desktop) => desktop.write(desktop.userFile, ''), {
  gives: DEFAULT_SPEC,
});
follows('the file deleted', ({ userFile }) => rmSync(userFile), { gives: DEFAULT_SPEC });
follows('TDEHOME deleted', ({ tdeHome }) => rmSync(tdeHome, { recursive: true }), { gives: DEFAULT_SPEC });
follows('TDEHOME created late', (desktop) => desktop.save(rules('new')), { before() {} });

follows('TDEHOME deleted and recreated', (desktop) => {
  rmSync(desktop.tdeHome, { recursive: true });
  desktop.save(rules('new'));
});

follows('TDEHOME swapped by rename', (desktop) => {
  const other = otherHome(desktop, 'new');
  renameSync(desktop.tdeHome, desktop.path('aside'));
  renameSync(other, desktop.tdeHome);
});

const linkedFile = (desktop) => link(desktop, desktop.write('dotfiles/old', rules('old')), desktop.userFile);
const retargetFile = (desktop) =>
  link(desktop, desktop.write('dotfiles/new', rules('new')), desktop.userFile);
follows('the file becoming a symlink', retargetFile);
follows('the file, a symlink, retargeted', retargetFile, { before: linkedFile });
follows('the file ceasing to be a symlink', (desktop) => desktop.save(rules('new')), { before: linkedFile });
follows("a symlink's target saved by rename", (desktop) => desktop.save(rules('new'), 'dotfiles/old'), {
  before: linkedFile,
});
follows(
  "a dangling relative symlink's target appearing",
  (desktop) => desktop.write('home/later/file', rules('new')),
  {
    before: (desktop) => link(desktop, '../../../later/file', desktop.userFile),
  },
);

const linkedHome = (desktop) => link(desktop, otherHome(desktop, 'old'), desktop.tdeHome);
follows(
  'TDEHOME, a symlink, retargeted',
  (desktop) => link(desktop, otherHome(desktop, 'new'), desktop.tdeHome),
  {
    before: linkedHome,
  },
);
follows('TDEHOME becoming a symlink', (desktop) => {
  const other = otherHome(desktop, 'new');
  renameSync(desktop.tdeHome, desktop.path('aside'));
  link(desktop, other, desktop.tdeHome);
});
follows(
  'TDEHOME ceasing to be a symlink',
  (desktop) => {
    rmSync(desktop.tdeHome);
    desktop.save(rules('new'));
  },
  { before: linkedHome },
);
follows(
  'the second symlink of a chain retargeted',
  (desktop) => link(desktop, otherHome(desktop, 'new'), desktop.path('current')),
  {
    before(desktop) {
      link(desktop, otherHome(desktop, 'old'), desktop.path('current'));
      link(desktop, '../current', desktop.tdeHome);
    },
  },
);

follows('a write through a hard link made later', (desktop) => {
  linkSync(desktop.userFile, desktop.path('elsewhere'));
  desktop.write('elsewhere', rules('new'));
});

follows(
  'a target whose name is no UTF-8 and looks like a glob',
  (desktop) => writeFileSync(oddName(desktop), rules('new')),
  {
    before(desktop) {
      writeFileSync(oddName(desktop), rules('old'));
      link(desktop, oddName(desktop), desktop.userFile);
    },
  },
);
const oddName = (desktop) => Buffer.concat([Buffer.from(desktop.path('[a]*')), Buffer.of(0xff)]);

test.serial('a burst of saves sends one signal', async (t) => {
  const desktop = await Desktop.start(t, { rules: rules('old'), settings: 'debounceMs=300' });
  for (let i = 1; i <= 20; i++) {
    desktop.save(rules(i));
    await desktop.call('isHidden', 'a round trip between saves');
  }
  t.deepEqual(await desktop.signals.next(), [spec(20), 2]);
});

for (const way of ['save', 'write']) {
  test.serial(`a stream that never pauses (${way}) is applied while it lasts, and its end too`, async (t) => {
    const desktop = await Desktop.start(t, { rules: rules('old') });
    const put = (name) =>
      way === 'save' ? desktop.save(rules(name)) : desktop.write(desktop.userFile, rules(name));
    let count = 0;
    const stream = setInterval(() => put(++count), 2);
    desktop.onEnd(() => clearInterval(stream));
    await desktop.signals.next();
    await desktop.signals.next();
    clearInterval(stream);
    put('last');
    await desktop.signals.next(([text]) => text === spec('last'));
    t.false(desktop.signals.all.some(([text]) => text === DEFAULT_SPEC));
  });
}

test.serial('a system file that appears with a lock takes over, until it goes', async (t) => {
  const desktop = await Desktop.start(t, { rules: rules('user') });
  desktop.write(desktop.systemFile, '[General]\nglobalHiddenFileSpec[$i]=w\\tadmin\n');
  t.deepEqual(await desktop.signals.next(), [spec('admin'), 2]);
  t.like(await desktop.properties(), { Locked: true, Source: desktop.systemFile });
  rmSync(desktop.path('system'), { recursive: true });
  t.deepEqual(await desktop.signals.next(), [spec('user'), 3]);
  t.like(await desktop.properties(), { Locked: false, Source: desktop.userFile });
});

test.serial('every layer is watched', async (t) => {
  const desktop = new Desktop(t);
  desktop.env.TDEDIRS = desktop.path('prefix');
  await desktop.startDaemon();
  const files = (await desktop.properties()).Files.slice().reverse();
  t.is(files.length, 9);
  for (const [index, file] of files.entries()) {
    desktop.write(file, rules(index));
    t.deepEqual(await desktop.signals.next(), [spec(index), index + 2]);
  }
});

test.serial('a change at any moment of the start is not missed', async (t) => {
  const desktop = new Desktop(t);
  // Each round saves a few turns of the event loop later, until the start is over by then.
  for (let turns = 1, wasStarting = true; wasStarting; turns = Math.ceil(turns * 1.5)) {
    const seen = new Recorder();
    const reader = new CascadeReader({
      loader: new CascadeLoader(desktop.env),
      debounceMs: () => 1,
      onRead: ({ layers: [user] }) => seen.add(String(user.bytes)),
    });
    desktop.onEnd(() => reader.close());
    withOldRules(desktop);
    const started = reader.watch(FileWatcher);
    for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
    wasStarting = seen.all.length === 0;
    desktop.write(desktop.userFile, rules(`after-${turns}`));
    await started;
    t.truthy(await seen.next((content) => content === rules(`after-${turns}`)));
    await reader.close();
  }
});

for (const [limit, most] of [
  ['watches', 0],
  ['watches', 3],
  ['instances', 0],
]) {
  needs('user namespaces')(`with ${most} inotify ${limit} it says so, and polls`, async (t) => {
    const desktop = new Desktop(t);
    withOldRules(desktop);
    // The limit belongs to the new namespace, not to the machine.
    const lower = `echo ${most} > /proc/sys/user/max_inotify_${limit} && exec "$@"`;
    await desktop.startDaemon({ prefix: [...UNSHARE, 'sh', '-c', lower, 'sh'] });
    t.regex(
      desktop.log.text,
      new RegExp(`warn .*fs.inotify.max_user_${limit} is used up.*polling every 2 s`),
    );
    desktop.save(rules('new'));
    t.deepEqual(await desktop.signals.next(), [spec('new'), 2]);
    t.is(desktop.log.all.filter((line) => line.includes('polling')).length, 1);
  });
}

// The keys of [HiddenFiles].
import test from 'ava';
import { Desktop, DEFAULT_SPEC, kdeglobals } from '../../support/desktop.js';

const ALL_THREE = {
  shownFileSpec: 'wc=\t.gitignore\twc=\tkeep',
  hiddenDirectorySpec: 'wc=\t@(build|keep)',
  hiddenPathSpec: 'wc=\t/home/*/@(snap|keep)\twc=\trelative/*',
};

test.serial('each key decides what it should, and explain names it', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals(undefined, ALL_THREE) });
  const cases = [
    ['/p/.gitignore', false, 'shownFileSpec', 0, 2],
    ['/home/me/keep/', false, 'shownFileSpec', 1, 2],
    ['/p/.git', true, 'globalHiddenFileSpec', 0, undefined],
    ['/p/build/', true, 'hiddenDirectorySpec', 0, 3],
    ['build//', true, 'hiddenDirectorySpec', 0, 3],
    ['/p/build', false],
    ['/p/build/main.c', false],
    ['/home/me/snap', true, 'hiddenPathSpec', 0, 4],
    ['/home/me/snap//', true, 'hiddenPathSpec', 0, 4],
    ['/var/snap', false],
    ['relative/snap', false],
  ];
  for (const [path, hidden, key, index, line] of cases) {
    t.is(await desktop.call('isHidden', path), hidden, path);
    t.like(await desktop.call('explain', path), { hidden, key, index, line }, path);
  }
  t.true(await desktop.call('matchAny', '.gitignore'));
});

test.serial('a change to any key moves the generation and is signalled', async (t) => {
  const desktop = await Desktop.start(t);
  const keys = {};
  for (const [index, [key, value]] of Object.entries({ ...ALL_THREE, readDotHidden: true }).entries()) {
    desktop.save(kdeglobals(undefined, Object.assign(keys, { [key]: value })));
    t.deepEqual(await desktop.signals.next(), [DEFAULT_SPEC, index + 2]);
  }
  desktop.save(kdeglobals(undefined, { ...keys, readDotHidden: 'yes' }));
  t.is(await desktop.call('reload'), 5);
});

test.serial('a broken key keeps its last value, and holds up no other', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals(undefined, ALL_THREE) });
  desktop.save(kdeglobals('w\t@(.*|new)', { shownFileSpec: 'r\t(', readDotHidden: 'maybe' }));
  await desktop.signals.next();
  t.deepEqual(
    [...(await desktop.call('areHiddenBytes', Buffer.from('.gitignore\0new\0build/\0')))],
    [0, 1, 0],
  );
  t.regex(
    (await desktop.properties()).LastError,
    /:4: in shownFileSpec, rule 1.*:5: readDotHidden must be true or false/s,
  );
  await t.throwsAsync(desktop.call('addRule', 'shownFileSpec', 'w', 'x'), {
    code: 'InvalidSpec',
    message: /Mend that entry/,
  });
});

test.serial('the cascade and its locks apply to them', async (t) => {
  const desktop = new Desktop(t);
  desktop.write(desktop.systemFile, '[HiddenFiles][$i]\nhiddenDirectorySpec=w\\tbuild\n');
  desktop.save(kdeglobals(undefined, { shownFileSpec: 'w\t*' }));
  await desktop.startDaemon();
  t.true(await desktop.call('isHidden', 'build/'));
  t.deepEqual(await desktop.call('getSetting', 'shownFileSpec'), { value: '', locked: true });
  await t.throwsAsync(desktop.call('setSetting', 'readDotHidden', 'true'), { code: 'Locked' });
  await t.notThrowsAsync(desktop.call('setMatchSpecString', ''));
});

test.serial('the bus edits them', async (t) => {
  const desktop = await Desktop.start(t);
  await desktop.call('setSetting', 'hiddenPathSpec', 'wi!\t/a\t\t/b\t=\t/c');
  await desktop.call('removeRule', 'hiddenPathSpec', 0);
  await desktop.call('addRule', 'hiddenPathSpec', 's', '/d');
  await desktop.call('addRule', 'hiddenPathSpec', 'sc=', '/d');
  await desktop.call('setSetting', 'readDotHidden', 'true');
  t.is(
    desktop.read(),
    kdeglobals(undefined, { hiddenPathSpec: 'wi!\t/b\twi=\t/c\tsc=\t/d', readDotHidden: true }),
  );
  for (const call of [
    ['removeRule', 'hiddenPathSpec', 3],
    ['addRule', 'readDotHidden', 'w', 'a'],
    ['setSetting', 'readDotHidden', 'maybe'],
    ['setSetting', 'font', 'Sans'],
  ]) {
    await t.throwsAsync(desktop.call(...call), { code: 'InvalidArgs' });
  }
  await desktop.call('resetSetting', 'hiddenPathSpec');
  t.is(desktop.read(), kdeglobals(undefined, { readDotHidden: true }));
});

test.serial('the parts of a batch are answered from the generation that they ask for', async (t) => {
  const desktop = await Desktop.start(t);
  const part = async (wanted) => {
    const [hidden, generation] = await desktop.link.call('areHiddenBytesAt', Buffer.from('.a\0'), wanted);
    return [hidden[0], generation];
  };
  t.deepEqual(await part(0), [1, 1]);
  await desktop.call('setMatchSpecString', '');
  t.deepEqual(
    [await part(1), await part(0), await part(99)],
    [
      [1, 1],
      [0, 2],
      [0, 2],
    ],
  );
});

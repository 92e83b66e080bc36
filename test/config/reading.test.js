import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import test from 'ava';
import { CascadeLoader } from '../../dist/config/cascade-loader.js';
import { resolveSetting, warningsOf } from '../../dist/config/cascade.js';
import { tdeHome } from '../../dist/config/locations.js';
import { DEFAULT_SPEC, Desktop, kdeglobals } from '../support/desktop.js';
import { needs, UNSHARE } from '../support/needs.js';
import { WAYS_TO_SAVE } from '../support/ways-to-save.js';
import { vectors } from '../support/vectors.js';

async function read(env, key = 'globalHiddenFileSpec') {
  const cascade = await new CascadeLoader(env).load();
  return { ...resolveSetting(cascade, key, env), warnings: warningsOf(cascade) };
}

function readUserFile(t, content) {
  const desktop = new Desktop(t);
  desktop.save(content);
  return read({ ...desktop.env, WORD: 'word' });
}

for (const { case: title, files, spec, locked } of vectors('kdeglobals')) {
  test(`vector: ${title}`, async (t) => {
    const desktop = new Desktop(t);
    for (const [place, content] of Object.entries(files)) {
      const [prefix, system] = place.split('.');
      desktop.write(`${prefix}/share/config/${system ? 'system.' : ''}kdeglobals`, content);
    }
    const TDEDIRS = `${desktop.path('high')}:${desktop.path('low')}`;
    const { value, lockedBy } = await read({
      ...desktop.env,
      TDEHOME: desktop.path('user'),
      TDEDIRS,
      WORD: 'word',
    });
    t.deepEqual({ spec: value, locked: lockedBy !== undefined }, { spec, locked });
  });
}

test('each layer overrules all that follow it, and is the Source', async (t) => {
  const desktop = new Desktop(t);
  desktop.env.TDEDIRS = `${desktop.path('a')}::${desktop.path('b')}`;
  const folders = [
    'home/.trinity/share/config',
    'system/etc/trinity',
    'a/share/config',
    'b/share/config',
    'system/opt/trinity/share/config',
  ];
  const files = [
    ...folders.map((folder) => `${folder}/kdeglobals`),
    'system/etc/tderc',
    ...folders.map((folder) => `${folder}/system.kdeglobals`),
  ].map((file, index) => desktop.write(file, kdeglobals(`s\t${index}`)));
  await desktop.startDaemon();
  t.deepEqual((await desktop.properties()).Files, files);
  for (const [index, file] of files.entries()) {
    t.is(await desktop.call('getMatchSpecString'), `s\t${index}`);
    t.like(await desktop.properties(), { Source: file, Locked: false });
    rmSync(file);
    await desktop.call('reload');
  }
  t.is(await desktop.call('getMatchSpecString'), DEFAULT_SPEC);
  t.is((await desktop.properties()).Source, '');
});

test('the environment names the places', (t) => {
  const env = { HOME: '/h', TDEHOME: '~/t', TDEROOTHOME: '/r' };
  t.deepEqual([tdeHome(env, false), tdeHome(env, true)], ['/h/t', '/r']);
  t.is(tdeHome({ ...env, TDEROOTHOME: '' }, true), '/h/t');
  t.is(tdeHome({ HOME: '/h', TDEHOME: '' }, false), '/h/.trinity');
  const paths = (more) =>
    new CascadeLoader({ HOME: '/h', ...more }, true).fixedLayers.map((layer) => layer.path);
  t.deepEqual(paths({ TDEDIR: '/one' }).slice(0, 4), [
    '/etc/trinity/kdeglobals',
    '/one/share/config/kdeglobals',
    '/opt/trinity/share/config/kdeglobals',
    '/etc/tderc',
  ]);
  t.deepEqual(paths({ TDEDIR: '/one', TDEDIRS: '/opt/trinity/' }), paths({}));
});

for (const [way, save] of Object.entries(WAYS_TO_SAVE)) {
  test(`a file with ${way} gives the same rules`, async (t) => {
    const content = save('[General]\nname=Zoë\nglobalHiddenFileSpec=w\\t*.bak\\ts\\tчерновик à\n');
    t.like(await readUserFile(t, content), { value: 'w\t*.bak\ts\tчерновик à', warnings: [] });
  });
}

test('Latin-1 in another entry changes nothing', async (t) => {
  const content = Buffer.concat([
    Buffer.from('[General]\nname=Zoë\n', 'latin1'),
    Buffer.from(kdeglobals('s\té')),
  ]);
  const { value, warnings } = await readUserFile(t, content);
  t.deepEqual([value, warnings], ['s\té', []]);
});

test('[$e] never runs a command', async (t) => {
  const { value } = await readUserFile(
    t,
    '[General]\nglobalHiddenFileSpec[$e]=s\\t$(echo a)`b`${WORD}$$${constructor}\n',
  );
  t.is(value, 's\t$(echo a)`b`word$');
});

const NEAR_MISSES = [
  ['[general]\nglobalHiddenFileSpec=w\\ta', 1, /Write \[General\]/],
  ['[General ]\nglobalHiddenFileSpec=w\\ta', 1, /Write \[General\]/],
  ['[General]\n\nGlobalHiddenFileSpec=w\\ta', 3, /Write globalHiddenFileSpec/],
  ['globalHiddenFileSpec=w\\ta\n[General]', 1, /Move it under a \[General\] line/],
  ['[General]\n[Icons]\nglobalHiddenFileSpec=w\\ta', 3, /Move it under a \[General\] line/],
  ['[General]\nglobalHiddenFileSpec="w\\ta"', 2, /quotes.*Remove them/],
  ['[General]\nglobalHiddenFileSpec=wc= *.bak', 2, /Write \\t in their place/],
  ['[General]\nglobalHiddenFileSpec=wc=\\t.* wc= *.bak', 2, /Write \\t in their place/],
  ['[General]\nglobalHiddenFileSpec: w\\ta', 2, /Write globalHiddenFileSpec=VALUE/],
  ['[General]\nshownFileSpec=w\\ta', 2, /Move it under a \[HiddenFiles\] line/],
  ['[HiddenFiles]\nshowFileSpec=w\\ta', 2, /The keys of this group are shownFileSpec/],
  [Buffer.from('[General]\nglobalHiddenFileSpec=s\\té', 'latin1'), 2, /Save the file as UTF-8/],
];
for (const [content, line, repair] of NEAR_MISSES) {
  test(`a warning for ${JSON.stringify(String(content))}`, async (t) => {
    const { warnings } = await readUserFile(t, content);
    t.is(warnings.length, 1);
    t.is(warnings[0].line, line);
    t.regex(warnings[0].file, /kdeglobals$/);
    t.regex(warnings[0].message, repair);
  });
}

const BAD_LAYERS = {
  'it is a folder': (desktop) => desktop.folder(desktop.userFile),
  'it is a FIFO': ({ userFile }) => execFileSync('mkfifo', [userFile]),
  'it is not a regular file': ({ userFile }) => symlinkSync('/dev/zero', userFile),
  'its symbolic links form a loop': ({ userFile }) => symlinkSync('kdeglobals', userFile),
  'it is larger than the limit of 16 MiB': (desktop) =>
    truncateSync(desktop.write(desktop.userFile), (16 << 20) + 1),
};
for (const [reason, spoil] of Object.entries(BAD_LAYERS)) {
  test.serial(`a layer is skipped, reported, left alone and later picked up, if ${reason}`, async (t) => {
    const desktop = new Desktop(t);
    desktop.write(desktop.systemFile, kdeglobals('w\tsystem'));
    desktop.folder(desktop.tdeHome, 'share/config');
    spoil(desktop);
    await desktop.startDaemon();
    t.true((await desktop.properties()).LastError.startsWith(`${desktop.userFile}: skipped: ${reason}`));
    t.true(await desktop.call('isHidden', 'system'));
    await t.throwsAsync(desktop.call('setMatchSpecString', 'w\ta'), { code: 'WriteFailed' });

    rmSync(desktop.userFile, { recursive: true });
    desktop.save(kdeglobals('w\tuser'));
    t.deepEqual(await desktop.signals.next(), ['w\tuser', 2]);
    t.is((await desktop.properties()).LastError, '');
  });
}

needs('user namespaces')('an unreadable layer is reported, and read once it may be', async (t) => {
  const desktop = new Desktop(t);
  desktop.save(kdeglobals('w\tuser'));
  chmodSync(desktop.userFile, 0o200);
  // Even root has to obey the mode, once it has no capabilities.
  await desktop.startDaemon({
    prefix: [...UNSHARE, 'setpriv', '--bounding-set=-all', '--inh-caps=-all'],
  });
  t.regex((await desktop.properties()).LastError, /kdeglobals: skipped: permission denied/);
  await t.throwsAsync(desktop.call('setMatchSpecString', 'w\ta'), { code: 'WriteFailed' });
  chmodSync(desktop.userFile, 0o600);
  t.deepEqual(await desktop.signals.next(), ['w\tuser', 2]);
});

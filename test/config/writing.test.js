import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  watch,
} from 'node:fs';
import { dirname } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { resolveSetting } from '../../dist/config/cascade.js';
import { withEntry } from '../../dist/config/edit.js';
import { parseKdeglobals } from '../../dist/config/kdeglobals.js';
import { DEFAULT_SPEC, Desktop, kdeglobals } from '../support/desktop.js';
import { heldSave } from '../support/held-save.js';
import { needs, UNSHARE } from '../support/needs.js';
import { forAll } from '../support/property.js';
import { WAYS_TO_SAVE } from '../support/ways-to-save.js';

const KEY = 'globalHiddenFileSpec';
const edit = (content, value) => withEntry(parseKdeglobals(Buffer.from(content)), KEY, value);
const valueIn = (bytes) =>
  resolveSetting({ layers: [{ path: '', isUser: true, document: parseKdeglobals(bytes) }] }, KEY, {}).value;
const neighbours = ({ userFile }) => readdirSync(dirname(userFile));

const EDITS = [
  ['', ' a ', '[General]\nKEY=\\sa\\s\n'],
  ['[Icons]\na=1', 'x', '[Icons]\na=1\n\n[General]\nKEY=x\n'],
  ['[General]\na=1\n\n# icons\n[Icons]\n', 'x', '[General]\na=1\nKEY=x\n\n# icons\n[Icons]\n'],
  ['[General]\r\na=1\r\n', 'x', '[General]\r\na=1\r\nKEY=x\r\n'],
  ['[General]\nKEY=1\nKEY[de]=2\n  KEY[$e] = 3\nb=4', '$x', '[General]\nKEY=1\nKEY[de]=2\nKEY=$x\nb=4'],
  ['[General]\nKEY[$d]\n', '', '[General]\nKEY=\n'],
  [
    '[General]\nKEY=1\na=2\n[Icons]\nKEY=3\n[General]\nKEY=4\n',
    undefined,
    '[General]\na=2\n[Icons]\nKEY=3\n[General]\n',
  ],
];
for (const [before, value, after] of EDITS) {
  test(`${JSON.stringify(before)} becomes ${JSON.stringify(after)}`, (t) => {
    t.is(String(edit(before.replaceAll('KEY', KEY), value)), after.replaceAll('KEY', KEY));
  });
}

test('any spec reads back identical, with every other byte unchanged', (t) => {
  const awkward = fc.constantFrom(
    ...'\n\r\\$ #=;"\v\fstn',
    '[Group]',
    '[$i]',
    '${HOME}',
    '\u00a0',
    'à',
    '\ufeff',
    '😀',
  );
  const pattern = fc.array(awkward, { minLength: 1 }).map((parts) => parts.join(''));
  const specs = fc.array(pattern, { maxLength: 3 }).map((all) => all.map((text) => `s\t${text}`).join('\t'));
  const lines = fc
    .array(
      fc.constantFrom(
        'a=1',
        '# note',
        '',
        ' ',
        'no sign',
        'b[de]=ä',
        'c=x\\',
        `#${KEY}=z`,
        `${KEY}[fr]=z`,
        '[broken',
      ),
    )
    .map((all) => all.map((line) => `${line}\n`).join(''));
  forAll(
    [specs, lines, lines, fc.constantFrom(String, ...Object.values(WAYS_TO_SAVE))],
    (spec, above, below, save) => {
      const fileWith = (entry) =>
        Buffer.from(save(`[Other]\n${above}[General]\n${above}${entry}${below}[Last]\nz=1\n`));
      const original = fileWith(`${KEY}=old\n`);
      const changed = edit(original, spec);
      t.is(valueIn(changed), spec);
      t.deepEqual(edit(changed, 'old'), original);

      const without = edit(original, undefined);
      const added = edit(without, spec);
      t.is(valueIn(added), spec);
      t.deepEqual(edit(added, undefined), without);
    },
  );
});

test.serial('a save makes the folders and a private file, applies, and sends one signal', async (t) => {
  const desktop = await Desktop.start(t);
  await desktop.call('resetMatchSpecs');
  t.false(existsSync(desktop.tdeHome));
  await desktop.call('setMatchSpecString', 'w\ta');
  t.deepEqual(desktop.signals.all, [['w\ta', 2]]);
  t.is(desktop.read(), kdeglobals('w\ta'));
  t.is(statSync(desktop.userFile).mode & 0o777, 0o600);
  t.deepEqual(neighbours(desktop), ['kdeglobals']);

  await desktop.call('setMatchSpecString', 'w\ta');
  desktop.save(kdeglobals('w\tb'));
  await desktop.signals.next(([spec]) => spec === 'w\tb');
  t.deepEqual(desktop.signals.all, [
    ['w\ta', 2],
    ['w\tb', 3],
  ]);
});

test.serial("a reset brings the system's value back, and then the default", async (t) => {
  const desktop = await Desktop.start(t, { rules: `${kdeglobals('w\tuser')}font=Sans\n` });
  desktop.write(desktop.systemFile, kdeglobals('w\tsystem'));
  await desktop.call('resetMatchSpecs');
  t.is(await desktop.call('getMatchSpecString'), 'w\tsystem');
  t.is(desktop.read(), '[General]\nfont=Sans\n');
  rmSync(desktop.systemFile);
  await desktop.call('reload');
  t.is(await desktop.call('getMatchSpecString'), DEFAULT_SPEC);
});

test.serial('a symlink stays one, dangling or not, and the mode stays', async (t) => {
  const desktop = await Desktop.start(t);
  desktop.folder(dirname(desktop.userFile));
  symlinkSync('../../../target', desktop.userFile);
  await desktop.call('setMatchSpecString', 'w\ta');
  chmodSync(desktop.path('home/target'), 0o664);
  await desktop.call('setMatchSpecString', 'w\tb');
  t.true(lstatSync(desktop.userFile).isSymbolicLink());
  t.is(desktop.read('home/target'), kdeglobals('w\tb'));
  t.is(statSync(desktop.userFile).mode & 0o777, 0o664);
});

async function refuses(t, desktop, expected, spec = 'w\tnew') {
  const state = async () => [
    desktop.read(),
    neighbours(desktop),
    await desktop.call('getMatchSpecString'),
    desktop.signals.all.length,
  ];
  const before = await state();
  await t.throwsAsync(desktop.call('setMatchSpecString', spec), expected);
  t.deepEqual(await state(), before);
}

test.serial(
  'an invalid spec, a read-only file and a lock each give their error, and change nothing',
  async (t) => {
    const desktop = await Desktop.start(t, { rules: kdeglobals('w\told') });
    await refuses(t, desktop, { code: 'InvalidSpec' }, 'w\ta\tr\t(');
    chmodSync(desktop.userFile, 0o444);
    await refuses(t, desktop, { code: 'WriteFailed', message: /kdeglobals: the file is read-only/ });
    chmodSync(desktop.userFile, 0o644);
    for (const lock of [`[General]\n${KEY}[$i]=w\\told\n`, '[General][$i]\n', '[$i]\n']) {
      desktop.write(desktop.systemFile, lock);
      await desktop.call('reload');
      await refuses(t, desktop, {
        code: 'Locked',
        message: /locked by \[\$i\] in .*etc\/trinity\/kdeglobals/,
      });
      await t.throwsAsync(desktop.call('resetMatchSpecs'), { code: 'Locked' });
    }
  },
);

needs('user namespaces')('a full disk gives WriteFailed, and changes nothing', async (t) => {
  const desktop = new Desktop(t);
  const folder = desktop.folder(dirname(desktop.userFile));
  const mount = 'mount -t tmpfs -o size=16k none "$0" && exec "$@"';
  const { child } = await desktop.startDaemon({ prefix: [...UNSHARE, 'sh', '-c', mount, folder] });
  desktop.userFile = `/proc/${child.pid}/root${desktop.userFile}`;
  await desktop.call('setMatchSpecString', 'w\told');
  const full = { code: 'WriteFailed', message: /no space left on device/ };
  await refuses(t, desktop, full, `s\t${'x'.repeat(20_000)}`);
  // Now there is no room even for the lock.
  desktop.write(`${desktop.userFile}.filler`, Buffer.alloc(12 << 10));
  await refuses(t, desktop, full);
});

test.serial('concurrent calls are taken in turn', async (t) => {
  const desktop = await Desktop.start(t);
  const specs = Array.from({ length: 20 }, (_, i) => `w\t${i}`);
  await Promise.all(specs.map((spec) => desktop.call('setMatchSpecString', spec)));
  t.deepEqual(
    desktop.signals.all,
    specs.map((spec, i) => [spec, i + 2]),
  );
  t.is(desktop.read(), kdeglobals(specs.at(-1)));
});

test.serial(
  "a save waits for TDE's lock, answers queries meanwhile, and keeps the other's change",
  async (t) => {
    const desktop = await Desktop.start(t, { rules: kdeglobals('w\told') });
    const { lock, saving } = await heldSave(desktop, 'w\tnew');
    t.true(await desktop.call('isHidden', 'old'));
    desktop.save(`${kdeglobals('w\told')}font=Serif\n`);
    rmSync(lock);
    await saving;
    t.is(desktop.read(), `${kdeglobals('w\tnew')}font=Serif\n`);
  },
);

test.serial('a second writer that keeps taking the lock loses no key, and nor do we', async (t) => {
  const desktop = await Desktop.start(t, { rules: '[Other]\n' });
  const writer = desktop.script(`
    import fs from 'node:fs';
    import os from 'node:os';
    const file = ${JSON.stringify(desktop.userFile)};
    fs.writeFileSync(file + '.mine', process.pid + '\\nkcontrol\\n' + os.hostname() + '\\n');
    for (let i = 0; i < 200; ) {
      await new Promise((resolve) => setTimeout(resolve, 1));
      try { fs.linkSync(file + '.mine', file + '.lock'); } catch { continue; }
      fs.writeFileSync(file + '.tmp', fs.readFileSync(file, 'utf8').replace('[Other]', '$&\\nkey' + i++ + '=1'));
      fs.renameSync(file + '.tmp', file);
      fs.unlinkSync(file + '.lock');
    }`);
  let isWriting = true;
  let added = 0;
  void writer.then(() => (isWriting = false));
  while (isWriting) await desktop.call('addRule', KEY, 'wc=', `rule${added++}`);
  t.like(await writer, { status: 0, stderr: '' });
  t.is(desktop.read().match(/^key\d+=1$/gm).length, 200);
  t.is(desktop.read().match(/rule\d+/g).length, added);
});

test.serial('a writer killed in mid-save leaves a whole file, and the next save tidies up', async (t) => {
  const padding = '# another setting\n'.repeat(200_000);
  const desktop = new Desktop(t);
  for (const moment of [/lock$/, /^kdeglobals\.tde-hidden/, /^kdeglobals$/]) {
    desktop.save(kdeglobals('w\told') + padding);
    const daemon = await desktop.startDaemon();
    const watcher = watch(
      dirname(desktop.userFile),
      (_, name) => moment.test(name) && daemon.stop('SIGKILL'),
    );
    await Promise.allSettled([desktop.call('setMatchSpecString', 'w\tnew'), daemon.exited]);
    watcher.close();
    t.true(
      ['w\told', 'w\tnew'].some(
        (spec) => readFileSync(desktop.userFile, 'utf8') === kdeglobals(spec) + padding,
      ),
    );
  }
  await desktop.startDaemon();
  await desktop.call('setMatchSpecString', 'w\tlast');
  t.deepEqual(neighbours(desktop), ['kdeglobals']);
});

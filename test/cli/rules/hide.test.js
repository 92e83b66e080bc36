// hide and unhide.
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import test from 'ava';
import { Desktop, kdeglobals } from '../../support/desktop.js';
import { needs } from '../../support/needs.js';
import { bytes, follow, hiddenOf, inBothModes, shell } from '../../support/setting.js';

const furnish = (desktop, ...paths) => paths.forEach((path) => desktop.write(`home/${path}`));
const listOf = (desktop, folder = '.') => desktop.read(`home/${folder}/.hidden`);

/** Each name, and others that a careless line or rule for it would hide too. */
const AWKWARD = [
  ['[ab] c.mkv', 'a c.mkv'],
  ['*', 'x'],
  ['q?', 'qq'],
  ['@(y|z)', 'y'],
  ['!(n)'],
  ['scan (2).png', 'scan 2.png'],
  ['back\\slash', 'backslash'],
  ['ends\\'],
  ['space ', 'space'],
  [' lead', 'lead'],
  [' '],
  ['tab\there', 'tab here'],
  ['two\nlines', 'two', 'lines'],
  ['Icon\r', 'Icon'],
  ['\ufeffmark', 'mark'],
  ['e\u0301', 'é'],
  ['ö', 'o\u0308'],
  ['Case', 'case'],
  ['-rf'],
  ['#note'],
  ['!keep'],
  ['~'],
  ['$HOME'],
  ['{a,b}', 'a'],
  ['*.o *.a', 'x.o'],
  ['it\'s "so"'],
  ['\x1b[31m'],
  ['\uffff', '\ufffd'],
  ['😀*'],
  ['('.repeat(255)],
  ['@('.repeat(127)],
  [bytes('caf\xe9'), 'café', bytes('caf\xe8')],
].map((names) => names.map((name) => Buffer.from(name)));

for (const folder of ['plain', '[a] *(b|c)\t$HOME ', bytes('\xff')].map((name) => Buffer.from(name))) {
  inBothModes(
    `exactly the files named are affected in ${JSON.stringify(`${folder}`)}`,
    async (t, desktop, start) => {
      const pathOf = (name) => Buffer.concat([Buffer.from(`${desktop.home}/`), folder, bytes('/'), name]);
      const batch = (names) => Buffer.concat(names.flatMap((name) => [pathOf(name), bytes('\0')]));
      const all = AWKWARD.flat();
      const chosen = AWKWARD.map(([name]) => name);
      const others = all.filter((name) => !chosen.includes(name));
      const run = async (verb, expected) => {
        const { status, stderr } = await shell(desktop, `xargs -0 tde-hidden ${verb}`, {
          input: batch(chosen),
        });
        t.is(status, 0, stderr);
        const hidden = await desktop.cli(['check', '--stdin', '-z'], { input: batch(all) });
        t.is(hidden.bytes.toString('latin1'), batch(expected).toString('latin1'));
        t.deepEqual(JSON.parse((await desktop.cli(['status', '--json'])).stdout).warnings, []);
      };
      mkdirSync(pathOf(bytes('')));
      for (const name of all) writeFileSync(pathOf(name), '');
      await start();

      await run('hide', chosen);
      await run('hide', chosen);
      await run('unhide', []);
      t.is(readdirSync(pathOf(bytes(''))).length, all.length);
      // GTK would go on hiding the one that it takes for a backup.
      const left = (await desktop.cli(['rules'])).stdout.match(/paths that .*/g);
      t.regex(left.join('\n'), /^.*\/~(\)\$)?"$/);

      await desktop.cli(['rules', 'set', 'w\\t!(x.never)']);
      await run('unhide', others);
      await run('hide', all);
      t.notRegex((await desktop.cli(['rules'])).stdout, /Always show/);
    },
  );
}

inBothModes('hide prefers .hidden, and says once that it switches that on', async (t, desktop, start) => {
  furnish(desktop, 'a', 'b/inside', 'other/a');
  await start();
  const first = await desktop.cli(['hide', 'a']);
  t.like(first, { status: 0, stdout: 'a: hidden by the line "a" of .hidden\n' });
  t.regex(first.stderr, /switched dot-hidden on/);
  t.like(await desktop.cli(['hide', 'b/', './a', 'other/../b']), { status: 0, stderr: '' });
  t.is(listOf(desktop), 'a\nb\n');
  t.is(statSync(`${desktop.home}/.hidden`).mode, statSync(`${desktop.home}/a`).mode);
  t.deepEqual(await hiddenOf(desktop, ['a', 'b', 'b/inside', 'other/a']), ['a', 'b']);
  t.like(await desktop.cli(['unhide', 'a', 'other']), {
    status: 0,
    stdout: 'a: shown again\nother: shown already\n',
  });
  t.is(listOf(desktop), 'b\n');
});

needs('libglib2.0-bin')('GIO hides by itself what hide has listed', async (t) => {
  const desktop = new Desktop(t);
  furnish(desktop, 'f/a', 'f/b é', 'f/c');
  desktop.write('home/f/.hidden', 'old\r\n');
  await desktop.cli(['hide', 'f/a', 'f/b é']);
  t.is((await desktop.run('gio', ['list', 'f'])).stdout, 'c\n');
});

const wide = (text) => Buffer.from(text, 'utf16le');
for (const [form, before, added] of [
  ['comments and blank lines', bytes('# mine\n\nold\nold\n\n'), 'né\n'],
  ['a BOM and CRLF', Buffer.from('\ufeffold\r\n'), 'né\n'],
  ['CR alone', bytes('old\rx\r'), 'né\r'],
  ['Windows-1252', bytes('\x80 5\nold\n'), 'né\n'],
  ['UTF-16', wide('\ufeffold\r\n'), wide('né\n')],
  ['UTF-16BE', wide('\ufeffold\n').swap16(), wide('né\n').swap16()],
]) {
  test.serial(`a .hidden with ${form} keeps its bytes`, async (t) => {
    const desktop = new Desktop(t);
    furnish(desktop, 'old', 'né');
    const list = desktop.write('home/.hidden', before);
    chmodSync(list, 0o640);
    await desktop.cli(['hide', 'né', 'old']);
    t.deepEqual(readFileSync(list), Buffer.concat([before, Buffer.from(added)]));
    t.deepEqual(await hiddenOf(desktop, ['old', 'né']), ['old', 'né']);
    await desktop.cli(['unhide', 'né']);
    t.deepEqual([readFileSync(list), statSync(list).mode & 0o777], [before, 0o640]);
  });
}

test.serial('a last line with no end gets one', async (t) => {
  const desktop = new Desktop(t);
  furnish(desktop, 'new');
  desktop.write('home/.hidden', 'old');
  await desktop.cli(['hide', 'new']);
  t.is(listOf(desktop), 'old\nnew\n');
});

test.serial('unhide takes out each spelling of a name, and no line that hides another file', async (t) => {
  const desktop = new Desktop(t);
  const names = ['é', 'a.bak', 'b.bak', '[xy]', 'x'];
  furnish(desktop, ...names);
  desktop.save(kdeglobals(undefined, { readDotHidden: true }));
  desktop.write('home/.hidden', bytes('\xc3\xa9 \n*.bak\ne\xcc\x81/\r\n\xe9\n[xy]\n'));
  const { stdout } = await desktop.cli(['unhide', 'é', 'a.bak', '[xy]']);
  t.regex(stdout, /^a\.bak: shown, as an exception to the line "\*\.bak"/m);
  t.is(listOf(desktop), '*.bak\n[xy]\n');
  t.deepEqual(await hiddenOf(desktop, names), ['b.bak', 'x']);
});

for (const [cause, prepare] of Object.entries({
  'it is a folder': (list) => mkdirSync(list),
  'it is a link': (list) => symlinkSync('shared', list),
  'the file is read-only': (list) => writeFileSync(list, '', { mode: 0o444 }),
})) {
  test.serial(`a path rule takes the place of a .hidden of which "${cause}"`, async (t) => {
    const desktop = new Desktop(t);
    furnish(desktop, 'a', 'shared');
    prepare(`${desktop.home}/.hidden`);
    const { status, stdout, stderr } = await desktop.cli(['hide', 'a']);
    t.is(status, 0);
    t.true(stderr.includes(cause));
    t.regex(stdout, /rule 1 for paths/);
    t.is(desktop.read('home/shared'), '');
    t.notRegex(desktop.read(), /readDotHidden/);
    await desktop.cli(['unhide', 'a']);
    t.deepEqual(await hiddenOf(desktop, ['a']), []);
  });
}

test.serial('a link is hidden itself, and a file is hidden by either way to its folder', async (t) => {
  const desktop = new Desktop(t);
  furnish(desktop, 'real/[x]', 'real/y');
  symlinkSync('real', `${desktop.home}/Docs`);
  const paths = ['Docs', 'Docs/[x]', 'Docs/y', 'real/[x]', 'real/y', 'real'];
  await shell(desktop, 'cd Docs && tde-hidden hide "[x]" y ~/Docs/');
  t.deepEqual(await hiddenOf(desktop, paths), paths.slice(0, -1));
  await desktop.cli(['unhide', 'real/[x]', 'real/y', 'Docs']);
  t.deepEqual(await hiddenOf(desktop, paths), []);
  t.notRegex((await desktop.cli(['rules'])).stdout, /paths/);
});

inBothModes('a lock that defeats them is named', async (t, desktop, start) => {
  furnish(desktop, 'a', '.b');
  desktop.write(desktop.systemFile, '[HiddenFiles][$i]\nreadDotHidden=false\n');
  await start();
  for (const args of [
    ['hide', 'a'],
    ['unhide', '.b'],
  ]) {
    const { status, stdout, stderr } = await desktop.cli(args);
    t.deepEqual([status, stdout], [2, '']);
    t.regex(stderr, /it stays .*locked.*etc\/trinity\/kdeglobals/s);
  }
  t.false(existsSync(`${desktop.home}/.hidden`));
});

test.serial('a lock on the switch alone leaves the path rule', async (t) => {
  const desktop = new Desktop(t);
  furnish(desktop, 'a');
  desktop.write(desktop.systemFile, '[HiddenFiles]\nreadDotHidden[$i]=false\n');
  t.is((await desktop.cli(['hide', 'a'])).status, 0);
  t.deepEqual(await hiddenOf(desktop, ['a']), ['a']);
});

test.serial('an exception that defeats hide is named, with the way out', async (t) => {
  const desktop = new Desktop(t);
  furnish(desktop, 'keep.o', 'b');
  desktop.save(kdeglobals(undefined, { shownFileSpec: 'w\tkeep.*' }));
  const { status, stderr } = await desktop.cli(['hide', 'keep.o', 'b']);
  t.is(status, 2);
  t.regex(stderr, /keep\.o: it stays shown, by an exception: rule 1 of the exceptions/);
  t.deepEqual(await hiddenOf(desktop, ['keep.o', 'b']), ['b']);
  await follow(desktop, stderr);
  t.deepEqual(await hiddenOf(desktop, ['keep.o', 'b']), ['keep.o', 'b']);
});

test.serial('a missing file is an error, unless there is something to undo', async (t) => {
  const desktop = new Desktop(t);
  furnish(desktop, 'a', 'gone/b ');
  for (const verb of ['hide', 'unhide'])
    for (const path of ['missing', 'no/where', '', '/'])
      t.like(await desktop.cli([verb, path]), { status: 2, stdout: '' }, `${verb} ${path}`);
  t.false(existsSync(desktop.userFile));
  await desktop.cli(['hide', 'a', 'gone/b ']);
  for (const name of ['a', 'gone']) rmSync(`${desktop.home}/${name}`, { recursive: true });
  t.like(await desktop.cli(['unhide', 'a', 'gone/b ']), { status: 0, stderr: '' });
  t.deepEqual(await hiddenOf(desktop, ['a', 'gone/b ']), []);
});

inBothModes('commands that run at once lose nothing', async (t, desktop, start) => {
  const names = ['a', '[b]', 'c', '[d]', 'e', '[f]', 'g', '[h]'];
  furnish(desktop, ...names);
  await start();
  await Promise.all(names.map((name) => desktop.cli(['hide', name])));
  t.deepEqual(await hiddenOf(desktop, names), names);
  await Promise.all(names.slice(0, 6).map((name) => desktop.cli(['unhide', name])));
  t.deepEqual(await hiddenOf(desktop, names), names.slice(6));
});

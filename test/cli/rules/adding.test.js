// `rules import`, and the flags of `rules add` that go beyond one list.
import { existsSync } from 'node:fs';
import test from 'ava';
import { Desktop } from '../../support/desktop.js';
import { hiddenOf, inBothModes } from '../../support/setting.js';

const LIST = '# a comment\n\n*.o  \n!keep.o\nbuild/\n\\#é\n*(1)\n**/a/gen\n/top\nsrc/*.c\n[\n*\n';
const HIDDEN = ['x/a.o', 'x/build/', '#é', 'b(1)', 'x/a/gen', 'top', 'src/a.c'];
const SHOWN = ['keep.o', 'build', '1', 'gen', 'x/top', 'src/x/a.c', '# a comment', '['];

for (const [form, bytes] of Object.entries({
  plain: Buffer.from(LIST),
  'with a BOM and CRLF': Buffer.from(`\ufeff${LIST.replaceAll('\n', '\r\n')}`),
  'in UTF-16': Buffer.from(`\ufeff${LIST}`, 'utf16le'),
  'in Latin-1, with CR': Buffer.from(LIST.replaceAll('\n', '\r'), 'latin1'),
}))
  test(`import takes a .gitignore ${form}, and names the lines that it leaves out`, async (t) => {
    const desktop = new Desktop(t);
    const { status, stderr } = await desktop.cli([
      'rules',
      'import',
      desktop.write('home/.gitignore', bytes),
    ]);
    t.is(status, 0);
    t.deepEqual(stderr.match(/(?<=gitignore:)\d+/g), ['11', '12']);
    t.deepEqual(await hiddenOf(desktop, [...HIDDEN, ...SHOWN]), HIDDEN);
  });

test('import names paths with no known start, and exceptions that git would overrule', async (t) => {
  const desktop = new Desktop(t);
  const { stderr } = await desktop.cli([
    'rules',
    'import',
    desktop.write('list', '/top\n!a.log\n*.log\n!*.c\nx.c\n'),
  ]);
  t.deepEqual(stderr.match(/(?<=list:)\d+/g), ['1', '2', '5']);
  t.deepEqual(await hiddenOf(desktop, ['a.log', '../top']), ['a.log']);
});

test('an import that one lock stops changes nothing', async (t) => {
  const desktop = new Desktop(t);
  desktop.write(desktop.systemFile, '[HiddenFiles]\nhiddenDirectorySpec[$i]=\n');
  t.is((await desktop.cli(['rules', 'import', desktop.write('list', '*.o\nbuild/\n')])).status, 2);
  t.deepEqual(await hiddenOf(desktop, ['a.o']), []);
});

inBothModes('--dry-run shows the change, with advice, and saves nothing', async (t, desktop, start) => {
  await start();
  for (const name of ['a.o', '.b.o', 'c', 'd.o/x']) desktop.write(`home/${name}`);
  const tryOut = (...args) => desktop.cli(['rules', 'add', '--dry-run', ...args]);
  t.regex((await tryOut('*.o')).stdout, /would hide 2 of 4 entries:\n {2}a\.o\n {2}d\.o\n/);
  t.like(JSON.parse((await tryOut('--json', '--directory', '*.o')).stdout), { hides: ['d.o'], shows: [] });
  t.like(JSON.parse((await tryOut('--json', '--replace', 'globalHiddenFileSpec:1', 'c')).stdout), {
    hides: ['c'],
    shows: ['.b.o'],
  });
  t.regex((await tryOut('*.{o,a}')).stderr, /rules add '\*\.@\(o\|a\)'/);
  t.false(existsSync(desktop.userFile));
});

test('--in goes with --directory and --file, and spells a tab in the folder exactly', async (t) => {
  const desktop = new Desktop(t);
  for (const flags of [
    ['--directory', '--in', 'f', 'b*'],
    ['--file', '--in', 'f', 'core'],
    ['--in', 'a\tb', '*.@(o|[ch])'],
  ])
    t.is((await desktop.cli(['rules', 'add', ...flags])).status, 0);
  await desktop.cli(['rules', 'add', '--path', 'x'], { cwd: desktop.folder('home/c\td') });
  const hidden = ['f/build/', 'f/core', 'a\tb/x.o', 'a\tb/x.h', 'c\td/x'];
  const shown = [
    'f/build',
    'f/core/',
    'f/x/build/',
    'g/build/',
    'a b/x.o',
    'a\tb/x.a',
    'a\tb/c/x.o',
    'c d/x',
  ];
  t.deepEqual(await hiddenOf(desktop, [...hidden, ...shown]), hidden);
  await desktop.cli(['rules', 'remove', '--directory', '--in', 'f', 'b*']);
  await desktop.cli(['rules', 'remove', '--in', 'a\tb', '*.@(o|[ch])']);
  t.deepEqual(await hiddenOf(desktop, hidden), ['f/core', 'c\td/x']);
});

test('other words for remove name it', async (t) => {
  for (const word of ['delete', 'rm'])
    t.regex((await new Desktop(t).cli(['rules', word, '1'])).stderr, /"rules remove"/);
});

test('hide --like hides an ending, or else the name', async (t) => {
  const desktop = new Desktop(t);
  await desktop.cli([
    'hide',
    '--like',
    ...['a.tar.gz', 'b~', '[x] 1.2'].map((name) => desktop.write(`home/${name}`)),
  ]);
  t.deepEqual(await hiddenOf(desktop, ['f/c.tar.gz', 'c.gz', 'c~', 'f/[x] 1.2', 'x 1.2', 'a.2']), [
    'f/c.tar.gz',
    'c~',
    'f/[x] 1.2',
  ]);
});

// The lists of other programs, and advice on what people bring from them.
import { existsSync } from 'node:fs';
import test from 'ava';
import { Desktop } from '../../support/desktop.js';
import { follow, hiddenOf, offered } from '../../support/setting.js';

const VS_CODE = `// Mine.
{
  "editor.tabSize": 2,
  "files.exclude": {
    "**/*.{pyc,pyo}": true, /* Python */
    "**/keep": false,
    "dist/**": true,
    "**/*.js": { "when": "$(basename).ts" },
  },
}`;

for (const [file, text, hidden, shown] of [
  [
    '.stignore',
    '// a comment\n!keep.tmp\n(?d)junk.db\n(?d)(?i)*.tmp\n/top\n',
    'x/junk.db A.TMP top',
    'keep.tmp x/top',
  ],
  ['.vscode/settings.json', VS_CODE, 'x/a.pyc b.pyo dist/ a.js', 'keep x/dist/ b.js a.ts { }'],
])
  test(`${file} is read as its program reads it`, async (t) => {
    const desktop = new Desktop(t);
    desktop.write('home/a.ts');
    const path = desktop.write(`home/${file}`, `\ufeff${text.replaceAll('\n', '\r\n')}`);
    desktop.write('home/a.js');
    const trial = await desktop.cli(['rules', 'import', '--dry-run', path]);
    t.regex(trial.stdout, /Nothing was saved/);
    t.false(existsSync(desktop.userFile));
    t.like(await desktop.cli(['rules', 'import', path]), { status: 0, stderr: '' });
    t.deepEqual(await hiddenOf(desktop, `${hidden} ${shown}`.split(' ')), hidden.split(' '));
  });

for (const [file, text, format] of [
  ['list', '*.pyc;CVS;\n', /JetBrains/],
  ['filter', '- *.o\n+ keep.o\n', /rsync/],
  ['.hgignore', '\\.o$\n', /Mercurial/],
  ['list', 'syntax: glob\n*.o\n', /Mercurial/],
  ['share.conf', '[share]\n  hide files = /.*/desktop.ini/\n', /Samba/],
  ['list', '^build/\n\\.o$\n', /format/],
  ['package.json', '{ "name": "x" }', /files\.exclude/],
  ['settings.json', '{\n"files.exclude": { "a": true \n', /JSON/],
  ['photo', '\0\x01\x02', /binary|text/],
])
  test(`${JSON.stringify(text)} in ${file} is refused as a whole`, async (t) => {
    const desktop = new Desktop(t);
    const { status, stderr } = await desktop.cli(['rules', 'import', desktop.write(`home/${file}`, text)]);
    t.is(status, 2);
    t.regex(stderr, format);
    t.false(existsSync(desktop.userFile));
  });

test('a repair that hides more is offered for a typed rule, and never as standing advice', async (t) => {
  const desktop = new Desktop(t);
  desktop.write('home/paper.pdf');
  const imported = await desktop.cli(['rules', 'import', desktop.write('home/.gitignore', '*.aux\n.pdf\n')]);
  for (const { stdout, stderr } of [imported, await desktop.cli(['status']), await desktop.cli(['rules'])])
    t.notRegex(stdout + stderr, /\*\.pdf/);
  t.regex(offered((await new Desktop(t).cli(['rules', 'add', '.pdf'])).stderr).join(), /\*\.pdf/);
});

for (const [pattern, hidden, shown] of [
  ['.aux .log .out', 'a.aux a.log a.out', 'a.tex'],
  ['.uid', 'a.gd.uid', 'a.gd'],
  ['.*:!.config', '.cache', '.config'],
])
  test(`the repair for ${pattern} does what was meant`, async (t) => {
    const desktop = new Desktop(t);
    desktop.write('home/a.gd.uid');
    await follow(desktop, (await desktop.cli(['rules', 'add', pattern])).stderr);
    t.deepEqual(await hiddenOf(desktop, `${hidden} ${shown}`.split(' ')), hidden.split(' '));
  });

test('hide --like keeps a double ending whole', async (t) => {
  const desktop = new Desktop(t);
  const files = ['p.synctex.gz', 'x.min.js', 'report.2026.pdf'].map((name) => desktop.write(`home/${name}`));
  await desktop.cli(['hide', '--like', ...files]);
  const hidden = ['q.synctex.gz', 'y.min.js', 'a.pdf'];
  t.deepEqual(await hiddenOf(desktop, [...hidden, 'a.gz', 'a.js']), hidden);
});

test('wherever a path is taken, a remote address is refused and file:// is read', async (t) => {
  const desktop = new Desktop(t);
  for (const words of [
    'rules add x --in',
    'rules add x --under',
    'rules add --path',
    'rules import',
    'hide',
    'unhide',
    'ls',
    'check',
    'explain',
    'watch',
    'settings',
  ]) {
    const { status, stderr } = await desktop.cli([...words.split(' '), 'smb://host/share']);
    t.deepEqual([status, /not a local file/.test(stderr)], [2, true], words);
  }
  t.false(existsSync(desktop.userFile));
  await desktop.cli([
    'rules',
    'add',
    'x',
    '--in',
    `file://${desktop.folder('home/a b').replace(' ', '%20')}`,
  ]);
  t.deepEqual(await hiddenOf(desktop, ['a b/x', 'x']), ['a b/x']);
});

const excluding = (globs, more) =>
  JSON.stringify({ ...more, 'files.exclude': Object.fromEntries(globs.map((glob) => [glob, true])) });
const WORKSPACE = JSON.stringify({
  folders: [{ path: '.' }, { path: '../art' }],
  settings: JSON.parse(excluding(['**/*.png', 'out'])),
});

for (const [file, text, flags, hidden, shown, said] of [
  [
    'game/.vscode/settings.json',
    excluding(['**/*.png', '**/a/b']),
    '',
    'game/x.png game/d/x.png game/d/a/b',
    'x.png game2/x.png a/b',
    /only under .*game\./,
  ],
  ['game/.gitignore', '*.png\n!keep.png\n', '', 'game/d/x.png', 'x.png game/keep.png', /only under/],
  ['game/.git/info/exclude', '*.png\n', '', 'game/x.png', 'x.png', /only under .*game\./],
  ['game/.gitignore', '*.png\n/out\n', '--everywhere', 'x.png game/out', 'out', /everywhere/],
  ['Node.gitignore', '*.png\n', '', 'x.png /x.png', 'x', /hold everywhere/],
  [
    'Node.gitignore',
    '*.png\n/out\n',
    '--under game',
    'game/x.png game/out',
    'x.png game/d/out',
    /only under/,
  ],
  [
    'game/all.code-workspace',
    WORKSPACE,
    '',
    'game/x.png art/d/x.png art/out',
    'x.png art/d/out',
    /game, .*art/,
  ],
  [
    's/.stignore',
    '!/Masters\n*.wav\n',
    '',
    's/a.wav s/d/Masters/a.wav s/Masters/.dot',
    'a.wav s/Masters/a.wav s/Masters/d/a.wav',
    /only under/,
  ],
  ['s/.stignore', '*.tmp\n!keep\n*.wav\n', '', 's/keep/a.tmp', 's/d/keep/e/a.wav', /only under/],
  ['s/.stignore', 'a**z\n', '', 's/abz s/ab/c/z', 's/ab/c abz', /only under/],
  [
    's/.stignore',
    '!/a/b\n/a\n!/c\n/c/d\nx\n',
    '',
    's/x',
    's/a s/c/d',
    /:2: left out.*line 1 keeps[^]*:4: left out.*line 3 overrules/,
  ],
  [
    'p/.vscode/settings.json',
    excluding(['/out', './dist', 'a\\b', '**/*.x', '!**/keep.x']),
    '',
    'p/a.x',
    'p/out p/dist p/ab p/keep.x',
    /absolute path[^]*matches nothing[^]*backslash/,
  ],
])
  test(`${file} with ${JSON.stringify(text)} ${flags} holds where it should`, async (t) => {
    const desktop = new Desktop(t);
    const { status, stdout, stderr } = await desktop.cli([
      'rules',
      'import',
      desktop.write(`home/${file}`, text),
      ...flags.split(' ').filter(Boolean),
    ]);
    t.is(status, 0, stderr);
    t.regex(stderr + stdout, said);
    t.deepEqual(await hiddenOf(desktop, `${hidden} ${shown}`.split(' ')), hidden.split(' '));
  });

test('a list with lines in two encodings is refused, with the cause', async (t) => {
  const desktop = new Desktop(t);
  const wide = (text) => Buffer.from(text, 'utf16le');
  for (const parts of [
    [Buffer.from('a\n'), wide('node_modules\r\n.env\r\n')],
    [Buffer.from('*.o\r\n'.repeat(200)), wide('\ufeffdist\r\n')],
    [wide('\ufeffdist\r\n'), Buffer.from('*.o\n')],
  ]) {
    const { status, stderr } = await desktop.cli([
      'rules',
      'import',
      desktop.write('home/.gitignore', Buffer.concat(parts)),
    ]);
    t.deepEqual([status, /UTF-16.*PowerShell/.test(stderr), existsSync(desktop.userFile)], [2, true, false]);
  }
  t.is(
    (await desktop.cli(['rules', 'import', desktop.write('home/.gitignore', wide('\ufeffdist\r\n'))])).status,
    0,
  );
});

test('hide --like hides a companion only beside its file, and by its whole ending', async (t) => {
  const desktop = new Desktop(t);
  for (const name of ['take.wav', 'b.wav', 'x.jpg', 'x']) desktop.write(`home/${name}`);
  const hidden = ['take.wav.asd', 'x.jpg.supplemental-metadata.json', 'b.wav.asd'];
  await desktop.cli(['hide', '--like', ...hidden.slice(0, 2).map((name) => desktop.write(`home/${name}`))]);
  t.deepEqual(await hiddenOf(desktop, [...hidden, 'gone.wav.asd', 'x.json', 'package.json']), hidden);
});

for (const [neighbour, pattern = '*.CR2'] of [
  ['*.{JPG,jpg}'],
  ['.JPG'],
  ['$(basename).JPG'],
  ['*.JPG,*.jpg'],
  ['@(*.JPG|*.jpg)'],
  ['IMG*.JPG', 'IMG*.CR2'],
  ['*.JPG', '*.CR2,*.NEF'],
])
  test(`the repair for ${pattern} beside ${neighbour} pairs the names by their stem`, async (t) => {
    const desktop = new Desktop(t);
    desktop.write('home/IMG1.JPG');
    await follow(desktop, (await desktop.cli(['rules', 'add', '--beside', neighbour, pattern])).stderr);
    t.deepEqual(await hiddenOf(desktop, ['IMG1.CR2', 'IMG2.CR2']), ['IMG1.CR2']);
    t.is((await desktop.cli(['rules'])).stderr, '');
  });

test('a sound neighbour gets no advice', async (t) => {
  const desktop = new Desktop(t);
  for (const [neighbour, pattern] of [
    ['*', '*.bak'],
    ['.git', '*.orig'],
    ['*.csproj', 'obj'],
    ['Makefile', '*.o'],
  ])
    t.is((await desktop.cli(['rules', 'add', '--beside', neighbour, pattern])).stderr, '', neighbour);
});

test('a flag with two values is refused', async (t) => {
  const desktop = new Desktop(t);
  for (const words of [
    'rules add x --beside',
    'rules add x --in',
    'rules add x --under',
    'rules remove x --beside',
    'rules import x --under',
    'ls --spec',
    'install --root',
  ]) {
    const args = words.split(' ');
    const { status, stderr } = await desktop.cli([...args, 'a', args.at(-1), 'b']);
    t.deepEqual([status, /given twice/.test(stderr)], [2, true], words);
  }
});

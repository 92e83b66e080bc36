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

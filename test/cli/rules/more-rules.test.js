// Sets, and the rules that live in moreRules.
import { renameSync } from 'node:fs';
import test from 'ava';
import { Desktop, kdeglobals } from '../../support/desktop.js';
import { needs } from '../../support/needs.js';
import { hiddenOf, inBothModes, shell } from '../../support/setting.js';

const PAPER = ['p.tex', 'p.aux', 'p.log'];
const withPaper = (desktop) => PAPER.forEach((name) => desktop.write(`home/${name}`));

inBothModes('a set is switched, explained, beaten by an exception and undone', async (t, desktop, start) => {
  withPaper(desktop);
  await start();
  await desktop.cli(['sets', 'on', 'latex']);
  t.deepEqual(await hiddenOf(desktop, PAPER), ['p.aux', 'p.log']);
  t.like(JSON.parse((await desktop.cli(['explain', '--json', 'p.aux'])).stdout), [
    { set: 'latex', neighbour: 'p.tex' },
  ]);
  t.regex((await desktop.cli(['ls', '-a'])).stdout, /p\.aux .*set latex.*p\.tex/);
  t.regex((await desktop.cli(['sets', 'show', 'latex'])).stdout, /synctex/);
  await desktop.cli(['unhide', 'p.log']);
  t.deepEqual(await hiddenOf(desktop, PAPER), ['p.aux']);
  for (let i = 0; i < 2; i++) await desktop.cli(['undo']);
  t.deepEqual(await hiddenOf(desktop, PAPER), []);
});

needs('bsdutils')('on a terminal, sets on says what it hid', async (t) => {
  const desktop = new Desktop(t);
  withPaper(desktop);
  const { stdout } = await shell(desktop, 'script -qec "tde-hidden sets on latex" /dev/null');
  t.regex(stdout, /now hides 2 of \d+ entries: p\.aux, p\.log/);
});

test('a set of a later release is a warning, and is kept; a typed unknown name is refused', async (t) => {
  const desktop = new Desktop(t);
  desktop.save(kdeglobals('', { ruleSets: 'future,python' }));
  t.regex((await desktop.cli(['status'])).stdout, /future/);
  t.is((await desktop.cli(['sets', 'on', 'latex', 'nope'])).status, 2);
  await desktop.cli(['sets', 'off', 'python']);
  t.regex(desktop.read(), /^ruleSets=future$/m);
});

test("an administrator's locks cover the sets, and moreRules by kind", async (t) => {
  const desktop = new Desktop(t);
  withPaper(desktop);
  desktop.save('[HiddenFiles]\nruleSets=\nmoreRules=wc= show beside=*.tex\\t*.aux\n');
  desktop.write(desktop.systemFile, '[HiddenFiles]\nruleSets[$i]=latex\nshownFileSpec[$i]=\n');
  t.deepEqual(await hiddenOf(desktop, PAPER), ['p.aux', 'p.log']);
  for (const words of ['sets off latex', 'rules add --show --beside *.tex *.log'])
    t.regex((await desktop.cli(words.split(' '))).stderr, /locked/, words);
  t.is((await desktop.cli('rules add --beside *.aux *.tex'.split(' '))).status, 0);
  t.deepEqual(await hiddenOf(desktop, PAPER), PAPER);
});

inBothModes(
  'a rule reads back as it was given, and can be disabled and removed',
  async (t, desktop, start) => {
    const folder = desktop.folder('home/a "b" %41\t[c]');
    const inside = `${folder}/x`;
    const below = `${folder}/q/x`;
    await start();
    await desktop.cli(['rules', 'add', '--in', folder, '--substring', '--invert', 'q']);
    t.regex((await desktop.cli(['rules'])).stdout, /names .*that do not contain "q"/);
    t.deepEqual(await hiddenOf(desktop, [inside, below, `${folder}/q`, 'x']), [inside]);
    t.is((await desktop.cli(['rules', 'remove', '--in', folder, 'q'])).status, 0);
    await desktop.cli(['rules', 'add', '--under', folder, 'x']);
    t.deepEqual(await hiddenOf(desktop, [inside, below, `${folder}2/x`, 'x', '.x']), [inside, below, '.x']);
    await desktop.cli(['rules', 'disable', '--path', 'x']);
    await desktop.cli(['rules', 'disable', '1']);
    t.deepEqual(await hiddenOf(desktop, [inside, '.x']), []);
    await desktop.cli(['rules', 'enable', '.*']);
    t.deepEqual(await hiddenOf(desktop, [inside, '.x']), ['.x']);
  },
);

test('--beside is refused with the flags that it cannot go with', async (t) => {
  const desktop = new Desktop(t);
  for (const flags of ['--regex', '--substring', '--invert', '--path'])
    t.regex((await desktop.cli(['rules', 'add', flags, '--beside', 'a', 'b'])).stderr, /--beside/, flags);
  for (const neighbour of ['a/b', ''])
    t.is((await desktop.cli(['rules', 'add', '--beside', neighbour, 'b'])).status, 2, neighbour);
});

test('a broken entry in moreRules is reported with its line, and the other keys still count', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('w\t*.o', { moreRules: 'w sideways\tx' }) });
  t.regex((await desktop.properties()).LastError, /kdeglobals:\d.*sideways/);
  t.deepEqual(await hiddenOf(desktop, ['a.o', 'x']), ['a.o']);
});

test('undo leaves a rule that the library added since', async (t) => {
  const desktop = await Desktop.start(t);
  for (const pattern of ['a', 'b']) await desktop.cli(['rules', 'add', pattern]);
  await (await desktop.connect()).changeRules('globalHiddenFileSpec', [], [['wc=', 'c']]);
  for (let i = 0; i < 2; i++) t.like(await desktop.cli(['undo']), { status: 0, stderr: '' });
  t.deepEqual(await hiddenOf(desktop, ['a', 'b', 'c', '.d']), ['c', '.d']);
});

test('undo keeps the variables of an entry that another program has added to', async (t) => {
  const desktop = new Desktop(t);
  desktop.save('[HiddenFiles]\nhiddenPathSpec[$e]=w\\t$HOME/a\\tw\\t$HOME/b\n');
  await desktop.cli(['rules', 'remove', '--path', '1']);
  desktop.save(desktop.read().replace(/\/b$/m, '/b\\tw\\t/c'));
  t.is((await desktop.cli(['undo'])).status, 0);
  t.deepEqual(await hiddenOf(desktop, ['a', 'b', '/c']), ['a', 'b', '/c']);
  t.regex(desktop.read(), /\[\$e\]=(?=.*\$HOME\/a).*\$HOME\/b/);
});

test('a change that cannot be taken back is named and passed over', async (t) => {
  const desktop = new Desktop(t);
  await desktop.cli(['rules', 'add', 'x']);
  for (const verb of ['hide', 'unhide']) await desktop.cli([verb, desktop.write('home/g/a')]);
  renameSync(desktop.path('home/g'), desktop.path('home/h'));
  for (const verb of ['unhide', 'hide'])
    t.regex((await desktop.cli(['undo'])).stderr, new RegExp(`\\b${verb} `));
  t.like(await desktop.cli(['undo']), { status: 0, stdout: 'took back: rules add x\n' });
});

test("--dry-run predicts what add does, with another TDEHOME than the daemon's", async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('w\ta.o') });
  for (const name of ['a.o', 'b.o']) desktop.write(`home/${name}`);
  const env = { TDEHOME: desktop.folder('other') };
  const listed = async () => (await desktop.cli(['ls'], { env })).stdout.split('\n');
  const { hides } = JSON.parse((await desktop.cli(['rules', 'add', '-n', '--json', '*.o'], { env })).stdout);
  const before = await listed();
  await desktop.cli(['rules', 'add', '*.o'], { env });
  const after = await listed();
  t.not(hides.length, 0);
  t.deepEqual(
    hides,
    before.filter((name) => !after.includes(name)),
  );
});

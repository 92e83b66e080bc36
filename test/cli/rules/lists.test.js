// The lists that `rules add` can add to, and the ways to spell a path for them.
import { symlinkSync } from 'node:fs';
import test from 'ava';
import { Desktop } from '../../support/desktop.js';
import { hiddenOf, inBothModes, shell } from '../../support/setting.js';

const QUIET = { status: 0, stderr: '' };

for (const [args, words, hides, shows] of [
  [['.*'], 'match the wildcard ".*"', ['.a', '.b/'], ['a', 'a.b']],
  [['*'], 'match the wildcard "*"', ['a'], []],
  [['-i', '*.@(o|a)'], 'match the wildcard "*.@(o|a)", ignoring case', ['x.O'], ['x.c']],
  [['*|*'], 'match the wildcard "*|*"', ['a|b'], ['a']],
  [['*)'], 'match the wildcard "*)"', ['a)'], ['a']],
  [['*[*'], 'match the wildcard "*[*"', ['a['], ['a']],
  [['!(*.jpg)'], 'match the wildcard "!(*.jpg)"', ['a'], ['a.jpg']],
  [['--invert', '*.jpg'], 'do not match the wildcard "*.jpg"', ['a'], ['a.jpg']],
  [['-r', '^a|b$'], 'match the regular expression "^a|b$"', ['ax', 'xb'], ['xa', 'bx']],
  [['-r', '^(.)\\1'], 'match the regular expression "^(.)\\1"', ['aab'], ['abb']],
  [['-r', '\\bf'], 'match the regular expression "\\bf"', ['f', 'a f'], ['af']],
  [['-r', '--invert', 'f'], 'do not match the regular expression "f"', ['a'], ['af']],
  [['-s', 'f.'], 'contain "f."', ['af.b'], ['afb']],
  [['-s', '-e', 'e'], 'contain "e", ignoring case and accents', ['É'], ['a']],
]) {
  test.serial(`--in ${args.join(' ')} holds in that folder and no deeper`, async (t) => {
    const desktop = new Desktop(t);
    const folder = desktop.folder('home/[f] (a|b)*');
    await desktop.cli(['rules', 'set', '']);
    const { stdout, ...rest } = await desktop.cli(['rules', 'add', '--in', '[f] (a|b)*/', ...args]);
    t.like(rest, QUIET);
    t.true(stdout.includes(`1. names directly in ${folder} that ${words}\n`), stdout);
    const inside = (names) => names.map((name) => `${folder}/${name}`);
    const elsewhere = hides.flatMap((name) => [name, `f a/${name}`, ...inside([`x/${name}`, `${name}/x`])]);
    t.deepEqual(
      await hiddenOf(desktop, [folder, ...inside([...hides, ...shows]), ...elsewhere]),
      inside(hides),
    );
    t.notRegex((await desktop.cli(['rules', 'remove', '--path', args.at(-1)])).stdout, /directly/);
  });
}

inBothModes(
  '--file spares folders and links to them, and --show --path one path',
  async (t, desktop, start) => {
    for (const name of ['a/core', 'b/core/x', 'p/.env', 'q/.env']) desktop.write(`home/${name}`);
    symlinkSync('b', `${desktop.home}/core`);
    await start();
    t.like(await desktop.cli(['rules', 'add', '--file', 'core']), QUIET);
    t.like(await desktop.cli(['rules', 'add', '--show', '--path', 'p/.env']), QUIET);
    const paths = ['a/core', 'missing/core', 'q/.env', 'b/core', 'core', 'missing/core/', 'p/.env'];
    t.deepEqual(await hiddenOf(desktop, paths), paths.slice(0, 3));
    t.like(await desktop.cli(['rules', 'remove', '--show', '--path', 'p/.env']), QUIET);
    t.deepEqual(await hiddenOf(desktop, ['p/.env']), ['p/.env']);
  },
);

for (const typed of [
  'tde-hidden rules add --path ~/Docs/x',
  'cd Docs; tde-hidden rules add --path x',
  'tde-hidden rules add --in ~/Docs x',
  'cd Docs; tde-hidden rules add --in . x',
]) {
  test.serial(`"${typed}" holds by both ways to a linked folder`, async (t) => {
    const desktop = new Desktop(t);
    for (const name of ['x', 'y']) desktop.write(`data/${name}`);
    symlinkSync('../data', `${desktop.home}/Docs`);
    t.like(await shell(desktop, typed), QUIET);
    const ways =
      'tde-hidden ls ~/Docs; tde-hidden ls ../data; cd Docs; tde-hidden ls; cd -P .; tde-hidden ls';
    t.is((await shell(desktop, ways)).stdout, 'y\n'.repeat(4));
  });
}

test.serial('a stored rule for the way through a link holds after cd', async (t) => {
  const desktop = new Desktop(t);
  desktop.write('data/x');
  symlinkSync('../data', `${desktop.home}/Docs`);
  await desktop.cli(['rules', 'set', '--path', `w\t${desktop.home}/Docs/x`]);
  t.is((await shell(desktop, 'cd Docs; tde-hidden ls; tde-hidden check x ./x')).stdout, 'x\n./x\n');
});

for (const pattern of ['[ab]x', '?x', '@(a|b)x', '+(a)x', '*(a|b)x', '!(q|*/*)x', './ax', 'sub/../ax']) {
  test.serial(`the relative path ${pattern} starts from the working folder`, async (t) => {
    const desktop = new Desktop(t);
    const cwd = desktop.folder('home/[w]');
    t.like(await desktop.cli(['rules', 'add', '--path', pattern], { cwd }), QUIET);
    t.deepEqual(await hiddenOf(desktop, ['[w]/ax', 'w/ax', 'ax', '[w]/sub/ax']), ['[w]/ax']);
  });
}

inBothModes('an entry with [$e] keeps its variables through edits', async (t, desktop, start) => {
  desktop.save('[HiddenFiles]\nhiddenPathSpec[$e]=wc=\\t/old\\twc=\\t$HOME/x\n');
  desktop.write('home/y ');
  await start();
  for (const args of [
    ['rules', 'add', '--path', '/mnt/$RECYCLE.BIN'],
    ['rules', 'remove', '--path', '1'],
    ['hide', 'y '],
    ['unhide', 'y '],
  ])
    t.like(await desktop.cli(args), QUIET);
  t.is(desktop.read(), '[HiddenFiles]\nhiddenPathSpec[$e]=wc=\\t$HOME/x\\twc=\\t/mnt/$$RECYCLE.BIN\n');
  t.deepEqual(await hiddenOf(desktop, ['x', '/mnt/$RECYCLE.BIN']), ['x', '/mnt/$RECYCLE.BIN']);
});

test.serial('remove --in tells apart the same pattern in two folders', async (t) => {
  const desktop = new Desktop(t);
  for (const folder of ['a', 'b']) await desktop.cli(['rules', 'add', '--in', folder, '*.o']);
  t.regex(
    (await desktop.cli(['rules', 'remove', '--path', '*.o'])).stderr,
    /rules 1 and 2 have that pattern/,
  );
  t.like(await desktop.cli(['rules', 'remove', '--in', 'b', '*.o']), QUIET);
  t.deepEqual(await hiddenOf(desktop, ['a/x.o', 'b/x.o']), ['a/x.o']);
});

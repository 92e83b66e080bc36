// What the command says about `.hidden` and git's ignore files.
import { symlinkSync } from 'node:fs';
import { Desktop, kdeglobals } from '../../support/desktop.js';
import { needs } from '../../support/needs.js';
import { follow, hiddenOf, inBothModes, shell } from '../../support/setting.js';

inBothModes('a .hidden that is switched off is named, with the switch', async (t, desktop, start) => {
  for (const name of ['a', 'b']) desktop.write(`home/f/${name}`);
  const list = desktop.write('home/f/.hidden', 'x\na\n');
  await start();
  const { status, stdout } = await desktop.cli(['explain', 'f/a', 'f/b']);
  t.is(status, 1);
  t.true(stdout.startsWith(`f/a: shown: ${list}:2 lists it, but the switch dot-hidden is off`));
  t.regex(stdout, /^f\/b: shown, as no rule hides it$/m);
  const listing = await desktop.cli(['ls', 'f']);
  t.is(listing.stdout, 'a\nb\n');
  t.true(listing.stderr.includes(`${list} lists 1 of these`));
  await follow(desktop, listing.stderr);
  t.like(await desktop.cli(['ls', 'f']), { stdout: 'b\n', stderr: '' });
});

inBothModes('a list that is skipped or cut short is reported once', async (t, desktop, start) => {
  desktop.save(kdeglobals(undefined, { readDotHidden: true }));
  desktop.folder('home/skipped/.hidden');
  desktop.write('home/cut/.hidden', `${'@('.repeat(200)}a${')'.repeat(200)}\n`);
  await start();
  for (const [folder, problem] of [
    ['skipped', /is a folder/],
    ['cut', /line 1/],
  ]) {
    for (const args of [
      ['ls', folder],
      ['explain', `${folder}/a`, `${folder}/b`],
    ]) {
      const { stderr } = await desktop.cli(args);
      const naming = stderr.split('\n').filter((line) => line.includes(`/${folder}/.hidden `));
      t.is(naming.length, 1, stderr);
      t.regex(naming[0], problem);
    }
  }
});

async function workTree(t) {
  const desktop = await Desktop.start(t, { rules: kdeglobals('') });
  desktop.env.GIT_CONFIG_NOSYSTEM = '1';
  const files =
    'a.o keep.o build/x/keep.o src/build src/gen/a src/gen/keep src/c doc/a.pdf doc/x/b.pdf logs/a';
  for (const name of files.split(' ')) desktop.write(`home/p/${name}`);
  desktop.write('home/p/.gitignore', '# output\n*.o\n!keep.o\nbuild/\ndoc/**/*.pdf\nlogs\n');
  desktop.write('home/p/src/.gitignore', 'gen/*\n!gen/keep\n');
  for (const link of ['doc/build', 'doc/logs']) symlinkSync('../src', `${desktop.home}/p/${link}`);
  await shell(desktop, 'git init -q p && tde-hidden rules git-ignore on');
  return desktop;
}

needs('git')('with --parents, check gives what git gives', async (t) => {
  const desktop = await workTree(t);
  for (const paths of [
    'find . -name .git -prune -o -print',
    'find "$PWD" -name .git -prune -o -print',
    'cd src; find . ../build ../doc',
    'printf "%s\\n" build/ gone/build gone/build/ gone/build/x gone/a.o/x src/build',
    'for i in $(seq 50); do find doc build; done',
  ]) {
    const [ours, gits] = await Promise.all(
      ['tde-hidden check --parents', 'git check-ignore --no-index'].map((command) =>
        shell(desktop, `cd p; ${paths} | ${command} --stdin`),
      ),
    );
    t.like(gits, { status: 0, stderr: '' });
    t.is(ours.stdout, gits.stdout, paths);
  }
  t.deepEqual(await hiddenOf(desktop, ['p/build', 'p/build/x']), ['p/build']);
});

needs('git')('a link to a folder is a file to git, and a folder to the rules', async (t) => {
  const desktop = await workTree(t);
  const paths = ['p/doc/build', 'p/doc/build/', 'p/doc/logs'];
  t.deepEqual(await hiddenOf(desktop, paths), ['p/doc/logs']);
  t.is((await desktop.cli(['check', '--parents', 'p/doc/build/c'])).status, 1);
  await desktop.cli(['rules', 'add', '--file', 'logs']);
  t.deepEqual(await hiddenOf(desktop, paths), ['p/doc/logs']);
  await desktop.cli(['rules', 'add', '--directory', 'build']);
  t.deepEqual(await hiddenOf(desktop, paths), paths);
});

needs('git')("explain gives git's file and line, and an exception overrules it", async (t) => {
  const desktop = await workTree(t);
  t.is(
    (await desktop.cli(['explain', 'p/build', 'p/src/gen/a'])).stdout.replaceAll(desktop.home, '~'),
    'p/build: hidden by git\'s ignore pattern "build/"\n  from ~/p/.gitignore:4\n' +
      'p/src/gen/a: hidden by git\'s ignore pattern "gen/*"\n  from ~/p/src/.gitignore:1\n',
  );
  await desktop.cli(['unhide', 'p/a.o']);
  t.deepEqual(await hiddenOf(desktop, ['p/a.o', 'p/b.o']), ['p/b.o']);
  await desktop.cli(['rules', 'git-ignore', 'off']);
  t.deepEqual(await hiddenOf(desktop, ['p/b.o']), []);
});

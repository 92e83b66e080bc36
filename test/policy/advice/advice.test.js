// Advice on doubtful rules. Each command that it offers is run, and has to do what was meant.
import { readFileSync } from 'node:fs';
import test from 'ava';
import { draftOf } from '../../../dist/cli/rule-flags.js';
import { newRule } from '../../../dist/editing/rules/new-rule.js';
import { surroundings } from '../../../dist/editing/paths/path-patterns.js';
import { doubtAbout } from '../../../dist/policy/advice/checker.js';
import { Desktop, kdeglobals } from '../../support/desktop.js';
import { needs } from '../../support/needs.js';
import { DOUBTFUL } from './advice-cases.js';
import { follow, hiddenOf, inBothModes, offered, shell } from '../../support/setting.js';

const namesIn = (text) => text.split(' ').filter(Boolean);

for (const [args, hides, shows] of DOUBTFUL) {
  test.serial(
    `rules add ${JSON.stringify(args).slice(0, 80)} is saved, with advice that works`,
    async (t) => {
      const desktop = new Desktop(t);
      desktop.folder('home/a');
      const { status, stderr } = await desktop.cli(['rules', 'add', ...args]);
      t.is(status, 0, stderr);
      t.regex(offered(stderr)[0] ?? '', /^tde-hidden rules remove/);
      t.like(await follow(desktop, stderr), { status: 0, stderr: '' }, stderr);
      t.deepEqual(await hiddenOf(desktop, [hides, shows].flatMap(namesIn)), namesIn(hides), stderr);
    },
  );
}

const SOUND = readFileSync(new URL('sound-rules.txt', import.meta.url), 'utf8')
  .split('\n\n')
  .slice(1);

for (const [command, ...patterns] of SOUND.map((block) => block.split('\n').filter(Boolean))) {
  test(`sound rules get no advice from ${command}`, (t) => {
    const flags = Object.fromEntries(
      [...command.matchAll(/--(\w+)(?: (~))?/g)].map(([, flag, value = true]) => [flag, value]),
    );
    t.deepEqual(
      patterns.filter((pattern) => doubtAbout(newRule(pattern, draftOf(flags)), surroundings())),
      [],
    );
  });
}

inBothModes('a spec of sound rules gets no word from any command', async (t, desktop, start) => {
  const spec = [...SOUND[0].split('\n').slice(1), 'Icon\r'].map((pattern) => `w\t${pattern}`).join('\t');
  await start();
  for (const args of [['rules', 'set', spec], ['rules'], ['ls', '--spec', spec], ['rules', 'add', '~$*']])
    t.like(await desktop.cli(args), { status: 0, stderr: '' });
  t.deepEqual(JSON.parse((await desktop.cli(['status', '--json'])).stdout).warnings, []);
});

test.serial('a doubtful rule keeps its meaning', async (t) => {
  const desktop = new Desktop(t);
  await desktop.cli(['rules', 'add', '*.{o,a}']);
  t.deepEqual(await hiddenOf(desktop, ['x.o', 'x.{o,a}']), ['x.{o,a}']);
});

const SLIPS = 'w\t*.{o,a}\tw\t*.c\tr\t\\.x$|\tw!\t*.txt;*.md';

test.serial('the commands for a whole spec work from the top down', async (t) => {
  const desktop = new Desktop(t);
  const { status, stderr } = await desktop.cli(['rules', 'set', 'w\t*.{o,a}\tw\t*.c\tr\t\\.x$|\tw\t*.{o,a}']);
  t.is(status, 0);
  await follow(desktop, stderr);
  t.deepEqual(await hiddenOf(desktop, ['a.o', 'a.c', 'a.x', 'a.y']), ['a.o', 'a.c', 'a.x']);
  t.is((await desktop.cli(['rules'])).stderr, '');
});

test.serial('inverted rules that together hide everything become one', async (t) => {
  const desktop = new Desktop(t);
  await desktop.cli(['rules', 'add', '--invert', '*.txt']);
  await follow(desktop, (await desktop.cli(['rules', 'add', '--invert', '*.md'])).stderr);
  t.deepEqual(await hiddenOf(desktop, ['a.txt', 'a.md', 'a.c']), ['a.c']);
});

test.serial('--spec is answered as it stands, and gets a better one', async (t) => {
  const desktop = new Desktop(t);
  const { status, stderr } = await desktop.cli(['check', '--spec', 'w\\t*.{o,a}\\tw\\t\\.c$', 'x.o']);
  t.is(status, 1);
  const better = /^ {4}(--spec .*)/m.exec(stderr)[1];
  t.like(await shell(desktop, `tde-hidden check ${better} x.o x.c x.h`), {
    stdout: 'x.o\nx.c\n',
    stderr: '',
  });
});

inBothModes('rules typed into the file get warnings with their line', async (t, desktop, start) => {
  desktop.save(kdeglobals(SLIPS, { hiddenPathSpec: 'w\t~/x\tw\t$HOME/y', hiddenDirectorySpec: 'w\tbuild/' }));
  await start();
  const { warnings } = JSON.parse((await desktop.cli(['status', '--json'])).stdout);
  t.deepEqual(
    warnings.map((text) => /kdeglobals:(\d): rule (\d)/.exec(text).slice(1).join(':')),
    ['2:4', '2:3', '2:1', '5:1', '4:2', '4:1'],
  );
  t.is((await desktop.cli(['check', 'x'])).stderr, '');
  await follow(desktop, warnings.join('\n'));
  await desktop.cli(['rules', 'reset']);
  t.deepEqual(await hiddenOf(desktop, ['x', 'y', 'z', 'build', 'build/']), ['x', 'y', 'build/']);
});

inBothModes('a slip after a thousand other rules is found', async (t, desktop, start) => {
  const sound = Array.from({ length: 1000 }, (_, i) => `w\t*.@(a${i}|b${i})`);
  desktop.save(kdeglobals([...sound, 'w\t*.{o,a}'].join('\t')));
  await start();
  t.regex((await desktop.cli(['status'])).stdout, /rule 1001 of globalHiddenFileSpec/);
});

test.serial('a locked rule gets no command that would be refused', async (t) => {
  const desktop = new Desktop(t);
  desktop.write(desktop.systemFile, '[General]\nglobalHiddenFileSpec[$i]=w\\t*.{o,a}\n');
  const { stderr } = await desktop.cli(['rules']);
  t.regex(stderr, /locked.*wc=\\t\*\.@\(o\|a\)/s);
  t.deepEqual(offered(stderr), []);
});

for (const [typed, hides, shows] of [
  ["--directory '**/x'", 'x/ a/x/', 'b/x'],
  ['--show ~/p/.env', '.env', 'p/.env'],
  ["--show 'p/.env'", '.env', 'p/.env'],
  ['build/', 'a/build/', 'a/build'],
  ["'**/*.pyc'", 'a/x.pyc', 'x.py'],
  ['src/gen', 'src/gen a/src/gen', 'gen'],
  ['/only-here', 'only-here', 'a/only-here'],
  ["'~/*.bak'", 'c.bak', 'p/c.bak'],
  ['--in ~ p/x', 'p/x', 'x'],
  ['*.bak', 'a.bak b.bak c.bak', 'a.c'],
  ['--directory build dist', 'build/ dist/', 'dist'],
  ["--invert '*.o' '*.a'", 'x.c', 'x.o x.a'],
  ['--path ~/p/*.o', 'p/1.o p/3.o', '1.o'],
]) {
  test.serial(`rules add ${typed} is refused, with a command that works`, async (t) => {
    const desktop = new Desktop(t);
    for (const name of ['a.bak', 'b.bak', 'p/.env', 'p/1.o', 'p/2.o']) desktop.write(`home/${name}`);
    const { status, stderr } = await shell(desktop, `tde-hidden rules add ${typed}`);
    t.is(status, 2);
    t.like(await shell(desktop, offered(stderr)[0]), { status: 0, stderr: '' }, stderr);
    t.deepEqual(await hiddenOf(desktop, [hides, shows].flatMap(namesIn)), namesIn(hides), stderr);
  });
}

for (const program of ['bash', 'zsh', 'fish']) {
  needs(program)(`an offered command can be pasted into ${program}`, async (t) => {
    const desktop = new Desktop(t);
    const { stderr } = await desktop.cli(['rules', 'add', '--', "-it's $x! \\\\ \x1b{a,b}"]);
    t.false(stderr.includes('\x1b'));
    t.like(await follow(desktop, stderr, { program }), { status: 0, stderr: '' });
    t.deepEqual(await hiddenOf(desktop, ["-it's $x! \\ \x1ba"]), ["-it's $x! \\ \x1ba"]);
  });
}

needs('bsdutils')('on a terminal, rules add says what it now hides', async (t) => {
  const desktop = new Desktop(t);
  for (const name of ['a.o', 'b.o', 'c', '.d.o']) desktop.write(`home/f/${name}`);
  const add = async (pattern) =>
    (await shell(desktop, `cd f; script -qec "tde-hidden rules add '${pattern}'" /dev/null`)).stdout;
  t.regex(await add('*.o'), /Directly in this folder it now hides 2 of 4 entries: a\.o, b\.o/);
  t.regex(await add('*.x'), /Directly in this folder it hides nothing more/);
  t.notRegex((await desktop.cli(['rules', 'add', 'f'])).stdout, /this folder/);
});

// Folders that somebody else wrote. The daemon runs under a cap on its memory and on its processor time.
import { linkSync, readFileSync, symlinkSync } from 'node:fs';
import test from 'ava';
import { HIDDEN_LIST } from '../../../dist/policy/lists/dot-hidden/hidden-list.js';
import { Desktop, kdeglobals } from '../../support/desktop.js';
import { makeRepository, watchesOf } from '../../support/folders.js';

const CAPPED = { prefix: ['prlimit', '--cpu=20', '--data=1000000000'] };
const RULES = kdeglobals('w\t.*', { readDotHidden: true, readGitIgnore: true });
const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');

/** Each fills the work tree `w`, and gives the folder to list if that is another. Then what is said of it. */
const CASES = {
  'a link to a file with no end': [
    (d) => symlinkSync('/proc/self/pagemap', d.path('w/.hidden')),
    /was skipped/,
  ],
  'a line of 3,000 groups': [
    (d) => void d.write('w/.hidden', '!(*abc*)'.repeat(3000)),
    /only as names.*line 1/,
  ],
  '3,000 lines of a group': [
    (d) =>
      void d.write(
        'w/.hidden',
        lines(3000, (i) => `*!(*a???${i}*)x*`),
      ),
    /only as names/,
  ],
  '20,000 lines of many stars': [
    (d) =>
      void d.write(
        'w/.gitignore',
        lines(20_000, (i) => `*a*b*a*b*${i}x*`),
      ),
    /only up to line/,
  ],
  'thousands of different sets': [
    (d) =>
      void d.write(
        'w/.hidden',
        lines(2000, (i) => `+([ab${String.fromCodePoint(0x100 + i)}])`),
      ),
    /only as names.*line 196$/m,
  ],
  'long lines around one star': [
    (d) =>
      void d.write(
        'w/.hidden',
        lines(9000, (i) => `${'ab'.repeat(20 + (i % 90))}x*${'ab'.repeat(1 + i / 90)}`),
      ),
    /only as names/,
  ],
  'patterns for paths, in a folder with a long one': [
    (d) => {
      d.write(
        'w/.gitignore',
        lines(300, (i) => `*/**/*a?b*${'?'.repeat(i % 30)}*[x]${i}*`),
      );
      return `w${`/${'ab'.repeat(120)}`.repeat(14)}`;
    },
    /too much work for so long a path/,
  ],
  '8 million lines': [(d) => void d.write('w/.hidden', 'a\n'.repeat(8e6)), /only up to line 1048576/],
  'a million lines to compose': [
    (d) =>
      void d.write(
        'w/.hidden',
        lines(1e6, (i) => `e\u0301${i} `),
      ),
    /too many lines/,
  ],
  'twenty large ignore files': [
    (d) =>
      nest(
        d,
        lines(15_000, (i) => `#${i}`.padEnd(999)),
      ),
    /w\/d\/.gitignore was skipped/,
  ],
  'twenty full ignore files': [
    (d) =>
      nest(
        d,
        lines(20_000, (i) => `*.x${i}`),
      ),
    /w\/d\/.gitignore was skipped/,
  ],
  'two ignore files that just fit, far above': [
    (d) => {
      for (const [folder, count] of [
        ['w', 19_000],
        ['w/d', 9000],
        ['w/d/d', 9000],
      ])
        d.write(
          `${folder}/.gitignore`,
          lines(count, (i) => `*.x${i}`),
        );
      return `w${'/d'.repeat(80)}`;
    },
    /w\/d\/d\/.gitignore was skipped/,
  ],
  'ninety large files called .git, and as many of only a star': [
    (d) => {
      const large = d.write('large', `*\n#${'x'.repeat(16e6)}`);
      for (let depth = 1; depth <= 90; depth++)
        for (const name of ['.git', '.gitignore'])
          linkSync(large, `${d.folder(`w${'/d'.repeat(depth)}`)}/${name}`);
      return `w${'/d'.repeat(90)}`;
    },
    /w\/d\/d\/.gitignore was skipped/,
  ],
  'a very deep folder': [(d) => d.folder(`w${'/d'.repeat(1000)}`), /more than 100 folders/],
};

function nest(desktop, text) {
  for (let depth = 0; depth < 20; depth++) desktop.write(`w${'/d'.repeat(depth)}/.gitignore`, text);
  return `w${'/d'.repeat(19)}`;
}

for (const [title, [fill, said]] of Object.entries(CASES))
  test.serial(`${title}: ls answers, alike each time, and says what is left out`, async (t) => {
    const desktop = new Desktop(t);
    desktop.save(RULES);
    makeRepository(desktop, 'w');
    const folder = desktop.path(fill(desktop) ?? 'w');
    for (let i = 0; i < 300; i++) desktop.write(`${folder}/${'ab'.repeat(120)}${i}`);
    await desktop.startDaemon(CAPPED);
    const first = await desktop.cli(['ls', folder]);
    t.is(first.stdout.split('\n').length, 301);
    t.regex(first.stderr, said);
    t.deepEqual(await desktop.cli(['ls', folder]), first);
    t.regex((await desktop.cli(['explain', `${folder}/x`])).stderr, said);
    const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${desktop.daemon.child.pid}/status`, 'utf8'))[1];
    t.true(peak < 200 * 1024, `${peak} KiB`);
    t.true(watchesOf(desktop).length < 150);
  });

test('a list has room for as many patterns as the manual says', async (t) => {
  const word = (i) => (36 ** 3 + i).toString(36);
  for (const text of [
    lines(3000, (i) => `*${word(i)}*`),
    lines(10, (i) => `!(*${word(i)}*)`),
    lines(20_000, (i) => `${word(i)}*.tmp`),
  ])
    t.is((await HIDDEN_LIST.parse(Buffer.from(text))).flaw, undefined);
});

test.serial('thousands of look-aheads run on a budget, and still hold for an ordinary name', async (t) => {
  const desktop = new Desktop(t);
  desktop.save(kdeglobals(`r\t^${lines(3000, (i) => `(?!.*x${i}y)`).replaceAll('\n', '')}a`));
  await desktop.startDaemon(CAPPED);
  t.true(await desktop.call('isHidden', 'a.txt'));
  t.false(await desktop.call('isHidden', 'ax2999y'));
  t.false(await desktop.call('isHidden', 'a'.repeat(60_000)));
  await desktop.log.next(/ran out of steps/);
});

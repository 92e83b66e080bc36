// check, filter, ls and explain.
import test from 'ava';
import { CLI, Desktop, kdeglobals } from '../../support/desktop.js';

const RULES = kdeglobals('wc=\t.*\twi=\t*.bak', {
  shownFileSpec: 'w\t.gitignore',
  hiddenDirectorySpec: 'w\tbuild',
  hiddenPathSpec: 'w\t/*/home/snap',
  readDotHidden: true,
});
const bytes = (text) => Buffer.from(text, 'latin1');

function furnished(t) {
  const desktop = new Desktop(t);
  desktop.save(RULES);
  for (const name of ['.gitignore', 'a.BAK', 'build/x', 'notes', 'snap', 'todo', 'sub/build', 'sub/snap'])
    desktop.write(`home/${name}`);
  desktop.write('home/.hidden', 'to*\n');
  return desktop;
}

const MODES = {
  'with the daemon': (desktop) => desktop.startDaemon(),
  'with no bus': () => {},
};
for (const [mode, prepare] of Object.entries(MODES)) {
  const inMode = (title, body) =>
    test.serial(`${title}, ${mode}`, async (t) => {
      const desktop = furnished(t);
      await prepare(desktop);
      await body(t, desktop);
    });

  inMode('check prints the hidden paths as given', async (t, desktop) => {
    const hidden = ['a.BAK', './build', 'sub/../snap', 'todo', '-x/.missing', 'missing/build/'];
    const shown = ['.gitignore', 'sub/build', 'sub/snap', '.', '..', ''];
    t.like(await desktop.cli(['check', '--', ...shown, ...hidden]), {
      status: 0,
      stdout: `${hidden.join('\n')}\n`,
      stderr: '',
    });
    t.like(await desktop.cli(['check', 'notes']), { status: 1, stdout: '', stderr: '' });
    t.is((await desktop.cli(['check', '--stdin', '-z'], { input: 'a\n.b\0.c\n' })).stdout, '.c\n\0');
    t.deepEqual(JSON.parse((await desktop.cli(['check', '--json', '.a', 'b', '.c'])).stdout), ['.a', '.c']);
  });

  inMode('filter passes any bytes through', async (t, desktop) => {
    const lines = await desktop.cli(['filter'], { input: bytes('a\xff\r\n.b\n\nnul\0.c\n\x1b\nlast') });
    t.deepEqual([lines.status, lines.bytes], [0, bytes('a\xff\r\n\nnul\0.c\n\x1b\nlast')]);
    t.deepEqual(
      (await desktop.cli(['filter', '-z'], { input: bytes('a\n.b\0.\xff\0build\0') })).bytes,
      bytes('a\n.b\0'),
    );
  });

  inMode('ls lists as a file manager would', async (t, desktop) => {
    t.like(await desktop.cli(['ls']), { status: 0, stdout: '.gitignore\nnotes\nsub\n' });
    const all = (await desktop.cli(['ls', '-a', desktop.home])).stdout;
    t.regex(
      all,
      /^a\.BAK {2}\(hidden by rule 2 for names: names that match the wildcard "\*\.bak", ignoring case\)$/m,
    );
    t.regex(all, /^build {2}\(hidden by rule 1 for folders.*\nnotes\nsnap {2}\(hidden by rule 1 for paths/m);
    t.deepEqual(JSON.parse((await desktop.cli(['ls', '--json', 'sub'])).stdout), [
      { name: 'build', hidden: false },
      { name: 'snap', hidden: false },
    ]);
  });

  inMode('explain gives the rule, the file and the line', async (t, desktop) => {
    t.deepEqual((await desktop.cli(['explain', 'todo', '.gitignore', 'notes'])).stdout.split('\n'), [
      'todo: hidden by the line "to*" of .hidden',
      `  from ${desktop.home}/.hidden:1`,
      '.gitignore: shown by rule 1 of the exceptions: names that match the wildcard ".gitignore"',
      `  from ${desktop.userFile}:4`,
      'notes: shown, as no rule hides it',
      '',
    ]);
    t.like(await desktop.cli(['explain', '--json', 'notes']), {
      status: 1,
      stdout: '[{"path":"notes","hidden":false}]\n',
    });
  });
}

test.serial('with a bus but no daemon the answers are the same', async (t) => {
  const desktop = furnished(t);
  await desktop.startBus();
  t.like(await desktop.cli(['check', 'notes', 'a.BAK']), { status: 0, stdout: 'a.BAK\n', stderr: '' });
});

test.serial('--spec tries rules without applying them', async (t) => {
  const desktop = furnished(t);
  await desktop.startDaemon();
  t.is((await desktop.cli(['check', '--spec', 'w\\tn*', 'notes', '.a'])).stdout, 'notes\n');
  t.is((await desktop.cli(['filter', '--spec', 'r\t\\d\\s'], { input: '1 \n.a\n' })).stdout, '.a\n');
  t.regex((await desktop.cli(['ls', '--spec', ''])).stdout, /\.hidden/);
  t.regex(
    (await desktop.cli(['explain', '--spec', 's\to', 'notes'])).stdout,
    /names that contain "o"\n {2}from --spec/,
  );
  t.deepEqual([desktop.read(), desktop.signals.all], [RULES, []]);
});

test.serial('an error exits 2, with a message and no output', async (t) => {
  const desktop = furnished(t);
  const cases = [
    [[], /Usage:/],
    [['nonsense'], /unknown command/],
    [['check'], /give either some paths or --stdin/],
    [['check', '--stdin', 'a'], /give either/],
    [['check', '--spec', 'r\\t*.o', 'a'], /looks like a wildcard/],
    [['ls', 'missing\x1b'], /cannot list missing\\x1b: no such file/],
    [['watch', 'notes'], /cannot list notes: not a directory/],
    [['filter'], /64 KiB/, 'a'.repeat(200_000)],
  ];
  for (const [args, message, input] of cases) {
    const { status, stdout, stderr } = await desktop.cli(args, { input });
    t.deepEqual([status, stdout], [2, ''], args.join(' '));
    t.regex(stderr, message);
  }
});

test.serial('every command has help with examples, and there is a version', async (t) => {
  const desktop = new Desktop(t);
  for (const command of [
    '',
    'check',
    'filter',
    'ls',
    'explain',
    'rules',
    'rules add',
    'watch',
    'status',
    'install',
    'uninstall',
  ]) {
    const { status, stdout } = await desktop.cli([...command.split(' ').filter(Boolean), '--help']);
    t.is(status, 0);
    t.regex(stdout, /Examples:\n.*tde-hidden/, command);
  }
  t.regex((await desktop.cli(['--version'])).stdout, /^\d+\.\d+\.\d+\n$/);
});

const inShell = (desktop, script, env) => desktop.run('bash', ['-o', 'pipefail', '-c', script, CLI], { env });

test.serial('an argument that is not UTF-8 comes back byte for byte', async (t) => {
  t.deepEqual((await inShell(new Desktop(t), `"$0" check $'.\\xff' a`)).bytes, bytes('.\xff\n'));
});

test.serial('filter answers each line as it comes', async (t) => {
  const desktop = await Desktop.start(t);
  const { child, stdout, exited } = desktop.spawn(process.execPath, [CLI, 'filter']);
  for (const name of ['a', 'b']) {
    child.stdin.write(`.${name}\n${name}\n`);
    t.is(await stdout.next(), name);
  }
  child.stdin.end();
  t.is(await exited, 0);
});

test.serial('filter takes more than its heap could hold, and a closed pipe ends it quietly', async (t) => {
  const desktop = await Desktop.start(t);
  const script = `"$0" filter < <(yes ${'/a'.repeat(100)}) | head -c 100000000 | wc -c`;
  t.like(await inShell(desktop, script, { NODE_OPTIONS: '--max-old-space-size=24' }), {
    status: 0,
    stdout: '100000000\n',
    stderr: '',
  });
});

test.serial(
  'a terminal gets colour, unless NO_COLOR is set, and never a raw control character',
  async (t) => {
    const desktop = new Desktop(t);
    desktop.write('home/.a\x1b]0;b\x07');
    const onTerminal = async (args, env) =>
      (
        await desktop.run('script', ['-qec', `"$CLI" ${args}`, '/dev/null'], {
          env: { CLI, TERM: 'xterm', ...env },
        })
      ).stdout;
    t.regex(await onTerminal('explain .a'), /\x1b\[31mhidden/);
    for (const args of ['ls -a', 'ls --spec ""', 'check .a*', 'explain .a*']) {
      const output = await onTerminal(args, { NO_COLOR: '1' });
      t.true(output.includes('.a\\x1b]0;b\\x07'), args);
      t.false(output.includes('\x1b'), args);
    }
    t.false((await desktop.cli(['explain', '.a'])).stdout.includes('\x1b'));
  },
);

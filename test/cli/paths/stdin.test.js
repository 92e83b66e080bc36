// Lists of paths as programs write them, and --parents.
import test from 'ava';
import { CLI, Desktop, kdeglobals } from '../../support/desktop.js';
import { bytes, inBothModes, shell } from '../../support/setting.js';

const BOM = '\xef\xbb\xbf';
const RULES = kdeglobals('w\t.*\tw\t*.bak\tr\t^Icon\\r$', {
  hiddenDirectorySpec: 'w\tbuild',
  shownFileSpec: 'w\t.keep',
});

function furnished(t) {
  const desktop = new Desktop(t);
  desktop.save(RULES);
  return desktop;
}

for (const [form, input, shown, hidden] of [
  ['CRLF', 'a.bak\r\nb\r\nbuild/\r\n', 'b\r\n', 'a.bak\r\nbuild/\r\n'],
  ['mixed line ends', 'a.bak\r\nb\nc.bak\nd\r', 'b\nd\r', 'a.bak\r\nc.bak\n'],
  ['CRLF twice converted', 'a.bak\r\r\nb\r\r\n', 'b\r\r\n', 'a.bak\r\r\n'],
  ['a BOM before a hidden name', `${BOM}.a\nb\n`, 'b\n', `${BOM}.a\n`],
  ['a BOM before a shown name', `${BOM}b\r\n.a\r\n`, `${BOM}b\r\n`, '.a\r\n'],
  ['two files with BOMs', `${BOM}b\n${BOM}.a\n`, `${BOM}b\n`, `${BOM}.a\n`],
  [
    'CRLF over many reads',
    'b\r\na.bak\r\n'.repeat(30_000),
    'b\r\n'.repeat(30_000),
    'a.bak\r\n'.repeat(30_000),
  ],
]) {
  test.serial(`a list with ${form} is judged clean, and copied as it came`, async (t) => {
    const desktop = furnished(t);
    for (const [args, expected] of [
      [['filter'], shown],
      [['check', '--stdin'], hidden],
    ]) {
      const { bytes: output, stderr } = await desktop.cli(args, { input: bytes(input) });
      t.deepEqual([output.toString('latin1'), stderr], [expected, '']);
    }
  });
}

test.serial('a CR counts if a file has it in its name, and always with -z', async (t) => {
  const desktop = furnished(t);
  desktop.write('home/Icon\r');
  t.is((await desktop.cli(['filter'], { input: 'Icon\r\nb\n' })).stdout, 'b\n');
  const input = 'a.bak\r\0\ufeff.a\0';
  t.is((await desktop.cli(['filter', '-z'], { input })).stdout, input);
});

const wide = (text) => Buffer.from(text, 'utf16le');
for (const [form, input, cause] of [
  ['NULs', 'a\0b.bak\0', /Add -z/],
  ['one name and a NUL', 'b.bak\0', /Add -z/],
  ['UTF-16', wide('\ufeffa\r\nb.bak\r\n'), /iconv -f UTF-16 /],
  ['UTF-16 of one line', wide('\ufeffb.bak'), /iconv -f UTF-16 /],
  ['UTF-16 with no mark', wide('a\nb.bak\n'), /iconv -f UTF-16LE /],
  ['UTF-16BE with no mark', wide('a\nb.bak\n').swap16(), /iconv -f UTF-16BE /],
  ['UTF-32', bytes('\xff\xfe\0\0a\0\0\0\n\0\0\0'), /iconv -f UTF-32 /],
  ['CR alone', 'a\rb.bak\r', /CR alone/],
]) {
  test.serial(`a list with ${form} is refused by its cause`, async (t) => {
    const { status, stdout, stderr } = await furnished(t).cli(['filter'], { input });
    t.deepEqual([status, stdout], [2, '']);
    t.regex(stderr, cause);
  });
}

test.serial('a refusal ends the command while stdin is still open', async (t) => {
  const desktop = await Desktop.start(t);
  const { child, stdout, exited } = desktop.spawn(process.execPath, [CLI, 'filter']);
  child.stdin.write('a\n');
  await stdout.next(/^a$/);
  await desktop.daemon.stop();
  child.stdin.write('b\n');
  t.is(await exited, 2);
});

inBothModes('--parents judges each folder in a path, as given', async (t, desktop, start) => {
  desktop.save(RULES);
  for (const name of ['.git/config', 'build/a/b', 'src/build', 'src/c']) desktop.write(`home/.p/${name}`);
  await start();
  const found = await shell(desktop, 'cd .p; find . | tde-hidden filter --parents | sort');
  t.is(found.stdout, '.\n./src\n./src/build\n./src/c\n');
  const hidden = ['.a/b', 'a/.b/c/', 'build/x', '/x//.a//b', '.a/../b', '.a/.', '.a/.keep', '.../a', '..a/b'];
  const shown = ['.', '..', './a', '../a', 'a/./b', 'a/..', '/', '', '.keep/a', 'a/build'];
  const cwd = `${desktop.home}/.p`;
  t.is(
    (await desktop.cli(['check', '--parents', ...hidden, ...shown], { cwd })).stdout,
    `${hidden.join('\n')}\n`,
  );
});

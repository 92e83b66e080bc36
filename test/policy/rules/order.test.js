// The order of the keys, as each kind of query sees it.
import test from 'ava';
import { Desktop, kdeglobals } from '../../support/desktop.js';

const pack = (paths) => Buffer.from(paths.map((path) => `${path}\0`).join(''));

// A name holds the letter of each key that holds for it.
const rules = kdeglobals('s\tC', {
  shownPathSpec: 'w\t/p/*A*',
  shownFileSpec: 's\tB',
  hiddenDirectorySpec: 's\tD',
  hiddenPlainFileSpec: 's\tE',
  hiddenPathSpec: 'w\t/p/*F*',
});

const CASES = [
  ['/p/ABCDEF', false, 'shownPathSpec'],
  ['/p/ABCDEF/', false, 'shownPathSpec'],
  ['p/AC', true, 'globalHiddenFileSpec'],
  ['/p/BCDEF', false, 'shownFileSpec'],
  ['/p/CDEF', true, 'globalHiddenFileSpec'],
  ['/p/DEF/', true, 'hiddenDirectorySpec'],
  ['/p/DEF', true, 'hiddenPlainFileSpec'],
  ['E', true, 'hiddenPlainFileSpec'],
  ['/p/EF/', true, 'hiddenPathSpec'],
  ['/p/E/', false, ''],
  ['/p/D', false, ''],
  ['/', false, ''],
];

test.serial('the first key that holds decides, for an answer and its reason alike', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  // More than the policy takes at once.
  const cases = Array.from({ length: 100 }, () => CASES).flat();
  const paths = pack(cases.map(([path]) => path));
  const hidden = await desktop.call('areHiddenBytes', paths);
  const [reasons, reasonOfPath] = await desktop.link.call('explainAll', paths);
  t.is(reasons.length, 7);
  t.deepEqual(
    cases.map(([path], i) => [path, ...reasons[reasonOfPath[i]].slice(0, 2)]),
    cases,
  );
  t.deepEqual(
    [...hidden].map(Boolean),
    cases.map(([, isHidden]) => isHidden),
  );
  await t.throwsAsync(desktop.call('explainAll', Buffer.alloc(10_001)), { code: 'LimitsExceeded' });
});

test.serial('classify gives each name its verdict as a file, a folder and a link to one', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  const classify = async (folder, names) =>
    [...(await desktop.call('classify', Buffer.from(folder), Buffer.from(names)))].map(
      (byte) => `${byte & 3}${(byte >> 2) & 3}${byte >> 4}`,
    );
  for (const folder of ['/p', '/p//', '/p\0'])
    t.deepEqual(await classify(folder, 'x\0A\0C\0D\0E\0F'), ['000', '222', '111', '011', '100', '111']);
  t.deepEqual(await classify('/', 'C\0F\0'), ['111', '000']);
  t.deepEqual(await classify('/C', '\0'), ['000']);
  t.deepEqual(await classify('/C', ''), []);
  await t.throwsAsync(classify('p', 'x'), { code: 'InvalidArgs' });
  await t.throwsAsync(classify(`/${'p'.repeat(60_000)}`, 'x\0'.repeat(1000)), { code: 'LimitsExceeded' });
});

// `rules git-ignore untracked`, on each form of index that the real git writes.
import { readFileSync, truncateSync } from 'node:fs';
import { Desktop, kdeglobals } from '../../../support/desktop.js';
import { hiddenOf } from '../../../support/folders.js';
import { needs } from '../../../support/needs.js';

const rules = kdeglobals('', { readGitIgnore: true, showGitTracked: true });
const TRACKED = ['kept.o', 'out/deep/kept', 'é \n.o', `${'long'.repeat(60)}.o`, 'src/a.c', 'far/away.o'];
const UNTRACKED = ['a.o', 'kept.o.o', 'out/junk', 'out/deep/junk', 'out/other/junk'];
const ASKED = [...TRACKED, 'out/', 'out/deep/', ...UNTRACKED, 'out/other/'];
// A folder that is hidden as a whole hides nothing inside, or it would look empty.
const HIDDEN = [...UNTRACKED.slice(0, -1), 'out/other/'];

async function repository(t, init = '') {
  const desktop = await Desktop.start(t, { rules });
  const cwd = desktop.folder('work');
  const git = async (script) => {
    const { status, stderr } = await desktop.run('sh', ['-ec', script], { cwd });
    t.is(status, 0, stderr);
  };
  for (const name of TRACKED) desktop.write(`work/${name}`);
  await git(`git init -q ${init}; git add .; git -c user.name=t -c user.email=t@localhost commit -qm first`);
  for (const name of UNTRACKED) desktop.write(`work/${name}`);
  desktop.write('work/.git/info/exclude', '*.o\nout/\n');
  return { desktop, git };
}

for (const [form, [script, init]] of Object.entries({
  'of version 2': ['git update-index --index-version 2'],
  'of version 3': ['touch new; git add -N new'],
  'of version 4': ['git update-index --index-version 4'],
  'with SHA-256': ['true', '--object-format=sha256'],
  'of version 4 with SHA-256': ['git update-index --index-version 4', '--object-format=sha256'],
  'that is split': [
    'git config splitIndex.maxPercentChange 100; git add -f a.o; git update-index --split-index; git rm -q --cached a.o; echo x > kept.o; git add -f kept.o',
  ],
  'that is sparse': ['git sparse-checkout set --cone --sparse-index out src'],
}))
  needs('git')(`an index ${form} keeps tracked files and their folders in view`, async (t) => {
    const { desktop, git } = await repository(t, init);
    await git(script);
    t.deepEqual(await hiddenOf(desktop, 'work', ASKED), HIDDEN);
  });

needs('git')('git add is followed, and "on" hides tracked files as well', async (t) => {
  const { desktop, git } = await repository(t);
  t.deepEqual(await hiddenOf(desktop, 'work', ['a.o']), ['a.o']);
  await git('git add -f a.o');
  await desktop.folderSignals.next(([folder]) => folder === desktop.path('work'));
  t.deepEqual(await hiddenOf(desktop, 'work', ['a.o']), []);
  await desktop.cli(['rules', 'git-ignore', 'on']);
  t.deepEqual(await hiddenOf(desktop, 'work', ['a.o']), ['a.o']);
});

for (const [fault, sizeOf] of Object.entries({
  'cut short': (size) => size >> 1,
  'too large': () => 1 << 26,
}))
  needs('git')(`an index that is ${fault} hides nothing, and explain says so`, async (t) => {
    const { desktop } = await repository(t);
    const index = desktop.path('work/.git/index');
    truncateSync(index, sizeOf(readFileSync(index).length));
    t.deepEqual(await hiddenOf(desktop, 'work', ASKED), []);
    const { stdout, stderr } = await desktop.cli(['explain', desktop.path('work/a.o')]);
    t.regex(stdout + stderr, /\.git\/index/);
  });

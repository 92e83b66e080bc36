// No save harms a file.
import { chownSync, existsSync, readdirSync, symlinkSync } from 'node:fs';
import test from 'ava';
import { join } from 'node:path';
import { Desktop, kdeglobals, ROOT } from '../../support/desktop.js';
import { needs, PYTHON, UNSHARE } from '../../support/needs.js';

needs('acl', 'attr')('a save keeps the mode, the ACL and the extended attributes', async (t) => {
  const desktop = new Desktop(t);
  desktop.save(kdeglobals('w\t.*'));
  const files = [desktop.userFile, desktop.write('w/.hidden', 'old\n')];
  t.is((await desktop.run('setfacl', ['-m', `u:${process.getuid()}:rw,g::-,o::-`, ...files])).status, 0);
  t.is((await desktop.run('setfattr', ['-n', 'user.note', '-v', 'mine', ...files])).status, 0);
  await desktop.run('setfacl', ['-dm', 'g::rwx,o::r', desktop.path('w')]);
  const attributes = async () => [
    await desktop.run('getfacl', files),
    await desktop.run('getfattr', ['-d', ...files]),
  ];
  const before = await attributes();
  await desktop.cli(['hide', desktop.write('w/new')]);
  t.is(desktop.read('w/.hidden'), 'old\nnew\n');
  t.regex(desktop.read(), /readDotHidden=true/);
  t.deepEqual(await attributes(), before);
});

needs('root')("root writes nothing into another user's home, and names sudo", async (t) => {
  const desktop = new Desktop(t);
  const file = desktop.write('home/a');
  chownSync(desktop.home, 54321, 54321);
  for (const args of [['rules', 'add', 'x'], ['hide', file], ['install'], ['setup'], ['undo']]) {
    const { status, stdout, stderr } = await desktop.cli(args);
    t.is(status, 2);
    t.regex(stdout + stderr, /another user's home.*sudo/);
  }
  t.deepEqual(readdirSync(desktop.home), ['a']);
});

needs('root')("under plain sudo, it says that the rules are root's", async (t) => {
  const { status, stderr } = await new Desktop(t).cli(['rules', 'add', 'x'], { env: { SUDO_USER: 'me' } });
  t.is(status, 0);
  t.regex(stderr, /root's rules/);
});

needs('user namespaces')('on a full disk, hide leaves no .hidden behind', async (t) => {
  const desktop = new Desktop(t);
  const script =
    'mount -t tmpfs -o size=8k none "$0" && head -c 4096 /dev/zero > "$0/a" && "$@" && ls -A "$0"';
  const prefix = [
    ...UNSHARE,
    'sh',
    '-c',
    script.replace('"$@"', '{ cat /dev/zero > "$0/b"; "$@"; }'),
    desktop.folder('full'),
  ];
  const { stdout } = await desktop.cli(['hide', desktop.path('full/a')], { prefix });
  t.regex(stdout, /hidden by rule 1 for paths.*\na\nb\n$/);
});

needs('FUSE')('with a list on a dead mount and no daemon, the command answers and exits', async (t) => {
  const desktop = new Desktop(t);
  desktop.save(kdeglobals('w\t*.o', { readDotHidden: true }));
  const file = desktop.write('w/a.o');
  symlinkSync(desktop.path('dead/list'), desktop.path('w/.hidden'));
  const prefix = [...UNSHARE, PYTHON, join(ROOT, 'test/support/dead-mount.py'), desktop.folder('dead')];
  t.like(await desktop.cli(['check', file], { prefix }), { status: 0, stdout: `${file}\n` });
  t.like(await desktop.cli(['check', desktop.path('w/b')], { prefix }), { status: 1 });
});

test('asking leaves the home untouched', async (t) => {
  const desktop = new Desktop(t);
  for (const args of [['rules'], ['hide', '--list'], ['rules', 'add', '--dry-run', 'x']])
    t.is((await desktop.cli(args)).status, 0);
  t.false(existsSync(desktop.path('home/.local')) || existsSync(desktop.tdeHome));
});

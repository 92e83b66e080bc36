// What GIO says with the module loaded.
import { execFileSync } from 'node:child_process';
import { linkSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { PATIENT, SANITIZED } from '../compiler-flags.js';
import { kdeglobals } from '../../support/desktop.js';
import { UNSHARE } from '../../support/needs.js';
import {
  BY_THE_RULES,
  countCalls,
  gioDesktop,
  gioList,
  SANITIZER,
  startHost,
  withGio,
  WITHOUT_MODULE,
} from './gio.js';

const NOFOLLOW = 1;

/** It has to be the same in a listing and for single files, whatever else is asked for. */
async function assertHidden(t, host, folder, expected) {
  for (const how of ['hidden_in', 'hidden_one_by_one'])
    for (const attributes of ['standard::name,standard::is-hidden', 'standard::*', '*'])
      for (const flags of [0, NOFOLLOW]) {
        const call = `${how}('${folder}', '${attributes}', ${flags})`;
        t.deepEqual(await host.ask(call), expected.slice().sort(), call);
      }
}

function fill(desktop, folder, count) {
  const names = Array.from({ length: count }, (_, i) => `file${i}.${i % 3 ? 'txt' : 'bak'}`);
  const path = desktop.folder(folder);
  // A link is quicker to make than a file. GIO sorts by inode, so there are several of those.
  const originals = Array.from({ length: 7 }, (_, i) => desktop.write(`originals/${i}`));
  names.forEach((name, i) => linkSync(originals[i % 7], `${path}/${name}`));
  return names.filter((name) => name.endsWith('.bak')).sort();
}

withGio()('with the default rules, every listing is the same as without the module', async (t) => {
  const desktop = await gioDesktop(t, { rules: '' });
  for (const name of ['listed', '.listed', 'notes~', 'folder/x', '.folder/x', 'lost+found/x', 'new\nline'])
    desktop.write(`work/${name}`);
  desktop.write('work/.hidden', 'listed\n.listed\n*.txt\n');
  symlinkSync('nowhere', desktop.path('work/.broken'));
  const attributes = ['--attributes', 'standard::*,access::*,unix::*'];
  const calls = await countCalls(desktop);
  for (const args of [
    ['list', 'work'],
    ['list', '--hidden', ...attributes, 'work'],
    ['info', ...attributes, '/', 'work', 'work/.listed', 'work/listed', 'work/notes~', 'work/.folder/x'],
    ['tree', 'work'],
  ]) {
    const run = async (env) => {
      const { status, stdout, stderr } = await desktop.run('gio', args, { env, cwd: desktop.root });
      // An icon is printed as its address.
      return { status, stderr, stdout: stdout.replace(/0x[\da-f]+/g, '') };
    };
    t.deepEqual(await run(), { ...(await run(WITHOUT_MODULE)), status: 0 });
    t.true((await calls()) > 0);
  }
});

async function everyKey(t, options, env) {
  const desktop = await gioDesktop(t, options);
  const rules = kdeglobals('w\t.*\tw\t*.bak', {
    shownFileSpec: 'w\t.gitignore\tw\tkeep.bak',
    shownPathSpec: `w\t${desktop.root}/work/here.bak`,
    hiddenDirectorySpec: 'w\tbuild*',
    hiddenPlainFileSpec: 'w\tcore*',
    hiddenPathSpec: `w\t${desktop.root}/work/snap`,
    readDotHidden: true,
  });
  desktop.save(rules);
  await desktop.call('reload');
  const hidden = ['build/', 'core', 'snap/', 'by-list.tmp', 'caf\xe9.bak', '.hidden', '.git/'];
  const shown = ['.gitignore', 'keep.bak', 'here.bak', 'build.sh', 'core.d/', 'caf\xe9.txt', 'odd\xff/'];
  const pathOf = (name) => Buffer.from(`${desktop.root}/work/${name}`, 'latin1');
  for (const name of [...hidden, ...shown]) {
    if (name.endsWith('/')) mkdirSync(pathOf(name), { recursive: true });
    else writeFileSync(pathOf(name), '');
  }
  for (const name of ['odd\xff/here.bak', 'odd\xff/snap', 'build/inside']) writeFileSync(pathOf(name), '');
  desktop.write('work/.hidden', '*.tmp\n');
  const links = {
    'build-link': 'snap',
    'build-file': 'letter.txt',
    'build-broken': 'nowhere',
    'core-link': 'snap',
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, pathOf(name));

  const host = startHost(desktop, { env });
  const names = hidden.map((name) => name.replace('/', ''));
  await assertHidden(t, host, 'work', [...BY_THE_RULES, ...names, 'build-link']);
  await assertHidden(t, host, 'work/odd\\xff', ['here.bak']);
  await assertHidden(t, host, 'work/build', []);
  return { desktop, host };
}

withGio()('every key works, for files, folders, links and names that are not UTF-8', async (t) => {
  const { host } = await everyKey(t);
  t.deepEqual(await host.end(), [0, '']);
});

withGio()(
  "dotfiles follow our rules, and GIO's .hidden stays unless an exception names the file",
  async (t) => {
    const desktop = await gioDesktop(t, {
      rules: kdeglobals('w\t*.bak', { shownFileSpec: 'w\t*excepted*' }),
    });
    const listed = ['listed', '.listed', 'excepted', '.excepted'];
    for (const name of [...listed, 'excepted~', 'notes~']) desktop.write(`work/${name}`);
    desktop.write('work/.hidden', listed.join('\n'));
    const host = startHost(desktop);
    await assertHidden(t, host, 'work', ['.listed', 'listed', 'old.bak']);
    const isBackup = (name) =>
      host.ask(`query('work/${name}', 'standard::*').get_attribute_boolean('standard::is-backup')`);
    t.deepEqual([await isBackup('notes~'), await isBackup('excepted~')], [true, false]);

    desktop.write('fifo/.dotfile');
    execFileSync('mkfifo', [desktop.path('fifo/.hidden')]);
    await assertHidden(t, host, 'fifo', []);
  },
);

withGio('user namespaces')("lost+found keeps GIO's answer, unless an exception names it", async (t) => {
  const desktop = await gioDesktop(t);
  const script =
    'mount -t tmpfs disk "$0" && mkdir "$0/lost+found" "$0/a" "$0/a.bak" && gio list "$0" | sort';
  const list = async (env) =>
    (
      await desktop.run(UNSHARE[0], [...UNSHARE.slice(1), 'sh', '-c', script, desktop.folder('disk')], {
        env,
      })
    ).stdout;
  // A newer GLib hides this folder only if root owns it.
  t.is(await list(), (await list(WITHOUT_MODULE)).replace('a.bak\n', ''));
  await desktop.call('addRule', 'shownFileSpec', 'wc=', 'lost+found');
  t.is(await list(), 'a\nlost+found\n');
});

withGio('git')("git's ignore files work, and an edit of one is followed", async (t) => {
  const rules = kdeglobals('w\t.git', { readGitIgnore: true });
  const desktop = await gioDesktop(t, { rules });
  await desktop.run('git', ['init', '--quiet', desktop.path('work')]);
  for (const name of ['a.o', 'kept.o', 'target/x', 'src/target', 'src/b.o']) desktop.write(`work/${name}`);
  desktop.write('work/.gitignore', '*.o\n!kept.o\ntarget/\n');
  const host = startHost(desktop);
  await assertHidden(t, host, 'work', ['.git', 'a.o', 'target']);
  await assertHidden(t, host, 'work/src', ['b.o']);
  desktop.save('target\n', 'work/.gitignore');
  t.true(await host.ask("until(lambda: hidden_in('work/src') == ['target'])"));
});

withGio('git')('a link to a folder is a folder to the rules, and a file to git', async (t) => {
  const rules = kdeglobals('w\t.*', {
    hiddenDirectorySpec: 'w\tby-rule',
    hiddenPlainFileSpec: 'w\tplain*',
    readGitIgnore: true,
  });
  const desktop = await gioDesktop(t, { rules });
  await desktop.run('git', ['init', '--quiet', desktop.path('repo')]);
  desktop.write('repo/.gitignore', 'folders-only/\nany\nfiles-only\n!files-only/\nplain-ignored\n');
  const ignored = ['any', 'files-only', 'plain-ignored'];
  const links = [...ignored, 'by-rule', 'folders-only', 'plain'];
  for (const name of links) symlinkSync('../work', desktop.path('repo', name));
  const byGit = await desktop.run('git', ['check-ignore', ...links], { cwd: desktop.path('repo') });
  t.is(byGit.stdout, `${ignored.join('\n')}\n`);
  await assertHidden(t, startHost(desktop), 'repo', ['.git', '.gitignore', 'by-rule', ...ignored]);
});

withGio()('each listing and each query of a running program is fresh', async (t) => {
  const desktop = await gioDesktop(t);
  const host = startHost(desktop);
  await assertHidden(t, host, 'work', BY_THE_RULES);
  await desktop.call('setMatchSpecString', 'w\t*.txt');
  await assertHidden(t, host, 'work', ['letter.txt']);
  t.deepEqual(await gioList(desktop), ['.dotfile', 'old.bak']);
});

withGio()('a name that is taken out of .hidden is shown at once, though GIO remembers it', async (t) => {
  const desktop = await gioDesktop(t);
  desktop.write('work/.hidden', 'letter.txt\n');
  const host = startHost(desktop);
  t.true(await host.ask("'letter.txt' in hidden_in('work')"));
  desktop.write('work/.hidden', '');
  await assertHidden(t, host, 'work', ['.hidden', ...BY_THE_RULES]);
});

withGio()('it asks about 4,096 files at a time', async (t) => {
  const desktop = await gioDesktop(t);
  const host = startHost(desktop);
  const calls = await countCalls(desktop);
  for (const [count, expected] of [
    [1, 1],
    [10, 1],
    [4096, 1],
    [20_000, 5],
  ]) {
    const hidden = fill(desktop, `of${count}`, count);
    t.deepEqual(await host.ask(`hidden_in('of${count}')`), hidden);
    t.is(await calls(), expected);
  }
});

withGio()('a folder that changes while it is listed gets right answers, in few calls', async (t) => {
  const desktop = await gioDesktop(t);
  const host = startHost(desktop);
  const calls = await countCalls(desktop);
  for (const [folder, created, removed] of [
    ['growing', 300, '(0, 0)'],
    ['shrinking', 0, '(1800, 4200)'],
  ]) {
    fill(desktop, folder, 20_000);
    const found = Object.entries(
      await host.ask(`hidden_while_changing('${folder}', ${created}, ${removed})`),
    );
    t.true(found.length >= 17_600);
    t.deepEqual(
      found.filter(([name, hidden]) => hidden !== name.endsWith('.bak')),
      [],
    );
    t.true((await calls()) < 1500);
  }
});

withGio()('a long listing outlasts a fork, the loss of its socket, and the bus', async (t) => {
  const desktop = await gioDesktop(t);
  const hidden = fill(desktop, 'many', 9000);
  const host = startHost(desktop);
  const around = (interruption) => host.ask(`hidden_around('many', lambda rest: ${interruption})`);
  t.deepEqual(await around("on_both_sides_of_a_fork(rest, lambda: hidden_in('work'))"), [
    hidden,
    BY_THE_RULES,
  ]);
  t.deepEqual(await around('[[os.close(fd) for fd in sockets()], rest()][1]'), hidden);
  const cutShort = await around(`[os.kill(${desktop.bus.process.pid}, 9), rest()][1]`);
  t.true(cutShort.length > 1000 && cutShort.every((name) => name.endsWith('.bak')));
  t.deepEqual(await host.end(), [0, '']);
});

withGio()("it keeps within a daemon's lowered limits", async (t) => {
  const desktop = await gioDesktop(t, { settings: 'maxBatchPaths=100\n' });
  const hidden = fill(desktop, 'many', 5000);
  await t.throwsAsync(desktop.call('areHiddenBytes', Buffer.from('a\0'.repeat(500))), {
    code: 'LimitsExceeded',
  });
  t.deepEqual(await startHost(desktop).ask("hidden_in('many')"), hidden);
});

withGio()('AddressSanitizer finds nothing', async (t) => {
  const flags = [...PATIENT, ...SANITIZED];
  // Leaks are looked for as growth.
  const env = SANITIZER();
  const { desktop, host } = await everyKey(t, { flags }, env);
  const hidden = fill(desktop, 'many', 20_000);
  t.deepEqual(await host.ask("in_threads(3, lambda: hidden_in('many'))"), Array(3).fill(hidden));
  t.is((await gioList(desktop, 'many', env)).length, 20_000 - hidden.length);

  await desktop.call('setMatchSpecString', 'w\t*.bak');
  const work = "lambda: (hidden_in('work'), query('work/.git'), list(zip(range(3), entries('many'))))";
  const [bytes, descriptors] = await host.ask(`growth(100, ${work})`);
  t.true(bytes < 800, `${bytes} bytes`);
  t.is(descriptors, 0);

  await desktop.daemon.stop();
  t.deepEqual(await host.ask("hidden_in('many')"), []);
  t.is((await gioList(desktop, 'many', env)).length, 20_000);
  t.deepEqual(await host.end(), [0, '']);
});

// The plugin in the real ranger, under tmux.
import { copyFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Desktop, kdeglobals, ROOT } from '../../support/desktop.js';
import { needs } from '../../support/needs.js';
import { startInTmux } from '../../support/terminal.js';

const withRanger = needs('ranger', 'tmux', 'python3-gi', 'git');

function startRanger(t, desktop, names, folder = 'work', env = {}) {
  copyFileSync(
    join(ROOT, 'plugins/ranger/tde_hidden.py'),
    join(desktop.folder('home/.config/ranger/plugins'), 'tde_hidden.py'),
  );
  desktop.write(
    'home/.config/ranger/rc.conf',
    'set flushinput false\nset preview_files false\nset preview_directories false\n',
  );
  return startInTmux(t, desktop, ['ranger', desktop.path(folder)], names, env);
}

withRanger('ranger hides what the daemon says, and follows it', async (t) => {
  const rules = kdeglobals('w\t*.bak', { hiddenDirectorySpec: 'w\tbuild', readDotHidden: true });
  const desktop = await Desktop.start(t, { rules, args: ['--log-level', 'debug'] });
  const names = ['.dotfile', 'build', 'letter.txt', 'old.bak', 'third.txt'];
  for (const name of names) desktop.write(`work/${name === 'build' ? 'build/x' : name}`);
  // ranger lists the folders above this one too. Its size tells its queries from theirs.
  for (let i = 0; i < 1230; i++) desktop.write(`work/z${i}`);
  const { keys, shows } = startRanger(t, desktop, names);
  const queries = () => desktop.log.all.filter((line) => /asked about 123[56] paths/.test(line)).length;

  await shows('.dotfile', 'letter.txt', 'third.txt');
  t.is(queries(), 1);
  await desktop.call('setMatchSpecString', 'w\t.*');
  await shows('letter.txt', 'old.bak', 'third.txt');
  t.is(queries(), 2);
  desktop.write('work/.hidden', 'third*\n');
  await shows('letter.txt', 'old.bak');
  await keys('zh');
  await shows(...names);
  await keys('zh');
  await shows('letter.txt', 'old.bak');
  // With no daemon, ranger's own filter hides dotfiles and *.bak.
  await desktop.daemon.stop();
  await shows('build', 'letter.txt', 'third.txt');
});

withRanger('under :flat, what lies in a hidden folder is hidden too', async (t) => {
  const rules = kdeglobals('w\t.*', { hiddenDirectorySpec: 'w\tbuild', readDotHidden: true });
  const desktop = await Desktop.start(t, { rules });
  const names = ['.git/config', 'src/build/deep/x.o', 'src/main.c', 'src/notes', 'top.txt'];
  for (const name of names) desktop.write(`work/${name}`);
  const { keys, shows } = startRanger(t, desktop, names);

  await shows('top.txt');
  await keys(':flat -1', 'Enter');
  await shows('src/main.c', 'src/notes', 'top.txt');
  desktop.write('work/src/.hidden', 'notes\n');
  await shows('src/main.c', 'top.txt');
  await keys('zh');
  await shows(...names);
});

withRanger('it follows a .hidden in a folder whose name D-Bus cannot carry', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('w\t.*', { readDotHidden: true }) });
  const names = ['first.txt', 'second.txt'];
  for (const name of names) desktop.write(`work/odd\ufdd0/${name}`);
  const { shows } = startRanger(t, desktop, names, 'work/odd\ufdd0');
  await shows(...names);
  desktop.write('work/odd\ufdd0/.hidden', 'first.txt\n');
  await shows('second.txt');
});

withRanger('a link to a folder is a folder to the rules, and a file to git', async (t) => {
  const rules = kdeglobals('w\t.*', { hiddenDirectorySpec: 'w\tby-rule', readGitIgnore: true });
  const desktop = await Desktop.start(t, { rules });
  await desktop.run('git', ['init', '--quiet', desktop.path('work')]);
  desktop.write('work/.gitignore', '*-slash/\nignored\n');
  desktop.folder('work/folder-slash');
  const links = ['by-rule', 'ignored', 'link-slash', 'other'];
  for (const name of links) symlinkSync('folder-slash', desktop.path('work', name));
  await startRanger(t, desktop, ['folder-slash', ...links]).shows('link-slash', 'other');
});

withRanger('the variable switches the plugin off', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('w\t*.txt') });
  const names = ['.dotfile', 'letter.txt'];
  for (const name of names) desktop.write(`work/${name}`);
  await startRanger(t, desktop, names, 'work', { TDE_HIDDEN_TERMINAL_DISABLE: '1' }).shows('letter.txt');
});

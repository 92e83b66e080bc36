// What the entries of the menus ask and tell.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { po } from 'gettext-parser';
import { CLI, Desktop, kdeglobals, ROOT } from '../support/desktop.js';
import { copyInstallation } from '../support/installation.js';
import { needs, PYTHON } from '../support/needs.js';
import { startScreen, withScreen } from '../support/screen.js';
import { hiddenOf, shell } from '../support/setting.js';

const FILES = ['f/Thumbs.db', 'f/mine.db', 'f/sub/Thumbs.db', 'g/Thumbs.db'];
const thumbsIn = (desktop) => FILES.map((name) => desktop.write(`home/${name}`))[0];

for (const [choices, hidden] of [
  [[], ['f/Thumbs.db']],
  [['Names that end with “.db”', 'In “f” and the folders inside it'], FILES.slice(0, 3)],
  [['All of the set “Leftovers of other systems”'], FILES.filter((_, i) => i !== 1)],
])
  withScreen('gjs', 'gir1.2-adw-1')(
    `"Hide All Like This" with ${choices.join(', ') || 'no choice'}`,
    async (t) => {
      const desktop = await Desktop.start(t);
      const screen = await startScreen(desktop);
      const program = desktop.spawn(process.execPath, [CLI, 'from-menu', 'like', thumbsIn(desktop)]);
      await screen.shows(['This hides 1 item in “f”', 'This hides 2 items in “f”']);
      for (const choice of choices) await screen.click('Hide All Like This', choice);
      await screen.press('Hide', 'push button');
      t.is(await program.exited, 0);
      t.deepEqual(await hiddenOf(desktop, FILES), hidden);
    },
  );

withScreen('gjs', 'gir1.2-adw-1')(
  '"Hide All Like This" offers to hide a companion beside its file',
  async (t) => {
    const desktop = await Desktop.start(t);
    const screen = await startScreen(desktop);
    const [file] = ['a.wav.peak', 'a.wav'].map((name) => desktop.write(`home/${name}`));
    const program = desktop.spawn(process.execPath, [CLI, 'from-menu', 'like', file]);
    await screen.click('Hide All Like This', 'Names that add “.peak” to the name of an item next to them');
    await screen.press('Hide', 'push button');
    await program.exited;
    t.deepEqual(await hiddenOf(desktop, ['a.wav.peak', 'gone.wav.peak']), ['a.wav.peak']);
  },
);

withScreen('gjs', 'gir1.2-adw-1')(
  '"Move or Rename" lists the companions, refuses a taken name, and renames',
  async (t) => {
    const desktop = await Desktop.start(t, { rules: kdeglobals('', { ruleSets: 'sidecars' }) });
    const screen = await startScreen(desktop);
    const [file] = ['a.CR2', 'a.xmp', 'b.xmp'].map((name) => desktop.write(`home/f/${name}`));
    const program = desktop.spawn(process.execPath, [CLI, 'from-menu', 'move', file]);
    await screen.shows(['1 hidden item goes along', 'a.xmp', 'Belongs to “a.CR2”']);
    await screen.keys('Move or Rename', 'type', 'b');
    await screen.keys('Move or Rename', 'key', 'Return');
    await screen.shows(['There is already an item named “b.xmp”. Nothing has been changed.']);
    await screen.keys('Move or Rename', 'key', 'ctrl+a', 'type', 'c.CR2');
    await screen.keys('Move or Rename', 'key', 'Return');
    t.is(await program.exited, 0);
    t.deepEqual(readdirSync(desktop.path('home/f')), ['b.xmp', 'c.CR2', 'c.xmp']);
  },
);

test('with no window, "Hide All Like This" takes the narrowest choice', async (t) => {
  const desktop = new Desktop(t);
  t.is((await desktop.cli(['from-menu', 'like', thumbsIn(desktop)])).status, 0);
  t.deepEqual(await hiddenOf(desktop, FILES), ['f/Thumbs.db']);
});

needs('python3-gi')(
  'a notification says what was hidden, and its Undo takes back that change alone',
  async (t) => {
    const desktop = await Desktop.start(t);
    const notifier = desktop.spawn(PYTHON, [join(ROOT, 'test/gui/notifier.py')], { stdio: 'pipe' });
    await notifier.stdout.next(/ready/);
    const program = desktop.spawn(process.execPath, [CLI, 'from-menu', 'hide', desktop.write('home/<b>')]);
    const { summary, body, actions } = JSON.parse(await notifier.stdout.next());
    t.deepEqual([summary, body, actions[1]], ['1 item is now hidden', '&lt;b&gt;', 'Undo']);
    await desktop.cli(['rules', 'add', 'later']);
    t.deepEqual(await hiddenOf(desktop, ['<b>', 'later']), ['<b>', 'later']);
    notifier.child.stdin.write(`${actions[0]}\n`);
    t.is(await program.exited, 0);
    t.deepEqual(await hiddenOf(desktop, ['<b>', 'later']), ['later']);
  },
);

test('when the package has moved, a menu entry and status both say to run setup again', async (t) => {
  const desktop = new Desktop(t);
  const { cli } = copyInstallation(desktop.path('old'));
  await desktop.run(process.execPath, [cli, 'install', '--menus']);
  rmSync(desktop.path('old'), { recursive: true });
  const launcher = desktop.path('home/.local/share/tde-hidden-files/menus/launcher.sh');
  const { status, stderr } = await desktop.run('/bin/sh', [launcher, 'hide', 'x'], {
    env: { PATH: '/none' },
  });
  t.is(status, 2);
  t.regex(stderr, /tde-hidden setup/);
  t.regex((await desktop.cli(['status'])).stdout, /\/old\/.*tde-hidden setup/s);
});

needs('bsdutils')('uninstall names what was hidden one by one, and offers to show it again', async (t) => {
  const desktop = new Desktop(t);
  await desktop.cli(['install']);
  await desktop.cli(['hide', desktop.write('home/notes')]);
  t.regex((await desktop.cli(['uninstall'])).stdout, /home\/notes.*remove the package itself/s);
  t.deepEqual(await hiddenOf(desktop, ['notes']), ['notes']);
  await shell(desktop, 'script -qec "tde-hidden uninstall" /dev/null', { input: 'y\n' });
  t.deepEqual(await hiddenOf(desktop, ['notes']), []);
});

test('each translation has every message of the template, with the same blanks', (t) => {
  const read = (name) =>
    Object.values(po.parse(readFileSync(join(ROOT, 'po', name))).translations['']).slice(1);
  const blanksOf = (text) => (text === '' ? 'missing' : String(text.match(/%[sd]/g)));
  const wanted = read('tde-hidden-files.pot').map(({ msgid }) => [msgid, blanksOf(msgid)]);
  for (const name of readdirSync(join(ROOT, 'po')).filter((file) => file.endsWith('.po')))
    t.deepEqual(
      new Map(
        read(name).map(({ msgid, msgstr }) => [msgid, [...new Set(msgstr.map(blanksOf))].join(' or ')]),
      ),
      new Map(wanted),
    );
});

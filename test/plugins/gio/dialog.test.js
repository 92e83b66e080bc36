// GTK's own file dialog, on a real X server.
import { join } from 'node:path';
import { kdeglobals, ROOT } from '../../support/desktop.js';
import { PYTHON } from '../../support/needs.js';
import { startScreen, withScreen } from '../../support/screen.js';
import { gioDesktop, startHost, withGio, WITHOUT_MODULE } from './gio.js';

const RULES = kdeglobals('w\t.*\tw\t*.bak', {
  shownFileSpec: 'w\t.gitignore',
  hiddenDirectorySpec: 'w\tbuild*',
});

async function startX(desktop) {
  await desktop.startDisplay();
  Object.assign(desktop.env, { GSK_RENDERER: 'cairo', GTK_A11Y: 'none', NO_AT_BRIDGE: '1' });
}

/** Returns a function that opens a folder, waits for some names to appear, and gives all that are shown. */
function openDialog(desktop, env) {
  const { child, stdout } = desktop.spawn(PYTHON, [join(ROOT, 'test/plugins/gio/dialog.py')], { env });
  return async (folder, awaited) => {
    child.stdin.write(`${JSON.stringify([desktop.path(folder), awaited])}\n`);
    return JSON.parse(await stdout.next());
  };
}

withGio('xvfb', 'gir1.2-gtk-3.0')(
  "GTK's dialog shows what the rules say, each time it opens a folder",
  async (t) => {
    const desktop = await gioDesktop(t, { rules: RULES });
    for (const name of ['.gitignore', 'build.sh', 'build/inside']) desktop.write(`work/${name}`);
    await startX(desktop);
    const before = await openDialog(desktop, WITHOUT_MODULE)('work', ['letter.txt']);
    t.deepEqual(before, ['build', 'build.sh', 'letter.txt', 'old.bak']);

    const shownIn = openDialog(desktop);
    t.deepEqual(await shownIn('work', ['letter.txt']), ['.gitignore', 'build.sh', 'letter.txt']);
    t.deepEqual(await shownIn('work/build', ['inside']), ['inside']);
    await desktop.call('setMatchSpecString', 'w\t*.txt');
    t.deepEqual(await shownIn('work', ['build.sh']), ['.dotfile', '.gitignore', 'build.sh', 'old.bak']);
  },
);

withScreen(
  'gcc',
  'libglib2.0-dev',
  'gir1.2-gtk-3.0',
)("GTK's Save dialog keeps a typed name when the file that was clicked before is hidden", async (t) => {
  const desktop = await gioDesktop(t);
  for (const name of ['a.log', 'b.log']) desktop.write(`work/${name}`);
  const screen = await startScreen(desktop);
  const { stdout } = desktop.spawn(PYTHON, [join(ROOT, 'test/plugins/gio/save.py'), desktop.path('work')], {
    env: { GTK_MODULES: 'gail:atk-bridge' },
  });
  const witness = startHost(desktop);
  await witness.ask("[GLib.set_prgname('pcmanfm-qt'), monitor('work'), hidden_in('work')]");
  await screen.click('Save As', 'a.log');
  await stdout.next(/^name a\.log$/);
  await screen.keys('Save As', 'key', 'alt+n', 'ctrl+a', 'n', 'e', 'w');
  await stdout.next(/^name new$/);
  await desktop.cli(['hide', desktop.path('work/a.log')]);
  await witness.ask('events(1)');
  await screen.keys('Save As', 'key', 'Return');
  t.is(await stdout.next(/^chosen/), `chosen ${desktop.path('work/new')}`);
});

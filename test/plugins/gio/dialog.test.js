// GTK's own file dialog, on a real X server.
import { join } from 'node:path';
import { kdeglobals, ROOT } from '../../support/desktop.js';
import { PYTHON } from '../../support/needs.js';
import { gioDesktop, withGio, WITHOUT_MODULE } from './gio.js';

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
  return async (folder, awaited, gone = null) => {
    child.stdin.write(`${JSON.stringify([folder && desktop.path(folder), awaited, gone])}\n`);
    return JSON.parse(await stdout.next());
  };
}

withGio('xvfb', 'gir1.2-gtk-3.0')(
  "GTK's dialog shows what the rules say, each time it opens a folder, and follows while it is open",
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
    await desktop.call('setMatchSpecString', 'w\t.*\tw\t*.bak');
    const shown = ['.gitignore', 'build.sh', 'letter.txt'];
    t.deepEqual(await shownIn(null, shown, 'old.bak'), shown);
  },
);

// The real file managers, at a user's ordinary work while the rules change.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { startScreen } from '../../support/screen.js';
import { FILES, open, VIEWS, withHost } from './file-managers.js';
import { gioDesktop } from './gio.js';

const XFCONFD = () =>
  execFileSync('sh', ['-c', 'ls /usr/lib/*/xfce4/xfconf/xfconfd'], { encoding: 'utf8' }).trim();

for (const [program, view, viewKey] of VIEWS) {
  const withProgram = withHost(program);

  withProgram(`the ${view} of ${program}: a change keeps the selection and the clipboard`, async (t) => {
    const { desktop, screen, press, hide, copies, hasNoComplaints } = await open(t, program, viewKey);
    await copies(FILES, 'Home', 'ctrl+a');
    await hide('a.txt');
    await screen.shows(['b.txt', 'old.bak'], ['a.txt']);
    await copies(FILES.slice(1));
    await hide('b.txt');
    await screen.shows(['a.txt'], ['b.txt']);
    await press('alt+Up');
    await screen.shows([], FILES);
    await press('ctrl+v');
    for (const name of FILES.slice(1))
      await screen.ask(`exists(${JSON.stringify(desktop.path('all-files', name))})`);
    t.deepEqual(readdirSync(desktop.path('all-files')).sort(), [...FILES.slice(1), 'files']);
    await hasNoComplaints();
  });

  withProgram(`the ${view} of ${program}: a change keeps a rename in progress`, async (t) => {
    const { desktop, screen, press, hide, copies, hasNoComplaints } = await open(t, program, viewKey);
    await copies(['a.txt'], 'End', 'Home');
    const before = await screen.ask('picture()');
    await press('F2');
    await screen.ask(`until(lambda: picture() != '${before}')`);
    await hide('c.txt');
    // At a person's pace, so that the change comes in the middle of the word.
    await desktop.run('xdotool', ['type', '--delay', '200', 'renamed']);
    await desktop.run('xdotool', ['key', 'Return']);
    await screen.ask(`exists(${JSON.stringify(desktop.path('all-files/files/renamed.txt'))})`);
    await copies(['b.txt', 'd.txt', 'old.bak', 'renamed.txt'], 'ctrl+a');
    await hasNoComplaints();
  });

  withProgram(`the ${view} of ${program}: its own switch still shows each file once`, async (t) => {
    const { desktop, screen, press, hide, hasTakenChange, copies, hasNoComplaints } = await open(
      t,
      program,
      viewKey,
    );
    await press('ctrl+h');
    await screen.shows(['old.bak']);
    await copies([...FILES, 'old.bak'], 'Home', 'ctrl+a');
    await hide('a.txt');
    await hasTakenChange();
    desktop.write('all-files/files/z.txt');
    await screen.shows(['a.txt', 'z.txt']);
    await copies([...FILES, 'old.bak']);
    await copies([...FILES, 'old.bak', 'z.txt'], 'ctrl+a');
    await press('ctrl+h');
    await screen.shows(['old.bak'], ['a.txt']);
    await hasNoComplaints();
  });

  if (view === 'list')
    withProgram(`the list of ${program}: hiding a file keeps the scroll position`, async (t) => {
      const names = Array.from({ length: 90 }, (_, i) => `${i + 10}.txt`);
      const { screen, hide, copies } = await open(t, program, viewKey, { names });
      await copies(['99.txt'], 'Down', 'End');
      const heightOfRow = async () => (await screen.ask("place_of('97.txt')"))[1];
      await screen.ask("until(lambda: place_of('97.txt')[1] < 700)");
      await hide('@(98.txt|*.bak)');
      await screen.shows(['97.txt'], ['98.txt']);
      await screen.ask('picture()');
      t.true((await heightOfRow()) < 700);
      await copies(['99.txt']);
    });
}

withHost('thunar')('Thunar corrects a folder that its path bar has kept', async (t) => {
  const { desktop, screen, press, hide } = await open(t, 'thunar', 'ctrl+2');
  desktop.write('all-files/witness');
  await press('alt+Up');
  await screen.shows([], FILES);
  await press('ctrl+2');
  await screen.shows(['witness']);
  await press('alt+Left');
  await screen.shows([], ['witness']);
  await hide('files');
  await press('alt+Up', 'ctrl+2');
  t.true(await screen.shows(['witness'], ['files']));
});

withHost('xfdesktop4', 'xfconf')(
  "Xfce's desktop follows in both directions, and each icon keeps its place",
  async (t) => {
    const desktop = await gioDesktop(t);
    for (const name of FILES) desktop.write(`home/Desktop/${name}`, name);
    const screen = await startScreen(desktop, { isManaged: true });
    desktop.spawn(XFCONFD(), []);
    await desktop.run('gdbus', ['wait', '--address', desktop.address, 'org.xfce.Xfconf']);
    const empty = await screen.ask('picture()');
    desktop.spawn('xfdesktop', []);
    await screen.ask(`until(lambda: picture() != '${empty}')`);
    const before = await screen.ask('picture()');
    await desktop.cli(['hide', desktop.path('home/Desktop/b.txt')]);
    await screen.ask(`until(lambda: picture() != '${before}')`);
    await desktop.cli(['unhide', desktop.path('home/Desktop/b.txt')]);
    t.true(await screen.ask(`until(lambda: picture() == '${before}')`));
  },
);

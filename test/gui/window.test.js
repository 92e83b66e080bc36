// The real settings window, on an X server of our own.
import { existsSync } from 'node:fs';
import test from 'ava';
import { CLI, Desktop, kdeglobals } from '../support/desktop.js';
import { startScreen, withScreen } from '../support/screen.js';
import { keepOnlyGtk } from '../support/setting.js';

const withWindow = withScreen('gjs', 'gir1.2-gtk-4.0');
const ruleFor = (pattern) => `Hide names that match the wildcard "${pattern}"`;

async function open(t, prepare = () => {}) {
  t.timeout(120_000);
  const desktop = await Desktop.start(t);
  await prepare(desktop);
  const screen = await startScreen(desktop);
  const program = desktop.spawn(process.execPath, [CLI, 'settings']);
  await screen.shows(['Hidden Files']);
  return { desktop, screen, program };
}

withWindow('from the keyboard, a rule is tried, added, edited, removed and brought back', async (t) => {
  const { desktop, screen, program } = await open(t, (home) => {
    for (const name of ['<b>&.o', 'a.c']) home.write(`home/${name}`);
  });
  await screen.keys('Hidden Files', 'key', 'alt+a');
  await screen.keys('New Rule', 'type', '*.{o,a}');
  await screen.shows([
    '"*.{o,a}" matches only names with these braces in them. Alternatives are written @(a|b).',
  ]);
  await screen.keys('New Rule', 'key', 'ctrl+a', 'type', '*.o');
  await screen.shows(['<b>&.o']);
  t.false(existsSync(desktop.userFile));
  await screen.keys('New Rule', 'key', 'Return');
  await screen.shows([ruleFor('*.o')], ['New Rule']);
  t.true(await desktop.call('isHidden', 'x.o'));

  await screen.press(`Edit: ${ruleFor('*.o')}`);
  await screen.keys('Edit Rule', 'key', 'ctrl+a', 'type', '--', '-*');
  await screen.keys('Edit Rule', 'key', 'Return');
  await screen.shows([ruleFor('-*')], [ruleFor('*.o'), 'Edit Rule']);
  await screen.press(`Remove: ${ruleFor('-*')}`);
  await screen.shows(['Last change: rules remove 2'], [ruleFor('-*')]);
  await screen.keys('Hidden Files', 'key', 'ctrl+z');
  await screen.shows([ruleFor('-*')]);
  await screen.keys('Hidden Files', 'key', 'alt+g');
  await screen.shows(['Last change: rules git-ignore on']);
  await screen.keys('Hidden Files', 'key', 'ctrl+w');
  t.is(await program.exited, 0);
  t.notRegex(program.stderr.text, /JS ERROR|Gjs-/);
});

withWindow('a screen reader gets each control by its plain name', async (t) => {
  const { screen } = await open(t);
  await screen.press('Add Rule…', 'push button');
  await screen.shows(['New Rule']);
  const controls = await screen.ask('[n.get_role_name() + ": " + n.get_name() for n in nodes()]');
  const wanted = [
    'page tab: Programs',
    'check box: Hide what git ignores',
    'push button: Undo',
    'text: Pattern',
    'combo box: Kind',
  ];
  t.deepEqual(
    wanted.filter((control) => !controls.includes(control)),
    [],
  );
  t.deepEqual(
    controls.filter((control) => /^(push button|check box|page tab):.*_/.test(control)),
    [],
  );
});

withWindow('it follows changes from elsewhere, unhides a file, and shows a lock', async (t) => {
  const { desktop, screen } = await open(t);
  desktop.save(kdeglobals('w\t<i>*'));
  await screen.shows([ruleFor('<i>*')]);
  const file = desktop.write('home/<u>%41');
  await desktop.cli(['hide', file]);
  await screen.keys('Hidden Files', 'key', 'alt+f');
  await screen.press(`Unhide ${file}`);
  await screen.shows([`Last change: unhide ${file}`], [file]);
  t.false(await desktop.call('isHidden', file));
  await screen.keys('Hidden Files', 'key', 'alt+r');
  desktop.save('[General]\nglobalHiddenFileSpec[$i]=w\\t*.x\n', desktop.systemFile);
  await screen.shows([ruleFor('*.x'), 'Locked'], [`Remove: ${ruleFor('*.x')}`]);
});

withScreen(
  'gjs',
  'gir1.2-gtk-4.0',
  'gcc',
  'libglib2.0-dev',
)('Set Up adds the line for the login only once the user agrees', async (t) => {
  const { desktop, screen } = await open(t, keepOnlyGtk);
  await screen.keys('Hidden Files', 'key', 'alt+p');
  await screen.keys('Hidden Files', 'key', 'alt+s');
  await screen.shows(['Add It for Me']);
  t.false(existsSync(desktop.path('home/.xsessionrc')));
  await screen.keys('Hidden Files', 'key', 'alt+m');
  await screen.shows(['After a new login'], ['Add It for Me']);
  t.regex(desktop.read('home/.xsessionrc'), /tde-hidden-files-gio\.sh/);
});

test('without gjs or a display, the command says which is missing', async (t) => {
  const desktop = new Desktop(t);
  const { status, stderr } = await desktop.cli(['settings'], { env: { PATH: desktop.folder('bin') } });
  t.is(status, 2);
  t.regex(stderr, /needs gjs and GTK 4.*a display/);
});

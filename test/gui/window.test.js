// The real settings window, on an X server of our own.
import { existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import test from 'ava';
import { CLI, Desktop, kdeglobals } from '../support/desktop.js';
import { startScreen, withScreen } from '../support/screen.js';
import { keepOnlyGtk } from '../support/setting.js';

const withWindow = (...more) => withScreen('gjs', 'gir1.2-adw-1', ...more);
const DOTS = 'Names that start with a dot';

async function open(t, prepare = () => {}, title = 'Hidden Files') {
  t.timeout(120_000);
  const desktop = await Desktop.start(t);
  await prepare(desktop);
  const screen = await startScreen(desktop);
  const program = desktop.spawn(process.execPath, [CLI, 'settings']);
  await screen.shows([title]);
  return { desktop, screen, program };
}

withWindow()('from the keyboard, a rule is tried, added, edited, removed and brought back', async (t) => {
  const { desktop, screen, program } = await open(t, (home) => {
    for (const name of ['<b>&.o', 'a.c', 'deep/er/b.a']) home.write(`home/${name}`);
  });
  const [objects, dashes] = ['.o', '-$(x)'].map((ending) => `Names that end with “${ending}”`);
  await screen.keys('Hidden Files', 'key', 'ctrl+n');
  await screen.keys('New Rule', 'type', 'a/b');
  await screen.shows([
    'A name cannot have a slash in it. To limit the rule to a folder, choose where it applies.',
  ]);
  t.false(await screen.ask("find('Add', 'push button').get_state_set().contains(Atspi.StateType.SENSITIVE)"));
  await screen.keys('New Rule', 'key', 'ctrl+a', 'type', '.o, .a');
  await screen.shows(['This hides 2 items in “Home”', '<b>&.o', 'b.a', '~/deep/er']);
  t.false(existsSync(desktop.userFile));
  await screen.keys('New Rule', 'key', 'Return');
  await screen.shows([objects, 'The rule has been added'], ['New Rule']);
  t.true((await desktop.call('isHidden', 'x.o')) && (await desktop.call('isHidden', 'x.A')));

  await screen.press(`Edit: ${objects}`);
  await screen.keys('Edit Rule', 'key', 'ctrl+a', 'type', '--', '-$(x)');
  await screen.keys('Edit Rule', 'key', 'Return');
  await screen.shows([dashes], [objects, 'Edit Rule']);
  await screen.press(`Edit: ${dashes}`);
  await screen.press('Remove Rule', 'push button');
  await screen.shows(['The rule has been removed'], [dashes]);
  await screen.keys('Hidden Files', 'key', 'ctrl+z');
  await screen.shows([dashes]);
  t.true(await desktop.call('isHidden', 'a-$(x)'));
  await screen.keys('Hidden Files', 'key', 'F1');
  await screen.shows(['Select All skips hidden files']);
  await screen.keys('^Help', 'key', 'Escape');
  await screen.keys('Hidden Files', 'key', 'ctrl+w');
  t.is(await program.exited, 0);
  t.notRegex(program.stderr.text, /JS ERROR|Gjs-/);
});

withWindow()('a repair is a button', async (t) => {
  const { desktop, screen } = await open(t);
  await screen.keys('Hidden Files', 'key', 'ctrl+n');
  await screen.keys('New Rule', 'type', '.x*y');
  await screen.shows(['Here, “*” and “?” are ordinary characters.']);
  await screen.press('Use That', 'push button');
  await screen.shows([], ['Here, “*” and “?” are ordinary characters.']);
  await screen.press('Add', 'push button');
  await screen.shows(['The rule has been added']);
  t.true(await desktop.call('isHidden', 'a.x1y'));
});

withWindow()('the switches change sets, rules and git, and a toast takes a change back', async (t) => {
  const { desktop, screen } = await open(t);
  await screen.press('Python', 'check box');
  await screen.shows(['“Python” is switched on']);
  t.true(await desktop.call('isHidden', 'a.pyc'));
  // GTK 4.8 says the label of a toast's button twice.
  await screen.press(
    await screen.ask("max(name for name in names() if name.startswith('Undo'))"),
    'push button',
  );
  await screen.shows(['The change has been taken back']);
  t.false(await desktop.call('isHidden', 'a.pyc'));
  await screen.press(DOTS, 'check box');
  await screen.shows(['The rule is switched off', DOTS]);
  t.false(await desktop.call('isHidden', '.a'));
  await screen.press('What Git ignores', 'check box');
  await screen.shows(['What Git ignores is now hidden']);
  t.regex(desktop.read(), /^showGitTracked=true$/m);
});

withWindow()('a screen reader gets each control by its plain name', async (t) => {
  const { screen } = await open(t);
  await screen.press('Add Rule', 'push button');
  await screen.shows(['New Rule']);
  const controls = await screen.ask('[role_of(n) + ": " + n.get_name() for n in nodes()]');
  const wanted = [
    'check box: What Git ignores',
    'push button: Cancel',
    'push button: Set Up',
    'combo box: Where',
  ];
  t.deepEqual(
    wanted.filter((control) => !controls.includes(control)),
    [],
  );
  t.deepEqual(
    controls.filter((control) => /^(push button|check box|page tab):(.*_|( .+)\3$)/.test(control)),
    [],
  );
});

withWindow()(
  'it follows changes from elsewhere, says why a file is hidden, shows it, and shows a lock',
  async (t) => {
    const { desktop, screen } = await open(t);
    desktop.save(kdeglobals('w\t<i>*', { ruleSets: 'latex' }));
    await screen.shows(['Names that start with “<i>”']);
    const [, file] = ['p.tex', 'p.aux', '<u>%41'].map((name) => desktop.write(`home/f/${name}`));
    desktop.write('home/f/.hidden', '<u>%41\n');
    t.is((await desktop.cli(['settings', 'f'])).status, 0);
    await screen.shows(['The set “LaTeX”', 'Belongs to “p.tex”', '<u>%41']);
    await screen.press('Show “p.aux”');
    await screen.shows([], ['p.aux']);
    await screen.press('Show “<u>%41”');
    await screen.shows(['Nothing Is Hidden Here'], ['<u>%41']);
    t.false(await desktop.call('isHidden', file));
    await screen.keys('Hidden Files', 'key', 'alt+1');
    desktop.save('[General]\nglobalHiddenFileSpec[$i]=w\\t*.x\n', desktop.systemFile);
    await screen.shows(['Names that end with “.x”', 'Locked'], ['Edit: Names that end with “.x”']);
  },
);

withWindow()('a folder of 20,000 hidden files gets few rows, and can be filtered', async (t) => {
  const { desktop, screen } = await open(t);
  await desktop.run('sh', ['-c', 'seq -f .%g 20000 | xargs touch'], { cwd: desktop.folder('home/f') });
  await desktop.cli(['settings', 'f']);
  await screen.shows(['20,000 of 20,000 items are hidden']);
  t.true((await screen.ask('len(names())')) < 1000);
  await screen.click('Hidden Files', 'Filter by name');
  await screen.keys('Hidden Files', 'type', '19999');
  await screen.shows(['.19999', '1 item'], ['.1']);
});

withWindow('gcc', 'libglib2.0-dev')(
  'Set Up adds the line for the login only once the user agrees',
  async (t) => {
    const { desktop, screen } = await open(t, async (home) => {
      await keepOnlyGtk(home);
      rmSync(home.path('path/cc'));
      writeFileSync(
        home.path('path/cc'),
        `#!/bin/sh\necho once >>${home.path('compiled')}\nexec /usr/bin/cc "$@"\n`,
        { mode: 0o755 },
      );
    });
    await screen.keys('Hidden Files', 'key', 'alt+3');
    await screen.keys('Hidden Files', 'key', 'alt+s');
    await screen.shows(['Change Your Files?']);
    t.false(existsSync(desktop.path('home/.xsessionrc')));
    await screen.keys('Change Your Files', 'key', 'alt+a');
    await screen.shows(['Ready after you log in again'], ['Change Your Files?']);
    await screen.keys('Hidden Files', 'key', 'alt+1');
    await screen.shows(['Log in again to finish']);
    await screen.ask(`exists(${JSON.stringify(desktop.path('home/.xsessionrc'))})`);
    t.regex(desktop.read('home/.xsessionrc'), /tde-hidden-files-gio\.sh/);
    t.is(desktop.read('compiled'), 'once\n');
  },
);

withWindow()('a set says what it would hide, and an example leads to its folder', async (t) => {
  const { screen } = await open(t, (home) => {
    for (const name of ['p/a.tex', 'p/a.aux', 'p/a.log', 'q/b.pyc']) home.write(`home/${name}`);
  });
  await screen.shows(['Would hide 2 of your items', 'These would hide the most: “LaTeX”, “Python”']);
  await screen.press('LaTeX', 'check box');
  await screen.shows(['Hides 2 of your items']);
  await screen.click('Hidden Files', 'Hides 2 of your items');
  await screen.shows(['a.aux', '~/p']);
  await screen.ask('picture()');
  await screen.click('Hidden Files', '~/p');
  t.true(await screen.shows(['2 of 3 items are hidden']));
});

withWindow()('switching on a set that holds work says so', async (t) => {
  const { screen } = await open(t);
  await screen.press('Sidecar files', 'check box');
  t.true(await screen.shows(['These Files Hold Your Work']));
});

withWindow()('a wrong regular expression is told with its place', async (t) => {
  const { screen } = await open(t, (home) => home.save(kdeglobals('r\ta+')));
  await screen.press('Edit: Names that match the regular expression “a+”');
  await screen.keys('Edit Rule', 'key', 'End', 'type', '(b');
  t.true(await screen.shows(['The pattern is not valid at character 3, “a+▸(b”: this ( is never closed.']));
});

withWindow()(
  'a rule whose folder is missing gets another folder, and a stale line can be removed',
  async (t) => {
    const { desktop, screen } = await open(t, async (home) => {
      await home.cli(['rules', 'add', '--under', home.folder('home/old'), '*.x']);
      renameSync(home.path('home/old'), home.path('home/new'));
      home.write('home/new/.hidden', 'gone\n');
    });
    await desktop.cli(['settings', 'new']);
    await screen.press('Remove “gone”');
    await screen.shows(['Nothing Is Hidden Here']);
    await screen.keys('Hidden Files', 'key', 'alt+1');
    await screen.press('Fix…', 'push button');
    await screen.keys('The Folder Is Missing', 'key', 'alt+c');
    await screen.ask('picture()');
    await screen.press('Choose', 'push button');
    await screen.shows(['The rule has been changed'], ['Fix…']);
    t.true(await desktop.call('isHidden', desktop.path('home/new/a.x')));
  },
);

withWindow('locales')('the window speaks German to a German', async (t) => {
  const { screen } = await open(t, (desktop) => desktop.speak('de_DE'), 'Verborgene Dateien');
  t.true(await screen.shows(['Namen, die mit einem Punkt beginnen', 'Begleitdateien'], [DOTS]));
});

test('without gjs or a display, the command says which is missing', async (t) => {
  const desktop = new Desktop(t);
  const { status, stderr } = await desktop.cli(['settings'], { env: { PATH: desktop.folder('bin') } });
  t.is(status, 2);
  t.regex(stderr, /needs gjs and GTK 4.*a display/);
});

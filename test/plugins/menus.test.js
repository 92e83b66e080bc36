// The entries of the context menus, run as each file manager runs them, and in a real Thunar.
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import test from 'ava';
import { Desktop } from '../support/desktop.js';
import { copyInstallation } from '../support/installation.js';
import { needs } from '../support/needs.js';
import { startScreen, withScreen } from '../support/screen.js';
import { bytes } from '../support/setting.js';

const NAMES = ['-a', `it's "so" $x %f %41`, 'two\nlines', 'caf\xe9'];
const UCA = 'home/.config/Thunar/uca.xml';

/** A machine with these programs, each of which notes its arguments. */
function machineWith(t, ...programs) {
  const desktop = new Desktop(t);
  for (const name of programs)
    chmodSync(desktop.write(`bin/${name}`, '#!/bin/sh\nprintf "%s\\n" "$@" > "$0.args"\n'), 0o755);
  desktop.env.PATH = `${desktop.folder('bin')}:${dirname(process.execPath)}/none`;
  const paths = NAMES.map((name) => bytes(`${desktop.folder('home/f')}/${name}`));
  for (const path of paths) writeFileSync(path, '');
  const uris = paths.map(
    (path) => `file://${path.toString('hex').replace(/../g, '%$&').replaceAll('%2f', '/')}`,
  );
  return { desktop, uris, shown: async () => (await desktop.cli(['ls', 'f'])).stdout };
}

test('a script hides and unhides many files of any name, and undo covers it', async (t) => {
  const { desktop, uris, shown } = machineWith(t, 'nautilus', 'caja');
  const mine = desktop.write('home/.config/caja/scripts/Unhide', 'my own');
  await desktop.cli(['install', '--menus']);
  t.false(existsSync(desktop.path('home/.local/share/nemo')));
  const all = await shown();
  const run = (script, variable) =>
    desktop.run(desktop.path('home', script), [], { env: { [variable]: `${uris.join('\n')}\n` } });
  t.is((await run('.local/share/nautilus/scripts/Hide', 'NAUTILUS_SCRIPT_SELECTED_URIS')).status, 0);
  t.is(await shown(), '');
  await run('.config/caja/scripts/Unhide (tde-hidden)', 'CAJA_SCRIPT_SELECTED_URIS');
  t.is(await shown(), all);
  await desktop.cli(['undo']);
  t.is(await shown(), '');
  await desktop.cli(['uninstall', '--menus']);
  t.deepEqual([desktop.read(mine), existsSync(`${mine} (tde-hidden)`)], ['my own', false]);
});

test("Qt's stand-in for a byte finds the file, unless two fit", async (t) => {
  const { desktop, shown } = machineWith(t);
  const hide = () => desktop.cli(['from-menu', 'hide', '--', desktop.path('home/f/caf\ufffd')]);
  t.is((await hide()).status, 0);
  t.notRegex(await shown(), /caf/);
  writeFileSync(bytes(desktop.path('home/f/caf\xe8')), '');
  t.is((await hide()).status, 2);
});

test('a remote file is refused in a dialog, and the local ones are hidden', async (t) => {
  const { desktop, uris, shown } = machineWith(t, 'zenity');
  const { status } = await desktop.cli(['from-menu', 'hide', '--', 'sftp://host/<b>', ...uris], {
    env: { DISPLAY: 'none' },
  });
  t.is(status, 2);
  t.regex(desktop.read('bin/zenity.args'), /--no-markup\n--text=Only files on this computer/);
  t.is(await shown(), '');
});

test("a failure is told in the user's language, and a name in it stays text", async (t) => {
  const { desktop } = machineWith(t, 'zenity');
  await desktop.cli(['from-menu', 'hide', '--', '<b>'], { env: { DISPLAY: 'none', LANG: 'de_DE.UTF-8' } });
  t.regex(desktop.read('bin/zenity.args'), /--no-markup\n--text=»<b>« .*nicht mehr/);
});

needs('libglib2.0-bin')('an entry finds the command in a folder of any name', async (t) => {
  const { desktop, shown } = machineWith(t, 'dolphin');
  const { cli } = copyInstallation(desktop.path(`it's "a" $b %c`));
  await desktop.run(process.execPath, [cli, 'install', '--menus']);
  const [exec] = /^Exec=.* hide .*/m.exec(
    desktop.read('home/.local/share/kio/servicemenus/tde-hidden.desktop'),
  );
  const entry = desktop.write('entry.desktop', `[Desktop Entry]\nType=Application\nName=x\n${exec}\n`);
  // The pipes stay open until the entry's command has ended.
  await desktop.run('/usr/bin/gio', ['launch', entry, desktop.path('home/f', NAMES[1])]);
  t.notRegex(await shown(), /it's/);
});

for (const [form, own] of Object.entries({
  'with an action':
    '<?xml version="1.0"?>\r\n<actions>\r\n<action><name>caf\xe9</name><unique-id>1</unique-id></action></actions><!-- </actions> -->',
  'with none': '<actions/>\n',
  'that is missing': undefined,
}))
  test(`a uca.xml ${form} keeps its actions, and is as it was after uninstall`, async (t) => {
    const { desktop } = machineWith(t, 'thunar');
    desktop.write(
      'system/etc/xdg/Thunar/uca.xml',
      '<actions><action><name>Terminal</name></action></actions>',
    );
    if (own) desktop.write(UCA, bytes(own));
    for (let round = 0; round < 2; round++) t.is((await desktop.cli(['install', '--menus'])).status, 0);
    t.is(desktop.read(UCA).match(/<action>/g).length, own?.includes('/>') ? 9 : 10);
    await desktop.cli(['uninstall']);
    if (own) t.deepEqual(readFileSync(desktop.path(UCA)), bytes(own));
    else t.false(existsSync(desktop.path('home/.config')));
  });

test('an action that the user adds later stays, and a damaged uca.xml is left alone', async (t) => {
  const { desktop } = machineWith(t, 'thunar');
  await desktop.cli(['install', '--menus']);
  desktop.write(UCA, desktop.read(UCA).replace('</actions>', '<action><name>Mine</name></action></actions>'));
  await desktop.cli(['uninstall']);
  t.regex(desktop.read(UCA), /<actions>\s*<action><name>Mine<\/name><\/action><\/actions>/);
  desktop.write(UCA, '<actions><action>');
  t.regex((await desktop.cli(['install', '--menus'])).stderr, /no list of actions/);
  t.is(desktop.read(UCA), '<actions><action>');
});

withScreen('thunar')("Hide in Thunar's context menu hides the selected files", async (t) => {
  t.timeout(120_000);
  const desktop = await Desktop.start(t);
  const files = NAMES.slice(0, 3).map((name) => desktop.write(`home/f/${name}`));
  await desktop.cli(['rules', 'dot-hidden', 'names']);
  await desktop.cli(['install', '--menus'], { env: { DBUS_SESSION_BUS_ADDRESS: undefined } });
  const screen = await startScreen(desktop);
  desktop.spawn('thunar', [desktop.path('home/f')]);
  await screen.ask("until(lambda: any(name.startswith('3 files') for name in names()))");
  await screen.keys('Thunar', 'key', 'ctrl+a');
  await screen.ask("until(lambda: any(name.startswith('Selection: 3 files') for name in names()))");
  await screen.keys('Thunar', 'key', 'Menu');
  const { Generation } = await desktop.properties();
  await screen.ask("press_shown('Hidden Files')");
  await screen.ask("press_shown('Hide')");
  await desktop.signals.next(([, generation]) => generation > Generation);
  for (const file of files) t.true(await desktop.call('isHidden', file));
});

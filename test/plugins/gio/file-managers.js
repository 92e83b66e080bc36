// A real file manager on a screen of its own, with a folder open.
import { startScreen, withScreen } from '../../support/screen.js';
import { gioDesktop, WITHOUT_MODULE } from './gio.js';

export const withHost = (...more) =>
  withScreen('gcc', 'libglib2.0-dev', 'gir1.2-gtk-3.0', 'openbox', 'xclip', ...more);

/** Each program, with the key for each of its views that a screen reader can read. */
export const VIEWS = [
  ['nautilus', 'icons', 'ctrl+2'],
  ['nautilus', 'list', 'ctrl+1'],
  ['nemo', 'icons', 'ctrl+1'],
  ['nemo', 'list', 'ctrl+2'],
  ['caja', 'icons', 'ctrl+1'],
  ['caja', 'list', 'ctrl+2'],
  ['thunar', 'list', 'ctrl+2'],
  ['pcmanfm', 'list', 'ctrl+4'],
  ['pcmanfm-qt', 'icons', 'ctrl+1'],
];

export const FILES = ['a.txt', 'b.txt', 'c.txt', 'd.txt'];

/** Without what differs from run to run: the process, the time and addresses. */
const criticalsIn = (lines) =>
  lines.flatMap((line) => /CRITICAL \*\*: [\d:.]+: (.*)/.exec(line)?.[1].replace(/0x[\da-f]+/g, '') ?? []);

/** `isReadable` says that a screen reader can read the view. `hasModule` is false for a control. */
export async function open(t, program, viewKey, { names = FILES, isReadable = true, hasModule = true } = {}) {
  const desktop = await gioDesktop(t);
  for (const name of [...names, 'old.bak']) desktop.write(`all-files/files/${name}`, name);
  // PCManFM-Qt 1.2 has no keys for its views.
  const mode = { 'ctrl+2': 'compact', 'ctrl+4': 'detailed' }[viewKey] ?? 'icon';
  desktop.write('home/.config/pcmanfm-qt/default/settings.conf', `[FolderView]\nMode=${mode}\n`);
  const screen = await startScreen(desktop, { isManaged: true });
  const { stdout, stderr } = desktop.spawn(program, [desktop.path('all-files/files')], {
    env: {
      G_MESSAGES_DEBUG: 'tde-hidden',
      GTK_MODULES: 'gail:atk-bridge',
      ...(hasModule ? {} : WITHOUT_MODULE),
    },
  });
  const press = (...keys) => screen.keys('files', 'key', ...keys);
  const click = (x, y, ...keys) =>
    screen.keys(
      'files',
      ...['getactivewindow', 'mousemove', '--window', '%1', String(x), String(y)],
      ...keys.flatMap((key) => ['keydown', key]),
      ...['click', '1'],
      ...keys.flatMap((key) => ['keyup', key]),
    );
  await press(viewKey);
  if (isReadable) await screen.shows([names[0]], hasModule ? ['old.bak'] : []);
  else await screen.ask('picture()');
  // Into the view, so that it gets the keys.
  await click(450, 330);

  async function copy(...keys) {
    await press(...keys, 'ctrl+c');
    const { stdout } = await desktop.run('xclip', ['-o', '-selection', 'clipboard', '-t', 'text/uri-list']);
    return (stdout.match(/(?<=files\/files\/)[\w.]+/g) ?? []).sort();
  }
  return {
    desktop,
    screen,
    press,
    click,
    copy,
    criticals: () => criticalsIn(stderr.all),
    hide: (pattern) => desktop.call('setMatchSpecString', `w\t.*\tw\t${pattern}`),
    /** For a change that leaves the window as it is. */
    hasTakenChange: () =>
      Promise.any([stdout, stderr].map((lines) => lines.next(/tde-hidden-DEBUG.*changed/))),
    /** Presses the keys and copies the selection, until the clipboard holds just these files. */
    async copies(expected, ...keys) {
      let copied;
      const deadline = Date.now() + 20_000;
      while (Date.now() < deadline && copied?.join() !== expected.join()) copied = await copy(...keys);
      t.deepEqual(copied, expected, stderr.text);
    },
    /** Fails for each CRITICAL that the program does not also print at ordinary work without the module. */
    async hasNoComplaints() {
      const printed = criticalsIn(stderr.all);
      const usual = printed.length > 0 ? await criticalsWithoutModule(t, program, viewKey, isReadable) : [];
      t.deepEqual(
        [...new Set(printed)].filter((line) => !usual.includes(line)),
        [],
      );
    },
  };
}

const controls = new Map();

async function criticalsWithoutModule(t, program, viewKey, isReadable) {
  const key = `${program} ${viewKey}`;
  if (controls.has(key)) return controls.get(key);
  const { desktop, screen, press, criticals } = await open(t, program, viewKey, {
    isReadable,
    hasModule: false,
  });
  const steps = [
    ['Home', 'F2'],
    ['x', 'Return'],
    ['ctrl+a', 'ctrl+c'],
    ['ctrl+h'],
    ['ctrl+h'],
    ['alt+Up'],
    ['ctrl+v'],
  ];
  for (const keys of steps) {
    // A rename may have a window of its own.
    await (keys[0] === 'x' ? desktop.run('xdotool', ['key', ...keys]) : press(...keys));
    await screen.ask('[picture(), until(names) and 0]');
  }
  controls.set(key, criticals());
  return controls.get(key);
}

// Real windows on an X server of our own, and a look at them through the accessibility bus.
import { join } from 'node:path';
import { ROOT } from './desktop.js';
import { needs, PYTHON } from './needs.js';

/** With a newer keyboard map, xdotool holds a modifier for these keys if it is given their names. */
const KEY_CODES = { F1: '67', F2: '68' };

export const withScreen = (...more) =>
  needs('xvfb', 'x11-utils', 'xdotool', 'at-spi2-core', 'gir1.2-atspi-2.0', 'python3-gi', ...more);

/** For a desktop with a bus, which serves for accessibility too. `isManaged` adds a window manager. */
export async function startScreen(desktop, { isManaged = false } = {}) {
  await desktop.startDisplay();
  Object.assign(desktop.env, {
    AT_SPI_BUS_ADDRESS: desktop.address,
    QT_LINUX_ACCESSIBILITY_ALWAYS_ON: '1',
    GSK_RENDERER: 'cairo',
    XDG_RUNTIME_DIR: desktop.runtimeFolder(),
  });
  desktop.spawn('/usr/libexec/at-spi2-registryd', []);
  await desktop.run('gdbus', ['wait', '--address', desktop.address, 'org.a11y.atspi.Registry']);
  // Qt 5 looks for the address only here.
  await desktop.run('xprop', ['-root', '-f', 'AT_SPI_BUS', '8s', '-set', 'AT_SPI_BUS', desktop.address]);
  // libatspi can crash when a window closes under it.
  const ask = async (expression, tries = 10) => {
    const { status, stdout, stderr } = await desktop.run(PYTHON, [join(ROOT, 'test/support/screen.py')], {
      input: expression,
    });
    if (status === null)
      return tries > 1 ? ask(expression, tries - 1) : Promise.reject(new Error('it crashes'));
    if (status !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  };
  if (isManaged) {
    desktop.spawn('openbox', []);
    await ask('until(lambda: os.system("xprop -root _NET_SUPPORTING_WM_CHECK | grep -q 0x") == 0)');
  }
  /** Gives the focus to the window, and then does `words`. */
  async function inWindow(title, ...words) {
    const search = ['search', '--sync', '--onlyvisible', '--name', title, 'windowfocus', '--sync'];
    const { status } = await desktop.run('xdotool', [...search, ...words], { timeout: 40_000 });
    if (status === null) throw new Error(`no window has the title "${title}"`);
  }
  return {
    ask,
    async click(title, name) {
      const place = (await ask(`place_of(${JSON.stringify(name)})`)).map(String);
      await inWindow(title, 'mousemove', '--window', '%1', ...place, 'click', '1');
    },
    /** For a person to look at, with ImageMagick. */
    photograph: (path) => desktop.run('import', ['-window', 'root', path]),
    press: (name, role) => ask(`press(${JSON.stringify(name)}, ${role ? JSON.stringify(role) : 'None'})`),
    /** With no window manager, the keys go to the window that is given the focus. */
    async keys(title, ...words) {
      await inWindow(title);
      await desktop.run(
        'xdotool',
        words.map((word) => KEY_CODES[word] ?? word),
      );
    },
    shows: (present, absent = []) => ask(`shows(${JSON.stringify(present)}, ${JSON.stringify(absent)})`),
  };
}

// Real windows on an X server of our own, and a look at them through the accessibility bus.
import { join } from 'node:path';
import { ROOT } from './desktop.js';
import { needs, PYTHON } from './needs.js';

export const withScreen = (...more) =>
  needs('xvfb', 'x11-utils', 'at-spi2-core', 'gir1.2-atspi-2.0', 'python3-gi', ...more);

/** For a desktop with a bus, which serves for accessibility too. */
export async function startScreen(desktop) {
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
  const ask = desktop.evaluator(PYTHON, [join(ROOT, 'test/support/screen.py')]).ask;
  return {
    ask,
    shows: (present, absent = []) => ask(`shows(${JSON.stringify(present)}, ${JSON.stringify(absent)})`),
  };
}

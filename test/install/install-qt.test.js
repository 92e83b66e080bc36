import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Desktop } from '../support/desktop.js';
import { needs } from '../support/needs.js';

const GENERATOR = '/usr/lib/systemd/user-environment-generators/30-systemd-environment-d-generator';

needs(
  'g++',
  'qtbase5-dev',
  'qt6-base-dev',
  'systemd',
)('it builds for both Qts, and each hook adds to both variables', async (t) => {
  t.timeout(300_000);
  const desktop = new Desktop(t);
  const folder = join(desktop.home, '.local/share/tde-hidden-files/qt');
  const { files, next } = JSON.parse((await desktop.cli(['install', '--qt', '--json'])).stdout);
  t.deepEqual(readdirSync(join(folder, 'generic')), ['libtde-hidden-qt5.so', 'libtde-hidden-qt6.so']);
  t.regex((await desktop.cli(['status'])).stdout, /^Qt plugin: +installed, but not active: QT_PLUGIN_PATH/m);

  const inCosmic = await desktop.cli(['status'], { env: { XDG_CURRENT_DESKTOP: 'COSMIC' } });
  t.regex(inCosmic.stdout, /^Qt plugin: .*COSMIC overwrites QT_PLUGIN_PATH .* a new login does not help/m);

  const [forSessions, toTry] = next.filter((line) => line.startsWith('  '));
  const systemd = `set -a; eval "$(${GENERATOR} | grep ^QT_)"`;
  const print = 'printenv QT_PLUGIN_PATH QT_QPA_GENERIC_PLUGINS';
  const env = { QT_PLUGIN_PATH: '/theirs', QT_QPA_GENERIC_PLUGINS: 'evdevtouch:/dev/x' };
  for (const script of [`${forSessions}; ${forSessions}`, `${systemd}; ${forSessions}`])
    t.is(
      (await desktop.run('sh', ['-euc', `${script}; ${print}`], { env })).stdout,
      `/theirs:${folder}\nevdevtouch:/dev/x,tde-hidden\n`,
    );
  t.is(
    (await desktop.run('sh', ['-c', toTry.replace(/dolphin.*/, print)])).stdout,
    `${folder}\ntde-hidden\n`,
  );
  const { stdout } = await desktop.cli(['status', '--json'], {
    prefix: ['sh', '-c', `${forSessions}; exec "$@"`, 'sh'],
  });
  t.like(JSON.parse(stdout).qt, { installed: true, active: true });

  await desktop.cli(['uninstall', '--qt']);
  t.is(files.filter((path) => existsSync(path)).length, 4);
  t.false(existsSync(folder));
});

test('without headers it names the packages for the Qt that is there, and writes nothing', async (t) => {
  const desktop = new Desktop(t);
  desktop.write('system/usr/lib64/libQt6Gui.so.6');
  chmodSync(desktop.write('bin/pkg-config', '#!/bin/sh\nexit 1\n'), 0o755);
  const { status, stderr } = await desktop.cli(['install', '--qt'], { env: { PATH: desktop.path('bin') } });
  t.is(status, 2);
  t.regex(stderr, /headers are not installed\n.*apt install g\+\+ pkg-config qt6-base-dev\n/s);
  t.deepEqual(readdirSync(desktop.home), []);
});

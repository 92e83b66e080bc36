// The Debian packages, unpacked. What they do to a machine is left to `npm run test:vm`.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { BUS_NAME } from '../../dist/bus/interface.js';
import { gioOwnFolder } from '../../dist/install/desktops/gio.js';
import { BAK_RULES, withGio } from '../plugins/gio/gio.js';
import { Desktop, ROOT } from '../support/desktop.js';

const folder = mkdtempSync(join(tmpdir(), 'tde-test-deb-'));
const unpacked = (path) => join(folder, 'root', path);
let built;

test.after.always(() => rmSync(folder, { recursive: true }));

/** The paths of all, built and unpacked on first use. */
function packages() {
  if (built) return built;
  const script = ['-c', 'umask 077; exec "$@"', 'sh', process.execPath, join(ROOT, 'dist/scripts/deb.js')];
  built = execFileSync('sh', [...script, folder], { encoding: 'utf8' })
    .trim()
    .split('\n');
  for (const deb of built) execFileSync('dpkg-deb', ['--extract', deb, unpacked('')]);
  return built;
}

withGio(
  'dpkg-dev',
  'qtbase5-dev',
  'qt6-base-dev',
)('each file lies where its reader looks, and names only files that are there', (t) => {
  t.timeout(300_000);
  t.is(packages().length, 5);
  const starters = [
    'usr/lib/systemd/user/tde-hiddend.service',
    'usr/lib/systemd/system/tde-hiddend.service',
    `usr/share/dbus-1/services/${BUS_NAME}.service`,
    `usr/share/dbus-1/system-services/${BUS_NAME}.service`,
  ];
  const daemons = starters.map(
    (path) => /^Exec(?:Start)?="\/usr\/bin\/node" "(.*)"/m.exec(readFileSync(unpacked(path), 'utf8'))[1],
  );
  const expected = [
    ...daemons,
    `usr/share/dbus-1/system.d/${BUS_NAME}.conf`,
    'usr/lib/sysusers.d/tde-hidden-files.conf',
    'opt/trinity/env/tde-hidden-files.sh',
    'usr/share/man/man1/tde-hidden.1.gz',
    'usr/share/man/man1/tde-hiddend.1.gz',
    'usr/share/bash-completion/completions/tde-hidden',
    'usr/share/zsh/vendor-completions/_tde-hidden',
    'usr/share/fish/vendor_completions.d/tde-hidden.fish',
    'usr/lib/tde-hidden-files/plugins/ranger/tde_hidden.py',
    'usr/lib/tde-hidden-files/dist/gui/main.js',
    'usr/lib/tde-hidden-files/tde/lib/trinity/tdeio_file.la',
    'usr/lib/tde-hidden-files/qt/generic/libtde-hidden-qt6.so',
    'usr/share/applications/org.trinitydesktop.HiddenFiles.desktop',
    'usr/share/kio/servicemenus/tde-hidden.desktop',
  ];
  t.deepEqual(
    expected.filter((path) => !existsSync(unpacked(path))),
    [],
  );
});

withGio(
  'dpkg-dev',
  'qtbase5-dev',
  'qt6-base-dev',
)('the daemon, the command and the module work together, with no node_modules', async (t) => {
  packages();
  const desktop = new Desktop(t);
  desktop.save(BAK_RULES);
  for (const name of ['a.bak', 'b.txt']) desktop.write(`work/${name}`);
  await desktop.startDaemon({ program: unpacked('usr/bin/tde-hiddend') });
  const check = await desktop.run(process.execPath, [unpacked('usr/bin/tde-hidden'), 'check', 'a.bak', 'b']);
  t.like(check, { status: 0, stdout: 'a.bak\n', stderr: '' });
  const env = { GIO_MODULE_DIR: unpacked(await gioOwnFolder()) };
  t.deepEqual(readdirSync(env.GIO_MODULE_DIR), ['libtde-hidden.so']);
  t.is((await desktop.run('gio', ['list', desktop.path('work')], { env })).stdout, 'b.txt\n');
});

withGio(
  'dpkg-dev',
  'qtbase5-dev',
  'qt6-base-dev',
)("no package needs a desktop's libraries, and the bundled licences are listed", (t) => {
  for (const deb of packages())
    t.notRegex(
      execFileSync('dpkg-deb', ['--field', deb, 'Depends', 'Recommends'], { encoding: 'utf8' }),
      /qt|gtk|gjs|kf5/,
    );
  t.regex(
    readFileSync(unpacked('usr/share/doc/tde-hidden-files/copyright'), 'utf8'),
    /== chokidar [^]*== winston /,
  );
  t.regex(
    readFileSync(unpacked('usr/share/kio/servicemenus/tde-hidden.desktop'), 'utf8'),
    /^Exec=\/bin\/sh "\/usr\/lib\/tde-hidden-files\/menus\/launcher\.sh"/m,
  );
  t.regex(
    readFileSync(unpacked('usr/lib/tde-hidden-files/menus/launcher.sh'), 'utf8'),
    /^node='?\/usr\/bin\/node'?\nscript='?\/usr\/lib\//m,
  );
});

withGio(
  'dpkg-dev',
  'qtbase5-dev',
  'qt6-base-dev',
  'lintian',
)('lintian finds no error', async (t) => {
  t.timeout(300_000);
  const { status, stdout, stderr } = await new Desktop(t).run('lintian', ['--fail-on=error', ...packages()]);
  t.is(status, 0, stdout + stderr);
});

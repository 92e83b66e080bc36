import { copyFileSync, existsSync, readdirSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { describeStatus } from '../../dist/cli/words/install.js';
import { gio, MODULE_FILE } from '../../dist/install/desktops/gio.js';
import { BAK_RULES, withGio } from '../plugins/gio/gio.js';
import { Desktop } from '../support/desktop.js';
import { copyInstallation } from '../support/installation.js';

const AWKWARD_FOLDER = `my "odd" $HOME's \${x} 100% \`x\` a\\b é`;
const GENERATOR = '/usr/lib/systemd/user-environment-generators/30-systemd-environment-d-generator';

const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath ?? entry.path, entry.name))
    .sort();

async function outcome(t, desktop, args, env) {
  const { status, stdout, stderr } = await desktop.cli([...args, '--json'], { env });
  t.deepEqual([status, stderr], [0, '']);
  return JSON.parse(stdout);
}

withGio()('the lines that install --gio prints work, and uninstall removes what it lists', async (t) => {
  const desktop = await Desktop.start(t, { rules: BAK_RULES });
  const cwd = dirname(desktop.write('work/old.bak'));
  desktop.write('work/letter.txt');
  const own = desktop.folder(AWKWARD_FOLDER);
  const env = {
    XDG_DATA_HOME: own,
    XDG_CONFIG_HOME: own,
    TDEHOME: own,
    GIO_EXTRA_MODULES: desktop.path('theirs'),
  };
  const sh = async (script) => (await desktop.run('sh', ['-ec', script], { env, cwd })).stdout;
  desktop.env.GIO_MODULE_DIR = desktop.folder('no-modules');

  const { cli } = copyInstallation(desktop.path(`package in ${AWKWARD_FOLDER}`));
  const { files, next } = JSON.parse(
    (await desktop.run(cli, ['install', '--gio', '--json'], { env })).stdout,
  );
  t.true(files.includes(join(own, 'tde-hidden-files/gio', MODULE_FILE)));
  t.deepEqual(filesUnder(own), files.slice().sort());
  const [forSessions, toTry] = next.filter((line) => line.startsWith('  '));
  t.is(await sh('gio list | sort'), 'letter.txt\nold.bak\n');
  t.is(await sh(toTry), 'letter.txt\n');
  t.true(toTry.includes(`${env.GIO_EXTRA_MODULES}:`));
  t.is(await sh(`${forSessions}; gio list`), 'letter.txt\n');

  t.deepEqual((await outcome(t, desktop, ['uninstall'], env)).files.sort(), files.slice().sort());
  t.deepEqual(filesUnder(own), []);
  t.false(existsSync(join(own, 'tde-hidden-files')));
  t.is(await sh(`${forSessions}; gio list | sort`), 'letter.txt\nold.bak\n');
});

withGio('systemd')(
  "systemd's hook and TDE's add the folder to GIO_EXTRA_MODULES, and drop nothing",
  async (t) => {
    const desktop = new Desktop(t);
    const XDG_DATA_HOME = desktop.path(AWKWARD_FOLDER);
    const folder = join(XDG_DATA_HOME, 'tde-hidden-files/gio');
    await outcome(t, desktop, ['install', '--gio'], { XDG_DATA_HOME });
    const tde = '. "$HOME/.trinity/env/tde-hidden-files-gio.sh"';
    const systemd = `eval "$(${GENERATOR} | grep ^GIO_EXTRA_MODULES=)"; export GIO_EXTRA_MODULES`;
    for (const script of [tde, `${tde}; ${tde}`, systemd, `${systemd}; ${tde}`])
      for (const [before, after] of [
        [undefined, folder],
        ['/a:/b c', `/a:/b c:${folder}`],
      ]) {
        const env = { GIO_EXTRA_MODULES: before };
        const run = await desktop.run('sh', ['-euc', `${script}; printenv GIO_EXTRA_MODULES`], { env });
        t.like(run, { stdout: `${after}\n`, stderr: '' }, script);
      }
  },
);

withGio()(
  'installing again replaces the module by rename, and uninstall --gio removes it alone',
  async (t) => {
    const desktop = new Desktop(t);
    const plain = await outcome(t, desktop, ['install']);
    t.regex(plain.next.join(), /install --gio/);
    const [module] = (await outcome(t, desktop, ['install', '--gio'])).files;
    const { ino } = statSync(module);
    t.notRegex((await outcome(t, desktop, ['install'])).next.join(), /install --gio/);
    t.is(statSync(module).ino, ino);
    await outcome(t, desktop, ['install', '--gio']);
    t.not(statSync(module).ino, ino);
    await outcome(t, desktop, ['uninstall', '--gio']);
    t.deepEqual(filesUnder(desktop.home), plain.files.sort());
  },
);

withGio()('with no compiler it names the packages and writes nothing, and plain install works', async (t) => {
  const desktop = new Desktop(t);
  const PATH = desktop.folder('bin');
  const refuses = async (env, reason) => {
    const { status, stderr } = await desktop.cli(['install', '--gio'], { env });
    t.is(status, 2);
    t.regex(stderr, reason);
    t.deepEqual(filesUnder(desktop.home), []);
  };
  await refuses({ PATH }, /pkg-config is not installed\n.*apt install gcc .*libglib2.0-dev/s);
  symlinkSync(
    (await desktop.run('sh', ['-c', 'command -v pkg-config'])).stdout.trim(),
    join(PATH, 'pkg-config'),
  );
  await refuses({ PATH }, /cc is not installed\n.*apt install gcc/s);
  await refuses({ PKG_CONFIG_LIBDIR: PATH }, /gio-2.0.*libglib2.0-dev/s);
  await refuses({ XDG_DATA_HOME: join(desktop.home, 'a:b') }, /GIO_EXTRA_MODULES cannot name/);
  t.is((await outcome(t, desktop, ['install'], { PATH })).files.length, 4);
});

withGio()("--root stages it in GIO's own folder, and --system sets it up for every user", async (t) => {
  const desktop = new Desktop(t);
  const stage = desktop.path('stage');
  const system = desktop.path('system');
  const own = (await desktop.run('pkg-config', ['--variable=giomoduledir', 'gio-2.0'])).stdout.trim();
  const staged = await outcome(t, desktop, ['install', '--gio', '--root', stage]);
  t.deepEqual(
    staged.files.filter((path) => path.includes('gio', stage.length)),
    [join(stage, own, MODULE_FILE)],
  );
  await outcome(t, desktop, ['uninstall', '--root', stage]);
  t.deepEqual(filesUnder(stage), []);

  await outcome(t, desktop, ['install', '--gio', '--system']);
  t.true(existsSync(join(system, 'etc/environment.d/90-tde-hidden-files-gio.conf')));
  for (const hook of [
    'opt/trinity/env/tde-hidden-files-gio.sh',
    'etc/X11/Xsession.d/90tde-hidden-files-gio',
  ]) {
    const { stdout } = await desktop.run('sh', ['-c', '. "$0"; ls "$GIO_EXTRA_MODULES"', join(system, hook)]);
    t.is(stdout, `${MODULE_FILE}\n`);
  }
  await outcome(t, desktop, ['uninstall', '--system']);
  t.deepEqual([...filesUnder(system), ...filesUnder(desktop.home)], []);
});

test('the status says whether it is installed, and what keeps it from being active', (t) => {
  const desktop = new Desktop(t);
  const says = (env, active, summary) => {
    const status = gio.status({ ...desktop.env, ...env });
    t.is(status.active, active);
    t.is(status.installed, !describeStatus('gio', status).startsWith('not installed'));
    t.regex(describeStatus('gio', status), summary);
  };
  const GIO_EXTRA_MODULES = `/other:${desktop.home}/.local/share/tde-hidden-files/gio/`;
  says({ GIO_EXTRA_MODULES }, false, /^not installed.*install --gio/);
  const module = desktop.write(`home/.local/share/tde-hidden-files/gio/${MODULE_FILE}`);
  says({}, false, /not active: GIO_EXTRA_MODULES does not name/);
  says({ GIO_EXTRA_MODULES }, true, /^installed and active: .*\.so$/);
  says({ GIO_EXTRA_MODULES, TDE_HIDDEN_GIO_DISABLE: '1' }, false, /TDE_HIDDEN_GIO_DISABLE is set/);
  says({ GIO_EXTRA_MODULES, GIO_USE_VFS: 'local' }, false, /GIO_USE_VFS is local/);
  copyFileSync(module, desktop.write(`system/usr/lib/aarch64-linux-gnu/gio/modules/${MODULE_FILE}`));
  rmSync(module);
  says({}, true, /aarch64/);
  says({ GIO_MODULE_DIR: desktop.root }, false, /GIO_MODULE_DIR/);
});

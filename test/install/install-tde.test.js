import { existsSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fakeTrinity, launch } from '../plugins/tde/tde.js';
import { Desktop } from '../support/desktop.js';
import { needs, UNSHARE } from '../support/needs.js';

async function withTrinity(t) {
  const desktop = new Desktop(t);
  await fakeTrinity(desktop);
  return desktop;
}

const json = async (desktop, ...args) => JSON.parse((await desktop.cli([...args, '--json'])).stdout);

needs('gcc')(
  'it goes where tde-config says, is named last and removed first, and the status follows',
  async (t) => {
    const desktop = await withTrinity(t);
    const [library, description] = ['libtde-hidden-tde.so', 'tdeio_file.la'].map((name) =>
      join(desktop.tdeHome, 'lib64/trinity', name),
    );
    t.regex((await desktop.cli(['status'])).stdout, /^TDE worker: not installed.*install --tde$/m);
    t.deepEqual((await json(desktop, 'install', '--tde')).files.slice(0, 2), [library, description]);
    t.regex(desktop.read(description), /^dlname='libtde-hidden-tde.so'$/m);
    t.regex((await (await launch(desktop, { library })).sockets())[1], /^\/proc/);
    t.deepEqual((await json(desktop, 'status')).tde, { installed: true, active: true, path: library });
    t.regex(
      (await desktop.cli(['status'], { env: { TDE_HIDDEN_TDE_DISABLE: '1' } })).stdout,
      /not active: TDE_HIDDEN_TDE/,
    );

    rmSync(description);
    t.regex((await desktop.cli(['status'])).stdout, /not active: it did not find/);
    await desktop.cli(['install', '--tde']);
    rmSync(desktop.path('prefix'), { recursive: true });
    t.deepEqual((await json(desktop, 'uninstall', '--tde')).files, [description, library]);
    t.true(existsSync(join(desktop.tdeHome, 'env/tde-hidden-files.sh')));
  },
);

needs('gcc')(
  'without Trinity, its worker or a compiler, it says what is missing and changes nothing',
  async (t) => {
    const desktop = await withTrinity(t);
    const refuses = async (PATH, reason) => {
      const { status, stderr } = await desktop.cli(['install', '--tde'], { env: { PATH } });
      t.is(status, 2);
      t.regex(stderr, reason);
      t.deepEqual(readdirSync(desktop.home), []);
    };
    await refuses(desktop.folder('bin'), /Trinity is not installed: there is no tde-config/);
    symlinkSync(desktop.path('prefix/bin/tde-config'), desktop.path('bin/tde-config'));
    await refuses(desktop.path('bin'), /cc is not installed\n.*apt install gcc/s);
    rmSync(desktop.path('prefix/lib/trinity'), { recursive: true });
    await refuses(desktop.env.PATH, /own file worker, tdeio_file, is missing/);
  },
);

needs('gcc', 'user namespaces')(
  'in a home from which no library can be loaded, it is not switched on',
  async (t) => {
    const desktop = await withTrinity(t);
    const script = 'mount -t tmpfs -o noexec none "$HOME" && { "$@"; echo $?; ls -A "$HOME"; }';
    const { stdout, stderr } = await desktop.cli(['install', '--tde'], {
      prefix: [...UNSHARE, 'sh', '-c', script, 'sh'],
    });
    t.is(stdout, '2\n');
    t.regex(stderr, /cannot load a library .* noexec/);
  },
);

needs('gcc')("another's tdeio_file.la stays", async (t) => {
  const desktop = await withTrinity(t);
  const theirs = desktop.write('home/.trinity/lib64/trinity/tdeio_file.la', "dlname='patched.so'\n");
  t.regex((await desktop.cli(['install', '--tde'])).stderr, /is in the way/);
  await desktop.cli(['uninstall']);
  t.is(desktop.read(theirs), "dlname='patched.so'\n");
});

needs('gcc')('for all users it lies in a prefix of ours, which the session puts first', async (t) => {
  const desktop = await withTrinity(t);
  const prefix = desktop.path('system/usr/local/lib/tde-hidden-files/tde');
  const { files } = await json(desktop, 'install', '--tde', '--system');
  t.is(files[1], `${prefix}/lib64/trinity/tdeio_file.la`);
  for (const [env, rest] of [
    [{ TDEDIRS: '/a:/b' }, '/a:/b'],
    [{ TDEDIR: '/c' }, '/c'],
    [{}, '/opt/trinity'],
  ])
    t.is(
      (await desktop.run('sh', ['-euc', '. "$0"; . "$0"; printenv TDEDIRS', files[2]], { env })).stdout,
      `${prefix}:${rest}\n`,
    );
  desktop.write('theirs/share/fonts/a.ttf');
  const fontsOfFirstPrefix = '. "$0"; ls "${TDEDIRS%%:*}/share/fonts/"';
  const env = { TDEDIRS: desktop.path('theirs'), XDG_RUNTIME_DIR: desktop.runtimeFolder() };
  t.is((await desktop.run('sh', ['-euc', fontsOfFirstPrefix, files[2]], { env })).stdout, 'a.ttf\n');
  t.regex((await desktop.cli(['status'])).stdout, /TDEDIRS does not name the plugin/);
  t.regex(
    (await desktop.cli(['status'], { env: { TDEDIRS: prefix } })).stdout,
    /TDE worker: installed and active/,
  );
  t.deepEqual((await json(desktop, 'uninstall', '--system')).files.sort(), files.sort());
});

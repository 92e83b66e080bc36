// The package as users get it. Run with PACKAGE_TESTS=1; it needs the npm registry and git.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { Desktop, kdeglobals, ROOT } from '../support/desktop.js';

/** With the user's own environment, which holds the settings of npm and of any proxy. */
async function tool(desktop, cwd, command, ...args) {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_(omit|local_prefix)|package|lifecycle)/.test(name),
  );
  const env = {
    ...Object.fromEntries(own),
    npm_config_cache: desktop.path('npm-cache'),
    npm_config_audit: 'false',
  };
  const { status, stdout, stderr } = await desktop.run(command, args, { cwd, env });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout;
}

const SOURCES = {
  async 'npm pack'(desktop) {
    const [{ filename }] = JSON.parse(
      await tool(desktop, ROOT, 'npm', 'pack', '--json', '--pack-destination', desktop.root),
    );
    return desktop.path(filename);
  },
  async 'a git URL'(desktop) {
    const repository = desktop.folder('repository');
    const git = (...args) =>
      tool(desktop, repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@invalid', ...args);
    await git('init');
    await git('--work-tree', ROOT, 'add', '--all');
    await git('commit', '--no-gpg-sign', '--message', 'The working tree');
    return `git+${pathToFileURL(repository).href}`;
  },
};

const CONSUMER = `
  import { connect, HiddenFilesError, type FileItem } from 'tde-hidden-files';
  import { StringMatcher, TQRegExp } from 'tde-hidden-files/matcher';
  const client = await connect({ bus: 'session' });
  const item: FileItem = await client.item('a.mine');
  client.on('patternsChanged', ({ generation, changed }) => {
    console.log(generation.toFixed(), changed[0]?.isHidden());
    void client.close();
  });
  // @ts-expect-error The types are real, not any.
  const wrong: string = item.isHidden();
  console.log(wrong, new StringMatcher('se\\té').matchAny('E'), new TQRegExp('b').search('ab'), HiddenFilesError.name);`;

for (const [source, make] of Object.entries(SOURCES)) {
  test.serial(`installed from ${source}, it does the main job`, async (t) => {
    t.timeout(600_000);
    const desktop = new Desktop(t);
    const project = desktop.folder('my project');
    desktop.write('my project/package.json', '{ "type": "module" }');
    // A compiler that always fails shows that none is needed.
    await tool(desktop, project, 'env', 'CC=false', 'CXX=false', 'npm', 'install', await make(desktop));
    const files = readdirSync(join(project, 'node_modules/tde-hidden-files'), { recursive: true });
    t.deepEqual(
      files.filter((file) => /^(dist\/)?(test|bench|scripts)\b/.test(file)),
      [],
    );
    // Types for the library, and no code: above all not dbus-next's xml2js and usocket.
    const { packages } = JSON.parse(desktop.read('my project/package-lock.json'));
    t.deepEqual(
      Object.keys(packages).map((path) => path.replace('node_modules/', '')),
      ['', '@types/node', 'tde-hidden-files', 'undici-types'],
    );
    const bundled = desktop.read('my project/node_modules/tde-hidden-files/dist/bundled/LICENSES.txt');
    t.regex(bundled, /^== dbus-next /m);
    t.notRegex(bundled, /^== (xml2js|usocket) /m);
    t.true(
      ['man/tde-hidden.1', 'plugins/ranger/tde_hidden.py', 'LICENSE', 'NOTICE'].every((file) =>
        files.includes(file),
      ),
    );

    desktop.write('my project/consumer.ts', CONSUMER);
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    await tool(
      desktop,
      project,
      tsc,
      '--strict',
      '--exactOptionalPropertyTypes',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      'consumer.ts',
    );

    const bin = (name) => join(project, 'node_modules/.bin', name);
    await desktop.startDaemon({ program: bin('tde-hiddend') });
    const consumer = desktop.spawn(process.execPath, [join(project, 'consumer.js')]);
    t.is(await consumer.stdout.next(), 'false true 1 HiddenFilesError');
    desktop.save(kdeglobals('w\t*.mine'));
    t.is(await consumer.stdout.next(), '2 true');
    t.is((await desktop.run(bin('tde-hidden'), ['check', 'a.mine', '.b'])).stdout, 'a.mine\n');
    t.is((await desktop.run(bin('tde-hidden'), ['install'])).status, 0);
  });
}

test.serial('installed globally from the archive, both programs run', async (t) => {
  t.timeout(600_000);
  const desktop = new Desktop(t);
  const prefix = desktop.folder('prefix');
  const archive = await SOURCES['npm pack'](desktop);
  await tool(desktop, desktop.home, 'npm', 'install', '--global', '--prefix', prefix, archive);
  await desktop.startDaemon({ program: join(prefix, 'bin/tde-hiddend') });
  t.like(await desktop.run(join(prefix, 'bin/tde-hidden'), ['check', '.a', 'b']), { stdout: '.a\n' });
});

test.serial('installed globally from a git URL, twice in a row, the command runs', async (t) => {
  t.timeout(900_000);
  const desktop = new Desktop(t);
  const prefix = desktop.folder('prefix');
  const url = await SOURCES['a git URL'](desktop);
  // npm 10 trips over its own copy of the old version.
  const rounds = parseInt(await tool(desktop, desktop.home, 'npm', '--version')) > 10 ? 2 : 1;
  for (let round = 0; round < rounds; round++) {
    await tool(desktop, desktop.home, 'npm', 'install', '--global', '--prefix', prefix, url);
    t.like(await desktop.run(join(prefix, 'bin/tde-hidden'), ['check', '.a', 'b']), { stdout: '.a\n' });
  }
});

// How the two programs start.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { CLI, DAEMON, Desktop, ROOT } from '../support/desktop.js';
import { copyInstallation } from '../support/installation.js';

const runWith = (desktop, preload, ...args) =>
  desktop.run(process.execPath, ['--require', desktop.write('preload.cjs', preload), ...args]);

test('on too old a Node, each program says in one line which it needs', async (t) => {
  const desktop = new Desktop(t);
  const on = (value, program) =>
    runWith(desktop, `Object.defineProperty(process.versions, 'node', { value: '${value}' })`, program, '-V');
  for (const version of ['18.20.4', '20.9.0']) {
    const line = `needs Node 20.19 or later, but ${process.execPath} is ${version}\n`;
    t.like(await on(version, CLI), { status: 2, stdout: '', stderr: `tde-hidden: ${line}` });
    for (const daemon of [DAEMON, join(ROOT, 'dist/scripts/start.cjs')])
      t.like(await on(version, daemon), { status: 1, stdout: '', stderr: `tde-hiddend: ${line}` });
  }
  for (const version of ['20.19.0', '22.0.0']) t.like(await on(version, CLI), { status: 0, stderr: '' });
});

test('V8 takes the compiled form that the build wrote', async (t) => {
  const spy = `const vm = require('vm');
    vm.Script = class extends vm.Script {
      constructor(...args) { super(...args); console.error(this.cachedDataRejected); }
    };`;
  for (const program of [CLI, DAEMON])
    t.is((await runWith(new Desktop(t), spy, program, '-V')).stderr, 'false\n');
});

test("compiling reads nothing of the caller's, leaves nothing behind, and works in any temporary folder", async (t) => {
  const desktop = new Desktop(t);
  desktop.save('[General]\nglobalHiddenFileSpec=not valid\n');
  copyInstallation(desktop.path('app'));
  const folder = desktop.path('app/dist/bundled');
  const caches = () => readdirSync(folder).filter((name) => name.endsWith('.cache'));
  for (const name of ['a, b;%é', 'too long for a socket '.repeat(6)]) {
    for (const cache of caches()) rmSync(join(folder, cache));
    const env = { TMPDIR: desktop.folder(name) };
    const result = await desktop.run(process.execPath, [join(folder, '../program/precompile.cjs')], { env });
    t.like(result, { status: 0, stdout: '', stderr: '' });
    t.is(caches().length, 2);
    t.deepEqual(readdirSync(env.TMPDIR), []);
  }
});

test('a compiled form that is outdated, cut short or missing is done without', async (t) => {
  const desktop = new Desktop(t);
  const { cli } = copyInstallation(desktop.path('app'));
  const folder = desktop.path('app/dist/bundled');
  const cache = join(
    folder,
    readdirSync(folder).find((name) => /^cli.*cache$/.test(name)),
  );
  const help = async () => (await desktop.run(process.execPath, [cli, '--help'])).stdout;

  writeFileSync(cache, readFileSync(cache).subarray(0, -1000));
  t.regex(await help(), /Hide backups too/);
  copyInstallation(desktop.path('app'));
  const source = join(folder, 'cli.cjs');
  // As after an upgrade: another bundle of the same length, beside the old compiled form.
  const upgraded = readFileSync(source, 'utf8').replace('backups too', 'BACKUPS too').replace(/.$/, 'x');
  writeFileSync(source, upgraded);
  t.regex(await help(), /Hide BACKUPS too/);
  rmSync(cache);
  t.regex(await help(), /Hide BACKUPS too/);
});

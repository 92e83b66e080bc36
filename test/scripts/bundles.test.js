// How the two programs start.
import { chownSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { CLI, DAEMON, Desktop, ROOT } from '../support/desktop.js';

const runWith = (desktop, preload, ...args) =>
  desktop.run(process.execPath, ['--require', desktop.write('preload.cjs', preload), ...args]);

test('on too old a Node, each program says in one line which it needs', async (t) => {
  const desktop = new Desktop(t);
  const on = (value, program) =>
    runWith(desktop, `Object.defineProperty(process.versions, 'node', { value: '${value}' })`, program, '-V');
  for (const version of ['16.20.2', '18.18.2']) {
    const line = `needs Node 18.19 or later, but ${process.execPath} is ${version}\n`;
    t.like(await on(version, CLI), { status: 2, stdout: '', stderr: `tde-hidden: ${line}` });
    for (const daemon of [DAEMON, join(ROOT, 'dist/scripts/start.cjs')])
      t.like(await on(version, daemon), { status: 1, stdout: '', stderr: `tde-hiddend: ${line}` });
  }
  for (const version of ['18.19.0', '22.0.0']) t.like(await on(version, CLI), { status: 0, stderr: '' });
});

test("Node's compile cache is used where there is one, in the user's own runtime folder alone", async (t) => {
  const desktop = new Desktop(t);
  const spy = "require('module').enableCompileCache = (folder) => console.error(folder);";
  const cacheWith = async (program, XDG_RUNTIME_DIR) => {
    Object.assign(desktop.env, { XDG_RUNTIME_DIR });
    const { status, stderr } = await runWith(desktop, spy, program, '-V');
    t.is(status, 0);
    return stderr;
  };
  const others = process.getuid() === 0 ? desktop.folder('others') : '/';
  if (process.getuid() === 0) chownSync(others, 65534, 65534);
  for (const program of [CLI, DAEMON]) {
    t.is(await cacheWith(program, desktop.folder('run')), `${desktop.path('run/tde-hidden-files')}\n`);
    for (const folder of [undefined, desktop.path('gone'), others])
      t.is(await cacheWith(program, folder), '');
  }
});

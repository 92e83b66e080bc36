// The quick tests also run with Debian 12's npm 9.2, which cannot read an override that names a folder.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Desktop, ROOT } from '../support/desktop.js';

test('npm accepts the lock file, and would fetch no native socket for dbus-next', async (t) => {
  const desktop = new Desktop(t);
  for (const path of ['package.json', 'package-lock.json', 'scripts/no-usocket'])
    cpSync(join(ROOT, path), join(desktop.home, path), { recursive: true });
  const { status, stderr } = await desktop.run('npm', ['ci', '--dry-run', '--offline', '--ignore-scripts']);
  t.is(status, 0, stderr);
  t.true(JSON.parse(desktop.read('home/package-lock.json')).packages['node_modules/usocket'].link);
});

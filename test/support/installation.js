import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './desktop.js';

/** A copy of the built package and what it needs at run time, for tests that depend on where it lies. */
export function copyInstallation(folder) {
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  const needed = Object.keys(packages).filter(
    (path) => path !== '' && !packages[path].dev && !packages[path].optional,
  );
  for (const path of ['package.json', 'dist', 'systemd', ...needed]) {
    cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  }
  return { cli: join(folder, 'dist/cli/bin.cjs'), daemon: join(folder, 'dist/daemon/bin.cjs') };
}

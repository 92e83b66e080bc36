import { join } from 'node:path';
import { copyPackage } from '../../dist/scripts/package-files.js';

/** A copy of the built package, for tests that depend on where it lies. */
export function copyInstallation(folder) {
  copyPackage(folder);
  return { cli: join(folder, 'dist/cli/bin.cjs'), daemon: join(folder, 'dist/daemon/bin.cjs') };
}

// The packages that the machine gets.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { VERSION } from '../../dist/program/package-info.js';
import { ROOT } from '../support/desktop.js';

export const NEXT_VERSION = `${VERSION}+next`;

function pack(tree, folder) {
  execFileSync('dpkg-deb', ['-Znone', '--build', tree, folder]);
  rmSync(tree, { recursive: true });
}

/** Ours in `first`, and the same with a higher version in `next`. */
export function makePayload(folder) {
  const [first, next, tree] = ['first', 'next', 'tree'].map((name) => join(folder, name));
  for (const path of [first, next]) mkdirSync(path, { recursive: true });
  execFileSync(process.execPath, [join(ROOT, 'dist/scripts/deb.js'), first]);

  for (const name of readdirSync(first)) {
    execFileSync('dpkg-deb', ['--raw-extract', join(first, name), tree]);
    const raise = (path, before) => {
      const text = readFileSync(join(tree, path), 'utf8');
      writeFileSync(join(tree, path), text.replaceAll(before + VERSION, before + NEXT_VERSION));
    };
    raise('DEBIAN/control', 'Version: ');
    if (!name.startsWith('tde-hidden-files_')) raise('DEBIAN/control', 'tde-hidden-files (= ');
    else raise('usr/lib/tde-hidden-files/package.json', '"version": "');
    pack(tree, next);
  }
}

import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { packageFile } from '../program/package-info.js';

export const manifest = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as {
  readonly version: string;
  readonly engines: { readonly node: string };
  readonly bin: Readonly<Record<string, string>>;
  readonly man: readonly string[];
  readonly files: readonly string[];
};

/** Copies what the archive holds, which is all that the programs need. */
export function copyPackage(folder: string): void {
  const leftOut = manifest.files.filter((path) => path.startsWith('!')).map((path) => basename(path));
  const filter = (path: string): boolean => !leftOut.includes(basename(path));
  for (const path of ['package.json', ...manifest.files.filter((path) => !path.startsWith('!'))]) {
    cpSync(packageFile(path), join(folder, path), { recursive: true, filter });
  }
}

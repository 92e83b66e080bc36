// The notices that have to go with bundled code.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../program/package-info.js';

/** winston's `@so-ric/colorspace` has these built into its one file. */
const BUILT_IN = ['color', 'color-convert', 'color-name', 'color-string', 'text-hex'];

function noticeOf(folder: string): string {
  const read = (file: string): string => readFileSync(join(folder, file), 'utf8');
  const { name, version } = JSON.parse(read('package.json')) as { name: string; version: string };
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  if (files.length === 0) throw new Error(`${name} cannot be bundled, as it has no licence file`);
  return [`== ${name} ${version} ==`, ...files.map((file) => read(file).trim())].join('\n\n');
}

/** Of each package that one of these files belongs to. */
export function licencesOf(files: readonly string[]): string {
  const folders = files.flatMap((file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const all = new Set([...folders, ...BUILT_IN.map((name) => `node_modules/${name}`)]);
  const notices = [...new Set([...all].map((folder) => noticeOf(packageFile(folder))))];
  return `The bundled programs contain parts of these packages.\n\n${notices.sort().join('\n\n\n')}\n`;
}

// One Debian package: a folder to fill, and what every package needs besides its contents.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, lstatSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { fillTemplate } from '../install/service-files.js';
import { packageFile } from '../program/package-info.js';
import { manifest } from './package-files.js';

const { DEBFULLNAME, DEBEMAIL, SOURCE_DATE_EPOCH } = process.env;
const MAINTAINER = `${DEBFULLNAME || 'The tde-hidden-files maintainers'} <${DEBEMAIL || 'nobody@tde-hidden-files.invalid'}>`;
const DATE = SOURCE_DATE_EPOCH ? new Date(Number(SOURCE_DATE_EPOCH) * 1000) : new Date();

export const read = (path: string): string => readFileSync(packageFile(path), 'utf8');

/** One of dpkg's programs. */
export function dpkg([command, ...args]: readonly string[], cwd?: string): string {
  try {
    return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    throw new Error(`${command} is missing. On Debian: apt install dpkg-dev`, { cause: error });
  }
}

/** The folder itself and all below it. A recursive readdir would follow links. */
function pathsIn(root: string, path = ''): string[] {
  const names = lstatSync(join(root, path)).isDirectory() ? readdirSync(join(root, path)).sort() : [];
  return [path, ...names.flatMap((name) => pathsIn(root, join(path, name)))];
}

export class DebianPackage {
  readonly #name: string;
  readonly root: string;

  constructor(name: string, folder: string) {
    this.#name = name;
    this.root = join(folder, name);
  }

  /** Where a path of the installed system lies for now. Its folder is made. */
  place(path: string): string {
    mkdirSync(dirname(join(this.root, path)), { recursive: true });
    return join(this.root, path);
  }

  add(path: string, content: string | Buffer): void {
    writeFileSync(this.place(path), path.endsWith('.gz') ? gzipSync(content, { level: 9 }) : content);
  }

  /** Fills in the @FIELDS@ of its control file, and returns the path of the .deb. */
  build(folder: string, copyright: string, fields: Readonly<Record<string, string>>): string {
    this.add(`usr/share/doc/${this.#name}/copyright`, copyright);
    this.add(
      `usr/share/doc/${this.#name}/changelog.gz`,
      `tde-hidden-files (${manifest.version}) unstable; urgency=medium\n\n  * Version ${manifest.version}.\n\n` +
        ` -- ${MAINTAINER}  ${DATE.toUTCString().replace('GMT', '+0000')}\n`,
    );
    const sums: string[] = [];
    let kilobytes = 0;
    for (const path of pathsIn(this.root)) {
      const file = join(this.root, path);
      const stats = lstatSync(file);
      const bytes = stats.isFile() ? readFileSync(file) : undefined;
      // Whatever the umask of the build was.
      if (!stats.isSymbolicLink()) chmodSync(file, !bytes || bytes.indexOf('#!') === 0 ? 0o755 : 0o644);
      if (path.startsWith('DEBIAN')) continue;
      kilobytes += bytes ? Math.ceil(bytes.length / 1024) : 1;
      if (bytes) sums.push(`${createHash('md5').update(bytes).digest('hex')}  ${path}\n`);
    }
    const all: Record<string, string> = {
      ...fields,
      MAINTAINER,
      SIZE: String(kilobytes),
      VERSION: manifest.version,
    };
    this.add('DEBIAN/control', fillTemplate(`scripts/debian/${this.#name}.control`, all));
    this.add('DEBIAN/md5sums', sums.join(''));
    const file = join(folder, `${this.#name}_${manifest.version}_${fields.ARCHITECTURE}.deb`);
    dpkg(['dpkg-deb', '--root-owner-group', '-Zxz', '--build', this.root, file]);
    return file;
  }
}

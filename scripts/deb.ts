// `npm run deb`: writes the main Debian package, and one for each desktop, to dist/, or to the folder that is named.
import { cpSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, relative, resolve } from 'node:path';
import { bash } from '../cli/completion/bash.js';
import { fish } from '../cli/completion/fish.js';
import { outlineOf } from '../cli/completion/outline.js';
import { zsh } from '../cli/completion/zsh.js';
import type { Desktop } from '../install/desktops/shape.js';
import { DESKTOPS } from '../install/desktops/all.js';
import { program } from '../cli/program.js';
import { destinations, render } from '../install/service-files.js';
import { packageFile } from '../program/package-info.js';
import { DebianPackage, dpkg, read } from './debian-package.js';
import { copyPackage, manifest } from './package-files.js';

const NAME = 'tde-hidden-files';
const HOME = `/usr/lib/${NAME}`;
const DOCS = `/usr/share/doc/${NAME}`;
/** The one that the package depends on, whichever comes first in a user's PATH. */
const NODE = '/usr/bin/node';
const BUNDLED = `The folder dist/ is in ${HOME}.`;
const APACHE_TEXT = /Apache License\s+Version 2\.0, January 2004[^]*?(?=\n== |$)/g;
const APACHE = 'Apache License 2.0: see /usr/share/common-licenses/Apache-2.0.\n';

function addPrograms(deb: DebianPackage): void {
  copyPackage(deb.place(HOME));
  for (const [name, path] of Object.entries(manifest.bin)) {
    deb.add(`${HOME}/${path}`, read(path).replace(/^#!.*/, `#!${NODE}`));
    symlinkSync(`../lib/${NAME}/${path}`, deb.place(`/usr/bin/${name}`));
  }
}

function addServiceFiles(deb: DebianPackage): void {
  const command = [NODE, `${HOME}/${manifest.bin['tde-hiddend']}`];
  for (const system of [false, true]) {
    for (const [template, path] of destinations({ system, root: '/' }))
      deb.add(path, render(template, command));
  }
}

async function addManuals(deb: DebianPackage): Promise<void> {
  for (const path of manifest.man) deb.add(`/usr/share/man/man1/${basename(path)}.gz`, read(path));
  rmSync(deb.place(`${HOME}/man`), { recursive: true });
  for (const path of ['docs', 'config'])
    renameSync(deb.place(`${HOME}/${path}`), deb.place(`${DOCS}/${path}`));
  for (const path of ['README.md', 'examples'])
    cpSync(packageFile(path), deb.place(`${DOCS}/${path}`), { recursive: true });
  // The pages link to these.
  for (const path of ['plugins', 'systemd'])
    symlinkSync(`../../../lib/${NAME}/${path}`, deb.place(`${DOCS}/${path}`));

  const outline = outlineOf(await program());
  deb.add('/usr/share/bash-completion/completions/tde-hidden', bash(outline));
  deb.add('/usr/share/zsh/vendor-completions/_tde-hidden', zsh(outline));
  deb.add('/usr/share/fish/vendor_completions.d/tde-hidden.fish', fish(outline));
}

async function buildMain(stage: string, folder: string): Promise<string> {
  const deb = new DebianPackage(NAME, stage);
  addPrograms(deb);
  addServiceFiles(deb);
  await addManuals(deb);
  for (const name of ['postinst', 'postrm'])
    deb.add(`DEBIAN/${name}`, read('scripts/debian/maintainer-script.sh'));
  deb.add(`/usr/share/lintian/overrides/${NAME}`, read('scripts/debian/lintian-overrides'));
  const copyright = [
    read('LICENSE'),
    read('NOTICE'),
    BUNDLED,
    read('dist/bundled/LICENSES.txt').replace(APACHE_TEXT, APACHE),
  ].join('\n\n');
  return deb.build(folder, copyright, {
    ARCHITECTURE: 'all',
    NODE: manifest.engines.node.slice('>='.length),
  });
}

async function buildPart(desktop: Desktop, stage: string, folder: string): Promise<string> {
  const deb = new DebianPackage(`${NAME}-${desktop.flag}`, stage);
  const hardening = ['CPPFLAGS', 'CXXFLAGS', 'LDFLAGS'].flatMap((name) =>
    dpkg(['dpkg-buildflags', '--get', name], '/').split(/\s+/),
  );
  const files = await desktop.files({
    root: deb.root,
    flags: [...hardening, '-Wl,-z,now', '-s'],
    runsWith: [NODE, HOME],
  });
  for (const { path, content } of files) deb.add(relative(deb.root, path), content);
  const inOpt = files.some(({ path }) => path.startsWith(`${deb.root}/opt/`));
  if (inOpt)
    deb.add(`/usr/share/lintian/overrides/${NAME}-${desktop.flag}`, read('scripts/debian/lintian-overrides'));
  const settings = files
    .map(({ path }) => path.slice(deb.root.length))
    .filter((path) => path.startsWith('/etc/'));
  if (settings.length > 0) deb.add('DEBIAN/conffiles', `${settings.join('\n')}\n`);

  const libraries = files.map(({ path }) => path).filter((path) => path.endsWith('.so'));
  // dpkg-shlibdeps insists on a source package.
  mkdirSync(join(stage, 'debian'), { recursive: true });
  writeFileSync(join(stage, 'debian/control'), '');
  const depends = libraries.map((path) =>
    dpkg(['dpkg-shlibdeps', '-O', path], stage).replace('shlibs:Depends=', '').split(', '),
  );
  // Only a program that has its Qt loaded already loads the plugin for it.
  const needed = [...new Set(depends.flat())].filter((name) => !/^(?:lib)?qt/.test(name));
  return deb.build(folder, read('LICENSE'), {
    ARCHITECTURE: libraries.length > 0 ? dpkg(['dpkg', '--print-architecture']) : 'all',
    LIBRARIES: needed.join(', '),
  });
}

process.umask(0o022);
const folder = resolve(process.argv[2] ?? packageFile('dist'));
const stage = mkdtempSync(resolve(tmpdir(), 'tde-hidden-deb-'));
try {
  mkdirSync(folder, { recursive: true });
  console.log(await buildMain(stage, folder));
  // The plugins for terminal file managers go into each user's own configuration.
  for (const desktop of DESKTOPS.filter(({ flag }) => flag !== 'terminal'))
    await buildPart(desktop, stage, folder).then(console.log, (error: Error) => {
      console.error(`${NAME}-${desktop.flag} was left out: ${error.message}`);
      process.exitCode = 1;
    });
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
} finally {
  rmSync(stage, { recursive: true });
}

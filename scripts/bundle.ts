// The last step of `npm run build`. It joins each program, and each library that is loaded on demand, into one
// file of dist/bundled/. They start sooner, and whoever installs the package gets only the parts that are used.
import { chmodSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import type { Plugin } from 'esbuild';
import bundles from '../program/bundles.cjs';
import { packageFile } from '../program/package-info.js';
import { licencesOf } from './licences.js';

const FOLDER = packageFile('dist/bundled');
const LICENCES = `${FOLDER}/LICENSES.txt`;

/** Each has a file of its own, which costs nothing until it is required. */
const LIBRARIES = [
  'chokidar',
  'winston',
  'jsbi',
  'dbus-next/lib/handshake',
  'dbus-next/lib/variant',
  'dbus-next/lib/dbus-buffer',
  'dbus-next/lib/marshall-compat',
];

const { resolve } = createRequire(import.meta.url);
const entries = new Map([
  ...bundles.PROGRAMS.map((name) => [packageFile(`dist/${name}/main.js`), name] as const),
  ...LIBRARIES.map((name) => [resolve(name), name.replace('/lib/', '-')] as const),
]);

const keepLibrariesApart: Plugin = {
  name: 'keep-libraries-apart',
  setup(build) {
    build.onResolve({ filter: /^(chokidar|jsbi|\.\/(variant|dbus-buffer))$/ }, ({ path, importer }) => ({
      path: `./${entries.get(createRequire(importer).resolve(path))}.cjs`,
      external: true,
    }));
  },
};

/** commander and dbus-next require these for features that we hardly use, and they are slow to load. */
const deferBuiltins: Plugin = {
  name: 'defer-builtins',
  setup(build) {
    build.onResolve({ filter: /^(node:)?(child_process|crypto)$/ }, ({ path, importer }) =>
      /node_modules\/(commander|dbus-next)\//.test(importer) ? { path, namespace: 'deferred' } : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'deferred' }, ({ path }) => ({
      contents: `module.exports = new Proxy({}, { get: (_, key) => require('${path}')[key] });`,
    }));
  },
};

/** A module goes on finding files from its own place in dist/. */
const keepModuleUrls: Plugin = {
  name: 'keep-module-urls',
  setup(build) {
    build.onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (!path.startsWith(packageFile('dist/'))) return undefined;
      const url = `new URL('${relative(FOLDER, path)}', process.getBuiltinModule('url').pathToFileURL(__filename)).href`;
      return { contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', url) };
    });
  },
};

async function bundle(): Promise<void> {
  const { build } = await import('esbuild');
  const { outputFiles, metafile } = await build({
    absWorkingDir: packageFile(''),
    entryPoints: [...entries].map(([path, name]) => ({ in: path, out: name })),
    outdir: FOLDER,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    supported: { 'dynamic-import': false },
    banner: { js: '// The licences of the libraries in this file are in LICENSES.txt.' },
    plugins: [keepLibrariesApart, deferBuiltins, keepModuleUrls],
    metafile: true,
    write: false,
  });
  const licences = licencesOf(Object.keys(metafile.inputs));
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER);
  for (const { path, contents } of outputFiles) writeFileSync(path, contents);
  bundles.precompile();
  for (const name of bundles.PROGRAMS) chmodSync(packageFile(`dist/${name}/bin.cjs`), 0o755);
  // Written last, its age is that of the last complete run.
  writeFileSync(LICENCES, licences);
}

const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = ['dist/.tsbuildinfo', 'package-lock.json'].map(packageFile);
if (sources.some((path) => changedAt(path) >= changedAt(LICENCES))) await bundle();

// The last step of `npm run build`. It joins each program, and each library that is loaded on demand, into one
// file of dist/bundled/. They start sooner, and whoever installs the package gets only the parts that are used.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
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
  'long',
  'dbus-next/lib/handshake',
  'dbus-next/lib/variant',
  'dbus-next/lib/dbus-buffer',
  'dbus-next/lib/marshall-compat',
];

const require = createRequire(import.meta.url);
const entries = new Map([
  ...bundles.PROGRAMS.map((name) => [packageFile(`dist/${name}/main.js`), name] as const),
  ...LIBRARIES.map((name) => [require.resolve(name), name.replace('/lib/', '-')] as const),
]);

const fileOf = (path: string, importer: string): string =>
  isBuiltin(path) ? path : `./${entries.get(createRequire(importer).resolve(path))}.cjs`;

const keepLibrariesApart: Plugin = {
  name: 'keep-libraries-apart',
  setup(build) {
    build.onResolve({ filter: /^(chokidar|\.\/(variant|dbus-buffer))$/ }, ({ path, importer }) => ({
      path: fileOf(path, importer),
      external: true,
    }));
  },
};

/** These are slow to load. commander and dbus-next hardly use theirs, and a query needs neither of ours. */
const loadOnFirstUse: Plugin = {
  name: 'load-on-first-use',
  setup(build) {
    const namespace = 'deferred';
    build.onResolve({ filter: /./, namespace }, () => ({ external: true }));
    build.onResolve({ filter: /^(node:)?(assert|child_process|crypto|jsbi|long)$/ }, ({ path, importer }) =>
      /node_modules\/(commander|dbus-next)\//.test(importer)
        ? { path: fileOf(path, importer), namespace }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `const real = () => require('${path}');
        module.exports = new Proxy(function () {}, {
          get: (_, key) => real()[key],
          apply: (_, self, args) => real()(...args),
          construct: (_, args) => new (real())(...args),
        });`,
    }));
    build.onResolve({ filter: /./, namespace: 'forwarded' }, () => ({ external: true }));
    build.onResolve({ filter: /^node:(fs\/promises|os)$/ }, ({ path, kind, importer }) =>
      kind === 'import-statement' && importer.startsWith(packageFile('dist/'))
        ? { path, namespace: 'forwarded' }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'forwarded' }, ({ path }) => ({
      contents: Object.entries(require(path) as object)
        .filter(([, value]) => typeof value === 'function')
        .map(([name]) => `export const ${name} = (...args) => require('${path}').${name}(...args);`)
        .join('\n'),
    }));
  },
};

/** Every connection needs it, and inside a program it is compiled ahead of time. */
const withHandshake = (source: string): string =>
  source.includes("load('handshake')")
    ? `import handshake from 'dbus-next/lib/handshake';\n${source.replace("load('handshake')", 'handshake')}`
    : source;

/** A module goes on finding files from its own place in dist/. */
const keepModuleUrls: Plugin = {
  name: 'keep-module-urls',
  setup(build) {
    build.onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (!path.startsWith(packageFile('dist/'))) return undefined;
      const url = `new URL('${relative(FOLDER, path)}', process.getBuiltinModule('url').pathToFileURL(__filename)).href`;
      return { contents: withHandshake(readFileSync(path, 'utf8')).replaceAll('import.meta.url', url) };
    });
  },
};

/** The form that program/bundles.cts loads. */
function asProgram(bundled: string): string {
  // Node's own `performance` takes 2 ms to load, and the programs only read its clock.
  const code = `const performance = { now: () => process.uptime() * 1000 };\n${bundled}`;
  const hash = createHash('sha256').update(code).digest('hex').slice(0, bundles.HASH_LENGTH);
  return `(function (module, require, __filename) {\n${code}})\n// ${hash}`;
}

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
    // One comment that is not ASCII would make V8 keep the whole source in two bytes a character.
    minifyWhitespace: true,
    minifySyntax: true,
    legalComments: 'none',
    lineLimit: 200,
    supported: { 'dynamic-import': false },
    banner: { js: '// The licences of the libraries in this file are in LICENSES.txt.' },
    plugins: [keepLibrariesApart, loadOnFirstUse, keepModuleUrls],
    metafile: true,
    write: false,
  });
  const licences = licencesOf(Object.keys(metafile.inputs));
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER);
  const programs = bundles.PROGRAMS.map(bundles.sourceFile);
  for (const { path, text } of outputFiles)
    writeFileSync(path, programs.includes(path) ? asProgram(text) : text);
  execFileSync(process.execPath, [packageFile('dist/program/precompile.cjs')], { stdio: 'inherit' });
  for (const name of bundles.PROGRAMS) chmodSync(packageFile(`dist/${name}/bin.cjs`), 0o755);
  // Written last, its age is that of the last complete run.
  writeFileSync(LICENCES, licences);
}

const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = ['dist/.tsbuildinfo', 'package-lock.json'].map(packageFile);
if (sources.some((path) => changedAt(path) >= changedAt(LICENCES))) await bundle();

// The last step of `npm run build`. It joins each program, and each library that is loaded on demand, into few
// files of dist/bundled/. They start sooner, and whoever installs the package gets only the parts that are used.
import { chmodSync, copyFileSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import type { Plugin } from 'esbuild';
import { packageFile } from '../program/package-info.js';
import { licencesOf } from './licences.js';

const FOLDER = packageFile('dist/bundled');
const PROGRAMS = ['cli', 'daemon'];
/** Its module looks for it beside itself. */
const TABLE = 'equivalence-table.json';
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

/** The modules that the command loads with import(). */
const LOADED_LATER = [
  'cli/commands/for-terminal',
  'cli/commands/mv',
  'cli/commands/others',
  'cli/commands/settings',
  'cli/commands/survey',
  'cli/words/refusals',
  'config/save',
  'editing/import/vscode',
  'files/watching/file-watcher',
  'files/watching/mount-queues',
  'gui/backend/answers',
  'policy/service',
];

const require = createRequire(import.meta.url);
const entries = new Map([
  ...PROGRAMS.map((name) => [packageFile(`dist/${name}/main.js`), name] as const),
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

/**
 * esbuild makes a file for each combination of import()s that need a module, which would scatter what every query needs
 * over dozens of files. If each import() needs all of that, it stays in one.
 */
const keepStartTogether: Plugin = {
  name: 'keep-start-together',
  setup(build) {
    const main = packageFile('dist/cli/main.js');
    build.onLoad({ filter: /\.js$/, namespace: 'file' }, ({ path }) =>
      LOADED_LATER.some((name) => path === packageFile(`dist/${name}.js`))
        ? { contents: `import ${JSON.stringify(main)};\n${readFileSync(path, 'utf8')}` }
        : undefined,
    );
  },
};

/** The source finds its files from any folder directly in dist/, so a bundle's URL serves for each module's. */
const PRELUDE = `// The licences of the libraries in this file are in LICENSES.txt.
const bundleUrl = require('node:url').pathToFileURL(__filename).href;
// Node's own takes 2 ms to load, and only its clock is read.
const performance = { now: () => process.uptime() * 1000 };`;

const AS_COMMONJS = {
  format: 'cjs',
  platform: 'node',
  target: 'node18',
  // One comment that is not ASCII would make V8 keep the whole source in two bytes a character.
  minifyWhitespace: true,
  minifySyntax: true,
  legalComments: 'none',
  lineLimit: 200,
  supported: { 'dynamic-import': false },
} as const;

async function bundle(): Promise<void> {
  const { build, transform } = await import('esbuild');
  const [cli, ...others] = [...entries].map(([path, name]) => ({ in: path, out: name }));
  const common = {
    absWorkingDir: packageFile(''),
    outdir: FOLDER,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    // Its main file finds its parts in a way that no bundler can follow.
    alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
    define: { 'import.meta.url': 'bundleUrl' },
    plugins: [keepLibrariesApart, loadOnFirstUse],
    metafile: true as const,
    write: false as const,
  };
  const whole = await build({ ...common, ...AS_COMMONJS, entryPoints: others, banner: { js: PRELUDE } });
  // V8 reads all of a file before it runs any, so the command is split at each import(). esbuild splits only ES
  // modules, which Node is slower to load.
  const split = await build({
    ...common,
    platform: 'node',
    format: 'esm',
    plugins: [...common.plugins, keepStartTogether],
    splitting: true,
    entryPoints: [cli],
  });
  const licences = licencesOf(Object.keys({ ...whole.metafile.inputs, ...split.metafile.inputs }));
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER);
  for (const { path, text } of whole.outputFiles) writeFileSync(path, text);
  for (const { path, text } of split.outputFiles)
    writeFileSync(path, (await transform(text, { ...AS_COMMONJS, banner: PRELUDE })).code);
  copyFileSync(packageFile(`matcher/unicode/${TABLE}`), `${FOLDER}/${TABLE}`);
  for (const name of PROGRAMS) chmodSync(packageFile(`dist/${name}/bin.cjs`), 0o755);
  // Written last, its age is that of the last complete run.
  writeFileSync(LICENCES, licences);
}

const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const sources = ['dist/.tsbuildinfo', 'package-lock.json'].map(packageFile);
if (sources.some((path) => changedAt(path) >= changedAt(LICENCES))) await bundle();

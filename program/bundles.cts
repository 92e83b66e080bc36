// Loads a program from dist/bundled/, with V8's compiled form of it if there is one for this Node.
// An old Node has to get as far as `requireNode`, so this file and the two bin.cts use no new syntax.
import fs = require('fs');
import path = require('path');
import vm = require('vm');

const HASH_LENGTH = 16;
const PROGRAMS = ['cli', 'daemon'] as const;
type Program = (typeof PROGRAMS)[number];

const sourceFile = (program: Program): string => path.join(__dirname, `../bundled/${program}.cjs`);

/** The version that package.json asks for, if this Node is older. */
function missingNode(): string | undefined {
  const { engines } = JSON.parse(fs.readFileSync(`${__dirname}/../../package.json`, 'utf8')) as {
    engines: { node: string };
  };
  const needed = engines.node.slice('>='.length);
  const [[major, minor], [leastMajor, leastMinor]] = [process.versions.node, needed].map((version) =>
    version.split('.').map(Number),
  );
  return (major - leastMajor || minor - leastMinor) < 0 ? needed : undefined;
}

/** Ends the process with one line, if this Node is too old. */
function requireNode(name: string, status: number): void {
  const needed = missingNode();
  if (!needed) return;
  console.error(
    `${name}: needs Node ${needed} or later, but ${process.execPath} is ${process.versions.node}`,
  );
  process.exit(status);
}

const readSource = (program: Program): string => fs.readFileSync(sourceFile(program), 'utf8');

/** V8 checks only the length of the source, so a cache is named after the hash that ends its bundle. */
const cacheFile = (program: Program, source: string): string =>
  `${sourceFile(program)}.${source.slice(-HASH_LENGTH)}.${process.version}-${process.arch}.cache`;

function readCache(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch {
    return undefined;
  }
}

function requireFrom(filename: string): (name: string) => unknown {
  // `require('module')` gives the same, but first loads Node's support for ES modules.
  const Module = module.constructor as typeof import('module');
  const load = Module.createRequire(filename);
  return (name) => (name === 'node:module' ? Module : (load(name) as unknown));
}

/** A program's bundle is one function expression. Wrapping it here would copy it. */
function run<Exports>(program: Program, script: vm.Script): Exports {
  const [filename, loaded] = [sourceFile(program), { exports: {} }];
  (script.runInThisContext() as (...args: unknown[]) => void)(loaded, requireFrom(filename), filename);
  return loaded.exports as Exports;
}

function load<Exports>(program: Program): Exports {
  const [filename, source] = [sourceFile(program), readSource(program)];
  return run(program, new vm.Script(source, { filename, cachedData: readCache(cacheFile(program, source)) }));
}

export = { HASH_LENGTH, PROGRAMS, cacheFile, load, missingNode, readSource, requireNode, run, sourceFile };

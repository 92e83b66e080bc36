// Loads a program from dist/bundled/, with V8's compiled form of it if there is one for this Node.
// An old Node has to get as far as `requireNode`, so this file and the two bin.cts use no new syntax.
import fs = require('fs');
import path = require('path');
import vm = require('vm');

const HASH_LENGTH = 16;
const PROGRAMS = ['cli', 'daemon'] as const;
type Program = (typeof PROGRAMS)[number];

const sourceFile = (program: Program): string => path.join(__dirname, `../bundled/${program}.cjs`);

/** Ends the process with one line, if this Node is older than package.json asks for. */
function requireNode(name: string, status: number): void {
  const { engines } = JSON.parse(fs.readFileSync(`${__dirname}/../../package.json`, 'utf8')) as {
    engines: { node: string };
  };
  const needed = engines.node.slice('>='.length);
  const [[major, minor], [leastMajor, leastMinor]] = [process.versions.node, needed].map((version) =>
    version.split('.').map(Number),
  );
  if ((major - leastMajor || minor - leastMinor) >= 0) return;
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

/** A program's bundle is one function expression. Wrapping it here would copy it. */
function load<Exports>(program: Program): Exports {
  const [filename, source] = [sourceFile(program), readSource(program)];
  const script = new vm.Script(source, { filename, cachedData: readCache(cacheFile(program, source)) });
  const run = script.runInThisContext() as (...args: unknown[]) => void;
  const loaded = { exports: {} };
  run(loaded, (require('module') as typeof import('module')).createRequire(filename), filename);
  return loaded.exports as Exports;
}

/** For the build, and for the Debian package whenever Node changes. */
function precompile(): void {
  const v8 = require('v8') as typeof import('v8');
  for (const program of PROGRAMS) {
    const source = readSource(program);
    v8.setFlagsFromString('--no-lazy');
    const script = new vm.Script(source, { filename: sourceFile(program) });
    // A cache is taken only under the flags that it was written with.
    v8.setFlagsFromString('--lazy');
    // A program may start at this moment.
    const file = cacheFile(program, source);
    fs.writeFileSync(`${file}.new`, script.createCachedData(), { flush: true });
    fs.renameSync(`${file}.new`, file);
  }
}

export = { HASH_LENGTH, PROGRAMS, load, precompile, requireNode, sourceFile };

// Loads a program from dist/bundled/, with V8's compiled form of it if there is one for this Node.
// An old Node has to get as far as `requireNode`, so this file and the two bin.cts use no new syntax.
import fs = require('fs');
import path = require('path');
import vm = require('vm');

const PROGRAMS = ['cli', 'daemon'] as const;
type Program = (typeof PROGRAMS)[number];

const sourceFile = (program: Program): string => path.join(__dirname, `../bundled/${program}.cjs`);
const cacheFile = (program: Program): string =>
  `${sourceFile(program)}.${process.version}-${process.arch}.cache`;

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

const compile = (filename: string, source: Buffer, cachedData?: Buffer): vm.Script =>
  new vm.Script(`(function (module, require, __filename) {${source.toString()}\n})`, {
    filename,
    cachedData,
  });

/** V8 checks only the length of the source, so a cache starts with a copy of it. */
function readCache(program: Program, source: Buffer): Buffer | undefined {
  try {
    const cache = fs.readFileSync(cacheFile(program));
    return source.equals(cache.subarray(0, source.length)) ? cache.subarray(source.length) : undefined;
  } catch {
    return undefined;
  }
}

function load<Exports>(program: Program): Exports {
  const file = sourceFile(program);
  const source = fs.readFileSync(file);
  const run = compile(file, source, readCache(program, source)).runInThisContext() as (
    ...args: unknown[]
  ) => void;
  const loaded = { exports: {} };
  run(loaded, (require('module') as typeof import('module')).createRequire(file), file);
  return loaded.exports as Exports;
}

/** For the build, and for the Debian package whenever Node changes. */
function precompile(): void {
  const v8 = require('v8') as typeof import('v8');
  for (const program of PROGRAMS) {
    const source = fs.readFileSync(sourceFile(program));
    v8.setFlagsFromString('--no-lazy');
    const script = compile(sourceFile(program), source);
    // A cache is taken only under the flags that it was written with.
    v8.setFlagsFromString('--lazy');
    // A program may start at this moment.
    fs.writeFileSync(`${cacheFile(program)}.new`, Buffer.concat([source, script.createCachedData()]), {
      flush: true,
    });
    fs.renameSync(`${cacheFile(program)}.new`, cacheFile(program));
  }
}

export = { PROGRAMS, load, precompile, requireNode };

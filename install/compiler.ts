// Builds the plugins. Nothing else in the product needs a compiler.
import { readdirSync } from 'node:fs';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { packageFile } from '../program/package-info.js';
import { runProgram } from './run-program.js';

/** Each plugin's file has a name that starts so. */
export const PLUGIN_NAME = 'libtde-hidden';

const FLAGS = ['-O2', '-fPIC', '-fvisibility=hidden', '-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64'];
const INSTALLERS = [
  'Debian, Ubuntu: apt install',
  'Fedora:         dnf install',
  'openSUSE:       zypper install',
  'Arch:           pacman -S',
];

export interface Recipe {
  /** Completes "cannot build". */
  readonly what: string;
  /** What to install on each of the four distributions. */
  readonly packages: readonly [string, string, string, string];
}

/** A plugin cannot be built, most likely for lack of these packages. */
export class BuildError extends Error {
  constructor(
    message: string,
    readonly debianPackages: string,
  ) {
    super(message);
  }
}

export const cannotBuild = ({ what, packages }: Recipe, reason: string): Error =>
  new BuildError(
    [
      `cannot build ${what}: ${reason}`,
      'Install these, and try again:',
      ...packages.map((names, i) => `  ${INSTALLERS[i]} ${names}`),
    ].join('\n'),
    packages[0],
  );

export const runTool = (recipe: Recipe, command: readonly string[], cwd?: string): Promise<string> =>
  runProgram(command, { cwd }).catch((error: Error) => Promise.reject(cannotBuild(recipe, error.message)));

export async function pkgConfig(recipe: Recipe, ...args: string[]): Promise<string[]> {
  const flags = await runTool(recipe, ['pkg-config', ...args]);
  // It writes a backslash before a space in a path.
  return (flags.match(/(?:\\.|\S)+/g) ?? []).map((word) => word.replace(/\\(.)/g, '$1'));
}

const sourcesIn = (folder: string, ending: string): string[] =>
  readdirSync(packageFile(`plugins/${folder}`))
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => `${folder}/${name}`);

/** The bytes of a shared object, from one folder of plugins/ and the common client. One in C++ needs Qt's `moc`. */
export async function compile(
  recipe: Recipe,
  plugin: string,
  flags: readonly string[],
  moc?: string,
): Promise<Buffer> {
  const folder = await mkdtemp(resolve(tmpdir(), 'tde-hidden-build-'));
  const run = (...command: string[]): Promise<string> => runTool(recipe, command, packageFile('plugins'));
  const [client, output] = ['client.o', 'plugin.so'].map((name) => join(folder, name));
  const c = ['cc', '-std=gnu11', ...FLAGS, ...sourcesIn('common', '.c'), ...sourcesIn(plugin, '.c')];
  const linking = ['-shared', '-Wl,--as-needed,-z,defs', '-o', output, ...flags];
  try {
    if (moc === undefined) {
      await run(...c, ...linking);
    } else {
      await run(
        ...c,
        '-r',
        '-nostdlib',
        '-o',
        client,
        ...flags.filter((flag) => /^-(W[^l]|D|f|g)/.test(flag)),
      );
      await run(moc, `${plugin}/plugin.cpp`, '-o', join(folder, 'plugin.moc'));
      // As one unit, so that Qt's headers are read once.
      const units = sourcesIn(plugin, '.cpp').flatMap((source) => ['-include', source]);
      await run(
        'c++',
        '-std=c++17',
        ...FLAGS,
        `-I${folder}`,
        ...units,
        '-xc++',
        '/dev/null',
        '-xnone',
        client,
        ...linking,
      );
    }
    return await readFile(output);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

// A session of the Trinity that is installed, for the tests and the benchmarks. They need its headers too.
import { execFileSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { packageFile } from '../program/package-info.js';

const env = { ...process.env };
const output = (command: string, ...args: string[]): string =>
  execFileSync(command, args, { encoding: 'utf8', env }).trim();

/** Keeps Trinity's files in a folder, also for root, whose home it would look up by itself. */
export const trinityEnvironment = (home: string, temporary: string): Record<string, string> => ({
  TDEHOME: join(home, '.trinity'),
  TDEROOTHOME: join(home, '.trinity'),
  TDETMP: temporary,
  TDEVARTMP: temporary,
});

/** Builds bench/c/trinity.cc. */
export function buildTrinityProgram(path: string): void {
  Object.assign(env, trinityEnvironment(dirname(path), dirname(path)));
  const prefix = output('tde-config', '--prefix');
  env.PKG_CONFIG_PATH = `${prefix}/lib/pkgconfig:${process.env.PKG_CONFIG_PATH ?? ''}`;
  const tqt = output('pkg-config', '--cflags', '--libs', 'tqt', 'tqt-mt')
    .replaceAll(/(?<=^| )-I/g, '-isystem')
    .split(/\s+/);
  const headers = ['include', 'include/tde'].map((folder) => `-isystem${prefix}/${folder}`);
  const libraries = [`-L${prefix}/lib`, `-Wl,-rpath,${prefix}/lib`, '-ltdeio', '-ltdecore'];
  output(
    'c++',
    '-O2',
    '-Wall',
    '-Wextra',
    '-Werror',
    packageFile('bench/c/trinity.cc'),
    '-o',
    path,
    ...headers,
    ...libraries,
    ...tqt,
  );
}

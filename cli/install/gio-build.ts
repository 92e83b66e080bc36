// Compiles the GIO module. Nothing else in the product needs a compiler.
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { packageFile } from '../../program/package-info.js';
import { COMPILER_FLAGS, LIBRARY, MODULE_FILE, SOURCE_FOLDER, SOURCES } from './gio-module.js';
import { runProgram } from './run-program.js';

const PACKAGES = `Install these, and try again:
  Debian, Ubuntu: apt install gcc libc6-dev pkg-config libglib2.0-dev
  Fedora:         dnf install gcc pkgconf-pkg-config glib2-devel
  openSUSE:       zypper install gcc pkg-config glib2-devel
  Arch:           pacman -S gcc pkgconf glib2`;

async function runTool(command: readonly string[], cwd?: string): Promise<string> {
  try {
    return await runProgram(command, { cwd });
  } catch (error) {
    throw new Error(`cannot build the GIO module: ${(error as Error).message}\n${PACKAGES}`, {
      cause: error,
    });
  }
}

export async function libraryFlags(): Promise<string[]> {
  const flags = await runTool(['pkg-config', '--cflags', '--libs', LIBRARY]);
  // It writes a backslash before a space in a path.
  return (flags.match(/(?:\\.|\S)+/g) ?? []).map((word) => word.replace(/\\(.)/g, '$1'));
}

/** The bytes of the shared object. */
export async function buildModule(moreFlags: readonly string[] = []): Promise<Buffer> {
  const library = await libraryFlags();
  const folder = await mkdtemp(resolve(tmpdir(), 'tde-hidden-gio-'));
  try {
    const output = join(folder, MODULE_FILE);
    const command = ['cc', ...COMPILER_FLAGS, ...moreFlags, '-o', output, ...SOURCES, ...library];
    await runTool(command, packageFile(SOURCE_FOLDER));
    return await readFile(output);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** The folder whose modules GIO loads without being told to. */
export const gioOwnFolder = (): Promise<string> =>
  runTool(['pkg-config', '--variable=giomoduledir', LIBRARY]);

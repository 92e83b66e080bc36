// The GIO module of plugins/gio/: what it is built from, where it lies, and whether programs load it.
import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { xdgHome, type Environment } from '../../config/locations.js';

export const MODULE_FILE = 'libtde-hidden.so';
export const SOURCE_FOLDER = 'plugins/gio';
export const SOURCES = ['module.c', 'listing.c', 'daemon.c', 'bus.c', 'address.c'];
/** As pkg-config calls it. */
export const LIBRARY = 'gio-2.0';
export const COMPILER_FLAGS = [
  '-std=gnu11',
  '-O2',
  '-shared',
  '-fPIC',
  '-fvisibility=hidden',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_58',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_58',
  '-Wl,--as-needed,-z,defs',
];

/** `/`, unless a setup is being tried without being root. */
export const systemRoot = (env: Environment = process.env): string => resolve(env.TDE_HIDDEN_SYSROOT || '/');

/** Where `install --gio` puts it, for GIO_EXTRA_MODULES to name. */
export const extraFolder = (env: Environment, system = false): string =>
  system
    ? join(systemRoot(env), 'usr/local/lib/tde-hidden-files/gio')
    : join(xdgHome(env, 'data'), 'tde-hidden-files/gio');

/** The copies in GIO's own folder, where a package puts it. Only pkg-config could say which folder that is. */
export function packagedModules(root: string): string[] {
  const lib = resolve(root, 'usr/lib');
  const architectures = existsSync(lib) ? readdirSync(lib).filter((name) => name.includes('-linux-')) : [];
  return [...architectures.map((name) => join(lib, name)), `${lib}64`, lib]
    .map((folder) => join(folder, 'gio/modules', MODULE_FILE))
    .filter((path) => existsSync(path));
}

export interface GioStatus {
  readonly installed: boolean;
  /** Whether a program that is started with this environment uses it. */
  readonly active: boolean;
  readonly path?: string;
  /** The same in words, with the way out. It is not escaped for a terminal. */
  readonly summary: string;
}

export function gioStatus(env: Environment = process.env): GioStatus {
  const moduleIn = (folders: readonly string[]): string[] =>
    folders.map((folder) => resolve(folder, MODULE_FILE)).filter((path) => existsSync(path));
  const packaged = packagedModules(systemRoot(env));
  const [loaded] = [
    ...moduleIn((env.GIO_EXTRA_MODULES ?? '').split(':').filter(Boolean)),
    ...(env.GIO_MODULE_DIR ? moduleIn([env.GIO_MODULE_DIR]) : packaged),
  ];
  const path = loaded ?? moduleIn([extraFolder(env), extraFolder(env, true)])[0] ?? packaged[0];
  if (path === undefined) {
    const summary = 'not installed. For GTK file managers and dialogs to obey: tde-hidden install --gio';
    return { installed: false, active: false, summary };
  }

  let obstacle: string | undefined;
  if (env.TDE_HIDDEN_GIO_DISABLE && env.TDE_HIDDEN_GIO_DISABLE !== '0')
    obstacle = 'TDE_HIDDEN_GIO_DISABLE is set';
  else if (env.GIO_USE_VFS === 'local' || env.GIO_USE_VFS === 'gvfs')
    obstacle = `GIO_USE_VFS is ${env.GIO_USE_VFS}`;
  else if (loaded === undefined && path === packaged[0]) obstacle = 'GIO_MODULE_DIR names another folder';
  else if (loaded === undefined)
    obstacle =
      'GIO_EXTRA_MODULES lacks its folder. Log in again. If that is not enough, "tde-hidden install --gio" prints a line to add';
  const summary = obstacle ? `installed, but not active: ${obstacle}` : `installed and active: ${path}`;
  return { installed: true, active: !obstacle, path, summary };
}

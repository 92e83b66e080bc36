// GTK's programs, through the GIO module of plugins/gio/.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { compile, pkgConfig, PLUGIN_NAME, runTool, type Recipe } from '../compiler.js';
import {
  findFileManagers,
  inLibraries,
  ownFolder,
  ownFolders,
  statusOf,
  systemRoot,
  type InstallOptions,
  type Obstacle,
} from '../desktop.js';
import { hookFiles, hookNotes, hookPaths, notInSession, type Addition } from '../login-hooks.js';
import type { Desktop } from './shape.js';

export const MODULE_FILE = `${PLUGIN_NAME}.so`;

const RECIPE: Recipe = {
  what: 'the GIO module',
  packages: [
    'gcc libc6-dev pkg-config libglib2.0-dev',
    'gcc pkgconf-pkg-config glib2-devel',
    'gcc pkg-config glib2-devel',
    'gcc pkgconf glib2',
  ],
};
const OLDEST = ['MIN_REQUIRED', 'MAX_ALLOWED'].map((bound) => `-DGLIB_VERSION_${bound}=GLIB_VERSION_2_58`);

export const libraryFlags = (): Promise<string[]> => pkgConfig(RECIPE, '--cflags', '--libs', 'gio-2.0');

export const buildModule = async (flags: readonly string[] = []): Promise<Buffer> =>
  compile(RECIPE, 'gio', [...OLDEST, ...flags, ...(await libraryFlags()), '-ldl']);

/** The folder whose modules GIO loads without being told to. A staged module goes there, and needs no hook. */
export const gioOwnFolder = (): Promise<string> =>
  runTool(RECIPE, ['pkg-config', '--variable=giomoduledir', 'gio-2.0']);

/** Only pkg-config could say which of these folders is GIO's own. */
const packagedModules = (root: string): string[] =>
  inLibraries(resolve(root, 'usr'), `gio/modules/${MODULE_FILE}`);

const additions = (options: InstallOptions): Addition[] => [
  { name: 'GIO_EXTRA_MODULES', separator: ':', value: ownFolder('gio', options) },
];

export const gio: Desktop = {
  flag: 'gio',
  fileManagers: {
    Nautilus: 'nautilus',
    Nemo: 'nemo',
    Caja: 'caja',
    Thunar: 'thunar',
    PCManFM: 'pcmanfm',
    'PCManFM-Qt': 'pcmanfm-qt',
  },

  isPresent: (env) =>
    findFileManagers(gio.fileManagers, env).length > 0 ||
    ['libgtk-3.so.0', 'libgtk-4.so.1', 'libfm.so.4'].some(
      (name) => inLibraries(join(systemRoot(env), 'usr'), name).length > 0,
    ),

  async files(options) {
    const { root, flags } = options;
    const folder = root === undefined ? ownFolder('gio', options) : join(resolve(root), await gioOwnFolder());
    const hooks = root === undefined ? hookFiles('gio', additions(options), options) : [];
    return [{ path: join(folder, MODULE_FILE), content: await buildModule(flags) }, ...hooks];
  },

  paths: (options) =>
    options.root === undefined
      ? [...hookPaths('gio', options), join(ownFolder('gio', options), MODULE_FILE)]
      : packagedModules(options.root),

  notes: (options) => hookNotes('gio', additions(options), options, 'gio list'),

  status(env) {
    const moduleIn = (folders: readonly string[]): string[] =>
      folders.map((folder) => resolve(folder, MODULE_FILE)).filter((path) => existsSync(path));
    const packaged = packagedModules(systemRoot(env));
    const [loaded] = [
      ...moduleIn((env.GIO_EXTRA_MODULES ?? '').split(':').filter(Boolean)),
      ...(env.GIO_MODULE_DIR ? moduleIn([env.GIO_MODULE_DIR]) : packaged),
    ];
    const path = loaded ?? moduleIn(ownFolders('gio', env))[0] ?? packaged[0];
    let obstacle: Obstacle | undefined;
    if (env.GIO_USE_VFS === 'local' || env.GIO_USE_VFS === 'gvfs')
      obstacle = { kind: 'other file system', value: env.GIO_USE_VFS };
    else if (loaded === undefined && path === packaged[0])
      obstacle = { kind: 'other modules', variable: 'GIO_MODULE_DIR' };
    else if (loaded === undefined) obstacle = notInSession('GIO_EXTRA_MODULES', path, env);
    return statusOf('gio', env, path, obstacle);
  },
};

// KDE's and Qt's programs, through the generic plugin of plugins/qt/.
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { cannotBuild, compile, pkgConfig, PLUGIN_NAME, type Recipe } from '../compiler.js';
import {
  findFileManagers,
  findProgram,
  folderInUse,
  inLibraries,
  ownFolder,
  ownFolders,
  statusOf,
  systemRoot,
} from '../desktop.js';
import type { InstallOptions } from '../desktop.js';
import { hookFiles, hookNotes, hookPaths, notInSession, type Addition } from '../login-hooks.js';
import type { Note } from '../notes.js';
import type { Desktop } from './shape.js';
import type { Environment } from '../../config/locations.js';

/** As plugin.json has it. */
const KEY = 'tde-hidden';
const VERSIONS = [5, 6] as const;
type Version = (typeof VERSIONS)[number];

const DEBIAN_PACKAGES = { 5: 'qtbase5-dev', 6: 'qt6-base-dev' };

function recipeFor(versions: readonly Version[]): Recipe {
  const each = (name: (version: Version) => string): string => versions.map(name).join(' ');
  return {
    what: 'the Qt plugin',
    packages: [
      `g++ pkg-config ${each((version) => DEBIAN_PACKAGES[version])}`,
      `gcc-c++ pkgconf-pkg-config ${each((version) => `qt${version}-qtbase-devel`)}`,
      `gcc-c++ pkg-config ${each((version) => (version === 5 ? 'libqt5-qtbase-devel' : 'qt6-base-devel'))}`,
      `gcc pkgconf ${each((version) => `qt${version}-base`)}`,
    ],
  };
}

/** Each Qt passes over the other's. */
export const pluginIn = (folder: string, version: Version): string =>
  join(folder, `generic/${PLUGIN_NAME}-qt${version}.so`);

const installedQts = (env: Environment): Version[] =>
  VERSIONS.filter(
    (version) => inLibraries(join(systemRoot(env), 'usr'), `libQt${version}Gui.so.${version}`).length > 0,
  );

export async function qtFlags(version: Version, ...modules: string[]): Promise<string[]> {
  const flags = await pkgConfig(
    recipeFor([version]),
    '--cflags',
    '--libs',
    ...modules.map((name) => `Qt${version}${name}`),
  );
  return flags.map((flag) => flag.replace(/^-I/, '-isystem'));
}

export async function buildPlugin(version: Version, flags: readonly string[] = []): Promise<Buffer> {
  const recipe = recipeFor([version]);
  const variable = async (name: string): Promise<string> =>
    (await pkgConfig(recipe, `--variable=${name}`, `Qt${version}Core`)).join(' ');
  const moc = join(await variable(version === 5 ? 'host_bins' : 'libexecdir'), 'moc');
  const libraries = `-DQT_LIBRARIES=${JSON.stringify(await variable('libdir'))}`;
  return compile(recipe, 'qt', [libraries, ...flags, ...(await qtFlags(version, 'Gui')), '-ldl'], moc);
}

const additions = (options: InstallOptions): Addition[] => [
  { name: 'QT_PLUGIN_PATH', separator: ':', value: folderInUse('qt', options) },
  { name: 'QT_QPA_GENERIC_PLUGINS', separator: ',', value: KEY },
];

/** Each Qt on this machine that the folder has no plugin for. */
const lacking = (folder: string, env: Environment): Note[] =>
  installedQts(env)
    .filter((version) => !existsSync(pluginIn(folder, version)))
    .map((version) => ({ kind: 'lacks headers', qt: version, debianPackage: DEBIAN_PACKAGES[version] }));

export const qt: Desktop = {
  flag: 'qt',
  fileManagers: { Dolphin: 'dolphin' },

  isPresent: (env) => findFileManagers(qt.fileManagers, env).length + installedQts(env).length > 0,

  async files(options) {
    const hooks = hookFiles('qt', additions(options), options);
    const versions: Version[] = [];
    const reason = findProgram('pkg-config', process.env)
      ? "Qt's headers are not installed"
      : 'pkg-config is not installed';
    for (const version of VERSIONS)
      await pkgConfig(recipeFor([]), '--exists', `Qt${version}Gui`).then(
        () => versions.push(version),
        () => {},
      );
    if (versions.length === 0)
      throw cannotBuild(
        recipeFor(installedQts(process.env).length > 0 ? installedQts(process.env) : VERSIONS),
        reason,
      );
    const plugins = versions.map(async (version) => ({
      path: pluginIn(ownFolder('qt', options), version),
      content: await buildPlugin(version, options.flags),
    }));
    return [...(await Promise.all(plugins)), ...hooks];
  },

  paths: (options) => [
    ...hookPaths('qt', options),
    ...VERSIONS.map((version) => pluginIn(ownFolder('qt', options), version)),
  ],

  notes: (options) => [
    ...lacking(ownFolder('qt', options), process.env),
    ...hookNotes('qt', additions(options), options, 'dolphin --new-window'),
  ],

  gaps(env) {
    const { path } = qt.status(env);
    return path === undefined ? [] : lacking(dirname(dirname(path)), env);
  },

  status(env) {
    const named = (env.QT_PLUGIN_PATH ?? '')
      .split(':')
      .filter(Boolean)
      .map((folder) => resolve(folder));
    const pluginsIn = (folder: string): string[] =>
      VERSIONS.map((version) => pluginIn(folder, version)).filter((path) => existsSync(path));
    const folder = [...named, ...ownFolders('qt', env)].find((candidate) => pluginsIn(candidate).length > 0);
    if (folder === undefined) return statusOf('qt', env);
    const isKeyNamed = (env.QT_QPA_GENERIC_PLUGINS ?? '').split(',').includes(KEY);
    const variable = !named.includes(folder)
      ? 'QT_PLUGIN_PATH'
      : isKeyNamed
        ? undefined
        : 'QT_QPA_GENERIC_PLUGINS';
    const path = pluginsIn(folder).at(-1)!;
    return statusOf('qt', env, path, variable && notInSession(variable, path, env));
  },
};

// The entries in file managers' context menus and in the applications menu, from the templates of plugins/menus/.
// Each runs a launcher, which runs the command's `from-menu`, or else tells the user that Node has moved.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { tdeHome, xdgHome, type Environment } from '../../config/locations.js';
import { packageFile } from '../../program/package-info.js';
import { N_, translate, translationsOf } from '../../program/translations.js';
import {
  findFileManagers,
  folderInUse,
  isShared,
  ownFolder,
  quoteForShell,
  systemRoot,
  type InstallOptions,
  type NewFile,
} from '../desktop.js';
import { commandLine, isOurs, quoteForKeyFile } from '../service-files.js';
import { ENTRIES, fieldsOf, fill, SUBMENU, type Entry, type Fields } from './menu-entries.js';
import type { Desktop } from './shape.js';
import { usersActions, withOurActions, withoutOurActions } from './thunar-actions.js';

const APPLICATION = 'org.trinitydesktop.HiddenFiles';
const LAUNCHER = 'launcher.sh';
/** The name that this entry had in earlier releases. */
const OLD_SCRIPT = 'Hide all like this';

/** An action of Nemo holds for one kind of address, and Cinnamon's desktop has a kind of its own. */
const NEMO_PLACES = [
  { SCHEME: 'file', suffix: '' },
  { SCHEME: 'x-nemo-desktop', suffix: '-desktop' },
];

/** For Unhide: only while Nemo shows hidden files can one be selected. A condition that runs a program would make Nemo wait at each click. */
const WHILE_NEMO_SHOWS_HIDDEN = 'Conditions=gsettings org.nemo.preferences show-hidden-files;\n';

interface Planned {
  /** None for what every desktop needs. */
  readonly fileManager?: string;
  readonly path: string;
  readonly render: () => string;
  readonly isExecutable?: boolean;
}

const launcherOf = (options: InstallOptions): string => join(folderInUse('menus', options), LAUNCHER);

function renderLauncher(options: InstallOptions): string {
  const [NODE, SCRIPT] = commandLine('cli', options).map(quoteForShell);
  const message = N_(
    'Node or tde-hidden-files has been moved or removed. Run “tde-hidden setup” again in a terminal.',
  );
  return fill(LAUNCHER, {
    NODE,
    SCRIPT,
    TITLE: quoteForShell(translate(SUBMENU)),
    MESSAGE: quoteForShell(translate(message)),
  });
}

function dataFolder(options: InstallOptions, env: Environment): string {
  if (!isShared(options)) return xdgHome(env, 'data');
  return join(
    resolve(options.root ?? systemRoot(env)),
    options.root === undefined ? 'usr/local/share' : 'usr/share',
  );
}

/** Nautilus and Caja show a script by its file's name. */
const scriptFolders = (env: Environment): [fileManager: string, folder: string][] => [
  ['Nautilus', join(xdgHome(env, 'data'), 'nautilus/scripts')],
  ['Caja', join(xdgHome(env, 'config'), 'caja/scripts')],
];

/** The second name is for a user who has a script of that name already. */
const scriptPaths = (folder: string, name: string): string[] =>
  [name, `${name} (tde-hidden)`].map((label) => join(folder, label));

/** In any language, and of any release. */
const ourScripts = (env: Environment): string[] =>
  scriptFolders(env)
    .flatMap(([, folder]) =>
      [
        OLD_SCRIPT,
        ...ENTRIES.flatMap(({ name }) => [name, ...translationsOf(name).map(([, other]) => other)]),
      ].flatMap((name) => scriptPaths(folder, name)),
    )
    .filter(isOurs);

function plan(options: InstallOptions, env: Environment = process.env): Planned[] {
  const data = dataFolder(options, env);
  const trinity = isShared(options)
    ? join(resolve(options.root ?? systemRoot(env)), 'opt/trinity')
    : tdeHome(env);
  const command = {
    SUBMENU,
    SHELL: quoteForShell(launcherOf(options)),
    EXEC: quoteForKeyFile(launcherOf(options)).replaceAll('%', '%%'),
  };
  const serviceMenu = (template: string, more: (entry: Entry) => Fields) => (): string =>
    fill(template, { ...command, ACTIONS: ENTRIES.map(({ id }) => id).join(';') }) +
    ENTRIES.map((entry) =>
      fill('service-action.desktop', { ...fieldsOf(entry), ...command, ...more(entry) }),
    ).join('');
  const scripts = (isShared(options) ? [] : scriptFolders(env)).flatMap(([fileManager, folder]) =>
    ENTRIES.map((entry): Planned => {
      const [usual, other] = scriptPaths(folder, translate(entry.name));
      const isTaken = existsSync(usual) && !isOurs(usual);
      const path = isTaken || existsSync(other) ? other : usual;
      return {
        fileManager,
        path,
        isExecutable: true,
        render: () => fill('script.sh', { ...fieldsOf(entry), ...command }),
      };
    }),
  );
  return [
    {
      path: join(data, `applications/${APPLICATION}.desktop`),
      render: () => fill('settings.desktop', command),
    },
    {
      path: join(ownFolder('menus', options, env), LAUNCHER),
      render: () => renderLauncher(options),
      isExecutable: true,
    },
    {
      path: join(data, `icons/hicolor/scalable/apps/${APPLICATION}.svg`),
      render: () => readFileSync(packageFile(`gui/icons/${APPLICATION}.svg`), 'utf8'),
    },
    {
      fileManager: 'Konqueror',
      path: join(trinity, 'share/apps/konqueror/servicemenus/tde-hidden.desktop'),
      // %F turns an address in system:/ or home:/ into the file's own path.
      render: serviceMenu('konqueror.desktop', ({ trinityIcon }) => ({ ICON: trinityIcon, FILES: '%F' })),
    },
    {
      fileManager: 'Dolphin',
      path: join(data, 'kio/servicemenus/tde-hidden.desktop'),
      render: serviceMenu('dolphin.desktop', () => ({ FILES: '%U' })),
      isExecutable: options.root === undefined,
    },
    ...ENTRIES.flatMap((entry) =>
      NEMO_PLACES.map(({ SCHEME, suffix }) => ({
        fileManager: 'Nemo',
        path: join(data, `nemo/actions/${entry.id}${suffix}.nemo_action`),
        // With nothing selected, %P is the folder in view.
        render: () =>
          fill('action.nemo_action', {
            ...fieldsOf(entry),
            ...command,
            SCHEME,
            ...(entry.action === 'settings'
              ? { SELECTION: 'none', FILES: '%P' }
              : { SELECTION: 'notnone', FILES: '%U' }),
          }) + (entry.action === 'unhide' ? WHILE_NEMO_SHOWS_HIDDEN : ''),
      })),
    ),
    ...scripts,
  ];
}

export const menus: Desktop = {
  flag: 'menus',
  fileManagers: {
    Konqueror: 'konqueror',
    Dolphin: 'dolphin',
    Nautilus: 'nautilus',
    Nemo: 'nemo',
    Caja: 'caja',
    Thunar: 'thunar',
  },

  isPresent: () => true,

  async files(options) {
    const present = findFileManagers(menus.fileManagers);
    const files = plan(options)
      .filter(
        ({ fileManager }) => !fileManager || options.root !== undefined || present.includes(fileManager),
      )
      .map(({ path, render, isExecutable }): NewFile => ({ path, content: render(), isExecutable }));
    return present.includes('Thunar') && !isShared(options)
      ? [await withOurActions(launcherOf(options)), ...files]
      : files;
  },

  paths: (options) => [
    ...new Set([
      ...plan(options).map(({ path }) => path),
      ...(isShared(options) ? [] : ourScripts(process.env)),
    ]),
  ],
  outdated: (options) =>
    isShared(options)
      ? []
      : ourScripts(process.env).filter((script) => !plan(options).some(({ path }) => path === script)),
  merged: (options) => (isShared(options) ? [] : [[usersActions(), withoutOurActions]]),

  status(env) {
    const path = [{}, { system: true }, { root: systemRoot(env) }]
      .map((options) => join(dataFolder(options, env), `applications/${APPLICATION}.desktop`))
      .find((entry) => existsSync(entry));
    return { installed: path !== undefined, active: path !== undefined, path };
  },
};

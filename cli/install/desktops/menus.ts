// The entries in file managers' context menus and in the applications menu, from the templates of plugins/menus/.
// Each runs the command's `from-menu`.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { tdeHome, xdgHome, type Environment } from '../../../config/locations.js';
import { bytesOf, fromFs, RAW_ENCODING } from '../../../files/raw-path.js';
import { readSmallFile } from '../../../files/read-file.js';
import { packageFile } from '../../../program/package-info.js';
import { quote } from '../../output.js';
import {
  fileManagersOf,
  isShared,
  systemRoot,
  type Desktop,
  type InstallOptions,
  type NewFile,
} from '../desktop.js';
import { commandLine, MARK, quoteForKeyFile } from '../service-files.js';

const ENTRIES = [
  { ACTION: 'hide', NAME: 'Hide', ICON: 'view-conceal-symbolic', COMMENT: 'Hide exactly these files' },
  { ACTION: 'unhide', NAME: 'Unhide', ICON: 'view-reveal-symbolic', COMMENT: 'Show exactly these files' },
  {
    ACTION: 'like',
    NAME: 'Hide all like this',
    ICON: 'view-conceal-symbolic',
    COMMENT: 'Hide all files with this ending, in every folder',
  },
  {
    ACTION: 'settings',
    NAME: 'Hidden Files…',
    ICON: 'preferences-system',
    COMMENT: 'Choose which files are hidden',
  },
].map((entry, i) => ({
  ...entry,
  // Dolphin and Nemo sort by it.
  ID: `tde-hidden-${i + 1}-${entry.ACTION}`,
  SELECTION: entry.ACTION === 'settings' ? 'any' : 'notnone',
}));

type Fields = Readonly<Record<string, string>>;

const fill = (template: string, fields: Fields): string =>
  readFileSync(packageFile(`plugins/menus/${template}`), 'utf8').replace(
    /@([A-Z]+)@/g,
    (_, name: string) => fields[name],
  );

function isOthers(path: string): boolean {
  try {
    return !readFileSync(path).includes(MARK);
  } catch {
    return existsSync(path);
  }
}

interface Planned {
  /** None for the applications menu. */
  readonly fileManager?: string;
  readonly path: string;
  readonly render: (command: Fields) => string;
  readonly isExecutable?: boolean;
}

function plan(options: InstallOptions, env: Environment = process.env): Planned[] {
  const top = resolve(options.root ?? systemRoot(env));
  const data = isShared(options)
    ? join(top, options.root === undefined ? 'usr/local/share' : 'usr/share')
    : xdgHome(env, 'data');
  const trinity = isShared(options) ? join(top, 'opt/trinity') : tdeHome(env);
  const serviceMenu = (command: Fields): string =>
    fill('service-menu.desktop', { ACTIONS: ENTRIES.map(({ ID }) => ID).join(';') }) +
    ENTRIES.map((entry) => fill('service-action.desktop', { ...entry, ...command })).join('');
  // A script's name is its label, so it may be that of one of the user's.
  const scripts = (fileManager: string, folder: string): Planned[] =>
    (isShared(options) ? [] : ENTRIES).map((entry) => {
      const [usual, other] = [entry.NAME, `${entry.NAME} (tde-hidden)`].map((name) => join(folder, name));
      const path = isOthers(usual) || existsSync(other) ? other : usual;
      return {
        fileManager,
        path,
        isExecutable: true,
        render: (command) => fill('script.sh', { ...entry, ...command }),
      };
    });
  return [
    {
      path: join(data, 'applications/org.trinitydesktop.HiddenFiles.desktop'),
      render: (command) => fill('settings.desktop', command),
    },
    {
      fileManager: 'Konqueror',
      path: join(trinity, 'share/apps/konqueror/servicemenus/tde-hidden.desktop'),
      render: serviceMenu,
    },
    {
      fileManager: 'Dolphin',
      path: join(data, 'kio/servicemenus/tde-hidden.desktop'),
      render: serviceMenu,
      isExecutable: options.root === undefined,
    },
    ...ENTRIES.map((entry) => ({
      fileManager: 'Nemo',
      path: join(data, `nemo/actions/${entry.ID}.nemo_action`),
      render: (command: Fields) => fill('action.nemo_action', { ...entry, ...command }),
    })),
    ...scripts('Nautilus', join(data, 'nautilus/scripts')),
    ...scripts('Caja', join(xdgHome(env, 'config'), 'caja/scripts')),
  ];
}

// Thunar has one file for all actions, and the user's own hides the system's. It is edited as text, one character
// for each byte, so that taking our actions out gives the same bytes again.
const NO_ACTIONS = '<?xml version="1.0" encoding="UTF-8"?>\n<actions>\n</actions>\n';
const [WAS_MISSING, WAS_EMPTY] = [' There was no file.', ' The list was empty.'];
const OUR_ACTION = /<action>(?:(?!<\/?action>)[^])*<unique-id>tde-hidden-\w+<\/unique-id>[^]*?<\/action>\n?/g;

const usersActions = (): string => join(xdgHome(process.env, 'config'), 'Thunar/uca.xml');
const withoutComments = (xml: string): string =>
  xml.replace(/<!--[^]*?-->/g, (comment) => ' '.repeat(comment.length));

function systemsActions(): string {
  const folders = (process.env.XDG_CONFIG_DIRS || join(systemRoot(), 'etc/xdg')).split(':');
  const path = folders.map((folder) => join(folder, 'Thunar/uca.xml')).find((file) => existsSync(file));
  return path ? readFileSync(path, RAW_ENCODING) : NO_ACTIONS;
}

function withoutOurActions(bytes: Buffer): Buffer | undefined {
  const merged = bytes.toString(RAW_ENCODING);
  let xml = merged.replace(OUR_ACTION, '');
  if (merged.includes(WAS_EMPTY)) xml = xml.replace(/(<actions\s*)><\/actions>/, '$1/>');
  return merged.includes(WAS_MISSING) && xml === systemsActions() ? undefined : bytesOf(fromFs(xml));
}

async function withOurActions(command: Fields): Promise<NewFile> {
  const path = usersActions();
  const { bytes, problem } = await readSmallFile(path);
  const own = bytes && withoutOurActions(bytes)?.toString(RAW_ENCODING);
  const theirs = own ?? systemsActions();
  const end = [...withoutComments(theirs).matchAll(/<\/actions\s*>|(?<=<actions\s*)\/>/g)].at(-1);
  if (problem || !end)
    throw new Error(
      `cannot add to Thunar's actions in ${path}: ${problem ?? 'it has no list of actions'}. Nothing was written.`,
    );
  const isEmpty = end[0] === '/>';
  const NOTE = (own === undefined ? WAS_MISSING : '') + (isEmpty ? WAS_EMPTY : '');
  const escaped = (fields: Fields): Fields =>
    Object.fromEntries(
      Object.entries(fields).map(([name, text]) => [
        name,
        text.replace(/[<>&]|[^ -~]/gu, (sign) => `&#${sign.codePointAt(0)};`),
      ]),
    );
  const ours = ENTRIES.map((entry) =>
    fill('thunar-action.xml', escaped({ ...entry, ...command, NOTE })),
  ).join('');
  const xml =
    theirs.slice(0, end.index) +
    (isEmpty ? `>${ours}</actions>` : ours + end[0]) +
    theirs.slice(end.index + end[0].length);
  return { path, content: bytesOf(fromFs(xml)), isMerged: true };
}

export const menus: Desktop = {
  flag: 'menus',
  label: 'Menus',
  programs: 'context menus and the applications menu',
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
    const words = commandLine('cli', options);
    const SHELL = words.map(quote).join(' ');
    const command = {
      SHELL,
      THUNAR: SHELL.replaceAll('%', '%%'),
      EXEC: words.map(quoteForKeyFile).join(' ').replaceAll('%', '%%'),
    };
    const present = fileManagersOf(menus, process.env);
    const files = plan(options)
      .filter(
        ({ fileManager }) => !fileManager || options.root !== undefined || present.includes(fileManager),
      )
      .map(({ path, render, isExecutable }) => ({ path, content: render(command), isExecutable }));
    return present.includes('Thunar') && !isShared(options)
      ? [await withOurActions(command), ...files]
      : files;
  },

  paths: (options) => plan(options).map(({ path }) => path),
  merged: (options) => (isShared(options) ? [] : [[usersActions(), withoutOurActions]]),

  advice(options) {
    const present = fileManagersOf(menus, process.env);
    const scripted = present.filter((name) => name === 'Nautilus' || name === 'Caja');
    if (isShared(options))
      return ['For the menus of Nautilus, Caja and Thunar, each user also runs: tde-hidden install --menus'];
    return [
      `"Hidden Files" is in the applications menu${present.length > 0 ? `, and Hide in the context menu of ${present.join(', ')}` : ''}.`,
      ...(scripted.length > 0 ? [`In ${scripted.join(' and ')}, look under Scripts.`] : []),
      ...(present.includes('Thunar')
        ? ['Thunar has it from its next start. To end it now: thunar --quit']
        : []),
    ];
  },

  status(env) {
    const path = [{}, { system: true }, { root: systemRoot(env) }]
      .map((options) => plan(options, env)[0].path)
      .find((entry) => existsSync(entry));
    const summary = path
      ? `installed: ${path}`
      : 'not installed. To hide by right-click: tde-hidden install --menus';
    return { installed: path !== undefined, active: path !== undefined, path, summary };
  },
};

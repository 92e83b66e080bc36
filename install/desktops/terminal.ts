// ranger, lf and vifm. ranger loads a plugin from the user's folder by itself. lf and vifm need a line in the
// user's configuration, which loads a file of plugins/terminal/.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { home, xdgHome, type Environment } from '../../config/locations.js';
import { packageFile } from '../../program/package-info.js';
import {
  findFileManagers,
  findProgram,
  isShared,
  ownFolder,
  quoteForShell,
  statusOf,
  type NewFile,
} from '../desktop.js';
import type { Note } from '../notes.js';
import { withoutLines, type OwnLines } from '../own-lines.js';
import { commandLine, contentOf, fillTemplate } from '../service-files.js';
import type { Desktop } from './shape.js';

/** lf or vifm: a program that loads our file only through a line in the user's configuration. */
interface Reader {
  /** The name of its configuration file, and of our file that the line loads. */
  readonly file: string;
  /** Each place where the program may look for its configuration. The place in force comes first. */
  configurations(env: Environment): string[];
  line(env: Environment): string;
  readonly comment: string;
  /** A path as the program's own language hands it to a shell or a variable. */
  readonly quote: (path: string) => string;
  /** Finds a line of the user's that sets the same hook or filter as our file does. */
  readonly rival: RegExp;
  /** What the program would write into that folder as its first configuration. */
  sample?(folder: string, env: Environment): Buffer | undefined;
}

const ownFile = (name: string, env: Environment): string => join(ownFolder('terminal', {}, env), name);
const launcher = (env: Environment): string => ownFile('launcher.sh', env);
const rangerPlugin = (env: Environment): string =>
  join(xdgHome(env, 'config'), 'ranger/plugins/tde_hidden.py');

const withBackslashes = (path: string): string => path.replace(/[^\w/.\x80-\uffff-]/g, '\\$&');
const quoteForVifm = (path: string): string => `'${path.replaceAll("'", "''")}'`;

const READERS: Readonly<Record<string, Reader>> = {
  lf: {
    file: 'lfrc',
    configurations: (env) =>
      [env.LF_CONFIG_HOME, xdgHome(env, 'config')].flatMap((folder) =>
        folder ? join(folder, 'lf/lfrc') : [],
      ),
    line: (env) => `source ${withBackslashes(ownFile('lfrc', env))}`,
    comment: '#',
    quote: quoteForShell,
    rival: /^\s*cmd\s+pre-cd\b/m,
  },
  vifm: {
    file: 'vifmrc',
    configurations(env) {
      const folders = [env.VIFM ?? '', join(home(env), '.vifm')].filter((folder) => existsSync(folder));
      return [
        ...(existsSync(env.MYVIFMRC ?? '') ? [env.MYVIFMRC!] : []),
        ...[...folders, join(xdgHome(env, 'config'), 'vifm')].map((folder) => join(folder, 'vifmrc')),
      ];
    },
    // vifm would open a dialog about a file that is missing.
    line: (env) =>
      `if executable(${quoteForVifm(launcher(env))}) | source ${withBackslashes(ownFile('vifmrc', env))} | endif`,
    comment: '"',
    quote: quoteForVifm,
    rival: /^[\s:]*filter\b/m,
    // vifm copies its sample only when it makes the folder, and makes scripts/ at every start.
    sample: (folder, env) =>
      existsSync(join(folder, 'scripts'))
        ? undefined
        : contentOf(join(findProgram('vifm', env) ?? '/', '../../share/vifm/vifmrc')),
  },
};

const presentReaders = (env: Environment): [name: string, reader: Reader][] =>
  Object.entries(READERS).filter(([name]) => findProgram(name, env));

/** Our line goes at the top of the file, so that whatever the user defines stays in force. */
function linesOf(reader: Reader, env: Environment, path = reader.configurations(env)[0]): OwnLines {
  return {
    path,
    lines: [reader.line(env)],
    comment: reader.comment,
    isFirst: true,
    sample: reader.sample?.(dirname(path), env),
  };
}

function obeys(name: string, env: Environment): boolean {
  if (name === 'ranger') return existsSync(rangerPlugin(env));
  const reader = READERS[name];
  const hasLine = contentOf(reader.configurations(env)[0])?.includes(reader.line(env));
  return hasLine === true && existsSync(ownFile(reader.file, env));
}

const rivalsOf = (env: Environment): Note[] =>
  presentReaders(env).flatMap(([program, reader]) => {
    const [path] = reader.configurations(env);
    const hasRival = obeys(program, env) && reader.rival.test(String(contentOf(path)));
    return hasRival ? { kind: 'has rival', program, path } : [];
  });

export const terminal: Desktop = {
  flag: 'terminal',
  fileManagers: { ranger: 'ranger', lf: 'lf', vifm: 'vifm' },

  isPresent: (env) => findFileManagers(terminal.fileManagers, env).length > 0,

  files(options) {
    const { env } = process;
    if (isShared(options))
      throw new Error('--terminal is for one user. Each user runs "tde-hidden install --terminal".');
    if (!terminal.isPresent(env))
      throw new Error('none of ranger, lf and vifm is installed. Nothing was changed.');
    const files = presentReaders(env).map(([, { file, quote }]): NewFile => ({
      path: ownFile(file, env),
      content: fillTemplate(`plugins/terminal/${file}`, { LAUNCHER: quote(launcher(env)) }),
    }));
    if (files.length > 0) {
      if (/\p{Cc}/u.test(launcher(env)))
        throw new Error(
          `a line cannot name ${JSON.stringify(launcher(env))}; set XDG_DATA_HOME to another folder`,
        );
      const [NODE, SCRIPT] = commandLine('cli', options).map(quoteForShell);
      const content = fillTemplate('plugins/terminal/launcher.sh', { NODE, SCRIPT });
      files.unshift({ path: launcher(env), content, isExecutable: true });
    }
    if (findProgram('ranger', env)) {
      const content = readFileSync(packageFile('plugins/ranger/tde_hidden.py'));
      // A copy that the user made by hand may lack our mark, and is replaced all the same.
      files.push({ path: rangerPlugin(env), content, isMerged: true });
    }
    return Promise.resolve(files);
  },

  paths: (options) =>
    isShared(options)
      ? []
      : [
          rangerPlugin(process.env),
          ...Object.values(READERS).map(({ file }) => ownFile(file, process.env)),
          launcher(process.env),
        ],
  offers: () =>
    presentReaders(process.env).map(([program, reader]) => ({ ...linesOf(reader, process.env), program })),
  merged: (options) =>
    Object.values(isShared(options) ? {} : READERS).flatMap((reader) =>
      reader
        .configurations(process.env)
        .map((path) => [path, withoutLines(linesOf(reader, process.env, path))] as const),
    ),
  notes: () => rivalsOf(process.env),
  gaps: rivalsOf,

  status(env) {
    const programs = findFileManagers(terminal.fileManagers, env).filter((name) => !obeys(name, env));
    return statusOf(
      'terminal',
      env,
      [rangerPlugin(env), launcher(env)].find((path) => existsSync(path)),
      programs.length > 0 ? { kind: 'not loaded', programs } : undefined,
    );
  },
};

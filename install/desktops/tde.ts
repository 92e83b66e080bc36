// Trinity's programs, through the stand-in of plugins/tde/ for their file worker. A stand-in that cannot load
// would break all their file access, so it is tried first, and the file that names it is written last.
import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { mkdir, rm, rmdir } from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { tdeHome, type Environment } from '../../config/locations.js';
import { temporaryFor } from '../../files/lock.js';
import { compile, PLUGIN_NAME, type Recipe } from '../compiler.js';
import {
  findProgram,
  folderInUse,
  inLibraries,
  isShared,
  ownFolder,
  ownFolders,
  statusOf,
  systemRoot,
} from '../desktop.js';
import type { InstallOptions, Obstacle } from '../desktop.js';
import { renderHook, sharedScript } from '../login-hooks.js';
import { runProgram } from '../run-program.js';
import { isOurs, MARK } from '../service-files.js';
import type { Desktop } from './shape.js';

const LIBRARY = `${PLUGIN_NAME}-tde.so`;
/** Trinity looks for this file in its folders for modules, and loads the library that it names. */
const DESCRIPTION = 'tdeio_file.la';
const TIMEOUT_MS = 30_000;

const RECIPE: Recipe = {
  what: "the stand-in for Trinity's file worker",
  packages: ['gcc libc6-dev', 'gcc', 'gcc', 'gcc'],
};

/** It stays loaded, as its threads outlive the call. */
export const buildStandIn = (flags: readonly string[] = []): Promise<Buffer> =>
  compile(RECIPE, 'tde', [...flags, '-pthread', '-ldl', '-Wl,-z,nodelete']);

const findTdeConfig = (env: Environment): string | undefined =>
  findProgram('tde-config', env, join(systemRoot(env), 'opt/trinity/bin'));

const prefixOf = (options: InstallOptions): string =>
  isShared(options) ? ownFolder('tde', options) : tdeHome(process.env);

/** The user's own comes first, and may be lib64. One for all users is the same below a prefix of ours. */
async function moduleFolder(tdeConfig: string, options: InstallOptions): Promise<string> {
  const ask = (...args: string[]): Promise<string> =>
    runProgram([tdeConfig, ...args], { timeout: TIMEOUT_MS }).catch((error: Error) =>
      Promise.reject(new Error(`tde-config cannot say where Trinity's modules are: ${error.message}`)),
    );
  const [folder] = (await ask('--path', 'module')).split(':');
  if (folder[0] !== '/') throw new Error("tde-config names no folder for Trinity's modules");
  return isShared(options)
    ? join(prefixOf(options), relative(await ask('--localprefix'), folder))
    : resolve(folder);
}

/** In the folder that it is for, which may be mounted `noexec`, and in one of Trinity's own programs. */
async function tryOut(library: Buffer, folder: string, tdeConfig: string): Promise<void> {
  const made = await mkdir(folder, { recursive: true, mode: 0o700 });
  // Named as a temporary file of the library, so that `uninstall` finds it if this process is killed.
  const name = temporaryFor(LIBRARY);
  try {
    writeFileSync(join(folder, name), library);
    const PATH = `${dirname(tdeConfig)}:${process.env.PATH ?? ''}`;
    const env = {
      ...process.env,
      PATH,
      LD_PRELOAD: `./${name}`,
      LD_BIND_NOW: '1',
      TDE_HIDDEN_TDE_PROBE: '1',
    };
    const answer = await runProgram([tdeConfig, '--version'], {
      cwd: folder,
      env,
      timeout: TIMEOUT_MS,
    }).catch(String);
    if (answer === 'no worker')
      throw new Error(
        "Trinity's own file worker, tdeio_file, is missing or does not load. Nothing was changed.",
      );
    if (answer !== 'ready')
      throw new Error(
        `Trinity cannot load a library that cc has built in ${folder}. Is that mounted noexec? Nothing was changed.`,
      );
  } finally {
    await rm(join(folder, name), { force: true });
    for (let empty = folder; made && empty.startsWith(made); empty = dirname(empty))
      await rmdir(empty).catch(() => {});
  }
}

/** Wherever Trinity would have had it written, and wherever that may have been if Trinity has gone. */
function filesIn(prefix: string, name: string, env: Environment): string[] {
  const tdeConfig = prefix === tdeHome(env) && findTdeConfig(env);
  const list = tdeConfig
    ? spawnSync(tdeConfig, ['--path', 'module'], { env, encoding: 'utf8', timeout: TIMEOUT_MS }).stdout
    : '';
  const named =
    list?.[0] === '/' ? [join(list.trim().split(':')[0], name)].filter((path) => existsSync(path)) : [];
  return [...new Set([...named, ...inLibraries(prefix, `trinity/${name}`)])];
}

export const tde: Desktop = {
  flag: 'tde',
  fileManagers: { Konqueror: 'konqueror' },

  isPresent: (env) => findTdeConfig(env) !== undefined,

  async files(options) {
    const tdeConfig = options.root === undefined ? findTdeConfig(process.env) : undefined;
    if (!tdeConfig && options.root === undefined)
      throw new Error(
        'Trinity is not installed: there is no tde-config on the PATH or in /opt/trinity/bin. Nothing was changed.',
      );
    const folder = tdeConfig
      ? await moduleFolder(tdeConfig, options)
      : join(prefixOf(options), 'lib/trinity');
    const library = await buildStandIn(options.flags);
    if (tdeConfig) await tryOut(library, folder, tdeConfig);
    const prefix = { name: 'TDEDIRS', separator: ':', value: folderInUse('tde', options) } as const;
    return [
      { path: join(folder, LIBRARY), content: library },
      {
        path: join(folder, DESCRIPTION),
        content: `# ${MARK}, which overwrites any edit.\ndlname='${LIBRARY}'\n`,
      },
      ...(isShared(options)
        ? [{ path: sharedScript('tde', options), content: renderHook('tde-hidden-files-tde.sh', prefix) }]
        : []),
    ];
  },

  paths: (options) => [
    ...(isShared(options) ? [sharedScript('tde', options)] : []),
    ...[DESCRIPTION, LIBRARY].flatMap((name) =>
      filesIn(prefixOf(options), '', process.env).map((folder) => join(folder, name)),
    ),
  ],

  status(env) {
    const own = tdeHome(env);
    const named = (env.TDEDIRS ?? '').split(':').filter(Boolean);
    for (const prefix of [own, ...named, ...ownFolders('tde', env)]) {
      const [library] = filesIn(prefix, LIBRARY, env);
      const [description] = filesIn(prefix, DESCRIPTION, env).filter(isOurs);
      if (!library && !description) continue;
      let obstacle: Obstacle | undefined;
      if (!library) obstacle = { kind: 'library missing', library: LIBRARY };
      else if (!description) obstacle = { kind: 'no worker' };
      else if (![own, ...named].includes(prefix)) obstacle = { kind: 'awaits login', variable: 'TDEDIRS' };
      return statusOf('tde', env, library ?? description, obstacle);
    }
    return statusOf('tde', env);
  },
};

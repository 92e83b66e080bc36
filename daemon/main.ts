// daemon/ is the process tde-hiddend: its start and end, its log and signals, and the policy on a bus.
import { resolve } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { defaultAddress } from '../bus/address.js';
import { Connection } from '../bus/connection.js';
import { HiddenFilesError } from '../bus/errors.js';
import { takeName, whenNameIsLost } from '../bus/name.js';
import { readOnly } from '../bus/read-only.js';
import { Server } from '../bus/server.js';
import { readSettings } from '../config/daemon-conf.js';
import { settingsFiles } from '../config/locations.js';
import { DEFAULT_SETTINGS } from '../config/settings.js';
import { FileWatcher } from '../files/watching/file-watcher.js';
import { readSmallFile } from '../files/read-file.js';
import { printable } from '../matcher/unicode/text.js';
import { describeProblem } from '../policy/problems.js';
import { HiddenFilesService } from '../policy/service.js';
import { VERSION } from '../program/package-info.js';
import { exit } from './exit.js';
import { keepHeapTight } from './heap.js';
import { createLog } from './log.js';
import { Trinity } from './trinity/trinity.js';

const CONNECT_TIMEOUT_MS = 10_000;
/** A save that waits for another program's lock is not worth a logout that hangs. */
const SHUTDOWN_MS = 2000;

/** Resolves once the daemon has its name. From then on it ends the process itself. */
export async function runDaemon(args: readonly string[]): Promise<void> {
  const options = args.length === 0 ? {} : (await import('./options.js')).parseOptions(args);
  const { env } = process;
  // The working folder is left below, so whatever may be relative to it is settled first.
  if (env.TDE_HIDDEN_SYSROOT) env.TDE_HIDDEN_SYSROOT = resolve(env.TDE_HIDDEN_SYSROOT);
  const settingsPaths = options.settings ? [resolve(options.settings)] : settingsFiles(env, options.system);
  let settings = DEFAULT_SETTINGS;
  const log = createLog(() => settings.logLevel);
  const fail = (message: string, status = 1): never => {
    log.error(printable(message));
    process.exit(status);
  };

  if (options.settings !== undefined) {
    const { bytes, problem = 'no such file' } = await readSmallFile(options.settings);
    if (!bytes) fail(`cannot read ${options.settings}: ${problem}`, 2);
  }

  const loadSettings = async (): Promise<void> => {
    const read = await readSettings(settingsPaths);
    settings = { ...read.settings, logLevel: options.logLevel ?? read.settings.logLevel };
    for (const problem of read.problems) log.warn(describeProblem(problem));
  };
  const startService = async (): Promise<HiddenFilesService> => {
    await loadSettings();
    return HiddenFilesService.start({
      env,
      log,
      version: VERSION,
      settings: () => settings,
      Watcher: FileWatcher,
      system: options.system,
    });
  };

  const starting = startService();
  let finishCalls = (): Promise<void> => Promise.resolve();
  const stop = async (status: number): Promise<void> => {
    const closing = finishCalls().then(async () => (await starting).close());
    await Promise.race([closing, sleep(SHUTDOWN_MS)]);
    await exit(status);
  };
  const reload = async (): Promise<void> => {
    const service = await starting;
    await loadSettings();
    await service.reload();
    log.info(`reloaded: ${service.summary()}`);
  };
  process.on('SIGHUP', () => void reload());
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => void stop(0));

  try {
    const kind = options.system ? 'system' : 'session';
    const connection = await Connection.open(defaultAddress(kind), CONNECT_TIMEOUT_MS);
    connection.on('lost', ({ message }) => {
      log.error(message);
      void stop(1);
    });
    const service = await starting;
    // A working folder keeps its file system from being unmounted.
    process.chdir('/');
    const server = new Server(connection, {
      handlers: options.system ? readOnly(service.handlers) : service.handlers,
      properties: () => service.properties(),
      onFault: (error) => log.error(`a call failed: ${error instanceof Error ? error.stack : String(error)}`),
    });
    service.callers = server;
    service.on('directoryChanged', (...args) => server.signal('directoryChanged', ...args));
    service.on('read', () => server.announceProperties());
    service.on('patternsChanged', (...args) => {
      server.signal('patternsChanged', ...args);
      log.info(`the rules changed: ${service.summary()}`);
    });
    finishCalls = () => server.drain();
    void whenNameIsLost(connection).then(() => {
      log.info('another daemon has taken over');
      return stop(0);
    });
    await takeName(connection, options.replace);
    // A call that had the bus start us is already waiting. It goes before the log, which is slow to load.
    await nextTurn();
    log.info(`ready on the ${kind} bus: ${service.summary()}`);
    if (!options.system) new Trinity(service, env, log);
    const mindMemory = (): void => void (service.readsFolderLists && keepHeapTight());
    service.on('patternsChanged', mindMemory);
    mindMemory();
  } catch (error) {
    if (!(error instanceof HiddenFilesError)) throw error;
    fail(error.message);
  }
}

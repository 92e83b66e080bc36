// Whom the command asks: the daemon or, with none to be had, the same service in this process.
import { EventEmitter } from 'node:events';
import {
  hasCode,
  isStandardError,
  OutdatedDaemonError,
  RESTART_ADVICE,
  type HiddenFilesError,
} from '../bus/errors.js';
import { SIGNALS, type Call, type SignalEvents } from '../bus/interface.js';
import { readOnly } from '../bus/read-only.js';
import { Link } from '../client/link.js';
import { TDE_KEY } from '../config/keys.js';
import { DEFAULT_SETTINGS } from '../config/settings.js';
import { unescapeValue } from '../config/values.js';
import type { Service, TrialService } from '../editing/service.js';
import type { Trial } from '../policy/rules/rules-in-force.js';
import { VERSION } from '../program/package-info.js';
import { complain } from './output.js';
import { throughHelper } from './remote-files.js';

interface Signals {
  on(signal: keyof SignalEvents, listener: (text: string, generation: number) => void): unknown;
}

export interface ServiceHandle extends Service {
  /** Why there is no daemon, if there is none. */
  readonly absence?: string;
  readonly signals: Signals;
  readonly link?: Link;
  close(): Promise<void> | void;
}

export interface OpenOptions {
  /** Rules to try, in the place of globalHiddenFileSpec. */
  readonly spec?: string;
  /** The system daemon or, without it, the files that it would read. */
  readonly system?: boolean;
  readonly watch?: boolean;
  /** The command reports faults in the configuration itself. */
  readonly quiet?: boolean;
}

let opened: ServiceHandle | undefined;

/** A spec cannot be valid without a tab, so one that has none is read as kdeglobals spells it. */
export const specFromArgument = (argument: string): string =>
  argument.includes('\t') ? argument : unescapeValue(argument);

export async function openService(options: OpenOptions = {}): Promise<ServiceHandle> {
  if (options.quiet && !options.system && process.env.SUDO_USER && process.getuid!() === 0)
    complain("under sudo, these are root's rules. For your own, leave sudo out.");
  return (opened =
    options.spec === undefined ? await daemonOrLocal(options) : await local(options, 'not asked'));
}

/** The files' rules with some in their place. It watches nothing, and need not be closed. */
const openTrial = (trial: Trial): Promise<ServiceHandle & TrialService> =>
  local({ quiet: true }, 'not asked', trial);

/** For a command that must not start the daemon. */
export const openWithoutDaemon = (): Promise<ServiceHandle> => openTrial({});

export async function closeService(): Promise<void> {
  await opened?.close();
}

async function daemonOrLocal(options: OpenOptions): Promise<ServiceHandle> {
  const bus = options.system ? 'system' : 'session';
  try {
    return throughDaemon(await Link.open({ bus }), options);
  } catch (error) {
    if (!hasCode(error, 'NoBus', 'NoDaemon', 'Timeout', 'Disconnected')) throw error;
    if (error.code === 'Timeout') complain('the daemon does not answer; reading the configuration directly');
    return local(options, absenceFor(error, bus));
  }
}

function absenceFor(error: HiddenFilesError, bus: string): string {
  const { code, cause } = error;
  if (code === 'NoBus') return `not running (no ${bus} bus)`;
  if (code !== 'NoDaemon') return 'not answering';
  if (isStandardError(error, 'ServiceUnknown')) return 'not running';
  return `not running (the bus cannot start it: ${(cause as Error).message})`;
}

/** A daemon that has run since before an upgrade serves until it lacks something. Then this process takes over. */
function throughDaemon(link: Link, options: OpenOptions): ServiceHandle {
  const signals = new EventEmitter();
  const forward = (source: Signals): void => {
    for (const signal of Object.keys(SIGNALS) as (keyof SignalEvents)[])
      source.on(signal, (...args) => signals.emit(signal, ...args));
  };
  let successor: Promise<ServiceHandle> | undefined;
  const takeOver = async (): Promise<ServiceHandle> => {
    complain(
      `the running daemon is of an older version; reading the configuration directly. ${RESTART_ADVICE}`,
    );
    link.removeAllListeners();
    const service = await local(options, 'of an older version');
    forward(service.signals);
    return service;
  };
  const call: Call = async (member, ...args) => {
    try {
      if (!successor) return await link.call(member, ...args);
    } catch (error) {
      if (!(error instanceof OutdatedDaemonError)) throw error;
    }
    return (await (successor ??= takeOver())).call(member, ...args);
  };
  forward(link);
  return {
    link,
    signals,
    call,
    openTrial,
    remote: throughHelper,
    get epoch() {
      return successor ? 0 : link.epoch;
    },
    properties: async () => ((await successor) ?? link).properties(),
    async close() {
      link.close();
      await (await successor)?.close();
    },
  };
}

async function local(
  { spec, system, watch = false, quiet }: OpenOptions,
  absence: string,
  trial: Trial = spec === undefined ? {} : { [TDE_KEY]: specFromArgument(spec) },
): Promise<ServiceHandle & TrialService> {
  const { HiddenFilesService } = await import('../policy/service.js');
  const ignore = (): void => {};
  const warn = quiet ? ignore : complain;
  const service = await HiddenFilesService.start({
    env: process.env,
    version: VERSION,
    system,
    remote: throughHelper,
    log: { error: warn, warn, info: ignore, debug: ignore },
    settings: () => DEFAULT_SETTINGS,
    Watcher: watch ? (await import('../files/watching/file-watcher.js')).FileWatcher : undefined,
    trial,
  });
  const handlers = system ? readOnly(service.handlers) : service.handlers;
  const call = (async (member, ...args) => handlers[member](...args)) as Call;
  return {
    absence,
    epoch: 0,
    call,
    openTrial,
    remote: throughHelper,
    judge: (listings) => service.judge(listings),
    ownershipsIn: (listing) => service.ownershipsIn(listing),
    signals: service,
    properties: () => service.properties(),
    close: () => service.close(),
  };
}

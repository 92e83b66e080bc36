// Whom the command asks: the daemon or, with none to be had, the same service in this process.
import { hasCode } from '../bus/errors.js';
import type { Call, Properties, SignalEvents } from '../bus/interface.js';
import { readOnly } from '../bus/read-only.js';
import type { Caller } from '../client/batcher.js';
import { Link } from '../client/link.js';
import { DEFAULT_SETTINGS } from '../config/settings.js';
import { unescapeValue } from '../config/values.js';
import { VERSION } from '../program/package-info.js';
import { complain } from './output.js';

export interface ServiceHandle extends Caller {
  /** Why there is no daemon, if there is none. */
  readonly absence?: string;
  readonly signals: {
    on(signal: keyof SignalEvents, listener: (text: string, generation: number) => void): unknown;
  };
  readonly link?: Link;
  properties(): Promise<Properties> | Properties;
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
  return (opened =
    options.spec === undefined ? await daemonOrLocal(options) : await local(options, 'not asked'));
}

export async function closeService(): Promise<void> {
  await opened?.close();
}

async function daemonOrLocal(options: OpenOptions): Promise<ServiceHandle> {
  const bus = options.system ? 'system' : 'session';
  try {
    const link = await Link.open({ bus });
    return {
      link,
      signals: link,
      get epoch() {
        return link.epoch;
      },
      call: (member, ...args) => link.call(member, ...args),
      properties: () => link.properties(),
      close: () => link.close(),
    };
  } catch (error) {
    if (!hasCode(error, 'NoBus', 'NoDaemon', 'Timeout', 'Disconnected')) throw error;
    if (error.code === 'Timeout') complain('the daemon does not answer; reading the configuration directly');
    const reasons = { NoBus: `not running (no ${bus} bus)`, NoDaemon: 'not running' };
    return local(options, reasons[error.code as keyof typeof reasons] ?? 'not answering');
  }
}

async function local(
  { spec, system, watch = false, quiet }: OpenOptions,
  absence: string,
): Promise<ServiceHandle> {
  const { HiddenFilesService } = await import('../policy/service.js');
  const ignore = (): void => {};
  const warn = quiet ? ignore : complain;
  const service = await HiddenFilesService.start({
    env: process.env,
    version: VERSION,
    system,
    log: { error: warn, warn, info: ignore, debug: ignore },
    settings: () => DEFAULT_SETTINGS,
    Watcher: watch ? (await import('../files/file-watcher.js')).FileWatcher : undefined,
    trial: spec === undefined ? undefined : specFromArgument(spec),
  });
  const handlers = system ? readOnly(service.handlers) : service.handlers;
  const call = (async (member, ...args) => handlers[member](...args)) as Call;
  return {
    absence,
    epoch: 0,
    call,
    signals: service,
    properties: () => service.properties(),
    close: () => service.close(),
  };
}

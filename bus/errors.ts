import { BUS_NAME } from './interface.js';

const STANDARD = 'org.freedesktop.DBus.Error';

export const RESTART_ADVICE = 'Restart it, as with "tde-hidden install" or "tde-hiddend --replace".';

/** The errors that the daemon replies with. */
const DBUS_NAMES = {
  InvalidSpec: `${BUS_NAME}.Error.InvalidSpec`,
  Locked: `${BUS_NAME}.Error.Locked`,
  WriteFailed: `${BUS_NAME}.Error.WriteFailed`,
  LimitsExceeded: `${STANDARD}.LimitsExceeded`,
  AccessDenied: `${STANDARD}.AccessDenied`,
  InvalidArgs: `${STANDARD}.InvalidArgs`,
  Failed: `${STANDARD}.Failed`,
} as const;

/** Besides the daemon's own: the bus or the daemon is not there, went away, or does not answer; `close()` was called. */
export type ErrorCode =
  keyof typeof DBUS_NAMES | 'NoBus' | 'NoDaemon' | 'Disconnected' | 'Timeout' | 'Closed';

/** Every failure of a call. Tell them apart by `code`. */
export class HiddenFilesError extends Error {
  override readonly name = 'HiddenFilesError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** The error's name on the bus, if it has one. */
    readonly dbusName: string | undefined = (DBUS_NAMES as Partial<Record<ErrorCode, string>>)[code],
  ) {
    super(message);
  }
}

export const hasCode = (error: unknown, ...codes: ErrorCode[]): error is HiddenFilesError =>
  error instanceof HiddenFilesError && codes.includes(error.code);

/** One of the bus specification's errors that has no code of its own here. */
export const standardError = (name: string, message: string): HiddenFilesError =>
  new HiddenFilesError('Failed', message, `${STANDARD}.${name}`);

export const isStandardError = (error: unknown, name: string): error is HiddenFilesError =>
  error instanceof HiddenFilesError && error.dbusName === `${STANDARD}.${name}`;

/** An error from whom we called. */
export function errorFromReply(name: string, message: string): HiddenFilesError {
  const known = Object.entries(DBUS_NAMES).find(([, dbusName]) => dbusName === name);
  return new HiddenFilesError((known?.[0] as ErrorCode | undefined) ?? 'Failed', message, name);
}

/** An error that the bus sends in the daemon's place. It passes on whatever name systemd gives a failure to start it. */
export function errorFromBus(name: string, message: string): HiddenFilesError {
  if (name === `${STANDARD}.NoReply`)
    return new HiddenFilesError('Disconnected', 'the daemon went away before it replied', name);
  const isRefusal = name === DBUS_NAMES.LimitsExceeded || name === DBUS_NAMES.AccessDenied;
  return (isRefusal ? errorFromReply : noDaemon)(name, message);
}

/** Its `cause` has the bus's own words. */
export function noDaemon(name: string, message: string): HiddenFilesError {
  const advice = 'Run "tde-hiddend", or "tde-hidden install" to have it started on demand.';
  const error = new HiddenFilesError('NoDaemon', `the daemon is not running (${message}). ${advice}`, name);
  error.cause = new Error(message);
  return error;
}

/** The daemon was started before an upgrade, and lacks a method or a key. */
export class OutdatedDaemonError extends HiddenFilesError {
  constructor(lacking: string, { code, dbusName }: HiddenFilesError) {
    super(
      code,
      `the running daemon is of an older version, which lacks ${lacking}. ${RESTART_ADVICE}`,
      dbusName,
    );
  }
}

// Writes and removes the service files. It starts nothing, so it works where no systemd runs.
import { existsSync } from 'node:fs';
import { chmod, mkdir, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { defaultAddress } from '../bus/address.js';
import { Connection } from '../bus/connection.js';
import { HiddenFilesError } from '../bus/errors.js';
import { BUS_DRIVER } from '../bus/interface.js';
import { codeOf, readSmallFile, reasonOf } from '../files/read-file.js';
import { replaceFile } from '../files/replace-file.js';
import {
  daemonCommandLine,
  destinations,
  INTERFACE_FILE,
  MARK,
  render,
  type InstallOptions,
} from './service-files.js';

const BUS_TIMEOUT_MS = 2000;

interface Outcome {
  readonly files: string[];
  /** What the user should know or do next. */
  readonly next: string[];
}

async function ownerOf(path: string): Promise<'us' | 'other' | 'nobody'> {
  const { bytes, problem } = await readSmallFile(path);
  if (bytes?.includes(MARK)) return 'us';
  return bytes || problem ? 'other' : 'nobody';
}

function failure(verb: string, path: string, error: unknown): Error {
  return new Error(
    `cannot ${verb} ${path}: ${reasonOf(error)}${codeOf(error) === 'EACCES' ? '. Is this a job for root?' : ''}`,
  );
}

export async function install(options: InstallOptions): Promise<Outcome> {
  const command = daemonCommandLine(options);
  const places = destinations(options);
  for (const path of places.values()) {
    if ((await ownerOf(path)) === 'other')
      throw new Error(`${path} is in the way, and is not ours. Nothing was written.`);
  }
  // The bus and the daemon's user have to be able to read these, whatever root's umask is.
  if (options.system || options.root !== undefined) process.umask(0o022);
  for (const [template, path] of places) {
    try {
      await mkdir(dirname(path), { recursive: true });
      await replaceFile(path, Buffer.from(render(template, command)));
      await chmod(path, 0o644);
    } catch (error) {
      throw failure('write', path, error);
    }
  }
  if (!options.system && options.root === undefined) await reloadSessionBus();
  return { files: [...places.values()], next: nextSteps(options, command) };
}

function nextSteps({ system, root }: InstallOptions, command: readonly string[]): string[] {
  if (root !== undefined) return [`The files are staged. They run ${command.join(' ')}`];
  if (!system) {
    return [
      'The first query starts the daemon. Try: tde-hidden status',
      'Where systemd runs, first: systemctl --user daemon-reload',
      'Run "tde-hidden install" again if Node or this package moves.',
    ];
  }
  const unreachable = command.filter((path) => /^\/(home|root|tmp)\//.test(path));
  return [
    ...unreachable.map(
      (path) => `Warning: the system daemon cannot reach ${path}. Install it under /usr or /opt.`,
    ),
    'Next: systemd-sysusers && systemctl daemon-reload && systemctl reload dbus',
    'The first query on the system bus then starts the daemon.',
  ];
}

/** A bus does not watch a folder of services that was not there when it started. */
async function reloadSessionBus(): Promise<void> {
  try {
    const bus = await Connection.open(defaultAddress('session'), BUS_TIMEOUT_MS);
    await bus.call({ ...BUS_DRIVER, member: 'ReloadConfig' }, [], BUS_TIMEOUT_MS).finally(() => bus.close());
  } catch (error) {
    // With no bus now, the next one reads the files as it starts.
    if (!(error instanceof HiddenFilesError)) throw error;
  }
}

export async function uninstall(options: InstallOptions): Promise<Outcome> {
  const places = destinations(options);
  // In one staging folder, the session's files and the system's share the interface.
  const [otherUnit] = destinations({ ...options, system: !options.system }).values();
  if (options.root !== undefined && existsSync(otherUnit)) places.delete(INTERFACE_FILE);

  const files: string[] = [];
  const next: string[] = [];
  for (const path of places.values()) {
    const owner = await ownerOf(path);
    if (owner === 'other') next.push(`Left ${path}, which is not ours.`);
    if (owner !== 'us') continue;
    await rm(path).catch((error: unknown) => Promise.reject(failure('remove', path, error)));
    files.push(path);
  }
  if (files.length === 0) next.push('Nothing was installed.');
  else if (options.root === undefined)
    next.push('A daemon that is running goes on until it is stopped. The rules stay.');
  return { files, next };
}

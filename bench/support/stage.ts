// A temporary home with a private bus, on which the benchmarks start programs.
import { execFileSync, spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Link } from '../../client/link.js';
import { escapeValue } from '../../config/values.js';
import { packageFile } from '../../program/package-info.js';
import { startPrivateBus } from '../../scripts/private-bus.js';

export const CLI = packageFile('dist/cli/bin.cjs');
const DAEMON = packageFile('dist/daemon/bin.cjs');
export type Child = ChildProcessWithoutNullStreams;

export class Stage {
  readonly folder = mkdtempSync(join(tmpdir(), 'tde-bench-'));
  /** Nothing else is inherited: some variables slow every start of Node, which would flatter the ratios. */
  readonly env: NodeJS.ProcessEnv = {
    PATH: process.env.PATH,
    HOME: join(this.folder, 'home'),
    TDE_HIDDEN_SYSROOT: join(this.folder, 'system'),
  };
  address = '';
  readonly #cleanups: (() => unknown)[] = [];

  static async with(work: (stage: Stage) => Promise<void> | void): Promise<void> {
    const stage = new Stage();
    try {
      const extra = `<servicedir>${stage.env.HOME}/.local/share/dbus-1/services</servicedir>`;
      const bus = await startPrivateBus(stage.folder, { env: stage.env, extra });
      stage.#cleanups.push(() => bus.process.kill());
      stage.address = stage.env.DBUS_SESSION_BUS_ADDRESS = bus.address;
      await work(stage);
    } finally {
      for (const cleanup of stage.#cleanups.reverse()) cleanup();
      rmSync(stage.folder, { recursive: true, force: true });
    }
  }

  onEnd(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
  }

  /** `entries`: the lines of `[HiddenFiles]`. */
  save(spec: string, entries = ''): void {
    const folder = join(this.env.HOME!, '.trinity/share/config');
    mkdirSync(folder, { recursive: true });
    writeFileSync(
      join(folder, 'new'),
      `[General]\nglobalHiddenFileSpec=${escapeValue(spec)}\n[HiddenFiles]\n${entries}\n`,
    );
    renameSync(join(folder, 'new'), join(folder, 'kdeglobals'));
  }

  spawn(command: string, ...args: string[]): Child {
    const child = spawn(command, args, { env: this.env, cwd: this.folder });
    this.#cleanups.push(() => child.kill());
    return child;
  }

  /** A service that says on stderr when it is ready. */
  async start(command: string, ...args: string[]): Promise<Child> {
    const child = this.spawn(command, ...args);
    const [line] = (await once(child.stderr, 'data')) as [Buffer];
    if (!line.includes('ready')) throw new Error(line.toString());
    return child;
  }

  startDaemon(spec: string, entries?: string): Promise<Child> {
    this.save(spec, entries);
    return this.start(process.execPath, DAEMON);
  }

  async run(command: string, args: readonly string[], input?: Buffer): Promise<string> {
    const child = this.spawn(command, ...args);
    child.stdin.end(input);
    const [output, complaint] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    if (child.exitCode !== 0) throw new Error(`${command} failed: ${complaint}`);
    return output;
  }

  async link(): Promise<Link> {
    const link = await Link.open({ address: this.address, timeoutMs: 60_000 });
    this.#cleanups.push(() => link.close());
    return link;
  }

  compile(name: string): string {
    const program = join(this.folder, name);
    try {
      execFileSync('cc', ['-O2', packageFile(`bench/c/${name}.c`), '-lsystemd', '-o', program]);
    } catch (error) {
      throw new Error('the benchmarks need the packages gcc and libsystemd-dev', { cause: error });
    }
    return program;
  }
}

export async function stop(child: Child): Promise<void> {
  child.kill();
  await once(child, 'close');
}

/** Resident now, or at the peak. */
export function megabytesOf({ pid }: Child, field: 'VmRSS' | 'VmHWM' = 'VmRSS'): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return parseInt(status.slice(status.indexOf(field) + field.length + 1)) / 1024;
}

/** Of the process, and of the workers that it has started. */
export function secondsOnCpu(pid: number | undefined): number {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8')
    .split(') ')[1]
    .split(' ')
    .slice(11)
    .map(Number);
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
  return children.reduce((sum, child) => sum + secondsOnCpu(Number(child)), (user + system) / 100);
}

/** The lines of c/caller.c, as the milliseconds and the count of each call in each round. */
export function parseCalls(output: string): { ms: number; hidden: number }[][] {
  const rounds = output
    .trim()
    .split('\n')
    .map((line) => line.trim().split(' ').map(Number));
  return Array.from({ length: rounds[0].length / 2 }, (_, call) =>
    rounds.map((round) => ({ ms: round[2 * call] / 1e6, hidden: round[2 * call + 1] })),
  );
}

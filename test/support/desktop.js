// The one harness: a temporary home and system, a private bus, and the real programs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { connect } from 'tde-hidden-files';
import { BUS_NAME, OBJECT_PATH } from '../../dist/bus/interface.js';
import { Link } from '../../dist/client/link.js';
import { startPrivateBus } from '../../dist/scripts/private-bus.js';
import { startDisplay } from '../../dist/scripts/virtual-display.js';
import { Recorder } from './recorder.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const DAEMON = join(ROOT, 'dist/daemon/bin.cjs');
export const CLI = join(ROOT, 'dist/cli/bin.cjs');
export const DEFAULT_SPEC = 'wc=\t.*';

// Each bus asks to be killed when the test process exits.
process.setMaxListeners(0);

const escaped = (value) => value.replaceAll('\\', '\\\\').replaceAll('\t', '\\t');

/** The text of a kdeglobals file: a spec, and the keys of [HiddenFiles]. */
export function kdeglobals(spec, extensions = {}) {
  const entries = Object.entries(extensions).map(([key, value]) => `${key}=${escaped(String(value))}\n`);
  return (
    (spec === undefined ? '' : `[General]\nglobalHiddenFileSpec=${escaped(spec)}\n`) +
    (entries.length > 0 ? `[HiddenFiles]\n${entries.join('')}` : '')
  );
}

export class Desktop {
  #cleanups = [];

  /** Files only: no bus, no daemon. Everything goes when the test ends. */
  constructor(t) {
    this.root = realpathSync(mkdtempSync(join(tmpdir(), 'tde-test-')));
    this.home = this.folder('home');
    this.tdeHome = join(this.home, '.trinity');
    this.userFile = join(this.tdeHome, 'share/config/kdeglobals');
    this.systemFile = this.path('system/etc/trinity/kdeglobals');
    this.settingsFile = join(this.home, '.config/tde-hidden-files/daemon.conf');
    this.env = {
      PATH: `${dirname(process.execPath)}:${process.env.PATH}`,
      LANG: 'C.UTF-8',
      HOME: this.home,
      TMPDIR: this.root,
      TDE_HIDDEN_SYSROOT: this.path('system'),
      DBUS_SYSTEM_BUS_ADDRESS: `unix:path=${this.path('no-system-bus')}`,
    };
    t.teardown(async () => {
      for (const cleanup of this.#cleanups.reverse()) await cleanup();
      rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
    });
  }

  /** With a bus and a daemon, after writing `rules` to the user's kdeglobals and `settings` to daemon.conf. */
  static async start(t, { rules, settings, args } = {}) {
    const desktop = new Desktop(t);
    if (rules !== undefined) desktop.save(rules);
    if (settings !== undefined) desktop.write(desktop.settingsFile, settings);
    await desktop.startDaemon({ args });
    return desktop;
  }

  onEnd(cleanup) {
    this.#cleanups.push(cleanup);
  }

  path(...parts) {
    return resolve(this.root, ...parts);
  }

  folder(...parts) {
    mkdirSync(this.path(...parts), { recursive: true });
    return this.path(...parts);
  }

  /** For XDG_RUNTIME_DIR. */
  runtimeFolder() {
    mkdirSync(this.path('run'), { recursive: true, mode: 0o700 });
    return this.path('run');
  }

  /** In place. */
  write(path, content = '') {
    this.folder(dirname(this.path(path)));
    writeFileSync(this.path(path), content);
    return this.path(path);
  }

  /** By rename, as TDE does. */
  save(content, path = this.userFile) {
    renameSync(this.write(`${path}.new`, content), this.path(path));
  }

  read(path = this.userFile) {
    return readFileSync(this.path(path), 'utf8');
  }

  /** Makes a locale such as de_DE, and has all programs run in it. */
  async speak(locale) {
    await this.run('localedef', [
      '-i',
      locale,
      '-f',
      'UTF-8',
      join(this.folder('locales'), `${locale}.UTF-8`),
    ]);
    Object.assign(this.env, { LOCPATH: this.path('locales'), LANG: `${locale}.UTF-8` });
  }

  async startBus(options) {
    this.bus = await startPrivateBus(this.root, { env: this.env, ...options });
    this.address = this.env.DBUS_SESSION_BUS_ADDRESS = this.bus.address;
    this.onEnd(() => this.bus.process.kill());
  }

  async startDisplay() {
    const { display, stop } = await startDisplay();
    this.env.DISPLAY = display;
    this.onEnd(stop);
  }

  /** Resolves once it has its name. `signals` then records each `patternsChanged` as [spec, generation]. */
  async startDaemon({ args = [], env, prefix = [], program = DAEMON } = {}) {
    if (!this.bus) await this.startBus();
    const [command, ...rest] = [...prefix, process.execPath, program, ...args];
    this.daemon = this.spawn(command, rest, { env });
    await this.daemon.stderr.next(/ready on the/);
    if (!this.link) await this.listen();
    return this.daemon;
  }

  async listen() {
    this.link = await Link.open({ address: this.address, timeoutMs: 60_000 });
    this.onEnd(() => this.link.close());
    this.signals = Recorder.of(this.link, 'patternsChanged');
    this.folderSignals = Recorder.of(this.link, 'directoryChanged');
  }

  get log() {
    return this.daemon.stderr;
  }

  /** The first value of the reply. */
  async call(member, ...args) {
    return (await this.link.call(member, ...args))[0];
  }

  properties() {
    return this.link.properties();
  }

  async connect(options) {
    const client = await connect({ address: this.address, timeoutMs: 60_000, ...options });
    this.onEnd(() => client.close());
    return client;
  }

  /** A program that goes on running, in a process group of its own, with its lines recorded. */
  spawn(command, args, options) {
    const child = this.#launch(command, args, options);
    const exited = once(child, 'close').then(([status, signal]) => status ?? signal);
    const stop = (signal = 'SIGTERM') => {
      child.kill(signal);
      return exited;
    };
    return {
      child,
      exited,
      stop,
      stdout: Recorder.lines(child.stdout),
      stderr: Recorder.lines(child.stderr),
    };
  }

  /** A Python program that evaluates each line of its input. `end` gives the exit status and what went to stderr. */
  evaluator(command, args, options) {
    const { child, stdout, stderr, exited } = this.spawn(command, args, options);
    return {
      async ask(expression) {
        child.stdin.write(`${expression}\n`);
        const died = exited.then((status) => Promise.reject(new Error(`ended by ${status}: ${stderr.text}`)));
        return JSON.parse(await Promise.race([stdout.next(), died]));
      },
      async end() {
        child.stdin.end();
        return [await exited, stderr.text];
      },
    };
  }

  /** A program that ends. */
  async run(command, args, { input, ...options } = {}) {
    const child = this.#launch(command, args, options);
    child.stdin.end(input);
    const [bytes, stderr, [status]] = await Promise.all([
      buffer(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    return { status, stdout: bytes.toString(), stderr, bytes };
  }

  #launch(command, args, { env, ...options } = {}) {
    const child = spawn(command, args, {
      cwd: this.home,
      env: { ...this.env, ...env },
      detached: true,
      ...options,
    });
    child.stdin.on('error', () => {});
    this.onEnd(() => killGroup(child.pid));
    return child;
  }

  cli(args, { prefix = [], ...options } = {}) {
    const [command, ...rest] = [...prefix, process.execPath, CLI, ...args];
    return this.run(command, rest, options);
  }

  /** A module of a few lines, which can import the package by its name. */
  script(source, flags = []) {
    return this.run(process.execPath, [...flags, '--input-type=module', '--eval', source], { cwd: ROOT });
  }

  gdbus(member, ...args) {
    const method = member.includes('.') ? member : `${BUS_NAME}.${member}`;
    const target = ['--dest', BUS_NAME, '--object-path', OBJECT_PATH, '--method', method];
    return this.run('gdbus', ['call', '--address', this.address, ...target, '--', ...args]);
  }

  busctl(verb, ...args) {
    return this.run('busctl', [
      `--address=${this.address}`,
      '--',
      verb,
      BUS_NAME,
      OBJECT_PATH,
      BUS_NAME,
      ...args,
    ]);
  }

  /** The lines of `gdbus monitor`, once it is listening. */
  async monitor() {
    const { stdout } = this.spawn('gdbus', ['monitor', '--address', this.address, '--dest', BUS_NAME]);
    await stdout.next(/is owned by/);
    return stdout;
  }
}

function killGroup(pid) {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // It has ended by itself.
  }
}

// A Debian machine in QEMU, with systemd and no network. It needs no KVM.
import { execFileSync, spawn } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { ROOT } from '../support/desktop.js';

const ROOT_ARCHIVE = join(ROOT, '.cache/root.tar');
const AGENT_UNIT = '[Unit]\nAfter=multi-user.target\n[Service]\nExecStart=/bin/bash /agent.sh\n';
const KERNEL_OPTIONS = 'root=/dev/vda rw console=ttyS0 quiet systemd.wants=agent.service';

export const quote = (text) => `'${text.replaceAll("'", "'\\''")}'`;

function makeDisk(folder, payload) {
  if (!existsSync(ROOT_ARCHIVE)) {
    mkdirSync(dirname(ROOT_ARCHIVE), { recursive: true });
    execFileSync('bash', [join(ROOT, 'test/vm/make-root.sh'), ROOT_ARCHIVE], { stdio: 'inherit' });
  }
  const root = join(folder, 'root');
  mkdirSync(root);
  execFileSync('tar', ['--extract', '--numeric-owner', '--exclude=./dev/*', '-f', ROOT_ARCHIVE, '-C', root]);
  cpSync(payload, join(root, 'payload'), { recursive: true });
  cpSync(join(ROOT, 'test/vm/agent.sh'), join(root, 'agent.sh'));
  writeFileSync(join(root, 'etc/systemd/system/agent.service'), AGENT_UNIT);
  // Under emulation these take much of the time, and nothing needs them.
  for (const unit of ['getty.target', 'timers.target', 'ldconfig.service'])
    symlinkSync('/dev/null', join(root, 'etc/systemd/system', unit));
  for (const name of readdirSync(join(root, 'boot')))
    cpSync(join(root, 'boot', name), join(folder, name.split('-')[0]));
  execFileSync('mke2fs', ['-q', '-t', 'ext4', '-d', root, join(folder, 'disk'), '2G']);
  rmSync(root, { recursive: true });
}

export class Machine {
  #qemu;
  #answers;
  #console;

  /** It works in `folder`, and has a copy of `payload` at /payload. */
  static async boot(folder, payload) {
    if (process.getuid() !== 0) throw new Error("only root can make the machine's disk");
    if (process.arch !== 'x64')
      throw new Error('the machine is an x86-64, and gets the plugins that are built here');
    makeDisk(folder, payload);
    const machine = new Machine(folder);
    await machine.#answer();
    return machine;
  }

  constructor(folder) {
    this.#console = join(folder, 'console');
    const options = [
      ['-nodefaults', '-display', 'none', '-nic', 'none', '-no-reboot', '-m', '1536'],
      ['-kernel', 'vmlinuz', '-initrd', 'initrd.img', '-append', KERNEL_OPTIONS],
      ['-drive', 'file=disk,format=raw,if=virtio,cache=unsafe', '-serial', 'file:console'],
      ['-chardev', 'stdio,id=agent', '-device', 'virtio-serial'],
      ['-device', 'virtserialport,chardev=agent,name=agent'],
    ];
    this.#qemu = spawn('qemu-system-x86_64', options.flat(), {
      cwd: folder,
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    process.on('exit', () => this.stop());
    this.#answers = createInterface({ input: this.#qemu.stdout })[Symbol.asyncIterator]();
  }

  async #answer() {
    const { value, done } = await this.#answers.next();
    if (done)
      throw new Error(`the machine has stopped:\n${readFileSync(this.#console, 'utf8').slice(-2000)}`);
    return value;
  }

  /** Runs a bash script as root. `output` is its stdout and its stderr. */
  async attempt(script) {
    this.#qemu.stdin.write(`${Buffer.from(script).toString('base64')}\n`);
    const [status, output] = (await this.#answer()).split(' ');
    return { status: Number(status), output: Buffer.from(output, 'base64').toString().trim() };
  }

  /** The output of a script that has to succeed. */
  async run(script) {
    const { status, output } = await this.attempt(script);
    if (status === 0) return output;
    const journal = await this.attempt('journalctl --no-pager --lines 30');
    throw new Error(`${script}\nended with ${status}:\n${output}\n\n${journal.output}`);
  }

  stop() {
    this.#qemu.kill('SIGKILL');
  }
}

// Writes V8's compiled form of both programs: for the build, and for the Debian package whenever Node changes.
import fs = require('node:fs');
import net = require('node:net');
import os = require('node:os');
import v8 = require('node:v8');
import vm = require('node:vm');
import bundles = require('./bundles.cjs');

type Program = (typeof bundles.PROGRAMS)[number];

const BEGIN = 'BEGIN\r\n';
const SAMPLE_RULES = String.raw`[General]
globalHiddenFileSpec=wc=\t.*\twi=\t*.[ao]\trc=\t^(a|b)+$\tsc=\t~
`;

const compile = (program: Program): vm.Script =>
  new vm.Script(bundles.readSource(program), { filename: bundles.sourceFile(program) });

function save(program: Program, script: vm.Script): void {
  const file = bundles.cacheFile(program, bundles.readSource(program));
  // A program may start at this moment.
  fs.writeFileSync(`${file}.new`, script.createCachedData(), { flush: true });
  fs.renameSync(`${file}.new`, file);
}

function compileWhole(program: Program): vm.Script {
  v8.setFlagsFromString('--no-lazy');
  const script = compile(program);
  // A compiled form is taken only under the flags that it was written with.
  v8.setFlagsFromString('--lazy');
  return script;
}

/** It lets a client in, sends its first message back to be decoded, and hangs up. */
function actAsBus(socket: net.Socket): void {
  socket.on('error', () => {});
  socket.on('data', (bytes) => {
    if (bytes.includes('AUTH')) socket.write('OK 0\r\n');
    if (bytes.includes('Hello')) socket.end(bytes.subarray(bytes.includes(BEGIN) ? BEGIN.length : 0));
  });
}

/**
 * Only the functions that `check` runs, as reading in all the others adds a tenth to its time. It finds them by
 * running it in a home of its own, where it tries a bus and then reads the rules itself.
 */
async function compileForCheck(): Promise<vm.Script> {
  const bus = net.createServer(actAsBus);
  const home = fs.realpathSync(fs.mkdtempSync(`${os.tmpdir()}/tde-hidden-`));
  try {
    fs.mkdirSync(`${home}/.trinity/share/config`, { recursive: true });
    fs.writeFileSync(`${home}/.trinity/share/config/kdeglobals`, SAMPLE_RULES);
    // A socket's path has to be short.
    process.chdir(home);
    bus.listen('bus');
    for (const name of Object.keys(process.env)) delete process.env[name];
    const address = 'unix:path=bus';
    Object.assign(process.env, { HOME: home, TDE_HIDDEN_SYSROOT: home, DBUS_SESSION_BUS_ADDRESS: address });
    process.argv.splice(2, Infinity, 'check', 'shown');
    const script = compile('cli');
    await bundles.run<{ main(): Promise<void> }>('cli', script).main();
    process.exitCode = 0;
    return script;
  } finally {
    bus.close();
    fs.rmSync(home, { recursive: true });
  }
}

if (!bundles.missingNode()) {
  save('daemon', compileWhole('daemon'));
  void compileForCheck().then((script) => save('cli', script));
}

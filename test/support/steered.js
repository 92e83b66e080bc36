// One of the programs of bench/c/ that take jobs on their input, and print the names in view.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export function steer(desktop, program, options) {
  const started = desktop.spawn(program, [], options);
  const { child, stdout } = started;
  const send = (job, from = '', to = '') =>
    child.stdin.write(Buffer.from(`${job}\t${desktop.path(from)}\t${desktop.path(to)}\n`, 'latin1'));
  return {
    ...started,
    send,
    async run(...words) {
      send(...words);
      return Number((await stdout.next(/^\d/)).split(' ')[1]);
    },
    shows: (...names) => stdout.next((line) => line.trim() === ['view', ...names].join(' ')),
  };
}

const built = new Map();

/** A folder that `build` fills once for all tests of a file. */
export function buildOnce(name, build) {
  if (!built.has(name)) {
    const folder = mkdtempSync(join(tmpdir(), 'tde-test-build-'));
    process.once('exit', () => rmSync(folder, { recursive: true }));
    built.set(
      name,
      Promise.resolve(build(folder)).then(() => folder),
    );
  }
  return built.get(name);
}

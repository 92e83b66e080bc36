// cli/ is the command tde-hidden, with a file in commands/ for each of its verbs.
// This runs one, and turns its end into an exit status.
import { readFileSync } from 'node:fs';
import { CommanderError } from 'commander';
import { decodeBytes } from '../matcher/unicode/text.js';
import { ERROR_STATUS } from './options.js';
import { complain } from './output.js';
import { program } from './program.js';
import { HELPER_VARIABLE, serveAsHelper } from './remote-files.js';
import { closeService } from './service.js';

/** Node decodes arguments lossily. The kernel still has their bytes. */
function exactArguments(): string[] {
  const args = process.argv.slice(2);
  if (!args.some((arg) => arg.includes('\ufffd'))) return args;
  return decodeBytes(readFileSync('/proc/self/cmdline')).split('\0').slice(0, -1).slice(-args.length);
}

/**
 * Node hangs for good at exit if one of V8's compiler threads is waiting for the main thread to collect garbage.
 * A short wait lets the compiler finish. A run whose heap has stayed small is far from a collection, and need not wait.
 */
function letCompilerFinish(): void {
  if (process.memoryUsage().heapUsed > 8 << 20) setTimeout(() => {}, 10);
}

export async function main(): Promise<void> {
  if (process.env[HELPER_VARIABLE] && process.send) return serveAsHelper();
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // The reader has seen enough, as with `| head`.
    if (error.code === 'EPIPE') process.exit(0);
    complain(`cannot write the output: ${error.message}`);
    process.exit(ERROR_STATUS);
  });
  try {
    const args = exactArguments();
    await (await program(args[0])).parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError))
      complain((await import('./words/refusals.js')).describeError(error));
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : ERROR_STATUS;
  } finally {
    await closeService();
    letCompilerFinish();
  }
}

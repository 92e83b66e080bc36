import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { codeOf } from '../files/read-file.js';

/** Its output. If it fails, the error's message is what it complained of. No shell sees the words. */
export async function runProgram(
  [program, ...args]: readonly string[],
  options: { cwd?: string; timeout?: number; env?: NodeJS.ProcessEnv } = {},
): Promise<string> {
  try {
    return (await promisify(execFile)(program, args, options)).stdout.trim();
  } catch (error) {
    const { stderr, killed } = error as { stderr?: string; killed?: boolean };
    if (codeOf(error) === 'ENOENT') throw new Error(`${program} is not installed`, { cause: error });
    throw new Error(stderr?.trim() || `${program} ${killed ? 'took too long' : 'failed'}`, { cause: error });
  }
}

// Runs tde-hidden, which does all the reading, matching and saving. No shell sees its arguments.
import Gio from 'gi://Gio';
import System from 'system';

const COMMAND = System.programArgs.slice(0, 2);

/** Its output. If it fails, the error's message is what it complained of. Cancelling ends the process. */
export function run(
  args: readonly string[],
  folder?: string,
  cancellable?: Gio.Cancellable,
): Promise<string> {
  return new Promise((resolve, reject) => {
    const launcher = new Gio.SubprocessLauncher({
      flags: Gio.SubprocessFlags.STDOUT_PIPE | Gio.SubprocessFlags.STDERR_PIPE,
    });
    if (folder) {
      launcher.set_cwd(folder);
      launcher.setenv('PWD', folder, true);
    }
    const child = launcher.spawnv([...COMMAND, ...args]);
    cancellable?.connect(() => child.force_exit());
    child.communicate_utf8_async(null, null, (_, result) => {
      const [, output, complaint] = child.communicate_utf8_finish(result);
      if (child.get_successful()) resolve(output);
      else
        reject(
          new Error(
            complaint.replace(/^(?:tde-hidden|error): /gm, '').trim() ||
              output.trim() ||
              'The command has failed.',
          ),
        );
    });
  });
}

// For the tests of per-folder lists.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const pack = (paths) => Buffer.from(paths.map((path) => `${path}\0`).join(''));

/** Those of the names in a folder that the daemon hides. */
export async function hiddenOf(desktop, folder, names) {
  const paths = names.map((name) => `${desktop.path(folder)}/${name}`);
  const hidden = await desktop.call('areHiddenBytes', pack(paths));
  return names.filter((_, i) => hidden[i]);
}

/** The least that git takes for a repository. */
export function makeRepository(desktop, top, gitFolder = `${top}/.git`) {
  for (const folder of ['objects', 'refs']) desktop.folder(gitFolder, folder);
  desktop.write(`${gitFolder}/HEAD`, 'ref: refs/heads/main\n');
  return desktop.folder(top);
}

/** Runs a command among the mounts of a daemon that was started under `UNSHARE`. */
export function besideDaemon(desktop, ...command) {
  const target = `--target=${desktop.daemon.child.pid}`;
  execFileSync('nsenter', [target, '--user', '--mount', '--preserve-credentials', ...command]);
}

/** The inode number of each. */
export function watchesOf(desktop) {
  const folder = `/proc/${desktop.daemon.child.pid}/fdinfo`;
  const watchesIn = (fd) => {
    try {
      return readFileSync(join(folder, fd), 'utf8').match(/(?<=^inotify wd:\w+ ino:)\w+/gm) ?? [];
    } catch (error) {
      // A file that the daemon was reading has been closed since.
      if (error.code === 'ENOENT') return [];
      throw error;
    }
  };
  return readdirSync(folder)
    .flatMap(watchesIn)
    .map((hex) => parseInt(hex, 16));
}

// One folder in which each key hides or shows something, for the tests of each plugin.
import { symlinkSync } from 'node:fs';
import { kdeglobals } from './desktop.js';
import { makeRepository } from './folders.js';

/** Each name, with whether it is hidden. A slash marks a folder, and `>` a link to that. */
const ENTRIES = {
  '.dotfile': true,
  '.git/': true,
  '.gitignore': false,
  '.hidden': true,
  '.shown-by-path': false,
  'by-path': true,
  'build/': true,
  'core/': false,
  'ignored.log': true,
  'letter.txt': false,
  'link-build>core': true,
  'link-core>letter.txt': true,
  listed: true,
  'old.bak': true,
  'script-build': false,
  'target/': true,
  'link-target>core': false,
};

const nameOf = (entry) => entry.split(/[/>]/)[0];
export const NAMES = Object.keys(ENTRIES).map(nameOf).sort();
export const SHOWN = Object.keys(ENTRIES)
  .filter((entry) => !ENTRIES[entry])
  .map(nameOf)
  .sort();

/** Saves the rules too, and gives the folder. */
export function makeEveryKey(desktop) {
  const folder = makeRepository(desktop, 'every-key');
  for (const entry of Object.keys(ENTRIES)) {
    const [name, target] = entry.split('>');
    if (target) symlinkSync(target, `${folder}/${name}`);
    else desktop[name.endsWith('/') ? 'folder' : 'write'](`${folder}/${name}`);
  }
  desktop.write(`${folder}/.hidden`, 'listed\n');
  desktop.write(`${folder}/.gitignore`, '*.log\n*target/\n');
  desktop.save(
    kdeglobals('w\t.*\tw\t*.bak', {
      shownFileSpec: 'w\t.gitignore',
      shownPathSpec: `w\t${folder}/.shown-by-path`,
      hiddenPathSpec: `w\t${folder}/by-path`,
      hiddenDirectorySpec: 'w\t*build',
      hiddenPlainFileSpec: 'w\t*core',
      readDotHidden: true,
      readGitIgnore: true,
    }),
  );
  return folder;
}

// Trees with generated ignore files and nested repositories, put to the daemon and to the real git.
import { deepStrictEqual } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { Desktop, kdeglobals } from '../../../support/desktop.js';
import { hiddenOf, makeRepository } from '../../../support/folders.js';
import { needs } from '../../../support/needs.js';
import { forAllAsync } from '../../../support/property.js';

const rules = kdeglobals('', { readGitIgnore: true });
const NAMES = ['a', 'b', 'ab', 'a.o', 'B', 'é', 'a b', 'a ', '#a', '!a', '[a]', '*', 'a\\', '-', ']'];
const FOLDERS = ['', 'a', 'b', 'a/a', 'a/b', 'a/b/a', 'a/b/ab', 'b/a b', 'b/é'];

const joined = (piece, options, between = '') => fc.array(piece, options).map((all) => all.join(between));
const bracket = joined(
  fc.constantFrom(...'ab-]![^\\/B', 'a-b', 'A-a', 'b-a', '[:alpha:]', '[:punct:]', '[:nope:]', '[:', 'é'),
  { maxLength: 3 },
).map((members) => `[${members}]`);
const piece = fc.oneof(
  { weight: 8, arbitrary: fc.constantFrom('a', 'b', '*') },
  { weight: 4, arbitrary: fc.constantFrom('**', '?', '.o', '***', 'é', '??') },
  { weight: 2, arbitrary: fc.constantFrom(...' \\#![]B-', '\\ ', '\\*', '\\#', '\\!', '\\\\', '\\[', '\\/') },
  { weight: 2, arbitrary: bracket },
);
const part = fc.oneof(fc.constantFrom('a', 'b', '*', '**'), joined(piece, { minLength: 1, maxLength: 3 }));
const line = fc
  .tuple(
    fc.constantFrom('', '', '', '!'),
    fc.constantFrom('', '', '', '/'),
    fc.oneof(part, joined(part, { minLength: 2, maxLength: 3 }, '/')),
    fc.constantFrom('', '', '', '', '/', '/', ' ', '/ ', '\r', '//'),
  )
  .map((parts) => parts.join(''))
  // Before 2.52, git let `a**/b` span folders.
  .filter((text) => !/^!?\/?[^*?[\\]*[^*?[\\/]\*{2,}(\\?\/|\s*$)/.test(text) || !text.includes('/'));
const ignoreFile = fc
  .tuple(fc.constantFrom('', '', '\ufeff'), joined(line, { maxLength: 4 }, '\n'), fc.constantFrom('\n', ''))
  // With only `*` in it, a file would count as no list.
  .map(([mark, lines, end]) => mark + lines + (/^\*\s*$/m.test(lines) ? '\nnone' : '') + end);
const allFiles = fc.record({
  ignoreFiles: fc.dictionary(fc.constantFrom('', ...FOLDERS), ignoreFile, {
    minKeys: 1,
    noNullPrototype: true,
  }),
  exclude: ignoreFile,
  global: ignoreFile,
});

/** Gives its top, and the paths from there, a folder's with a slash at its end. */
function plantTree(desktop) {
  const top = makeRepository(desktop, 'tree');
  const paths = FOLDERS.flatMap((folder) => NAMES.map((name) => join(folder, name)));
  for (const path of paths) {
    if (FOLDERS.includes(path)) desktop.folder(top, path);
    else desktop.write(join(top, path));
  }
  return { top, paths: paths.map((path) => (FOLDERS.includes(path) ? `${path}/` : path)) };
}

async function writeFiles(desktop, top, { ignoreFiles, exclude, global }) {
  for (const folder of FOLDERS) {
    const file = join(top, folder, '.gitignore');
    if (folder in ignoreFiles) desktop.write(file, ignoreFiles[folder]);
    else rmSync(file, { force: true });
  }
  desktop.write(join(top, '.git/info/exclude'), exclude);
  desktop.write('home/.config/git/ignore', global);
  await desktop.call('reload');
}

/** For each path that git ignores, the file and the line that say so. Git looks for itself what is a folder. */
function askGit(desktop, top, paths) {
  const { stdout, stderr } = spawnSync('git', ['check-ignore', '--no-index', '--stdin', '-z', '-v', '-n'], {
    cwd: top,
    env: { ...desktop.env, GIT_CONFIG_NOSYSTEM: '1' },
    input: paths.map((path) => `${path.replace(/\/$/, '')}\0`).join(''),
    encoding: 'utf8',
  });
  deepStrictEqual(stderr, '');
  const fields = stdout.split('\0');
  const causes = paths.map((path, i) => [path, ...fields.slice(4 * i, 4 * i + 3)]);
  return new Map(
    causes
      .filter(([, file, , pattern]) => file !== '' && !pattern.startsWith('!'))
      .map(([path, file, number]) => [path, { file: desktop.path(top, file), line: Number(number) }]),
  );
}

needs('git')('the answers and their reasons are those of git, but inside an ignored folder', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  const { top, paths } = plantTree(desktop);
  const counts = { hidden: 0, shown: 0, inside: 0 };
  const agrees = async (files, nested) => {
    for (const folder of FOLDERS.slice(1))
      rmSync(join(top, folder, '.git'), { recursive: true, force: true });
    if (nested) makeRepository(desktop, join(top, nested));
    await writeFiles(desktop, top, files);
    const isNested = (path) => nested && path.startsWith(`${nested}/`) && path !== `${nested}/`;
    const ignored = askGit(
      desktop,
      top,
      paths.filter((path) => !isNested(path)),
    );
    if (nested) {
      const inner = paths.filter(isNested).map((path) => path.slice(nested.length + 1));
      for (const [path, cause] of askGit(desktop, join(top, nested), inner))
        ignored.set(`${nested}/${path}`, cause);
    }
    const isInIgnored = (path) => dirname(path) !== nested && ignored.has(`${dirname(path)}/`);
    const expected = paths.filter((path) => ignored.has(path) && !isInIgnored(path));
    deepStrictEqual(await hiddenOf(desktop, top, paths), expected);
    for (const path of expected.filter((_, i) => i % 7 === 0)) {
      const { file, line } = await desktop.call('explain', `${top}/${path}`);
      deepStrictEqual({ path, file, line }, { path, ...ignored.get(path) });
    }
    counts.hidden += expected.length;
    counts.inside += ignored.size - expected.length;
    counts.shown += paths.length - ignored.size;
  };
  await forAllAsync([allFiles, fc.option(fc.constantFrom(...FOLDERS.slice(1)), { freq: 2 })], agrees, 100);
  t.true(Math.min(counts.hidden, counts.inside, counts.shown) > 500, JSON.stringify(counts));
});

needs('git')('with --parents the command and git agree on every path', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  const { top, paths } = plantTree(desktop);
  let hidden = 0;
  const agrees = async (files) => {
    await writeFiles(desktop, top, files);
    const ignored = askGit(desktop, top, paths);
    const input = paths.map((path) => `${path.replace(/\/$/, '')}\0`).join('');
    const { stdout } = await desktop.cli(['filter', '--parents', '-z'], { cwd: top, input });
    const shown = paths.filter((path) => !ignored.has(path)).map((path) => path.replace(/\/$/, ''));
    deepStrictEqual(stdout.split('\0').slice(0, -1), shown);
    hidden += ignored.size;
  };
  await forAllAsync([allFiles], agrees, 15);
  t.true(hidden > 100);
});

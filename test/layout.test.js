// The layout: what the linter holds, and what it cannot see.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { ROOT } from './support/desktop.js';
import { needs } from './support/needs.js';

const FOLDERS = [
  'matcher',
  'files',
  'bus',
  'dcop',
  'program',
  'config',
  'policy',
  'daemon',
  'client',
  'sets',
  'editing',
  'install',
  'cli',
  'gui',
];

function circlesAmong(files, importsOf) {
  const circles = [];
  const done = new Set();
  const visit = (file, way) => {
    if (way.includes(file)) circles.push([...way.slice(way.indexOf(file)), file].join(' > '));
    else if (!done.has(file)) for (const next of importsOf(file)) visit(next, [...way, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  return circles;
}

const filesIn = (folders) =>
  folders.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)),
  );

/** The paths that the first group of `pattern` finds in the file, from the top of the project. */
const namedIn = (file, pattern) =>
  [...readFileSync(join(ROOT, file), 'utf8').matchAll(pattern)].map(([, path]) => join(dirname(file), path));

test('no modules import each other in a circle, not even for a type', (t) => {
  const files = filesIn(FOLDERS).filter((file) => file.endsWith('.ts'));
  const importsOf = (file) =>
    namedIn(file, / from '(\.[^']*)\.js';/g)
      .map((path) => `${path}.ts`)
      .filter((path) => files.includes(path));
  t.true(importsOf('bus/connection.ts').includes('bus/errors.ts'));
  t.deepEqual(circlesAmong(files, importsOf), []);
});

test("no plugin's files include each other in a circle", (t) => {
  const files = filesIn(['plugins']).filter((file) => /\.(c|cpp|h)$/.test(file));
  const unitOf = (file) => file.replace(/\.\w+$/, '');
  const includesOf = (unit) =>
    files
      .filter((file) => unitOf(file) === unit)
      .flatMap((file) => namedIn(file, /#include "(.*)\.h"/g))
      .filter((other) => other !== unit);
  t.true(includesOf('plugins/gio/local-file').includes('plugins/gio/live'));
  t.deepEqual(circlesAmong(files.map(unitOf), includesOf), []);
});

test('no folder holds more than 20 source files', (t) => {
  const counts = new Map();
  for (const top of [...FOLDERS, 'plugins', 'scripts', 'bench', 'test'])
    for (const name of readdirSync(join(ROOT, top), { recursive: true })) {
      const folder = dirname(join(top, name));
      if (/\.(c?ts|js|c|cpp|h|py)$/.test(name)) counts.set(folder, (counts.get(folder) ?? 0) + 1);
    }
  t.true(counts.get('matcher/trie') > 0);
  t.deepEqual(
    [...counts].filter(([, count]) => count > 20),
    [],
  );
});

needs('Node 20, for ESLint')(
  'the linter refuses an import against the direction, between folders and within one',
  async (t) => {
    const eslint = new ESLint({ cwd: ROOT, overrideConfig: typescript.configs.disableTypeChecked });
    for (const [filePath, path, isRefused] of [
      ['matcher/dfa/a.ts', '../syntax/tree.js', false],
      ['matcher/dfa/a.ts', '../trie/trie.js', true],
      ['matcher/pause.ts', './unicode/text.js', true],
      ['policy/lists/a.ts', './git/pattern.js', true],
      ['policy/lists/git/a.ts', '../list-files.js', false],
      ['policy/rules/a.ts', '../service.js', true],
      ['policy/rules/a.ts', '../../bus/errors.js', false],
      ['policy/rules/a.ts', '../../bus/connection.js', true],
      ['client/a.ts', 'tde-hidden-files', true],
    ])
      for (const code of [`import '${path}';`, `void import('${path}');`, `export * from '${path}';`]) {
        const [{ messages }] = await eslint.lintText(code, { filePath });
        t.deepEqual(
          messages.map(({ ruleId }) => ruleId),
          isRefused ? ['layout/direction'] : [],
          `${filePath}: ${code}`,
        );
      }
  },
);

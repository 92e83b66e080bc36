// The layout: what the linter holds, and what it cannot see.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { ROOT } from './support/desktop.js';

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

test('no modules import each other in a circle, not even for a type', (t) => {
  const files = FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)),
  ).filter((file) => file.endsWith('.ts'));
  const importsOf = (file) =>
    [...readFileSync(join(ROOT, file), 'utf8').matchAll(/ from '(\.[^']*)\.js';/g)]
      .map(([, path]) => join(dirname(file), `${path}.ts`))
      .filter((path) => files.includes(path));
  const circles = [];
  const done = new Set();
  const visit = (file, way) => {
    if (way.includes(file)) circles.push([...way.slice(way.indexOf(file)), file].join(' > '));
    else if (!done.has(file)) for (const next of importsOf(file)) visit(next, [...way, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  t.true(done.has('bus/errors.ts'));
  t.deepEqual(circles, []);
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

test('the linter refuses an import against the direction, between folders and within one', async (t) => {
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
});

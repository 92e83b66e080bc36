// What the linter cannot see: that no modules import each other in a circle.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { ROOT } from './support/desktop.js';

const FOLDERS = ['matcher', 'files', 'bus', 'program', 'config', 'policy', 'daemon', 'client', 'cli'];

test('no modules import each other in a circle, not even for a type', (t) => {
  const files = FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)),
  ).filter((file) => file.endsWith('.ts'));
  const importsOf = (file) =>
    [...readFileSync(join(ROOT, file), 'utf8').matchAll(/ from '(\.[^']*)\.js';/g)].map(([, path]) =>
      join(dirname(file), `${path}.ts`),
    );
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

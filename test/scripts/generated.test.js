import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { generatedFiles } from '../../dist/scripts/generated-files.js';
import { Desktop, ROOT } from '../support/desktop.js';
import { needs } from '../support/needs.js';

for (const [path, content] of Object.entries(await generatedFiles())) {
  test(`${path} is what "npm run generate" makes`, (t) =>
    t.is(readFileSync(join(ROOT, path), 'utf8'), content));
}

needs('unicode-data')('the equivalence table is what its script makes', async (t) => {
  const committed = readFileSync(join(ROOT, 'matcher/unicode/equivalence-table.json'), 'utf8');
  const { stdout } = await new Desktop(t).run(process.execPath, [
    join(ROOT, 'dist/scripts/equivalence-table.js'),
  ]);
  const [made, kept] = [stdout, committed].map((text) => JSON.parse(text));
  t.deepEqual(Object.keys(made), Object.keys(kept));
  // Another release of Unicode's data rightly gives another table.
  t.is(stdout === committed, made.source === kept.source);
});

needs('man-db')('the man pages render without a warning', async (t) => {
  const render = (page) => new Desktop(t).run('man', ['--warnings', '-l', join(ROOT, 'man', page)]);
  const [command, daemon] = await Promise.all([render('tde-hidden.1'), render('tde-hiddend.1')]);
  t.deepEqual([command.stderr, daemon.stderr], ['', '']);
  t.regex(command.stdout, /tde-hidden rules add --ignore-case '\*\.bak'/);
  t.regex(daemon.stdout, /--log-level <level>/);
});

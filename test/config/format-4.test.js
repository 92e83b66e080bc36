// The files in format-4/ are as the fourth release stored them, in the home /home/me. Do not edit them.
import { readFileSync } from 'node:fs';
import test from 'ava';
import { Desktop } from '../support/desktop.js';
import { hiddenOf } from '../support/folders.js';

const stored = (name) => readFileSync(new URL(`format-4/${name}`, import.meta.url), 'utf8');

test('files of format version 4 keep their meaning, and each change in their history can be undone', async (t) => {
  const desktop = await Desktop.start(t, { rules: stored('kdeglobals') });
  desktop.write('home/.hidden', stored('hidden'));
  desktop.write(
    'home/.local/state/tde-hidden-files/history.json',
    stored('history.json').replaceAll('/home/me', desktop.home),
  );
  for (const name of ['a.md', 'b.tex']) desktop.write(`home/${name}`);
  const hidden = async () => [
    ...(await hiddenOf(desktop, 'home', ['notes', 'b.aux', 'a.html', 'b.html'])),
    ...(await hiddenOf(desktop, '/srv', ['code/deep/x.tmp', 'x.tmp', 'docs/a.X'])),
  ];
  const expected = ['notes', 'b.aux', 'a.html', 'code/deep/x.tmp', 'docs/a.X'];
  t.deepEqual(await hidden(), expected);
  t.is(desktop.read(), stored('kdeglobals'));
  while (expected.shift()) {
    t.like(await desktop.cli(['undo']), { status: 0, stderr: '' });
    t.deepEqual(await hidden(), expected);
  }
});

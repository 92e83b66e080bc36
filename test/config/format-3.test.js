// The files in format-3/ are as the third release stored them, in the home /home/me. Do not edit them.
import { existsSync, readFileSync } from 'node:fs';
import test from 'ava';
import { Desktop } from '../support/desktop.js';
import { hiddenOf } from '../support/folders.js';

const stored = (name) => readFileSync(new URL(`format-3/${name}`, import.meta.url), 'utf8');

test('files of format version 3 open whole, and each change in their history can be undone', async (t) => {
  const desktop = await Desktop.start(t, { rules: stored('kdeglobals') });
  desktop.write('home/.hidden', stored('hidden'));
  const history = stored('history.json').replaceAll('/home/me', desktop.home);
  desktop.write('home/.local/state/tde-hidden-files/history.json', history);
  const hidden = async () => [
    ...(await hiddenOf(desktop, 'home', ['a.bak', 'notes [1]', 'notes 1'])),
    ...(await hiddenOf(desktop, '/srv/in', ['x', 'e', 'e.tmp', 'e.tmp/', 'deep/x'])),
  ];
  const expected = ['a.bak', 'notes [1]', 'x', 'e.tmp'];
  t.deepEqual(await hidden(), expected);
  t.is(desktop.read(), stored('kdeglobals'));
  while (expected.shift()) {
    t.like(await desktop.cli(['undo']), { status: 0, stderr: '' });
    t.deepEqual(await hidden(), expected);
  }
  t.false(existsSync(desktop.path('home/.hidden')));
});

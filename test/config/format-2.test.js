// The file in format-2/ is as the second release stored it. Do not edit it.
import { readFileSync } from 'node:fs';
import test from 'ava';
import { Desktop } from '../support/desktop.js';
import { hiddenOf, makeRepository } from '../support/folders.js';

test('a file of format version 2 opens whole, and its lists keep their wildcards', async (t) => {
  const rules = readFileSync(new URL('format-2/kdeglobals', import.meta.url), 'utf8');
  const desktop = await Desktop.start(t, { rules });
  const names = ['core', 'core/', 'a.part', 'b/a.part', '.env', '.other'];
  t.deepEqual(await hiddenOf(desktop, '/srv/in', names), ['core', 'a.part', '.other']);
  desktop.write(`${makeRepository(desktop, 'work')}/.gitignore`, '*.o\n');
  desktop.write('work/.hidden', '*.log\n');
  t.deepEqual(await hiddenOf(desktop, 'work', ['a.o', 'a.log', 'a.c']), ['a.o', 'a.log']);
  t.is(desktop.read(), rules);
});

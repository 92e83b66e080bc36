// The files in format-1/ are as the first release stored them, and the answers are its own. Edit neither.
import { readFileSync } from 'node:fs';
import test from 'ava';
import { Desktop } from '../support/desktop.js';
import { hiddenOf } from '../support/folders.js';

const stored = (name) => readFileSync(new URL(`format-1/${name}`, import.meta.url), 'utf8');
const BY_RULES = ['.profile', 'a.BAK', 'core.12', 'a (copy).txt', 'a.{o,a}', 'build/'];
const BY_LIST = ['notes', 'a.log', '[draft] 1', 'd 1', 'scan 1 (2).png', 'out', ' spaced ', 'жук'];
const SHOWN = ['.gitignore', 'core.x', 'a.o', 'build', 'Notes', 'spaced', 'scan 1 2.png'];

test('files of format version 1 open whole, and a new key only adds to them', async (t) => {
  const desktop = await Desktop.start(t, { rules: stored('kdeglobals'), settings: stored('daemon.conf') });
  desktop.write('folder/.hidden', stored('hidden'));
  const hidden = () => hiddenOf(desktop, 'folder', [...BY_RULES, ...BY_LIST, ...SHOWN]);
  t.deepEqual(await hidden(), [...BY_RULES, ...BY_LIST]);
  t.deepEqual(await hiddenOf(desktop, '/srv', ['a/tmp', 'a/b/tmp', 'tmp']), ['a/tmp', 'a/b/tmp']);
  t.like(await desktop.properties(), { LastError: '' });
  await desktop.log.next(/asked about 21 paths/);
  t.notRegex(desktop.log.text, /daemon\.conf/);
  await t.throwsAsync(desktop.call('areHiddenBytes', Buffer.alloc(51)), { code: 'LimitsExceeded' });
  t.is(desktop.read(), stored('kdeglobals'));

  await desktop.call('setSetting', 'readGitIgnore', 'true');
  t.is(desktop.read(), `${stored('kdeglobals')}readGitIgnore=true\n`);
  t.deepEqual(await hidden(), [...BY_RULES, ...BY_LIST]);
});

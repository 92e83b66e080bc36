import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { readSettings } from '../../dist/config/daemon-conf.js';
import { DEFAULT_SETTINGS } from '../../dist/config/settings.js';
import { Desktop, ROOT } from '../support/desktop.js';
import { WAYS_TO_SAVE } from '../support/ways-to-save.js';

const read = (t, content) => readSettings([new Desktop(t).write('daemon.conf', content)]);

test('the example shows every key with its default', async (t) => {
  const example = readFileSync(join(ROOT, 'config/daemon.conf.example'), 'utf8');
  const shown = [...example.matchAll(/^#(\w+) = (.*)$/gm)].map(([, key, value]) => [key, value]);
  t.deepEqual(
    shown,
    Object.entries(DEFAULT_SETTINGS).map(([key, value]) => [key, String(value)]),
  );
  t.deepEqual(await read(t, example.replace(/^#(?=\w)/gm, '')), { settings: DEFAULT_SETTINGS, problems: [] });
});

for (const [way, save] of Object.entries(WAYS_TO_SAVE)) {
  test(`a file with ${way} gives the same settings`, async (t) => {
    const { settings, problems } = await read(t, save('debounceMs = 7\n# Zoë\nlogLevel="Debug" ; why\n'));
    t.deepEqual(settings, { ...DEFAULT_SETTINGS, debounceMs: 7, logLevel: 'debug' });
    t.is(problems.length, way === 'a title line' ? 1 : 0);
  });
}

const FAULTS = {
  'colour = red': /unknown key "colour". The keys are logLevel, /,
  'log-level = debug': /Write logLevel\./,
  'logLevel = loud': /logLevel must be one of error, warn, info, debug, not "loud"/,
  'debounceMs = 25ms': /debounceMs must be a whole number from 0 to 10000, not "25ms"/,
  'debounceMs = -1': /from 0 to 10000/,
  debounceMs: /must be a whole number/,
  'maxBatchPaths = 1000001': /from 1 to 1000000/,
  '[daemon]': /no sections/,
};
for (const [line, message] of Object.entries(FAULTS)) {
  test(`"${line}" is named, and the other lines count`, async (t) => {
    const { settings, problems } = await read(t, `\n${line}\nwatchedFolders = 3\n`);
    t.deepEqual(settings, { ...DEFAULT_SETTINGS, watchedFolders: 3 });
    t.deepEqual(
      problems.map((problem) => problem.line),
      [2],
    );
    t.regex(problems[0].message, message);
  });
}

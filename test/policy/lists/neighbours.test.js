// Rules with a neighbour: what they hide, and when clients hear of a change.
import { deepStrictEqual } from 'node:assert';
import { once } from 'node:events';
import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import test from 'ava';
import fc from 'fast-check';
import { Desktop, kdeglobals, ROOT } from '../../support/desktop.js';
import { hiddenOf, watchesOf } from '../../support/folders.js';
import { needs, PYTHON, UNSHARE } from '../../support/needs.js';
import { forAllAsync } from '../../support/property.js';

const rules = kdeglobals('', { ruleSets: 'sidecars' });

const text = (pieces, minLength, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { minLength, maxLength }).map((parts) => parts.join(''));
const wildcard = fc
  .tuple(fc.constantFrom('*', '*', ''), text(['a', 'B', '.x', 'é', '?', '*', '@(a|.x)'], 0, 2))
  .map((parts) => parts.join(''))
  .filter(Boolean);

/** Tries every text that the two stars could stand for, against every other name. */
function byModel(pattern, neighbour, ignoresCase, names) {
  const SOURCES = { '*': '.*', '?': '.', '.': '\\.', '@': '' };
  const fold = (name) => (ignoresCase ? name.toLowerCase() : name);
  const matches = (glob, name) =>
    new RegExp(`^${fold(glob).replace(/[*?.@]/g, (sign) => SOURCES[sign])}$`).test(fold(name));
  const stemsOf = (name) => Array.from({ length: name.length + 1 }, (_, end) => fold(name).slice(0, end));
  const fits = (glob, stem, name) =>
    fold(name).startsWith(stem) && matches(glob.slice(1), name.slice(stem.length));
  const isPair = (name, other) =>
    pattern[0] === '*' && neighbour[0] === '*'
      ? stemsOf(name).some((stem) => fits(pattern, stem, name) && fits(neighbour, stem, other))
      : matches(pattern, name) && matches(neighbour, other);
  return names.filter((name) => names.some((other) => other !== name && isPair(name, other)));
}

test.serial('a rule hides what a simple model says', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('') });
  let folders = 0;
  let hiddenNames = 0;
  const someNames = fc.uniqueArray(text(['a', 'A', 'b', 'B', '.x', 'é', 'É'], 1, 3), {
    minLength: 6,
    maxLength: 20,
  });
  await forAllAsync(
    [wildcard, wildcard, fc.boolean(), someNames],
    async (pattern, neighbour, ignoresCase, names) => {
      const folder = `f${folders++}`;
      for (const name of names) desktop.write(`${folder}/${name}`);
      await desktop.call(
        'setSetting',
        'moreRules',
        `w${ignoresCase ? 'i' : 'c'}= beside=${neighbour}\t${pattern}`,
      );
      const hidden = await hiddenOf(desktop, folder, names);
      deepStrictEqual(hidden, byModel(pattern, neighbour, ignoresCase, names));
      hiddenNames += hidden.length;
    },
    300,
  );
  t.true(hiddenNames > 100);
});

test.serial(
  'a sidecar appears when its photo goes, and only a changed verdict brings a signal',
  async (t) => {
    const desktop = await Desktop.start(t, { rules });
    const names = ['1.CR2', '1.CR2.xmp', '2.xmp'];
    for (const folder of ['quiet', 'photos']) {
      for (const name of names) desktop.write(`${folder}/${name}`);
      t.deepEqual(await hiddenOf(desktop, folder, names), ['1.CR2.xmp']);
    }
    for (let i = 0; i < 500; i++) desktop.write(`quiet/other${i}.jpg`);
    rmSync(desktop.path('quiet/other0.jpg'));
    t.deepEqual(await hiddenOf(desktop, 'quiet', names), ['1.CR2.xmp']);

    renameSync(desktop.path('photos/1.CR2'), desktop.path('1.CR2'));
    await desktop.folderSignals.next();
    t.deepEqual(await hiddenOf(desktop, 'photos', names), []);
    desktop.write('photos/2.JPG');
    await desktop.folderSignals.next();
    t.deepEqual(await hiddenOf(desktop, 'photos', names), ['2.xmp']);
    t.deepEqual([...new Set(desktop.folderSignals.all.map(([folder]) => folder))], [desktop.path('photos')]);
  },
);

test.serial('a neighbour that was made just before the question counts', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  for (let i = 0; i < 50; i++) {
    desktop.write(`photos/${i}.jpg`);
    t.deepEqual(await hiddenOf(desktop, 'photos', [`${i}.xmp`]), [`${i}.xmp`]);
  }
});

test.serial('a folder with no candidate is not watched, and a missing folder hides nothing', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  desktop.write('texts/a.txt');
  const before = watchesOf(desktop).length;
  t.deepEqual(await hiddenOf(desktop, 'texts', ['a.txt']), []);
  t.is(watchesOf(desktop).length, before);
  t.deepEqual(await hiddenOf(desktop, 'missing', ['a.jpg', 'a.xmp']), []);
});

needs('user namespaces', 'FUSE')(
  'a folder on a dead mount has no neighbours, and holds up no other',
  async (t) => {
    const desktop = new Desktop(t);
    desktop.save(rules);
    desktop.write('alive/a.jpg');
    const dead = [...UNSHARE, PYTHON, join(ROOT, 'test/support/dead-mount.py'), desktop.folder('dead')];
    await desktop.startDaemon({ prefix: dead });
    const stuck = hiddenOf(desktop, 'dead', ['a.jpg', 'a.xmp']);
    t.deepEqual(await hiddenOf(desktop, 'alive', ['a.xmp']), ['a.xmp']);
    t.deepEqual(await stuck, []);
  },
);

test.serial(
  'single changes give the answers of a fresh reading, and each changed answer brings a signal',
  async (t) => {
    const NAMES = ['a.jpg', 'A.JPG', 'a.CR2', 'a.xmp', 'b.jpg', 'b.xmp', 'x.jpg'];
    const desktop = await Desktop.start(t, { rules: kdeglobals('') });
    let folders = 0;
    let signalled = 0;
    const pairs = fc.constantFrom(['*.xmp', '*.@(jpg|CR2)'], ['a*', '*.jpg'], ['*', '*'], ['*.*', '*.jpg']);
    await forAllAsync(
      [pairs, fc.array(fc.constantFrom(...NAMES), { minLength: 4, maxLength: 8 })],
      async ([pattern, neighbour], toggled) => {
        const folder = desktop.folder(`f${folders++}`);
        await desktop.call('setSetting', 'moreRules', `wi= beside=${neighbour}\t${pattern}`);
        const present = new Set();
        let before = await hiddenOf(desktop, folder, NAMES);
        for (const name of toggled) {
          const signals = desktop.folderSignals.all.length;
          if (present.delete(name)) rmSync(join(folder, name));
          else if (present.add(name)) desktop.write(join(folder, name));
          const expected = NAMES.filter((asked) =>
            byModel(pattern, neighbour, true, [...new Set([...present, asked])]).includes(asked),
          );
          if (String(expected) !== String(before))
            for (signalled++; desktop.folderSignals.all.length === signals;)
              await desktop.folderSignals.next();
          deepStrictEqual((before = await hiddenOf(desktop, folder, NAMES)), expected);
        }
      },
      16,
    );
    t.true(signalled > 15);
  },
);

test.serial('a change during a flood is found', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  desktop.write('photos/a.jpg');
  t.deepEqual(await hiddenOf(desktop, 'photos', ['a.xmp']), ['a.xmp']);
  for (let i = 0; i < 5000; i++) desktop.write(`photos/${i}.o`);
  rmSync(desktop.path('photos/a.jpg'));
  await desktop.folderSignals.next();
  t.deepEqual(await hiddenOf(desktop, 'photos', ['a.xmp']), []);
});

test.serial('an answer from while a parent folder was away does not stay', async (t) => {
  const desktop = await Desktop.start(t, { rules });
  const client = await desktop.connect();
  for (let round = 0; round < 60; round++) {
    const parent = desktop.path(`parent${round}`);
    desktop.write(`${parent}/photos/a.jpg`);
    const asking = client.items([`${parent}/photos/a.xmp`]);
    let isAnswered = false;
    asking.then(() => (isAnswered = true));
    for (let turn = 0; !isAnswered || turn % 2; turn++) {
      renameSync(...(turn % 2 ? [`${parent}.away`, parent] : [parent, `${parent}.away`]));
      await setImmediate();
    }
    const [item] = await asking;
    while (!item.isHidden()) await once(client, 'directoryChanged');
  }
  t.pass('each item has become hidden');
});

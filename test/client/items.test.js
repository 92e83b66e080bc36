import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { FileItem } from 'tde-hidden-files';
import { StringMatcher } from 'tde-hidden-files/matcher';
import { Desktop, kdeglobals } from '../support/desktop.js';
import { Recorder } from '../support/recorder.js';

const names = (items) => items.map((item) => item.name);
const hiddenNames = (items) => names(items.filter((item) => item.isHidden()));

async function change(client, spec) {
  const changed = once(client, 'patternsChanged');
  await client.setMatchSpecString(spec);
  return (await changed)[0];
}

test.serial('an item answers from its cache, unless its visibility overrides it', async (t) => {
  const desktop = await Desktop.start(t);
  const client = await desktop.connect();
  const [dot, plain] = await client.items(['/a/.b/', 'c']);
  await client.close();
  t.true(dot instanceof FileItem);
  t.deepEqual([dot.path, dot.name, dot.isHidden(), plain.isHidden()], ['/a/.b/', '.b', true, false]);
  [dot.visibility, plain.visibility] = ['shown', 'hidden'];
  t.deepEqual(hiddenNames([dot, plain]), ['c']);
  dot.visibility = plain.visibility = 'auto';
  t.deepEqual(hiddenNames([dot, plain]), ['.b']);
  t.throws(() => (dot.visibility = true), { instanceOf: TypeError, message: /'auto', 'hidden' or 'shown'/ });
  t.throws(() => dot.setHiddenFileMatcher({}), { instanceOf: TypeError });
  t.throws(() => new FileItem('a'), { instanceOf: TypeError });
});

test.serial('paths may be Buffers and file: URLs', async (t) => {
  const client = await (await Desktop.start(t)).connect();
  const raw = Buffer.from('/a/.\xff', 'latin1');
  const items = await client.items([raw, pathToFileURL('/a/.b c#'), 'file:///a/%2Eb', 'file:///a/.%FF']);
  t.deepEqual(
    items.map((item) => item.path),
    [raw, '/a/.b c#', '/a/.b', raw],
  );
  t.deepEqual(hiddenNames(items), ['.\udcff', '.b c#', '.b', '.\udcff']);
  for (const bad of [new URL('sftp://host/a'), 'file://host/a', 7, null]) {
    await t.throwsAsync(client.item(bad), { instanceOf: TypeError });
  }
});

test.serial('an item follows its own matcher, none, or the daemon again', async (t) => {
  const client = await (await Desktop.start(t)).connect();
  const item = await client.item('/a/x.o');
  const matcher = new StringMatcher('w\tx.*');
  item.setHiddenFileMatcher(matcher);
  t.true(item.isHidden());
  const seen = [];
  matcher.on('patternsChanged', () => seen.push(item.isHidden()));
  matcher.setMatchSpecs('w\ty');
  matcher.setMatchSpecs('w\t*');
  t.deepEqual(seen, [false, true]);
  matcher.dispose();
  t.false(await item.reEvaluateHidden());

  item.setHiddenFileMatcher(null);
  t.deepEqual((await change(client, 'w\t*.o')).changed, []);
  t.false(item.isHidden());
  item.setHiddenFileMatcher(client.matcher);
  t.true(item.isHidden());
  t.true(await item.reEvaluateHidden());
});

test.serial('a clone keeps the override and the matcher, and goes its own way', async (t) => {
  const client = await (await Desktop.start(t)).connect();
  const [original, withOwn] = await client.items(['a', 'b']);
  const matcher = new StringMatcher();
  original.visibility = 'shown';
  withOwn.setHiddenFileMatcher(matcher);
  const clones = [original.clone(), withOwn.clone()];
  t.is(clones[0].visibility, 'shown');
  clones[0].visibility = 'auto';
  matcher.setMatchSpecs('w\tb');
  const { changed } = await change(client, 'w\ta');
  t.true(changed.length === 1 && changed[0] === clones[0]);
  t.deepEqual([hiddenNames(clones), hiddenNames([original, withOwn])], [['a', 'b'], ['b']]);
});

test.serial('patternsChanged comes once all items are fresh, with those that flipped', async (t) => {
  const desktop = await Desktop.start(t, { settings: 'maxBatchPaths=1000' });
  const client = await desktop.connect();
  const items = await client.items([
    '.stays',
    '.appears',
    ...Array.from({ length: 5000 }, (_, i) => `file${i}`),
  ]);
  let atEvent;
  client.on('patternsChanged', () => (atEvent = hiddenNames(items)));
  const { spec, generation, changed } = await change(client, 'w\t@(.stays|file4999)');
  t.deepEqual([spec, generation, names(changed)], ['w\t@(.stays|file4999)', 2, ['.appears', 'file4999']]);
  t.deepEqual(atEvent, ['.stays', 'file4999']);
});

test.serial(
  'changes that race with queries and clones leave every item right, and every flip told',
  async (t) => {
    const desktop = await Desktop.start(t, { settings: 'maxBatchPaths=700' });
    const client = await desktop.connect();
    const changes = Recorder.of(client, 'patternsChanged');
    const drawn = new Map();
    const draw = (items) => items.forEach((item) => drawn.set(item, item.isHidden()));
    client.on('patternsChanged', ({ changed }) => draw(changed));
    const paths = Array.from({ length: 1000 }, (_, i) => `file${i}`);

    for (let round = 0; round < 30; round++) {
      const spec = `w\t*${round % 10}`;
      const told = changes.next((change) => change.spec === spec);
      const saved = desktop.call('setMatchSpecString', spec);
      for (let asked = 0; asked < 10; asked++) {
        const items = await client.items(paths.slice(0, round % 2 ? 1000 : 10));
        draw(items);
        draw([...drawn.keys()].slice(0, 10).map((item) => item.clone()));
        void items[0].reEvaluateHidden();
      }
      await Promise.all([saved, told]);
      const isRight = ([item, hidden]) =>
        hidden === item.isHidden() && hidden === item.path.endsWith(spec.at(-1));
      t.true([...drawn].every(isRight), `round ${round}`);
      for (const item of [...drawn.keys()].slice(1000)) drawn.delete(item);
    }
  },
);

test.serial('an answer to an earlier question never replaces one to a later', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('w\t*a') });
  const client = await desktop.connect();
  // The daemon takes many slices over this, and meanwhile answers the refresh that follows the change.
  const slow = client.items(Array(300_000).fill('a'));
  const changed = change(client, 'w\tb');
  const [items] = await Promise.all([slow, changed]);
  t.false(items.some((item) => item.isHidden()));
  items[0].setAnswer(true, 1);
  t.false(items[0].isHidden());
});

test.serial("a .hidden change refreshes just that folder's items", async (t) => {
  const desktop = await Desktop.start(t, {
    rules: kdeglobals(undefined, { readDotHidden: true }),
    args: ['--log-level', 'debug'],
  });
  const client = await desktop.connect();
  const items = await client.items(['a/x', 'a/y', 'a/sub/x', 'b/x', 'b/y'].map((path) => desktop.path(path)));
  await desktop.log.next(/asked about 5 paths/);
  const event = once(client, 'directoryChanged');
  desktop.write('a/.hidden', 'x\n');
  const [{ directory, changed }] = await event;
  t.deepEqual([directory, changed.map((item) => item.path)], [desktop.path('a'), [items[0].path]]);
  t.regex(await desktop.log.next(/asked about/), /2 paths/);
  t.deepEqual(hiddenNames(items), ['x']);
});

test.serial('dropped items are collected, whichever matcher they follow', async (t) => {
  const desktop = await Desktop.start(t);
  const source = `
    import { connect } from 'tde-hidden-files';
    import { StringMatcher } from 'tde-hidden-files/matcher';
    const [client, matcher] = [await connect(), new StringMatcher('w\\t*')];
    async function dropped() {
      const items = [await client.item('a'), ...(await client.items(['b', 'c']))];
      items[1].setHiddenFileMatcher(matcher);
      items[2].setHiddenFileMatcher(null);
      const changed = new Promise((resolve) => client.once('patternsChanged', () => resolve()));
      await client.setMatchSpecString('w\\t*');
      await changed;
      return [...items, ...items.map((item) => item.clone())].map((item) => new WeakRef(item));
    }
    const refs = await dropped();
    await client.isHidden('x');
    gc();
    console.log(refs.filter((ref) => ref.deref()).length, matcher.matchAny('x'));
    await client.close();`;
  t.like(await desktop.script(source, ['--expose-gc']), { status: 0, stdout: '0 true\n', stderr: '' });
});

import test from 'ava';
import { connect, HiddenFilesError } from 'tde-hidden-files';
import { StringMatcher } from 'tde-hidden-files/matcher';
import { DEFAULT_SPEC, Desktop, kdeglobals } from '../support/desktop.js';

test.serial('the client mirrors the methods of the bus', async (t) => {
  const client = await (await Desktop.start(t)).connect();
  await client.setMatchSpecs(new StringMatcher('w\t*.o\ti\ta*').getMatchSpecs());
  t.deepEqual(await client.getMatchSpecs(), [
    ['wc=', '*.o'],
    ['wi=', 'a*'],
  ]);
  await client.setMatchSpecs((await client.getMatchSpecs()).reverse());
  t.is(await client.getMatchSpecString(), 'wi=\ta*\twc=\t*.o');
  t.deepEqual(
    [await client.matchAny('b.o'), await client.matchAll('b.o'), await client.matchAll('A.o')],
    [true, false, true],
  );
  t.like(await client.explain('/x/b.o'), { hidden: true, index: 1, pattern: '*.o', line: 2 });
  t.deepEqual(await client.areHiddenBytes(Buffer.from('a\0b\0')), { hidden: Buffer.of(1, 0), generation: 3 });
  await client.removeRule('globalHiddenFileSpec', 0);
  await client.addRule('shownFileSpec', 'w', 'b.o');
  t.deepEqual(await client.areHidden(['a', 'a.o', 'b.o']), [false, true, false]);
  await client.resetSetting('shownFileSpec');
  await client.setSetting('readDotHidden', 'on');
  t.like(await client.getSetting('readDotHidden'), { value: 'true', locked: false });
  await client.resetMatchSpecs();
  t.is(await client.getMatchSpecString(), DEFAULT_SPEC);
  t.is(await client.reload(), 8);
  t.deepEqual([await client.areHidden([]), await client.items([])], [[], []]);
});

test.serial('bad arguments are refused at the door, and bad rules with their code', async (t) => {
  const client = await (await Desktop.start(t)).connect();
  for (const call of [
    client.isHidden(),
    client.areHidden('abc'),
    client.areHidden(['a', 1]),
    client.matchAny(null),
    client.setMatchSpecString([]),
    client.setMatchSpecs('w\ta'),
    client.removeRule('shownFileSpec', -1),
    connect({ bus: 'user' }),
    connect({ timeoutMs: 0 }),
  ].map((promise) => promise.catch((error) => error))) {
    t.true((await call) instanceof TypeError);
  }
  for (const spec of ['r\t(', 's\ta\0', 's\t\ud800']) {
    await t.throwsAsync(client.setMatchSpecString(spec), {
      instanceOf: HiddenFilesError,
      code: 'InvalidSpec',
    });
  }
  t.is(await client.getMatchSpecString(), DEFAULT_SPEC);
});

test.serial('single calls of one tick travel as one message, which a bad one does not spoil', async (t) => {
  const desktop = await Desktop.start(t, { args: ['--log-level', 'debug'] });
  const client = await desktop.connect();
  const paths = Array.from({ length: 100 }, (_, i) => (i % 2 ? `.${i}` : `${i}`));
  const [answers, item] = await Promise.all([
    Promise.all(paths.map((path) => client.isHidden(path))),
    client.item('.a'),
    t.throwsAsync(client.isHidden('é'.repeat(40_000)), { code: 'LimitsExceeded' }),
  ]);
  t.deepEqual(
    answers,
    paths.map((path) => path[0] === '.'),
  );
  t.true(item.isHidden());
  t.regex(await desktop.log.next(/asked about/), /101 paths/);
});

test.serial('odd names cost neither the connection nor the other answers', async (t) => {
  const client = await (await Desktop.start(t, { rules: kdeglobals('w\t.*\tw\ta?b\tw\t\ufffd') })).connect();
  const cases = [
    [Buffer.from('a\xffb', 'latin1'), true],
    ['a\ud800b', true],
    ['a\0b', true],
    [Buffer.from('x\0.y'), false],
    ['\udfff', false],
    [Buffer.of(0xff), false],
    ['\ufffd', true],
    ['', false],
    ['.last', true],
  ];
  for (const some of [cases, cases.filter(([path]) => typeof path === 'string')]) {
    t.deepEqual(
      await client.areHidden(some.map(([path]) => path)),
      some.map(([, hidden]) => hidden),
    );
  }
  for (const [path, hidden] of cases) t.is((await client.explain(path)).hidden, hidden);
  t.true(await client.matchAny('a\0b'));
  t.true(await client.matchAny('a\ud800b'));
});

test.serial('a batch past either limit is split', async (t) => {
  const client = await (await Desktop.start(t)).connect();
  for (const [count, name] of [
    [1_000_003, 'a'],
    [3003, 'ж'.repeat(5000)],
  ]) {
    const answers = await client.areHidden(
      Array.from({ length: count }, (_, i) => (i % 3 ? name : `.${name}`)),
    );
    t.is(answers.length, count);
    t.true(answers.every((hidden, i) => hidden === (i % 3 === 0)));
  }
});

test.serial('a split batch is answered from one generation while the rules keep changing', async (t) => {
  const desktop = await Desktop.start(t, { settings: 'maxBatchPaths=10' });
  const client = await desktop.connect();
  let isAsking = true;
  let changes = 0;
  const changing = (async () => {
    while (isAsking) await desktop.call('setMatchSpecString', changes++ % 2 ? 'w\ta' : 'w\tb');
  })();
  while (changes < 30) t.is(new Set(await client.areHidden(Array(2000).fill('a'))).size, 1);
  isAsking = false;
  await changing;
});

test.serial('neither entry point loads the watcher or the logger, nor the matcher any D-Bus', async (t) => {
  const desktop = await Desktop.start(t);
  const loadedBy = async (source) => {
    const { stdout, stderr } = await desktop.script(`
      import { Session } from 'node:inspector';
      ${source};
      const session = new Session();
      session.connect();
      const urls = [];
      session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
      session.post('Debugger.enable');
      console.log(urls.join());`);
    t.is(stderr, '');
    return stdout;
  };
  const byClient = await loadedBy("await (await (await import('tde-hidden-files')).connect()).close()");
  t.regex(byClient, /dbus-next/);
  t.notRegex(byClient, /chokidar|winston|xml2js|matcher\/dfa|dist\/config/);
  const byMatcher = await loadedBy("await import('tde-hidden-files/matcher')");
  t.regex(byMatcher, /matcher\/dfa/);
  t.notRegex(byMatcher, /node_modules|dist\/(bus|config|client)/);
});

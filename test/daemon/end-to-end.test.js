// The main job, seen by outside clients.
import { rmSync } from 'node:fs';
import test from 'ava';
import { DEFAULT_SPEC, Desktop, kdeglobals } from '../support/desktop.js';
import { needs } from '../support/needs.js';
import { Recorder } from '../support/recorder.js';

const withClients = needs('libglib2.0-bin', 'systemd');
const FOUR_RULES = 'wc=\t.*\trc=\t~$\tse!\te\tri=\t^a.+\\.[0-9]+$';

withClients('a save shows in gdbus monitor, in isHidden and in a cached item', async (t) => {
  const desktop = await Desktop.start(t);
  const monitor = await desktop.monitor();
  const client = await desktop.connect();
  const changes = Recorder.of(client, 'patternsChanged');
  const item = await client.item('/home/me/letter~');
  t.false(item.isHidden());
  t.is((await desktop.gdbus('isHidden', 'letter~')).stdout, '(false,)\n');

  desktop.save(kdeglobals(FOUR_RULES));

  t.regex(await monitor.next(/patternsChanged/), /patternsChanged \('wc=\\t\.\*\\trc=\\t~\$.*', uint32 2\)$/);
  t.regex(await monitor.next(/PropertiesChanged/), /'Generation': <uint32 2>, 'Source': <'.*kdeglobals'>/);
  t.is((await desktop.gdbus('isHidden', 'letter~')).stdout, '(true,)\n');
  const names = ['.hidden-entry', 'letter~', 'Makro', 'Alpen.12', 'letter', 'café', 'Alpen.x'];
  t.is(
    (await desktop.busctl('call', 'areHidden', 'as', String(names.length), ...names)).stdout,
    'abu 7 true true true true false false false 2\n',
  );
  t.like(await changes.next(), { spec: FOUR_RULES, generation: 2, changed: [item] });
  t.true(item.isHidden());
});

withClients('each member answers an outside client', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('w\t.*\ti\t*.BAK') });
  const answers = async (expected, ...call) => t.is((await desktop.gdbus(...call)).stdout.trim(), expected);
  await answers('(true,)', 'isHidden', '/a/b.bak//');
  await answers('(@ab [], uint32 1)', 'areHidden', '[]');
  await answers('([byte 0x00, 0x01], uint32 1)', 'areHiddenBytes', '[97, 0, 46, 255, 0]');
  await answers('([byte 0x01], uint32 1)', 'areHiddenBytesAt', '[46, 0]', '0');
  await answers('(false,)', 'matchAny', '/a/.b');
  await answers('(true,)', 'matchAll', '.bak');
  await answers("('w\\t.*\\ti\\t*.BAK',)", 'getMatchSpecString');
  await answers("([('wc=', '.*'), ('wi=', '*.BAK')],)", 'getMatchSpecs');
  const place = `'file': <'${desktop.userFile}'>, 'line': <uint32 2>`;
  await answers(
    `({'hidden': <true>, 'key': <'globalHiddenFileSpec'>, 'index': <uint32 1>, 'options': <'wi='>, 'pattern': <'*.BAK'>, ${place}},)`,
    'explain',
    'x.bak',
  );
  await answers("({'hidden': <false>},)", 'explainBytes', "b'x'");
  await answers('()', 'setMatchSpecs', "[('s', 'x'), ('!', 'y')]");
  await answers(
    `({'value': <'sc=\\tx\\tsc!\\ty'>, 'locked': <false>, ${place}},)`,
    'getSetting',
    'globalHiddenFileSpec',
  );
  await answers('()', 'resetMatchSpecs');
  await answers('(uint32 3,)', 'reload');
  await answers('()', 'org.freedesktop.DBus.Peer.Ping');
  const properties = await desktop.busctl(
    'get-property',
    'Generation',
    'Source',
    'Locked',
    'LastError',
    'Warnings',
  );
  t.is(properties.stdout, 'u 3\ns ""\nb false\ns ""\nas 0\n');
});

withClients('a wrong call gets a named error, no stack trace, and does no harm', async (t) => {
  const desktop = await Desktop.start(t);
  const refusals = [
    [
      desktop.gdbus('setMatchSpecString', "'r\\t*.bak'"),
      /HiddenFiles1\.Error\.InvalidSpec: rule 1 is not a valid/,
    ],
    [desktop.gdbus('setMatchSpecs', "[('w', 'a\\tb')]"), /Error\.InvalidSpec/],
    [desktop.gdbus('getSetting', 'constructor'), /InvalidArgs: expected one of globalHiddenFileSpec/],
    [desktop.gdbus('toString'), /UnknownMethod/],
    [desktop.gdbus('org.freedesktop.DBus.Properties.Get', "''", 'constructor'), /UnknownProperty/],
    [desktop.gdbus('org.freedesktop.DBus.Properties.GetAll', 'a.b'), /UnknownInterface/],
    [desktop.busctl('call', 'isHidden', 'u', '1'), /isHidden takes the signature "s", not "u"/],
    [desktop.busctl('call', 'isHidden', 'a{sa(ii)}', '0'), /takes the signature "s"/],
    [desktop.busctl('set-property', 'Locked', 'b', 'true'), /read-only/],
  ];
  for (const [call, expected] of refusals) {
    const { status, stderr } = await call;
    t.is(status, 1);
    t.regex(stderr, expected);
    t.notRegex(stderr, /\.js:\d/);
  }
  t.is(await desktop.call('getMatchSpecString'), DEFAULT_SPEC);
});

test.serial('a path is judged by its last component as written', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('wc=\t.*\trc=\t^$') });
  const cases = {
    '.a': true,
    '/.a/b': false,
    'b/.a///': true,
    '/': false,
    '': false,
    '//': false,
    'a/..': true,
  };
  for (const [path, hidden] of Object.entries(cases))
    t.is(await desktop.call('isHidden', path), hidden, path);
  t.deepEqual(
    [...(await desktop.call('areHiddenBytes', Buffer.from('\0.a\0/\0.unterminated')))],
    [0, 1, 0, 1],
  );
  t.true(await desktop.call('matchAny', ''));
});

test.serial('an invalid spec keeps the last good rules, is explained, and clears when mended', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('w\t*.o') });
  desktop.save(`# mine\n${kdeglobals('w\t*.a\tr\t*.bak')}`);
  await desktop.log.next(/error .*kdeglobals:3: rule 2 is not a valid regular expression/);
  await desktop.log.next(/previous rules stay in force/);
  const { LastError, Generation, Source } = await desktop.properties();
  t.true(LastError.startsWith(`${desktop.userFile}:3: rule 2 is not a valid regular expression`));
  t.regex(LastError, /looks like a wildcard/);
  t.deepEqual([Generation, Source], [1, desktop.userFile]);
  t.true(await desktop.call('isHidden', 'x.o'));

  desktop.save(kdeglobals('w\t*.o'));
  await desktop.log.next(/valid again/);
  t.like(await desktop.properties(), { LastError: '', Generation: 1 });
  t.deepEqual(desktop.signals.all, []);
});

test.serial('invalid rules at start-up give the default, and the error', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('q\tx') });
  t.true(await desktop.call('isHidden', '.a'));
  t.regex((await desktop.properties()).LastError, /kdeglobals:2: rule 1.*default stays in force/s);
  rmSync(desktop.userFile);
  await desktop.log.next(/valid again/);
  t.deepEqual(desktop.signals.all, []);
});

test.serial('a save that changes only other settings sends no signal', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('w\ta') });
  // The warning shows that this save has been read.
  desktop.save(`[Icons]\nsize=48\nglobalHiddenFileSpec=w\\tx\n${kdeglobals('w\ta')}font=Sans\n`);
  await desktop.log.next(/ignored outside/);
  t.like(await desktop.call('explain', 'a'), { line: 5 });
  desktop.save(kdeglobals('w\tb'));
  t.deepEqual(await desktop.signals.next(), ['w\tb', 2]);
});

test.serial('past a limit comes a refusal that names it, and at the limit an answer', async (t) => {
  const desktop = await Desktop.start(t);
  const refused = (message, ...call) =>
    t.throwsAsync(desktop.call(...call), { code: 'LimitsExceeded', message });
  const longest = 'a'.repeat(64 << 10);
  t.false(await desktop.call('isHidden', longest));
  for (const member of ['isHidden', 'matchAny', 'matchAll', 'explain'])
    await refused(/64 KiB/, member, `${longest}a`);
  await refused(/64 KiB/, 'areHiddenBytes', Buffer.from(`a\0${longest}a\0`));
  t.is((await desktop.call('areHiddenBytes', Buffer.alloc(1_000_000))).length, 1_000_000);
  await refused(/1,000,000 paths/, 'areHiddenBytes', Buffer.alloc(1_000_001));
  t.is((await desktop.call('areHiddenBytes', Buffer.alloc(16 << 20, `${'a'.repeat(31)}\0`))).length, 1 << 19);
  await refused(/16 MiB/, 'areHiddenBytes', Buffer.alloc((16 << 20) + 1, `${'a'.repeat(31)}\0`));
  await refused(/1 MiB/, 'setMatchSpecString', `s\t${'a'.repeat(1 << 20)}`);
  await refused(/20,000/, 'setMatchSpecString', Array(20_001).fill('s\ta').join('\t'));
  const rules = Array(300_000).fill(['s', 'a']);
  await refused(/1 MiB/, 'setMatchSpecs', rules);
  await refused(/1 MiB/, 'changeRules', 'shownFileSpec', [], rules);
  t.is((await desktop.properties()).Generation, 1);
});

test.serial('a rule that runs out of steps hides nothing, is logged once, and stalls no batch', async (t) => {
  const desktop = await Desktop.start(t, { rules: kdeglobals('r\t^(.*)*(.*)*\\1\\2b$') });
  const hidden = await desktop.call('areHiddenBytes', Buffer.from(`${'a'.repeat(254)}xb\0`.repeat(20)));
  t.false(hidden.includes(1));
  await desktop.daemon.stop();
  t.is(desktop.log.all.filter((line) => line.includes('ran out of steps')).length, 1);
});

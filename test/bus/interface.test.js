// The shipped XML, the live daemon and the client are held to one definition, and that to what was released.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import {
  BUS_NAME,
  METHODS,
  OBJECT_PATH,
  PROPERTIES,
  signatureOf,
  SIGNALS,
} from '../../dist/bus/interface.js';
import { Desktop, ROOT } from '../support/desktop.js';
import { needs } from '../support/needs.js';

// Other programs are written against these. Add to them; never change or remove one.
const RELEASED = {
  isHidden: 's>b',
  areHidden: 'as>abu',
  areHiddenBytes: 'ay>ayu',
  areHiddenBytesAt: 'ayu>ayu',
  explain: 's>a{sv}',
  explainBytes: 'ay>a{sv}',
  classify: 'ayay>ayu',
  explainAll: 'ay>a(bsusssu)auu',
  inspectFolder: 'ayay>aus',
  followFolder: 'ay>',
  unfollowFolder: 'ay>',
  matchAny: 's>b',
  matchAll: 's>b',
  getMatchSpecString: '>s',
  getMatchSpecs: '>a(ss)',
  getSetting: 's>a{sv}',
  setMatchSpecString: 's>',
  setMatchSpecs: 'a(ss)>',
  resetMatchSpecs: '>',
  setSetting: 'ss>',
  resetSetting: 's>',
  addRule: 'sss>',
  removeRule: 'su>',
  changeRules: 'sa(ss)a(ss)>',
  reload: '>u',
  patternsChanged: 'su',
  directoryChanged: 'su',
  Generation: 'u',
  Source: 's',
  Locked: 'b',
  LastError: 's',
  Warnings: 'as',
  Files: 'as',
  Version: 's',
};

test('the definition is the released one', (t) => {
  const defined = [
    ...Object.entries(METHODS).map(([name, method]) => [
      name,
      `${signatureOf(method.in)}>${signatureOf(method.out)}`,
    ]),
    ...Object.entries(SIGNALS).map(([name, args]) => [name, signatureOf(args)]),
    ...Object.entries(PROPERTIES),
  ];
  t.deepEqual(Object.fromEntries(defined), RELEASED);
});

needs('systemd')('busctl finds the object, and the shipped XML in it', async (t) => {
  const desktop = await Desktop.start(t);
  const ours = (xml) => /<interface name="org\.trinitydesktop.*?<\/interface>/s.exec(xml)[0];
  const live = await desktop.run('busctl', [
    `--address=${desktop.address}`,
    '--xml-interface',
    'introspect',
    BUS_NAME,
    OBJECT_PATH,
  ]);
  t.is(ours(live.stdout), ours(readFileSync(join(ROOT, `systemd/${BUS_NAME}.xml`), 'utf8')));

  const rows = (await desktop.busctl('introspect')).stdout.split('\n').filter((row) => row.startsWith('.'));
  const listed = rows
    .map((row) => row.slice(1).split(/ +/))
    .map(([name, kind, takes, gives]) => [
      name,
      (kind === 'method' ? `${takes}>${gives}` : takes).replaceAll('-', ''),
    ]);
  t.deepEqual(Object.fromEntries(listed), RELEASED);
  const tree = await desktop.run('busctl', [`--address=${desktop.address}`, '--list', 'tree', BUS_NAME]);
  t.true(tree.stdout.endsWith(`${OBJECT_PATH}\n`));
});

test('the client has each method and property', async (t) => {
  const client = await (await Desktop.start(t)).connect();
  // The client picks two by itself. The others are for the plugins and the command.
  const missing = Object.keys(METHODS).filter((name) => typeof client[name] !== 'function');
  t.deepEqual(missing, [
    'areHiddenBytesAt',
    'classify',
    'explainBytes',
    'explainAll',
    'inspectFolder',
    'followFolder',
    'unfollowFolder',
  ]);
  t.deepEqual(Object.keys(await client.getProperties()), Object.keys(PROPERTIES));
});

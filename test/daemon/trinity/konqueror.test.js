// Which of Konqueror's windows a new rule reloads, with a server of our own that answers for Konqueror.
import test from 'ava';
import { cString, dcop, DcopServer } from '../../dcop/server.js';
import { Desktop } from '../../support/desktop.js';
import { string, u32 } from '../../support/trinity-wire.js';

const list = (items, encode) => Buffer.concat([u32(items.length), ...items.map(encode)]);
const MEDIA = { sdb1: 'media/removable_mounted', sdc1: 'media/removable_unmounted' };
const LAST = 'home:/last';

/** `addresses` are those of one Konqueror's windows. `reloaded` adds a rule, and gives the addresses that are reloaded. */
async function start(t, addresses, interfere = () => undefined) {
  const desktop = await Desktop.start(t);
  const server = await DcopServer.start(desktop);
  const all = [...addresses, LAST];
  const addressOf = (object) => all[/#(\d+)/.exec(object)[1]];
  server.answer = (program, object, method, args) => {
    const other = interfere(program, method);
    if (other !== undefined) return other;
    if (method === 'registeredApplications()') return list(['kded', 'konqueror-7', 'konqueror'], cString);
    if (method === 'properties(TQString)')
      return list(
        Object.keys(MEDIA).flatMap((name) => (string(name).equals(args) ? [name, MEDIA[name]] : [])),
        string,
      );
    if (program !== 'konqueror') return undefined;
    if (object === 'DCOPClient')
      return list(['qt', ...all.map((_, i) => `konqueror-mainwindow#${i}`)], cString);
    return method === 'currentURL()'
      ? string(addressOf(object))
      : Buffer.of(addressOf(object).endsWith('.txt') ? 0 : 1);
  };
  await server.ready();
  server.enter('konqueror', '/home');
  await server.settle();
  let rules = 0;
  const addRule = () => desktop.call('addRule', 'shownFileSpec', 'w', `rule${++rules}`);
  const next = (method, program = 'konqueror') =>
    server.messages.next(
      ({ fields }) => String(fields[3]) === `${method}\0` && String(fields[1]) === `${program}\0`,
    );
  async function reloaded() {
    await addRule();
    const found = [];
    for (let address; (address = addressOf(String((await next('reload()')).fields[2]))) !== LAST;)
      found.push(address);
    return found;
  }
  return { server, addRule, next, reloaded };
}

test.serial('a rule reloads the folders of system:/, home:/ and media:/, and no other view', async (t) => {
  const folders = ['system:/home/work', 'home:/me', 'media:/sdb1/photos', 'system:/media/sdb1'];
  const others = [
    ...['file:///home', 'https://example.org/system:/home', '', 'system:/', 'media:/', 'system:/remote/x'],
    ...['system:/home/letter.txt', 'media:/sdc1', 'system:/media/sdc1/photos', 'media:/gone'],
  ];
  const { reloaded } = await start(t, [...others, ...folders]);
  t.deepEqual(await reloaded(), folders);
});

test.serial(
  'a Konqueror that hangs is asked once and holds up no other, and a cut reply does no harm',
  async (t) => {
    let asked = 0;
    const { reloaded } = await start(t, ['home:/me', 'media:/sdb1'], (program, method) => {
      if (program === 'konqueror-7') {
        asked++;
        return null;
      }
      return method === 'properties(TQString)' ? u32(9) : undefined;
    });
    for (let i = 0; i < 2; i++) t.deepEqual(await reloaded(), ['home:/me']);
    t.is(asked, 1);
  },
);

test.serial('after a Konqueror has ended during a call, the next of that name follows', async (t) => {
  let hangs = true;
  const { server, addRule, next, reloaded } = await start(t, ['home:/me'], (program) =>
    program === 'konqueror' && hangs ? null : undefined,
  );
  await addRule();
  await next('objects()');
  server.socket.write(dcop(4, Buffer.of()));
  server.send('DCOPServer', 'applicationRemoved(TQCString)', cString('konqueror'));
  hangs = false;
  server.enter('konqueror', '/home');
  await server.settle();
  t.deepEqual(await reloaded(), ['home:/me']);
});

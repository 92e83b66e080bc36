// Our framing and types against dbus-next's, byte for byte.
import test from 'ava';
import fc from 'fast-check';
import { marshalMessage } from '../../dist/bus/dbus-next.js';
import { Framer, Message } from '../../dist/bus/decode.js';
import { encodeMessage } from '../../dist/bus/encode.js';
import { METHOD_CALL, METHOD_RETURN } from '../../dist/bus/message.js';
import { forAll } from '../support/property.js';

const text = fc.string({ unit: 'binary' }).map((string) => string.replaceAll('\0', ''));
const VALUES = {
  s: text,
  u: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  b: fc.boolean(),
  ay: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  ab: fc.array(fc.boolean()),
  as: fc.array(text),
  au: fc.array(fc.nat()),
  'a(ss)': fc.array(fc.tuple(text, text)),
};
const bodyOf = (...types) =>
  fc.array(fc.oneof(...types.map((type) => fc.tuple(fc.constant(type), VALUES[type]))), { maxLength: 4 });
const headers = fc.record({
  type: fc.constant(METHOD_CALL),
  serial: fc.integer({ min: 1, max: 2 ** 32 - 1 }),
  path: fc.stringMatching(/^(\/[a-z]{1,9}){1,3}$/),
  member: fc.stringMatching(/^[a-z]{1,12}$/),
  destination: fc.stringMatching(/^:1\.\d{1,9}$/),
});
const unzip = (body) => [body.map(([type]) => type), body.map(([, value]) => value)];

test('we write the bytes that dbus-next writes', (t) => {
  forAll([headers, bodyOf('s', 'u', 'b', 'ay', 'ab', 'au', 'a(ss)')], (header, body) => {
    const [types, values] = unzip(body);
    const ours = values.map((value, i) => (types[i] === 'ab' ? Uint8Array.from(value) : value));
    t.deepEqual(
      encodeMessage({ ...header, signature: types.join('') }, ours),
      marshalMessage(header, types, values),
    );
  });
});

test('we read what dbus-next writes, wherever the stream is cut', (t) => {
  const strings = ({ bytes, count, bounds }) =>
    Array.from({ length: count }, (_, i) => bytes.toString('utf8', bounds[2 * i], bounds[2 * i + 1]));
  const messages = fc.array(fc.tuple(headers, bodyOf('s', 'u', 'b', 'ay', 'as', 'au', 'a(ss)')), {
    minLength: 1,
    maxLength: 3,
  });
  forAll([messages, fc.integer({ min: 1, max: 300 })], (sent, chunkSize) => {
    const stream = Buffer.concat(sent.map(([header, body]) => marshalMessage(header, ...unzip(body))));
    const received = [];
    const framer = new Framer((bytes) => received.push(new Message(bytes)));
    const reused = Buffer.alloc(chunkSize);
    for (let at = 0; at < stream.length; at += chunkSize) framer.push(reused, stream.copy(reused, 0, at));
    t.is(received.length, sent.length);
    sent.forEach(([header, body], i) => {
      const [types, values] = unzip(body);
      t.like(received[i].header, { ...header });
      t.deepEqual(
        received[i].body().map((value, at) => (types[at] === 'as' ? strings(value) : value)),
        values,
      );
    });
  });
});

test('text that the bus would drop us for is replaced', (t) => {
  const header = { type: METHOD_CALL, serial: 1, path: '/', member: 'm' };
  const carried = (signature, ...body) => new Message(encodeMessage({ ...header, signature }, body)).body();
  t.deepEqual(carried('s', 'a\0\ud800'), ['a\ufffd\ufffd']);
  t.deepEqual(carried('a(ss)a{sv}', [['\0', '\udc80']], { key: '\0' }), [
    [['\ufffd', '\ufffd']],
    { key: '\ufffd' },
  ]);
});

test('an answer, and only an answer, has its non-characters replaced', (t) => {
  const carried = (type, text) =>
    new Message(encodeMessage({ type, serial: 1, signature: 's' }, [text])).body()[0];
  const codes = Array.from({ length: 0x110000 }, (_, code) => code).filter(
    (code) => code > 0 && code >> 11 !== 27,
  );
  const isNoncharacter = (code) => (code >= 0xfdd0 && code <= 0xfdef) || (code & 0xfffe) === 0xfffe;
  const spell = (list) => list.map((code) => String.fromCodePoint(code)).join('');
  t.true(carried(METHOD_CALL, spell(codes)) === spell(codes));
  t.true(
    carried(METHOD_RETURN, spell(codes)) ===
      spell(codes.map((code) => (isNoncharacter(code) ? 0xfffd : code))),
  );
});

test('a message that a system bus would drop us for is refused', (t) => {
  const header = { type: METHOD_RETURN, serial: 1, replySerial: 1 };
  const rows = Array(40).fill(['', 'a'.repeat(1 << 20)]);
  t.throws(() => encodeMessage({ ...header, signature: 'a(ss)' }, [rows]), { code: 'LimitsExceeded' });
  t.throws(() => encodeMessage({ ...header, signature: 'v' }, [rows.flat()]), { code: 'LimitsExceeded' });
});

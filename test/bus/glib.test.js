// Our reading and writing against GLib's, and on messages that are damaged.
import fc from 'fast-check';
import { Framer, Message } from '../../dist/bus/decode.js';
import { encodeMessage } from '../../dist/bus/encode.js';
import { HiddenFilesError } from '../../dist/bus/errors.js';
import { METHOD_CALL, METHOD_RETURN } from '../../dist/bus/message.js';
import { needs } from '../support/needs.js';
import { forAll } from '../support/property.js';
import { askGlib, byteOrder, encodeByGlib, OURS, sample, struct, unknownFields } from './messages.js';

const withGlib = needs('python3-gi');

const bodyOf = (types) =>
  fc.array(fc.oneof(...types.map((type) => OURS[type])), { minLength: 1, maxLength: 4 });
/** `as` is read as paths, which never come with a variant. */
const bodies = fc.oneof(bodyOf(Object.keys(OURS).filter((type) => type !== 'a{sv}')), bodyOf(['s', 'a{sv}']));
const messages = fc.record({
  order: byteOrder,
  header: fc.record({
    type: fc.constant(METHOD_CALL),
    flags: fc.nat(255),
    serial: fc.integer({ min: 1, max: 2 ** 32 - 1 }),
    path: fc.stringMatching(/^(\/[a-z]{1,9}){1,3}$/),
    member: fc.stringMatching(/^[a-z]{1,12}$/),
    sender: fc.stringMatching(/^:1\.\d{1,9}$/),
  }),
  body: bodies,
  unknown: unknownFields,
});

const strings = ({ bytes, count, bounds }) =>
  Array.from({ length: count }, (_, i) => bytes.toString('utf8', bounds[2 * i], bounds[2 * i + 1]));
const asOurs = ({ type, value }) =>
  type === 'ay' ? Buffer.from(value) : type === 'a{sv}' ? Object.fromEntries(value) : value;

withGlib('we read what GLib writes, in both byte orders, past header fields of any type', (t) => {
  const cases = sample(messages, 600);
  encodeByGlib(cases).forEach((bytes, i) => {
    const { header, body } = cases[i];
    const message = new Message(bytes);
    t.deepEqual(message.header, { ...header, signature: body.map(({ type }) => type).join('') });
    t.deepEqual(
      message.body().map((value, at) => (body[at].type === 'as' ? strings(value) : value)),
      body.map(asOurs),
    );
  });
});

withGlib('GLib reads what we write, and writes the same body', (t) => {
  const cases = sample(bodyOf(Object.keys(OURS).filter((type) => !['as', 'a{sv}'].includes(type))), 400);
  cases.push(...sample(bodyOf(['s', 'a{sv}']), 100));
  const ours = cases.map((body) => {
    const header = {
      type: METHOD_RETURN,
      serial: 1,
      replySerial: 1,
      signature: body.map(({ type }) => type).join(''),
    };
    return encodeMessage(header, body.map(asOurs));
  });
  const texts = cases.map((body) => struct(body).text);
  t.false(askGlib(ours.map((bytes, i) => ['parse', bytes.toString('hex'), texts[i]])).includes('false'));
  t.deepEqual(
    ours.map((bytes) => bytes.subarray(-new Message(bytes).bodyBytes).toString('hex')),
    askGlib(texts.map((text) => ['l', text])),
  );
});

/** What the daemon does with a message: only a body of a signature that it knows is read. */
function outcomeOf(bytes, signature) {
  try {
    const message = new Message(bytes);
    if (message.header.signature === signature) message.body();
    return 'read';
  } catch (error) {
    if (error instanceof HiddenFilesError) return 'refused';
    throw error;
  }
}

withGlib('a message that is cut short is refused, and in a stream is waited for', (t) => {
  for (const bytes of encodeByGlib(sample(messages, 60))) {
    const { signature } = new Message(bytes).header;
    const outcomes = new Set();
    const received = [];
    const framer = new Framer((whole) => received.push(whole));
    for (let length = 0; length < bytes.length; length++) {
      outcomes.add(`${outcomeOf(bytes.subarray(0, length), signature)} ${received.length}`);
      framer.push(bytes.subarray(length), 1);
    }
    t.deepEqual([[...outcomes], received], [['refused 0'], [bytes]]);
  }
});

withGlib('a message with bytes changed is read or refused, and nothing else', (t) => {
  const intact = encodeByGlib(sample(messages, 200));
  const telling = fc.constantFrom(0, 1, 0x7f, 0x80, 0xff, ...Buffer.from('av({})sy'));
  const changes = fc.array(fc.tuple(fc.nat(), fc.oneof(telling, fc.nat(255))), {
    minLength: 1,
    maxLength: 4,
  });
  const outcomes = new Set();
  forAll(
    [fc.constantFrom(...intact), changes],
    (original, edits) => {
      const bytes = Buffer.from(original);
      for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
      outcomes.add(outcomeOf(bytes, new Message(original).header.signature));
    },
    10_000,
  );
  t.deepEqual([...outcomes].sort(), ['read', 'refused']);
});

withGlib('a long list of paths is read in turns, and reads the same', async (t) => {
  const [{ value, ...short }] = sample(
    OURS.as.filter(({ value }) => value.length > 3),
    1,
  );
  const [bytes] = encodeByGlib([{ order: 'B', header: { type: METHOD_CALL, serial: 1 }, body: [short] }]);
  t.deepEqual(strings(await new Message(bytes).paths()), value);

  const count = 500_000;
  const items = Buffer.alloc(8 * count, '\0\0\0\x03abc\0');
  const long = Buffer.concat([bytes.subarray(0, -new Message(bytes).bodyBytes + 4), items]);
  long.writeUInt32BE(items.length + 4, 4);
  long.writeUInt32BE(items.length, long.length - items.length - 4);
  let turns = 0;
  let timer = setImmediate(function count() {
    turns++;
    timer = setImmediate(count);
  });
  const read = strings(await new Message(long).paths());
  clearImmediate(timer);
  t.deepEqual([read.length, new Set(read), turns >= 3], [count, new Set(['abc']), true]);
});

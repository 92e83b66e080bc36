// Random messages, as GLib encodes them.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { FIELDS } from '../../dist/bus/message.js';
import { PYTHON } from '../support/needs.js';

const SCRIPT = fileURLToPath(new URL('glib-wire.py', import.meta.url));

export function askGlib(requests) {
  const input = requests.map((request) => `${JSON.stringify(request)}\n`).join('');
  return execFileSync(PYTHON, [SCRIPT], { input, maxBuffer: 1 << 28 })
    .toString()
    .trim()
    .split('\n');
}

/** Seeded like `forAll`, for cases that have to go to another process together. */
export function sample(arbitrary, count) {
  const { SEED = 20261221, RUNS = 1 } = process.env;
  return fc.sample(arbitrary, { seed: Number(SEED), numRuns: count * Number(RUNS) });
}

// A value is { type, value, text }, where `text` is GVariant's notation.
const quoted = (text) =>
  `'${[...text].map((c) => `\\U${c.codePointAt(0).toString(16).padStart(8, '0')}`).join('')}'`;
export const basic = (type, value) => ({
  type,
  value,
  text: `@${type} ${'sog'.includes(type) ? quoted(value) : value}`,
});
export const array = (item, items) => ({
  type: `a${item}`,
  value: items.map(({ value }) => value),
  text: `@a${item} [${items.map(({ text }) => text).join()}]`,
});
export const struct = (fields) => ({
  type: `(${fields.map(({ type }) => type).join('')})`,
  value: fields.map(({ value }) => value),
  text: `(${fields.map(({ text }) => text).join()}${fields.length === 1 ? ',' : ''})`,
});
const variant = ({ value, text }) => ({ type: 'v', value, text: `<${text}>` });
const entry = (key, { type, value, text }) => ({
  type: `{s${type}}`,
  value: [key.value, value],
  text: `{${key.text},${text}}`,
});

const text = fc
  .string({ unit: 'binary' })
  .map((string) => string.replace(/[\0\p{Noncharacter_Code_Point}]/gu, ''));
const BASIC = {
  y: fc.nat(255),
  b: fc.boolean(),
  n: fc.integer({ min: -32768, max: 32767 }),
  q: fc.nat(65535),
  i: fc.integer(),
  u: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  x: fc.maxSafeInteger(),
  t: fc.maxSafeNat(),
  d: fc.integer(),
  s: text,
  o: fc.stringMatching(/^(\/[a-z]{1,9}){1,3}$/),
  g: fc.constantFrom('', 's', 'a{sv}(ii)'),
};
const one = (type) => BASIC[type].map((value) => basic(type, value));
const many = (item, arbitrary) => fc.array(arbitrary).map((items) => array(item, items));
const rows = (types) => many(`(${types})`, fc.tuple(...[...types].map(one)).map(struct));

export const anyValue = fc.letrec((tie) => ({
  any: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(...Object.keys(BASIC)).chain(one),
    tie('any').map(variant),
    fc.array(tie('any'), { minLength: 1, maxLength: 3 }).map(struct),
    fc.tuple(tie('any'), fc.nat(3)).map(([item, count]) => array(item.type, Array(count).fill(item))),
    fc.tuple(one('s'), tie('any')).map(([key, item]) => array(`{s${item.type}}`, [entry(key, item)])),
  ),
})).any;

const dictionary = fc
  .uniqueArray(
    fc.tuple(fc.stringMatching(/^[a-z]{1,8}$/), fc.oneof(...[...'sub'].map(one), many('s', one('s')))),
    { selector: ([key]) => key },
  )
  .map((pairs) =>
    array(
      '{sv}',
      pairs.map(([key, item]) => entry(basic('s', key), variant(item))),
    ),
  );

/** A value of each type of the interface. */
export const OURS = {
  ...Object.fromEntries([...'sub'].map((type) => [type, one(type)])),
  ...Object.fromEntries([...'ybus'].map((type) => [`a${type}`, many(type, one(type))])),
  'a(ss)': rows('ss'),
  'a(bsusssu)': rows('bsusssu'),
  'a{sv}': dictionary,
};

export const byteOrder = fc.constantFrom('l', 'B');
/** Header fields that no version of the specification has, each as [code, value, whether it comes first]. */
export const unknownFields = fc.array(fc.tuple(fc.integer({ min: 32, max: 255 }), anyValue, fc.boolean()), {
  maxLength: 3,
});

/** The bytes of each { order, header, body, unknown }. A header is encoded like any other tuple. */
export function encodeByGlib(messages) {
  const bodies = askGlib(
    messages.map(({ order, body }) => [order, struct(body.length > 0 ? body : [basic('y', 0)]).text]),
  ).map((hex, i) => Buffer.from(messages[i].body.length > 0 ? hex : '', 'hex'));
  const headers = messages.map(({ order, header, body, unknown = [] }, i) => {
    const all = { ...header, signature: body.map(({ type }) => type).join('') };
    const known = FIELDS.flatMap(([name, type], index) =>
      all[name] ? [[index + 1, basic(type, all[name])]] : [],
    );
    const fields = [
      ...unknown.filter(([, , isFirst]) => isFirst),
      ...known,
      ...unknown.filter(([, , isFirst]) => !isFirst),
    ];
    return struct([
      ...[order.charCodeAt(0), header.type, header.flags ?? 0, 1].map((byte) => basic('y', byte)),
      basic('u', bodies[i].length),
      basic('u', header.serial),
      array(
        '(yv)',
        fields.map(([code, value]) => struct([basic('y', code), variant(value)])),
      ),
    ]);
  });
  return askGlib(headers.map(({ text }, i) => [messages[i].order, text])).map((hex, i) => {
    const header = Buffer.from(hex, 'hex');
    return Buffer.concat([header, Buffer.alloc(-header.length & 7), bodies[i]]);
  });
}

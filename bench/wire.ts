// Why bus/ reads and writes all but variants itself.
import { deepStrictEqual } from 'node:assert';
import { marshalMessage, unmarshalBody } from '../bus/dbus-next.js';
import { Message } from '../bus/decode.js';
import { encodeMessage } from '../bus/encode.js';
import { LITTLE_ENDIAN, METHOD_RETURN } from '../bus/message.js';
import { pack, realFiles, sample } from './support/inputs.js';
import { figure, printTable, race } from './support/measure.js';

export async function benchWire(): Promise<void> {
  const paths = sample(realFiles().paths, 10_000);
  const header = { type: METHOD_RETURN, serial: 1, replySerial: 1 };
  const writing = (signature: string, own: unknown, theirs: unknown): (() => Buffer)[] => {
    const writers = [
      () => encodeMessage({ ...header, signature }, [own]),
      () => marshalMessage(header, [signature], [theirs]),
    ];
    deepStrictEqual(writers[0](), writers[1]());
    return writers;
  };
  const reading = (signature: string, value: unknown): (() => unknown)[] => {
    const bytes = marshalMessage(header, [signature], [value]);
    const body = bytes.subarray(-new Message(bytes).bodyBytes);
    return [() => new Message(bytes).body(), () => unmarshalBody(body, LITTLE_ENDIAN, [signature])];
  };
  const indexes = paths.map((_, i) => i);
  const pairs = paths.map((path) => ['wc=', path]);
  const jobs = {
    'read `as`': reading('as', paths),
    'write `ab`': writing(
      'ab',
      new Uint8Array(paths.length),
      paths.map(() => false),
    ),
    'write `ay`': writing('ay', pack(paths), pack(paths)),
    'write `au`': writing('au', indexes, indexes),
    'read `au`': reading('au', indexes),
    'write `a(ss)`': writing('a(ss)', pairs, pairs),
    'read `a(ss)`': reading('a(ss)', pairs),
  };
  const rows = [];
  for (const [job, contenders] of Object.entries(jobs)) {
    const [own, theirs] = await race(31, contenders);
    rows.push([job, figure(own, 'ms'), figure(theirs, 'ms'), figure(theirs / own, '×')]);
  }
  printTable(['10,000 paths', 'ours', 'dbus-next', 'faster by'], rows);
}

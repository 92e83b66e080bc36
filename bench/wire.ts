// Why bus/ reads and writes the flat types itself.
import { deepStrictEqual } from 'node:assert';
import { marshalMessage, unmarshalBody } from '../bus/dbus-next.js';
import { Message } from '../bus/decode.js';
import { encodeMessage } from '../bus/encode.js';
import { LITTLE_ENDIAN, METHOD_RETURN } from '../bus/message.js';
import { pack, realFiles, sample } from './inputs.js';
import { figure, printTable, race } from './measure.js';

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
  const bytes = marshalMessage(header, ['as'], [paths]);
  const body = bytes.subarray(-new Message(bytes).bodyBytes);
  const jobs = {
    'read `as`': [() => new Message(bytes).body(), () => unmarshalBody(body, LITTLE_ENDIAN, ['as'])],
    'write `ab`': writing(
      'ab',
      new Uint8Array(paths.length),
      paths.map(() => false),
    ),
    'write `ay`': writing('ay', pack(paths), pack(paths)),
  };
  const rows = [];
  for (const [job, contenders] of Object.entries(jobs)) {
    const [own, theirs] = await race(31, contenders);
    rows.push([job, figure(own, 'ms'), figure(theirs, 'ms'), figure(theirs / own, '×')]);
  }
  printTable(['10,000 paths', 'ours', 'dbus-next', 'faster by'], rows);
}

import test from 'ava';
import fc from 'fast-check';
import { DataReader, fileUrl, MalformedError } from '../../dist/dcop/data-stream.js';
import { Framer } from '../../dist/dcop/ice.js';
import { cookieIn } from '../../dist/dcop/servers.js';
import { forAll } from '../support/property.js';
import { url } from '../support/trinity-wire.js';
import { dcop } from './server.js';

const bytes = fc.uint8Array({ maxLength: 80 }).map((array) => Buffer.from(array));

test('frames are the same in whatever pieces they come', (t) => {
  forAll([fc.array(fc.tuple(fc.nat(255), bytes)), fc.array(fc.nat(40))], (sent, sizes) => {
    const framer = new Framer();
    let rest = Buffer.concat(sent.map(([kind, body]) => dcop(kind, body)));
    const frames = [...sizes, Infinity].flatMap((size) => {
      const chunk = rest.subarray(0, size);
      rest = rest.subarray(size);
      return framer.push(chunk);
    });
    t.deepEqual(
      frames.map(({ kind, body }) => [kind, body]),
      sent.map((pair) => [...pair]),
    );
  });
});

test('a path comes back from its URL, and no part of a URL passes for one', (t) => {
  forAll([fc.stringMatching(/^[^/]+$/), fc.nat()], (name, cut) => {
    const whole = fileUrl(`/${name}`);
    t.deepEqual(whole, url(`/${name}`));
    t.is(new DataReader(url(`/${name}//`)).localPath(), `/${name}`);
    t.is(new DataReader(url(`/${name}`, 'sftp')).localPath(), undefined);
    t.throws(() => new DataReader(whole.subarray(0, cut % whole.length)).localPath(), {
      instanceOf: MalformedError,
    });
  });
});

test('any bytes give a value or a MalformedError', (t) => {
  forAll([bytes], (noise) => {
    t.is(cookieIn(noise, 'address'), undefined);
    for (const read of [
      () => new Framer().push(noise),
      () => new DataReader(noise).localPath(),
      () => new DataReader(noise).cString(),
    ])
      try {
        read();
      } catch (error) {
        t.true(error instanceof MalformedError);
      }
  });
});

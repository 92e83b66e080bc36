import test from 'ava';
import { HIDDEN_LIST } from '../../../../dist/policy/lists/dot-hidden/hidden-list.js';

test('every form of a line counts, however their hashes collide', async (t) => {
  const missed = [];
  // In a list of one line, about one in 500 pairs of forms shares a slot.
  for (let i = 0; i < 5000; i++) {
    const list = await HIDDEN_LIST.parse(Buffer.from(`${i}* \n`));
    const name = Buffer.from(`${i}.txt`);
    if (!list.has(name, 0, name.length)) missed.push(i);
  }
  t.deepEqual(missed, []);
});

import test from 'ava';
import fc from 'fast-check';
import { groupNames } from '../../dist/editing/files/name-groups.js';
import { forAll } from '../support/property.js';

const holds = ({ start, end, except }, name) =>
  end === undefined
    ? name === start
    : name.length >= start.length + end.length &&
      name.startsWith(start) &&
      name.endsWith(end) &&
      !except.includes(name);

const NAME = fc.string({ unit: fc.constantFrom('a', 'b', '.', '😀', '😁'), minLength: 1, maxLength: 5 });
const FOLDER = fc.uniqueArray(fc.tuple(NAME, fc.boolean()), {
  selector: ([name]) => name,
  maxLength: 80,
  size: 'max',
});

test('the groups never hold another name, and hold all wanted names if there is room', (t) => {
  forAll([FOLDER, fc.constantFrom(3, 1000), fc.boolean()], (entries, patterns, allowsExceptions) => {
    const [wanted, others] = [true, false].map((is) =>
      entries.filter((entry) => entry[1] === is).map(([name]) => name),
    );
    const groups = groupNames(wanted, others, { oneByOne: 0, patterns, wildcards: 4, allowsExceptions });
    const held = (names) => names.filter((name) => groups.some((group) => holds(group, name)));
    t.deepEqual(held(others), []);
    if (patterns === 1000) t.deepEqual(held(wanted), wanted);
    t.true(groups.flatMap(({ except }) => ['', ...except]).length <= patterns);
    t.true(groups.filter(({ end }) => end !== undefined).length <= 4);
    t.true(groups.every(({ start, end = '' }) => start.isWellFormed() && end.isWellFormed()));
    // The last pattern that matches decides in lf, so an exception must not be a wanted name.
    t.true(groups.every(({ except }) => except.every((name) => allowsExceptions && others.includes(name))));
  });
});

test('a few names stay single, and many become the narrowest patterns', (t) => {
  const limits = { oneByOne: 2, patterns: 10, wildcards: 10, allowsExceptions: true };
  const numbered = (start, end) => Array.from({ length: 500 }, (_, i) => `${start}${i}${end}`);
  t.deepEqual(groupNames(['a.o', 'b.o'], ['a.c'], limits), [
    { start: 'a.o', except: [] },
    { start: 'b.o', except: [] },
  ]);
  t.deepEqual(groupNames(numbered('IMG_', '.xmp'), [...numbered('IMG_', '.jpg'), 'IMG_77x7.xmp'], limits), [
    { start: 'IMG_', end: '.xmp', except: ['IMG_77x7.xmp'] },
  ]);
  t.deepEqual(groupNames(numbered('._', '.jpg'), numbered('', '.jpg'), limits), [
    { start: '._', end: '.jpg', except: [] },
  ]);
});

import test from 'ava';
import { SpecError, StringMatcher, TQRegExp } from 'tde-hidden-files/matcher';
import { Alphabet, Distinctions } from '../../dist/matcher/dfa/alphabet.js';
import { Dfa, NO, YES } from '../../dist/matcher/dfa/dfa.js';
import { RuleSet } from '../../dist/matcher/rules/rule-set.js';

const MIB = 1 << 20;
const refuses = (t, spec, message) =>
  t.throws(() => new StringMatcher(spec), { instanceOf: SpecError, message });

test('a spec may have 1 MiB, counted in bytes', (t) => {
  t.false(new StringMatcher(`s\t${'a'.repeat(MIB - 2)}`).matchAny('a'));
  refuses(t, `s\t${'a'.repeat(MIB - 1)}`, /1 MiB/);
  refuses(t, `s\t${'é'.repeat(MIB / 2)}`, /1 MiB/);
});

test('a spec may have 20,000 rules', (t) => {
  const rules = Array.from({ length: 20_001 }, (_, i) => `w\t*.x${i}`);
  const matcher = new StringMatcher(rules.slice(1).join('\t'));
  t.deepEqual(
    [matcher.matchAny('a.x20000'), matcher.matchAny('a.x0'), matcher.matchAll('a.x7')],
    [true, false, false],
  );
  refuses(t, rules.join('\t'), /20,000/);
});

test('groups may nest 100 deep', (t) => {
  for (const [options, open] of [
    ['r', '('],
    ['r', '(?='],
    ['w', '@('],
  ]) {
    const nested = (depth) => `${options}\t${open.repeat(depth)}a${')'.repeat(depth)}`;
    t.true(new StringMatcher(nested(100)).matchAny('a'));
    refuses(t, nested(101), /limit of 100/);
    refuses(t, nested(200_000), /limit of 100/);
  }
  t.false(new TQRegExp('('.repeat(200_000)).isValid());
});

test('long flat patterns overflow no stack', (t) => {
  const many = (text) => text.repeat(100_000);
  t.true(new StringMatcher(`r\t^${many('a?')}b`).matchAny('ab'));
  t.true(new StringMatcher(`r\t${many('a|')}b`).matchAny('b'));
  t.true(new StringMatcher(`r\t${many('(?=a)')}a`).matchAny('a'));
  t.true(new StringMatcher(`w\t${many('?(a)')}b`).matchAny('b'));
  for (const literal of ['[', '@(', '[[.', '[[:']) {
    t.false(new StringMatcher(`w\t${many(literal)}`).matchAny('x'));
  }
  t.true(new StringMatcher('r\t^(.)(?:\\1)*$').matchAny('a'.repeat(60_000)));
  t.is(new TQRegExp('(a|b)*c').search(`${many('a')}c`), 0);
});

test('rules that extend each other merge into no deep tree', (t) => {
  const matcher = new StringMatcher(
    Array.from({ length: 1400 }, (_, i) => `w\t${'a'.repeat(i)}b`).join('\t'),
  );
  t.true(matcher.matchAny(`${'a'.repeat(1399)}b`));
  t.false(matcher.matchAny('a'.repeat(1399)));
});

test('more distinct characters than the table has columns', (t) => {
  const names = Array.from({ length: 600 }, (_, i) => String.fromCodePoint(0x4e00 + i, 0x20000 + i));
  const matcher = new StringMatcher(names.map((name) => `w\t${name}`).join('\t'));
  t.true(names.every((name) => matcher.matchAny(name) && !matcher.matchAny(`${name[0]}x`)));
  t.false(matcher.matchAny(String.fromCodePoint(0x4e00 + 500, 0x20000 + 501)));
});

function dfaOf(spec, cacheBytes, credit) {
  const tree = new RuleSet(spec).rules[0].wholeName;
  const distinctions = new Distinctions();
  distinctions.add(tree);
  return new Dfa(tree, new Alphabet(distinctions, false), cacheBytes, credit);
}

test('the state cache stays within its bound, and the answers right', (t) => {
  const bound = 50_000;
  const dfa = dfaOf('r\ta.{40}$', bound, Infinity);
  let seed = 1;
  const letter = () => 'ab'[((seed = (seed * 48271) % 0x7fffffff) >> 8) & 1];
  for (let i = 0; i < 100; i++) {
    const name = Array.from({ length: 255 }, letter).join('');
    t.is(dfa.run(name), name.at(-41) === 'a' ? YES : NO);
    t.true(dfa.cachedBytes < bound * 1.1);
  }
});

const HARD_RULE = '^(.*)(.*)(.*)(.*)\\4\\3\\2\\1b';
const HARD_NAME = `${'a'.repeat(253)}cb`;

test('a back-reference that runs out of steps does not hold, and is reported once', (t) => {
  for (const options of ['r=', 'r!']) {
    const matcher = new StringMatcher(`w\t*.o\t${options}\t${HARD_RULE}`);
    const reports = [];
    matcher.on('outOfSteps', (index) => reports.push(index));
    for (let i = 0; i < 3; i++) t.false(matcher.matchAny(HARD_NAME));
    t.deepEqual(reports, [1]);
    t.is(matcher.matchAny('aab'), options === 'r=');
    t.true(matcher.matchAny(`${HARD_NAME}.o`));
  }
  t.is(new TQRegExp(HARD_RULE).search(HARD_NAME), -1);
});

test('whether a rule runs out of steps on a name does not depend on the names before it', (t) => {
  // These straddle the budget, and the rule holds for each that fits.
  const names = Array.from({ length: 12 }, (_, i) => `${'a'.repeat(10 + 3 * i)}cb`);
  const alone = names.map((name) => new StringMatcher(`r!\t${HARD_RULE}`).matchAny(name));
  t.deepEqual([alone[0], alone.at(-1)], [true, false]);
  const matcher = new StringMatcher(`r!\t${HARD_RULE}`);
  t.deepEqual(
    names
      .slice()
      .reverse()
      .map((name) => matcher.matchAny(name)),
    alone.slice().reverse(),
  );
});

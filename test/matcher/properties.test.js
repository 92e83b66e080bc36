import assert from 'node:assert/strict';
import test from 'ava';
import fc from 'fast-check';
import { SpecError, StringMatcher, TQRegExp } from 'tde-hidden-files/matcher';
import { RuleSet } from '../../dist/matcher/rules/rule-set.js';
import { decodeBytes, encodeText } from '../../dist/matcher/unicode/text.js';
import { forAll } from '../support/property.js';
import { longNames, names, regexes, wildcards } from './patterns.js';
import { dissenting, everyWay, inBatch } from './ways.js';

const manyNames = fc.array(names, { minLength: 6, maxLength: 6 });
const askAboutAccents = everyWay('we\te?\tse\t≠\twe\t*aq\twc\t???a');
const property = (title, ...rest) => test(title, (t) => t.notThrows(() => forAll(...rest)));

function checkRule(options, source, list, naive) {
  const spec = `${options}\t${source}`;
  const ask = everyWay(spec);
  const [rules, inverted] = [spec, `!${spec}`].map((text) => new RuleSet(text, { credit: 300 }));
  for (const name of list) {
    const expected = naive([...name]);
    assert.deepEqual(dissenting(ask(name), expected), [], name);
    assert.equal(rules.matchAll(name), expected);
    assert.equal(inverted.matchAny(name), !expected);
  }
}

const startsIn = (regex, name) =>
  [...name, ''].map((_, at) => at).filter((at) => regex.ends(name, at).length > 0);

property('every engine agrees with the naive matcher on regexes', [regexes, manyNames], (regex, list) =>
  checkRule('r', regex.source, list, (name) => startsIn(regex, name).length > 0),
);

property(
  'every engine agrees with the naive matcher on wildcards',
  [wildcards, manyNames],
  (wildcard, list) =>
    checkRule('w', wildcard.source, list, (name) => wildcard.ends(name, 0).includes(name.length)),
);

property(
  'the NFA and the backtracker find the naive spans',
  [regexes, names, fc.boolean()],
  (regex, text, minimal) => {
    const name = [...text];
    const index = (at) => name.slice(0, at).join('').length;
    const span = (start) => {
      if (start === undefined) return [-1, -1];
      return [index(start), index(Math[minimal ? 'min' : 'max'](...regex.ends(name, start))) - index(start)];
    };
    const starts = startsIn(regex, name);
    // A reference to no group matches nothing more, but calls for the backtracker, which needs small patterns.
    const backtracked = regex.source.length < 25 ? [`(?:${regex.source})\\999`] : [];
    for (const source of [regex.source, ...backtracked]) {
      const compiled = new TQRegExp(source, { minimal });
      assert.deepEqual([compiled.search(text), compiled.matchedLength()], span(starts[0]));
      assert.deepEqual(
        [compiled.searchRev(text, text.length), compiled.matchedLength()],
        span(starts.at(-1)),
      );
      assert.equal(compiled.exactMatch(text), regex.ends(name, 0).includes(name.length));
    }
  },
);

const rulesOf = (patternType, pattern) =>
  fc.record({
    patternType: fc.constant(patternType),
    charHandling: fc.constantFrom('case-sensitive', 'case-insensitive', 'equivalence'),
    expectMatch: fc.boolean(),
    pattern,
  });
const sourceOf = ({ source }) => source;
const ruleLists = fc
  .array(
    fc.oneof(
      rulesOf('regex', fc.oneof(regexes.map(sourceOf), fc.constant('(.)\\1'))),
      rulesOf('wildcard', wildcards.map(sourceOf)),
      rulesOf('substring', names.filter(Boolean)),
    ),
    { maxLength: 6 },
  )
  .map((list) => list.map((rule) => ({ ...rule })));

property(
  'a rule set agrees with its rules one by one',
  [ruleLists, manyNames, fc.constantFrom(undefined, 0, 300)],
  (list, some, credit) => {
    const rules = new RuleSet(new StringMatcher(list).getMatchSpecString(), { credit });
    for (const name of some.flatMap((text) => [text, text.normalize('NFD')])) {
      const holding = list.map((rule) => new StringMatcher([rule]).matchAny(name));
      assert.equal(rules.matchAny(name), holding.includes(true));
      assert.equal(rules.matchAll(name), list.length > 0 && !holding.includes(false));
      assert.equal(rules.firstHolding(name)?.index ?? -1, holding.indexOf(true));
    }
  },
  120,
);

property(
  'the engines agree on names with more positions than one number has bits',
  [
    fc.oneof(
      regexes.map(({ source }) => `r\t${source}`),
      wildcards.map(({ source }) => `w\t${source}`),
    ),
    fc.array(longNames, { minLength: 3, maxLength: 3 }),
  ],
  (spec, list) => {
    const rules = new RuleSet(spec, { credit: -Infinity });
    for (const name of list) assert.equal(rules.matchAny(name), rules.rules[0].holds(name), name);
  },
);

// Few letters, so that the rules share beginnings and ends, and long, so that few of them match.
const plainRule = fc.tuple(
  fc.constantFrom('wc=', 'wc=', 'wi=', 'we='),
  fc.string({
    unit: fc.constantFrom(...'aabbAé.😀***?cdefg', '[ab]', '[b-e]', '[!a]', '@(a|bb)', '!(*a)', '+(b)'),
    minLength: 3,
    maxLength: 7,
  }),
);

property(
  'a trie of many rules finds the first that holds',
  [
    fc.array(plainRule, { minLength: 60, maxLength: 60 }),
    fc.array(fc.oneof(names, longNames, fc.string({ unit: fc.constantFrom(...'abcdefgE') })), {
      minLength: 20,
      maxLength: 20,
    }),
  ],
  (list, some) => {
    const rules = new RuleSet(list.flat().join('\t'), { credit: 2000 });
    const firsts = some.map((name) => rules.rules.find((rule) => rule.holds(name))?.index);
    assert.deepEqual(
      some.map((name) => rules.firstHolding(name)?.index),
      firsts,
    );
    assert.deepEqual(
      inBatch(rules, some),
      firsts.map((index) => index !== undefined),
    );
  },
  40,
);

const scatteredRule = fc.tuple(
  fc.constantFrom('wc=', 'wi=', 'we='),
  fc
    .array(fc.constantFrom(...'abAé.?cd', 'ab', '[ab]', '[!a]', '?'.repeat(27)), {
      minLength: 3,
      maxLength: 6,
    })
    .chain((parts) => fc.constantFrom(`*${parts.join('*')}`, `${parts.join('*')}*`, `*${parts.join('*')}*`)),
);

property(
  'rules of scattered stars agree with themselves one by one',
  [
    fc.array(scatteredRule, { minLength: 5, maxLength: 40, size: 'max' }),
    fc.array(fc.oneof(names, longNames, fc.string({ unit: fc.constantFrom(...'abcdAE.') })), {
      minLength: 20,
      maxLength: 20,
    }),
  ],
  (list, some) => {
    const rules = new RuleSet(list.flat().join('\t'));
    const expected = some.map((name) => rules.rules.some((rule) => rule.holds(name)));
    assert.deepEqual(inBatch(rules, some), expected);
    assert.deepEqual(
      some.map((name) => rules.matchAny(name)),
      expected,
    );
  },
  60,
);

property(
  'list → string → list is the identity',
  [ruleLists],
  (list) => {
    assert.deepEqual(new StringMatcher(new StringMatcher(list).getMatchSpecString()).getMatchSpecs(), list);
  },
  200,
);

const noise = fc.string({
  unit: fc.constantFrom(
    ...'()[]{}\\|*+?@!^$.,-:=\t019abx\ud800\u0301😀',
    '(?',
    '[:',
    ':]',
    '[.',
    '.]',
    'alpha',
  ),
  maxLength: 14,
});

property(
  'any string gives a result or a SpecError',
  [fc.constantFrom('', 'r\t', 'w\t', 're\t', 'we\t', 'si\t'), noise],
  (options, text) => {
    assert.equal(typeof new TQRegExp(text, { wildcard: options === 'w\t' }).search(text), 'number');
    try {
      assert.equal(typeof new StringMatcher(options + text).matchAny(text), 'boolean');
    } catch (error) {
      assert.ok(error instanceof SpecError, error);
    }
  },
  3000,
);

property('any bytes come back from their text', [fc.uint8Array()], (bytes) => {
  assert.deepEqual(encodeText(decodeBytes(Buffer.from(bytes))), Buffer.from(bytes));
});

property(
  'a name with accents gets the same answer from its bytes as from its text',
  [
    fc.array(
      fc.string({
        unit: fc.constantFrom(...'aeE=q.é\u0301\u0301\u0308\u0323\u0338\u0345\u036f\u0370и'),
        minLength: 1,
        maxLength: 5,
      }),
      { minLength: 20, maxLength: 20 },
    ),
  ],
  (list) => {
    for (const name of list) {
      const answers = askAboutAccents(name);
      assert.deepEqual(dissenting(answers, answers.alone), [], name);
    }
  },
);

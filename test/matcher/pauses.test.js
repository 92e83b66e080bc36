// Long work comes in many pieces, and its result is the same however they are interleaved.
import test from 'ava';
import { RuleSet } from '../../dist/matcher/rules/rule-set.js';
import { matchInSlices, runInSlices } from '../../dist/policy/time-slicing/in-slices.js';
import { inBatch, withPauses } from './ways.js';

/** Takes one piece of each work in turn. */
function inTurns(...works) {
  const states = works.map(() => ({ pieces: 0 }));
  while (states.some(({ done }) => !done)) {
    for (const [i, state] of states.entries())
      if (!state.done) Object.assign(state, works[i].next(), { pieces: state.pieces + 1 });
  }
  return states;
}

function randomLetters(length) {
  let seed = 1;
  return Array.from({ length }, () => 'ab'[((seed = (seed * 48271) % 0x7fffffff) >> 8) & 1]).join('');
}

const words = Array.from({ length: 8000 }, (_, i) => `w${i}`);
const long = words.slice(0, 6000).join('');

for (const [shape, spec, hit, miss] of [
  ['substring', `s\t${long}`, `x${long}x`, `${long.slice(0, -1)}a`],
  ['wildcard', `w\t${long}*x`, `${long}yx`, `${long}xy`],
  ['set', `w\t[${long}ф-яж]`, 'ш', 'з'],
  ['set in a regular expression', `r\t^[${long}ф-яцж]$`, 'ш', 'з'],
  ['list', `w\t*.@(${words.join('|')})`, 'a.w7999', 'a.w8000'],
  ['inverted list', `w!\t@(${words.join('|')})`, 'w8000', 'w7999'],
  ['list in a complement', `w\t!(${words.join('|')}).o`, 'w8000.o', 'w7999.o'],
  ['list in a repeat', `r\t^(${words.join('|')})+$`, 'w1w7999', 'w1w'],
  ['back-reference', `r\t^(?:${words.join('|')})(.)\\1$`, 'w7999xx', 'w7999xy'],
]) {
  test(`one very long ${shape} is compiled in pieces, and matches`, (t) => {
    const [{ pieces, value: rules }] = inTurns(RuleSet.compile(spec));
    t.true(pieces > 20, `${pieces} pieces`);
    const answers = inTurns(...[hit, miss].map((name) => withPauses(() => rules.matchAny(name))));
    t.deepEqual(
      answers.map(({ value }) => value),
      [true, false],
    );
    t.deepEqual(inBatch(rules, [hit, miss]), [true, false]);
    t.deepEqual([rules.firstHolding(hit)?.index, rules.firstHolding(miss)], [0, undefined]);
  });
}

const letters = randomLetters(3000);

for (const [engine, spec, hit, miss] of [
  ['the NFA', 'r\t^((?=.*a.{20}x).|(?!.*z).)*$', `${letters}y`, `${letters}z`],
  ['derivatives', 'w\t+(!(+(a|b)a???))x?', `${letters}xy`, `${letters}xyy`],
  ['the backtracker', 'r\t^(.*)(.*)\\2\\1b$', `${'a'.repeat(150)}b`, `${'a'.repeat(149)}b`],
  ['large counts', 'r\t^(a{1,50}){50}b$', `${'a'.repeat(70)}b`, `${'a'.repeat(49)}b`],
]) {
  test(`two names take turns in ${engine}`, (t) => {
    const rules = new RuleSet(spec, { credit: -Infinity, onOutOfSteps: () => t.fail('ran out of steps') });
    const answers = inTurns(...[hit, miss].map((name) => withPauses(() => rules.matchAny(name))));
    t.deepEqual(
      answers.map(({ value }) => value),
      [true, false],
    );
    t.true(answers[0].pieces > 4, `${answers[0].pieces} pieces`);
  });
}

test('pauses change nothing about where a rule runs out of steps', (t) => {
  const spec = 'r!\t^(.*)(.*)(.*)(.*)\\4\\3\\2\\1b';
  const names = [10, 19, 25, 31, 37, 43].map((length) => `${'a'.repeat(length)}cb`);
  const alone = names.map((name) => new RuleSet(spec).matchAny(name));
  t.deepEqual([alone[0], alone.at(-1)], [true, false]);
  const rules = new RuleSet(spec);
  t.deepEqual(
    inTurns(...names.map((name) => withPauses(() => rules.matchAny(name)))).map(({ value }) => value),
    alone,
  );
});

test('a letter may have any number of accents', (t) => {
  t.true(new RuleSet('we\tab').matchAny(`a${'\u0301\u0323'.repeat(16_000)}b`));
});

test('a call that comes during one dear name is answered first', async (t) => {
  const spec = Array.from({ length: 5 }, (_, i) => `r\t^(.*)(.*)(.*)(.*)\\4\\3\\2\\1b{1,${i + 1}}`).join(
    '\t',
  );
  const rules = await runInSlices(RuleSet.compile(spec));
  const answered = [];
  const ask = async (name) => {
    let isHidden;
    await matchInSlices(1, () => (isHidden = rules.matchAny(name)));
    answered.push([name.length, isHidden]);
  };
  await Promise.all([ask(`${'a'.repeat(253)}cb`), new Promise(setImmediate).then(() => ask('b'))]);
  t.deepEqual(answered, [
    [1, true],
    [255, false],
  ]);
});

import test from 'ava';
import { replaceChars, SpecError, StringMatcher, TQRegExp } from 'tde-hidden-files/matcher';
import { vectors } from '../support/vectors.js';

const one = (patternType, ignoreCase, pattern) =>
  new StringMatcher([
    {
      patternType,
      charHandling: ignoreCase ? 'case-insensitive' : 'case-sensitive',
      expectMatch: true,
      pattern,
    },
  ]);

test('TQRegExp gives the recorded answers', (t) => {
  for (const vector of [...vectors('regex'), ...vectors('captures')]) {
    const { pattern, caseSensitive, wildcard, minimal, call, text, offset, caretMode, captures } = vector;
    const label = JSON.stringify(vector);
    const regex = new TQRegExp(pattern, { caseSensitive, wildcard, minimal });
    t.is(regex.isValid(), vector.valid !== false, label);
    if (vector.valid === false) continue;
    t.is(regex[call](text, offset, caretMode), vector.result, label);
    if ('matchedLength' in vector) t.is(regex.matchedLength(), vector.matchedLength, label);
    if (!captures) continue;
    const groups = Array.from({ length: regex.numCaptures() }, (_, i) => [
      regex.pos(i + 1),
      regex.cap(i + 1),
    ]);
    t.deepEqual(groups, captures, label);
  }
});

test('the backtracker splits a text among the groups as recorded', (t) => {
  for (const { pattern, text, captures } of vectors('captures')) {
    // A reference to no group matches nothing more, but calls for the backtracker.
    const regex = new TQRegExp(`${pattern}\\9`);
    regex.search(text);
    t.deepEqual(
      captures.map((_, i) => [regex.pos(i + 1), regex.cap(i + 1)]),
      captures,
      `${pattern} on ${text}`,
    );
  }
});

test('regex rules give the recorded answers of plain searches', (t) => {
  for (const vector of vectors('regex')) {
    const { pattern, caseSensitive, call, offset, caretMode, wildcard } = vector;
    const build = () => one('regex', caseSensitive === false, pattern);
    if (vector.valid === false) t.throws(build, { instanceOf: SpecError }, pattern);
    // A rule cannot have an empty pattern.
    if (call !== 'search' || offset || caretMode === 'wontMatch' || wildcard || pattern === '') continue;
    t.is(build().matchAny(vector.text), vector.result >= 0, JSON.stringify(vector));
  }
});

test('wildcard rules give the recorded answers of fnmatch', (t) => {
  for (const { pattern, ignoreCase, matches, misses } of vectors('wildcard')) {
    const matcher = one('wildcard', ignoreCase, pattern);
    t.deepEqual(
      [...matches, ...misses].filter((name) => matcher.matchAny(name)),
      matches,
      pattern,
    );
  }
});

test('specs give the recorded answers of TDEStringMatcher', (t) => {
  for (const { spec, valid, canonical, all, some, none } of vectors('specs')) {
    if (valid === false) {
      t.throws(() => new StringMatcher(spec), { instanceOf: SpecError }, spec);
      continue;
    }
    const matcher = new StringMatcher(spec);
    t.is(matcher.getMatchSpecString(), spec);
    t.is(new StringMatcher(matcher.getMatchSpecs()).getMatchSpecString(), canonical);
    const answers = (name) => [matcher.matchAny(name), matcher.matchAll(name)];
    for (const name of all) t.deepEqual(answers(name), [true, true], `${spec} on ${name}`);
    for (const name of some) t.deepEqual(answers(name), [true, false], `${spec} on ${name}`);
    for (const name of none) t.deepEqual(answers(name), [false, false], `${spec} on ${name}`);
  }
});

test('equivalence gives the recorded answers of DUCET, in every language', (t) => {
  for (const { a, b, equivalent } of vectors('equivalence')) {
    t.is(replaceChars(a) === replaceChars(b), equivalent, `${a} ${b}`);
    for (const spec of [`se\t${a}`, `we\t${a}`, `we\t[${a}]`, `re\t^${a}$`, `re\t[${a}]`]) {
      t.is(new StringMatcher(spec).matchAny(b), equivalent, `${spec} on ${b}`);
    }
  }
});

import test from 'ava';
import { TQRegExp } from 'tde-hidden-files/matcher';

/** The position, then the texts of the match and its groups. */
function found(pattern, text, options) {
  const regex = new TQRegExp(pattern, options);
  return [regex.search(text), ...regex.capturedTexts()];
}

test('a new expression is empty, valid, case-sensitive and greedy', (t) => {
  const regex = new TQRegExp();
  t.deepEqual(
    [regex.pattern(), regex.isEmpty(), regex.isValid(), regex.errorString()],
    ['', true, true, 'no error occurred'],
  );
  t.deepEqual([regex.caseSensitive(), regex.wildcard(), regex.minimal()], [true, false, false]);
  t.is(regex.matchedLength(), -1);
});

test('the empty pattern is found at the offset, and matches only the empty text exactly', (t) => {
  const regex = new TQRegExp('');
  t.deepEqual([regex.search('abc', 2), regex.matchedLength()], [2, 0]);
  t.deepEqual([regex.exactMatch(''), regex.exactMatch('a')], [true, false]);
});

test('an invalid pattern says why, and matches nothing', (t) => {
  const regex = new TQRegExp('[0-9');
  t.deepEqual(
    [regex.isValid(), regex.isEmpty(), regex.errorString()],
    [false, false, 'this [ is never closed'],
  );
  t.deepEqual([regex.search('[0-9'), regex.searchRev('1'), regex.exactMatch('')], [-1, -1, false]);
});

test('escapes, classes, sets and counts', (t) => {
  t.deepEqual(found('\\^\\x263a\\0351\\t', 'x^☺é\t'), [1, '^☺é\t']);
  t.deepEqual(found('\\d\\D\\s\\S\\w\\W', '--٣x\u2003.ж!'), [2, '٣x\u2003.ж!']);
  t.deepEqual(found('[^.\\d]+[.*]', '1.ab*'), [2, 'ab*']);
  t.deepEqual(found('x{2}y{,2}z{2,}', 'xxxyyzzz'), [1, 'xxyyzzz']);
  t.false(new TQRegExp('\\0400').isValid());
  t.false(new TQRegExp('(a)[\\1]').isValid());
});

test('anchors, word boundaries and look-ahead take no text', (t) => {
  t.deepEqual(found('\\btmp\\b', 'tmpfs tmp'), [6, 'tmp']);
  t.deepEqual(found('\\Bar\\B', 'ar tar part'), [8, 'ar']);
  t.deepEqual(found('lib(?=\\d)', 'libc lib64'), [5, 'lib']);
  t.deepEqual(found('lib(?!c)', 'libc libm'), [5, 'lib']);
  t.deepEqual(found('a^|$b', 'a^$b'), [-1, '']);
});

test('the leftmost match wins, then the longest, or the shortest if minimal', (t) => {
  t.deepEqual(found('b|a|ab+', 'abb'), [0, 'abb']);
  t.deepEqual(found('".*"', 'x "a" "b"'), [2, '"a" "b"']);
  t.deepEqual(found('".*"', 'x "a" "b"', { minimal: true }), [2, '"a"']);
  t.deepEqual(found('abc|b', 'abc', { minimal: true }), [0, 'abc']);
  t.deepEqual(found('(a+)\\1', 'aaaa', { minimal: true }), [0, 'aa', 'a']);
});

test('groups are numbered by their opening parenthesis', (t) => {
  const regex = new TQRegExp('(\\d+)(?:\\s*)((k|M)i?B)(!)?');
  t.is(regex.search('size 12 MiB'), 5);
  t.is(regex.numCaptures(), 4);
  t.deepEqual(regex.capturedTexts(), ['12 MiB', '12', 'MiB', 'M', '']);
  t.deepEqual([regex.pos(), regex.pos(1), regex.pos(2), regex.pos(4)], [5, 5, 8, -1]);
  t.deepEqual([regex.cap(), regex.cap(5), regex.cap(-1), regex.pos(5)], ['12 MiB', '', '', -1]);
  t.is(regex.search('none'), -1);
  t.deepEqual([regex.capturedTexts(), regex.pos(), regex.matchedLength()], [['', '', '', '', ''], -1, -1]);
});

test('of the ways to split a match, group 1 starts first and is longest, and then group 2', (t) => {
  t.deepEqual(found('(a|ab)(bc|c)', 'abc'), [0, 'abc', 'ab', 'c']);
  t.deepEqual(found('.*(\\d+)', 'file123'), [0, 'file123', '123']);
  t.deepEqual(found('^.*(\\..*)$', 'a.tar.gz'), [0, 'a.tar.gz', '.tar.gz']);
  t.deepEqual(found('(a*)(a*)', 'aa'), [0, 'aa', 'aa', '']);
  t.deepEqual(found('(\\d+)+', 'x 12 34'), [2, '12', '12']);
  t.deepEqual(found('(\\d)+', '123'), [0, '123', '3']);
});

test('a repeated group keeps its last turn that took a character, and empties the groups in it', (t) => {
  t.deepEqual(found('(a?){2}', 'a'), [0, 'a', 'a']);
  t.deepEqual(found('(?:(a*)b)+', 'abb'), [0, 'abb', 'a']);
  t.deepEqual(found('((a)|b)+', 'ab'), [0, 'ab', 'b', '']);
  t.deepEqual(found('(?:(a)|b)+', 'ab'), [0, 'ab', 'a']);
});

test('an empty capture has no position', (t) => {
  const regex = new TQRegExp('a(b*)');
  t.deepEqual([regex.search('xa'), regex.cap(1), regex.pos(1)], [1, '', -1]);
});

test('a look-ahead keeps its groups to itself', (t) => {
  t.deepEqual(found('(?=(.)\\1)(.)', 'abb'), [1, 'b', 'b']);
});

test('back-references', (t) => {
  t.deepEqual(found('^(a\\1*)$', 'aa'), [0, 'aa', 'aa']);
  t.deepEqual(found('^\\1(a)$', 'a'), [0, 'a', 'a']);
  t.deepEqual(found('\\b(\\w+) \\1\\b', 'in the the end'), [3, 'the the', 'the']);
  t.deepEqual(found('(a)\\1', 'aA', { caseSensitive: false }), [0, 'aA', 'a']);
});

test('offsets count from either end, and past the text find nothing', (t) => {
  const regex = new TQRegExp('a');
  t.deepEqual(
    [1, -1, -3, 4, -4].map((offset) => regex.search('aba', offset)),
    [2, 2, 0, -1, -1],
  );
  t.deepEqual(
    [undefined, 1, -2, 3, 4, -4].map((offset) => regex.searchRev('aba', offset)),
    [2, 0, 0, 2, -1, -1],
  );
});

test('a loop over matchedLength finds every match', (t) => {
  const regex = new TQRegExp('\\d+');
  const all = [];
  for (let at = 0; (at = regex.search('1, 22, 333', at)) >= 0; at += regex.matchedLength())
    all.push(regex.cap());
  t.deepEqual(all, ['1', '22', '333']);
});

test('caret modes, and match', (t) => {
  const regex = new TQRegExp('^a');
  const modes = ['atZero', 'atOffset', 'wontMatch'];
  t.deepEqual(
    modes.map((mode) => regex.search('aa', 1, mode)),
    [-1, 1, -1],
  );
  t.deepEqual(
    modes.map((mode) => regex.searchRev('aa', 1, mode)),
    [0, 1, -1],
  );
  t.deepEqual(
    [regex.match('aa'), regex.match('aa', 1), regex.matchedLength(), regex.match('aa', 1, false)],
    [0, 1, 1, -1],
  );
  t.throws(() => regex.search('a', 0, 'atStart'), { instanceOf: TypeError });
});

test('exactMatch tells how far it got, and sets the captures', (t) => {
  const regex = new TQRegExp('(re)d');
  const tried = (text) => [regex.exactMatch(text), regex.matchedLength()];
  t.deepEqual(['redder', 'rest', 'tired', 'red'].map(tried), [
    [false, 3],
    [false, 2],
    [false, 0],
    [true, 3],
  ]);
  t.deepEqual(regex.capturedTexts(), ['red', 're']);
  t.true(new TQRegExp('a+', { minimal: true }).exactMatch('aaa'));
});

test('wildcard mode has ?, * and sets, and no escapes', (t) => {
  const regex = new TQRegExp('*.[ch]?\\');
  t.false(regex.isValid());
  regex.setWildcard(true);
  t.deepEqual(
    [regex.isValid(), regex.wildcard(), regex.exactMatch('a.cc\\'), regex.exactMatch('a.c\\')],
    [true, true, true, false],
  );
  t.deepEqual(found('b?', 'abcd', { wildcard: true }), [1, 'bc']);
  t.true(new TQRegExp('[\\d]', { wildcard: true }).exactMatch('\\'));
});

test('setters take effect, and leave the other options', (t) => {
  const regex = new TQRegExp('a', { minimal: true });
  t.is(regex.search('BB'), -1);
  regex.setPattern('b+');
  regex.setCaseSensitive(false);
  t.deepEqual([regex.search('BB'), regex.matchedLength(), regex.pattern()], [0, 1, 'b+']);
  regex.setMinimal(false);
  t.deepEqual([regex.search('BB'), regex.matchedLength()], [0, 2]);
});

test('equals compares the pattern and all three options; a clone is equal and independent', (t) => {
  const regex = new TQRegExp('a*', { caseSensitive: false, wildcard: true, minimal: true });
  regex.search('xA');
  t.true(regex.clone().equals(regex));
  t.is(regex.clone().cap(), 'A');
  for (const [setter, value] of Object.entries({
    setPattern: 'b',
    setCaseSensitive: true,
    setWildcard: false,
    setMinimal: false,
  })) {
    const copy = regex.clone();
    copy[setter](value);
    t.false(copy.equals(regex), setter);
  }
});

test('escape', (t) => {
  const text = 'f(x) = [$1.*]';
  t.is(TQRegExp.escape('a b'), 'a b');
  t.true(new TQRegExp(TQRegExp.escape(text)).exactMatch(text));
});

test('a character above U+FFFF is one character at string indices', (t) => {
  const regex = new TQRegExp('(.)b');
  t.deepEqual([regex.search('😀😀b'), regex.matchedLength(), regex.cap(1)], [2, 3, '😀']);
  t.is(new TQRegExp('.').searchRev('a😀'), 1);
  t.is(new TQRegExp('(.)\\1?').searchRev('a😀'), 1);
});

test('huge counts are never written out', (t) => {
  const regex = new TQRegExp('((a{1000}){1000}){1000}');
  const text = 'a'.repeat(5000);
  t.deepEqual(
    [regex.isValid(), regex.search(text), regex.exactMatch(text), regex.matchedLength()],
    [true, -1, false, 5000],
  );
});

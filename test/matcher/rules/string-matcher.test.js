import { execFileSync } from 'node:child_process';
import test from 'ava';
import * as api from 'tde-hidden-files/matcher';

const { escapeRegexChars, replaceChars, SpecError, StringMatcher, TQRegExp, wildcardToRegex } = api;
const rule = { patternType: 'regex', charHandling: 'case-sensitive', expectMatch: true, pattern: '~$' };

test('the entry point exports the public names and no others', (t) => {
  const names = [
    'SpecError',
    'StringMatcher',
    'TQRegExp',
    'escapeRegexChars',
    'replaceChars',
    'wildcardToRegex',
  ];
  t.deepEqual(Object.keys(api), names);
});

test('patternsChanged comes once for each real change, after the answers changed', (t) => {
  const matcher = new StringMatcher('wc=\t.*');
  const seen = [];
  matcher.on('patternsChanged', () => seen.push(matcher.matchAny('a~')));
  matcher.setMatchSpecs('wc=\t.*');
  matcher.setMatchSpecs([rule]);
  matcher.setMatchSpecs('rc=\t~$');
  t.throws(() => matcher.setMatchSpecs('w\ta\tr\t('), { instanceOf: SpecError });
  t.is(matcher.getMatchSpecString(), 'rc=\t~$');
  matcher.setMatchSpecs('');
  t.deepEqual(seen, [true, false]);
  t.deepEqual(matcher.getMatchSpecs(), []);
});

test('lists are copied in and out', (t) => {
  const list = [{ ...rule }];
  const matcher = new StringMatcher(list);
  list[0].pattern = 'x';
  matcher.getMatchSpecs()[0].pattern = 'y';
  t.deepEqual(matcher.getMatchSpecs(), [rule]);
});

test('a disposed matcher matches nothing and takes no rules', (t) => {
  const matcher = new StringMatcher('w\t*');
  matcher.dispose();
  t.false(matcher.matchAny('a'));
  t.throws(() => matcher.setMatchSpecs('w\t*'), { message: /disposed/ });
});

test('bytes are matched as text, and other types refused', (t) => {
  const matcher = new StringMatcher('w\t.?');
  t.true(matcher.matchAny(Buffer.of(0x2e, 0xff)));
  t.throws(() => matcher.matchAny(7), { instanceOf: TypeError, message: /a string or a Buffer, got 7/ });
  t.throws(() => matcher.setMatchSpecs(null), { instanceOf: TypeError });
});

for (const [spec, ruleIndex, offset, reason, hint] of [
  ['w\t.*\tr\t*.bak', 1, 0, /nothing to repeat/, /wildcard.*"wc="/],
  ['ri\t*.bak', 0, 0, /nothing to repeat/, /"wi="/],
  ['wc= .*', 0, 3, /a tab/, /tabs.*not with spaces/],
  ['wc= .* rc=\t~$', 0, 3, /" " is not an option/, /tabs/],
  ['w\t.*\t', 1, 0, /a tab/, /Remove the tab/],
  ['r\ta+?b', 0, 2, /lazy/, /Remove the "\?"/],
  ['r\t(?i)a', 0, 0, /inline flags/, /"ri="/],
  ['r\t[[:alpha:]]', 0, 10, /closes nothing/, /Only wildcards/],
  ['re\te\u0301(a', 0, 2, /never closed/, /\\\(/],
  ['r\ta{1025}', 0, 2, /1024/, /^$/],
  ['w\ta\twx\tb', 1, 1, /"x" is not an option/, /r, w or s/],
  [[rule, { ...rule, pattern: 'a\tb' }], 1, 1, /tab/, /\\t/],
  [[{ ...rule, patternType: 'glob' }], 0, 0, /patternType.*got glob/, /^$/],
  [[{ ...rule, expectMatch: 1 }], 0, 0, /expectMatch/, /^$/],
  [[null], 0, 0, /patternType/, /^$/],
]) {
  test(`the error for ${JSON.stringify(spec)}`, (t) => {
    const error = t.throws(() => new StringMatcher(spec), { instanceOf: SpecError });
    t.like(error, { ruleIndex, offset });
    t.regex(error.reason, reason);
    t.regex(error.hint, hint);
  });
}

test('an error points at the fault, and escapes control characters', (t) => {
  const { message } = t.throws(() => new StringMatcher('r\t\x1b\n)'));
  t.deepEqual(message.split('\n'), [
    'rule 1 is not a valid regular expression: this ) closes no group',
    '    \\x1b\\n)',
    '          ^',
    '  Write \\) for the character itself.',
  ]);
});

test('wildcardToRegex', (t) => {
  for (const [wildcard, regex] of [
    ['*.tx?', '^.*\\.tx.$'],
    ['[!a-c]', '^[^a-c]$'],
    ['[^a]', '^[\\^a]$'],
    ['[]\\]', '^[]\\\\]$'],
    ['a+(b|$){\\}', '^a\\+\\(b\\|\\$\\)\\{\\\\\\}$'],
    ['a]b[', '^a\\]b\\[$'],
  ]) {
    t.is(wildcardToRegex(wildcard), regex);
    t.true(new TQRegExp(regex).isValid());
  }
});

test('escapeRegexChars', (t) => {
  t.is(escapeRegexChars('a-$()*+.?[\\]^{|}'), 'a-\\$\\(\\)\\*\\+\\.\\?\\[\\\\\\]\\^\\{\\|\\}');
});

test('replaceChars', (t) => {
  t.is(replaceChars('Re\u0301sumÉ² Øß-ЁЖ カが'), 'resume2 oß-еж かか');
  t.is(replaceChars('\\W[:A:]'), '\\w[:a:]');
  t.is(replaceChars('É\\W\\.[[:upper:]É]\\Ś\\1²', true), 'e\\W\\.[[:upper:]e]s\\1\\x0032');
});

test('the equivalence table loads only for an e rule, and no dependency ever', (t) => {
  const script = `
    import { createRequire } from 'node:module';
    import { StringMatcher } from 'tde-hidden-files/matcher';
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).map((file) => file.split('/').pop());
    new StringMatcher('wi\\t[é]*\\tr\\t\\\\wж').matchAny('Жe\\u0301');
    const before = loaded();
    new StringMatcher('se\\te').matchAny('é');
    console.log(JSON.stringify([before, loaded()]));`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script]);
  t.deepEqual(JSON.parse(output), [[], ['equivalence-table.json']]);
});

// What has to hold for any rule and any path.
import { deepStrictEqual, ok, strictEqual } from 'node:assert';
import test from 'ava';
import fc from 'fast-check';
import { SPEC_KEYS } from '../../../dist/config/keys.js';
import { Rule } from '../../../dist/matcher/rules/rule.js';
import { SpecError } from '../../../dist/matcher/syntax/spec-error.js';
import { doubtAbout } from '../../../dist/policy/advice/checker.js';
import { exactRule, pathsOf } from '../../../dist/editing/rules/exact-rule.js';
import { listOf } from '../../../dist/policy/model/file-rule.js';
import { fromSpec } from '../../../dist/policy/model/storage.js';
import { toFolderRule, toPathRule } from '../../../dist/policy/rule-text/folder-rule.js';
import { forAll } from '../../support/property.js';

const PIECES = [
  ...'*?[]()|{},;:/\\.^$!@+~#"\' -ab1é\n',
  '*.o',
  '**/',
  '@(',
  '\\.',
  '\\r',
  '[a-z]',
  '$HOME',
  'Icon',
];
const textOf = (pieces) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 7 }).map((parts) => parts.join(''));
const nameOf = (pieces) =>
  textOf(pieces.filter((piece) => !piece.includes('/'))).filter((name) => !/^\.\.?$/.test(name));

function isValid(rule) {
  try {
    return Boolean(new Rule(rule, 0));
  } catch (error) {
    if (error instanceof SpecError) return false;
    throw error;
  }
}

const rules = fc
  .record({
    patternType: fc.constantFrom('wildcard', 'wildcard', 'regex', 'substring'),
    charHandling: fc.constant('case-sensitive'),
    expectMatch: fc.boolean(),
    pattern: textOf(PIECES),
  })
  .map((rule) => ({ ...rule }))
  .filter(isValid);

test('what advice offers is valid, and in no doubt itself', (t) => {
  const surroundings = { home: '/home/me', workingFolder: '/home/me/p', exists: () => false };
  forAll(
    [rules, fc.constantFrom(...SPEC_KEYS)],
    (rule, key) => {
      for (const meant of doubtAbout(fromSpec(key, rule), surroundings)?.meant ?? [])
        ok(isValid(meant) && !doubtAbout(meant, surroundings), JSON.stringify(meant));
    },
    3000,
  );
  t.pass();
});

test('a rule for one folder holds for the names that its pattern holds for, there alone', (t) => {
  forAll(
    [rules, nameOf(PIECES), fc.array(nameOf(PIECES), { minLength: 3 })],
    (names, folder, samples) => {
      const stored = toPathRule({ folders: [`/${folder}`], names });
      // Alone, a wildcard that ends in a backslash matches nothing.
      if (!stored || names.pattern.endsWith('\\')) return;
      const [byName, byPath] = [names, stored].map((rule) => new Rule(rule, 0));
      for (const name of [...samples, names.pattern.replaceAll('/', '')].filter(Boolean)) {
        strictEqual(byPath.holds(`/${folder}/${name}`), byName.holds(name), name);
        ok(!byPath.holds(`/${folder}/${name}/${name}`) && !byPath.holds(`/${folder}x/${name}`), name);
      }
      deepStrictEqual(toFolderRule(stored)?.folders, [`/${folder}`]);
    },
    1500,
  );
  t.pass();
});

test('the rule for one path is read back as that path, and gets no advice', (t) => {
  const names = nameOf([...PIECES, '\t', '\udcff', '\ufeff', '😀']);
  forAll(
    [
      fc.array(
        fc.array(names, { minLength: 1, maxLength: 3 }).map((parts) => `/${parts.join('/')}`),
        { minLength: 1, maxLength: 2 },
      ),
    ],
    (paths) => {
      const rule = exactRule(paths, 'hide');
      deepStrictEqual(new Set(pathsOf(rule)), new Set(paths));
      for (const action of ['hide', 'show']) strictEqual(doubtAbout({ ...rule, action }), undefined);
    },
    1500,
  );
  t.pass();
});

// A wish is a list of things to hide, and a way in which some other program would have it written.
const WORDS = ['report', 'invoice', 'cache', 'log', 'tmp'];
const KINDS = {
  ending: [(word) => `*.${word}`, (word, name) => name.endsWith(`.${word}`)],
  start: [(word) => `${word}*`, (word, name) => name.startsWith(word)],
  name: [(word) => `${word}.db`, (word, name) => name === `${word}.db`],
  part: [(word) => word, (word, name) => name.includes(word)],
};
const SPELLINGS = [
  ...[',', ';', ':', '|', ' ', ', '].map((gap) => (items) => items.join(gap)),
  (items) => `{${items.join(',')}}`.replace(/^\{([^,]*)\}$/, '$1'),
  (items) => `/${items.join('/')}/`,
  (items) => JSON.stringify(items),
  (items) => `"${items.join(',')}"`,
  (items) => `]${items.join(';')}`,
];
const SAMPLES = ['x', ...WORDS.flatMap((word) => [word, `a.${word}`, `${word}.db`, `${word}2`, `a${word}b`])];

test('a command that advice offers does what a model of the wish does', (t) => {
  let offers = 0;
  forAll(
    [
      fc.constantFrom(...Object.keys(KINDS)),
      fc.uniqueArray(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 3 }),
      fc.constantFrom(...SPELLINGS),
      fc.boolean(),
      fc.constantFrom('globalHiddenFileSpec', 'hiddenDirectorySpec', 'hiddenPlainFileSpec', 'shownFileSpec'),
    ],
    (kind, words, spell, expectMatch, key) => {
      const [itemOf, holds] = KINDS[kind];
      const pattern = spell(words.map(itemOf));
      // To whoever chooses --substring, slashes are a path's.
      if (kind === 'part' && pattern.includes('/')) return;
      const patternType = kind === 'part' ? 'substring' : 'wildcard';
      const rule = fromSpec(key, { pattern, patternType, expectMatch, charHandling: 'case-sensitive' });
      const meant =
        doubtAbout(rule, { home: '/home/me', workingFolder: '/home/me/p', exists: () => false })?.meant ?? [];
      if (meant.length === 0) return;
      offers++;
      for (const name of SAMPLES)
        strictEqual(
          meant.some((repair) => new Rule(repair, 0).holds(name)),
          words.some((word) => holds(word, name)) === expectMatch,
          `${name} by ${JSON.stringify(meant)}`,
        );
      ok(
        meant.every((repair) => listOf(repair) === key),
        JSON.stringify(meant),
      );
    },
    2000,
  );
  t.true(offers > 1000);
});
